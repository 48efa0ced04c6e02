#pragma once

#include "pipeline/model_data.hpp"

namespace lowland {

/// Passes `take` the coordinates of every row of `source`, block by block. Rows that are not `wanted` (an empty list
/// wants all) or not usable get NaN.
void place_rows(const ModelData& model, const Placer& placer, const RowSource& source, const std::vector<bool>& wanted,
                const std::function<void(const Matrix&)>& take);

}  // namespace lowland
