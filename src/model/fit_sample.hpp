// Between the rows of an input and the distinct, sampled rows that its model holds.
#pragma once

#include <optional>

#include "core/rows.hpp"
#include "lowland/data.hpp"

namespace lowland {

/// The input rows that took part in a fit, repeats included.
struct FitSample {
  std::size_t input_size = 0;
  Grid grid;
  std::vector<std::size_t> input_rows;  ///< Rising.
  std::vector<Index> fitted_rows;       ///< For each of those, the row of the problem that stands for it.
  Labels labels;                        ///< Of those rows.
  /// The places among them of the rows that novelty is measured against. If empty, `bulk_rows` chooses.
  std::vector<Index> bulk = {};
};

/// Nothing for a row outside the sample.
std::optional<Index> fitted_row_of(const FitSample& sample, std::size_t input_row);

/// For each of the `fitted` rows, the first input row that it stands for.
std::vector<std::size_t> first_input_rows(const FitSample& sample, std::size_t fitted);

/// A row for each input row, from one for each fitted row; NaN outside the sample.
Matrix spread_over_input(const FitSample& sample, const Matrix& of_fitted);

/// The labels that a model holds, for every input row.
Labels labels_of_input(const FitSample& sample);

}  // namespace lowland
