// How like one row, or a few, all the others are.
#pragma once

#include "derive/library/library.hpp"
#include "lowland/model.hpp"

namespace lowland {

/// From `pivot` to every row of the model's input, as the fit compares them but without a spatial kernel. NaN for a row
/// that cannot be compared.
std::vector<float> distances_from_row(const Model& model, const RowSource& input, std::size_t pivot);

/// From 0 to 1 for every row of the model's input: how like it is to the nearest of `examples`, which are rows of that
/// input. It is 0.5 at a quarter of the usual distance between two rows, and NaN for a row that cannot be compared.
std::vector<float> similarity_to_rows(const Model& model, const RowSource& input,
                                      std::span<const std::size_t> examples);

/// The same for examples from elsewhere, in the input's columns and units.
std::vector<float> similarity_to_values(const Model& model, const RowSource& input, const DoubleMatrix& examples);

/// How well every row matches the best of the library's spectra, whatever their unit and brightness. It is 0.5 at the
/// least score that gives a name, and 0 for a row that is too dark or noisy to be matched.
std::vector<float> similarity_to_spectra(const Model& model, const RowSource& input, const SpectralLibrary& examples);

/// By `similarity_to_values` if the examples could be rows of this input, and otherwise, for spectra, by
/// `similarity_to_spectra`. The report is told which.
std::vector<float> similarity_to_examples(const Model& model, const RowSource& input, const ReferenceSpectra& examples,
                                          Report& report);

}  // namespace lowland
