// What a model's own arrays mean in the units of its input, for callers who want to read them.
#pragma once

#include <optional>

#include "lowland/model.hpp"

namespace lowland {

/// A row's place is axes (row − mean).
struct LinearView {
  std::vector<double> mean;
  DoubleMatrix axes;
  std::vector<double> variances;  ///< Of the sample along each axis, with no correction for its size.
  double total_variance = 0;      ///< Of the sample as it was compared.
  double sample_size = 0;
};

/// Nothing unless the method is linear, and the preparation does no more than shift and scale the columns.
std::optional<LinearView> linear_view(const Model& model);

/// The places of the fitted rows in double precision. Only a fit that has just been made may have more digits to give.
DoubleMatrix unrounded_coordinates(const Model& model);

/// The rows of the sample, repeats included, in the input's columns; or the distances among the objects of the sample.
DoubleMatrix sampled_input(const Model& model);

/// The rows as the model's steps of preparation leave them, with NaN for those that cannot be compared. Where the steps
/// keep the data's units and its zero, so does the result.
Matrix in_prepared_units(const Model& model, const RowSource& rows);

/// For each column of those, the input column that it stands for; or, after a step that mixes columns, −1.
std::vector<std::int64_t> prepared_columns(const Model& model);

}  // namespace lowland
