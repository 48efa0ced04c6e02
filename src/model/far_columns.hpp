// Whether the new rows of a table are of the kind that a model was fitted on.
#pragma once

#include "lowland/model.hpp"

namespace lowland {

/// Names the columns in which many of the `rows` lie far outside the fitted values, as they do if ppm meet per cent.
/// Empty if there is none, or if the model is not one of a table.
std::string far_columns_warning(const Model& model, const RowSource& rows);

}  // namespace lowland
