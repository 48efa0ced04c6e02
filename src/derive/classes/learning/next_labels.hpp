// Where one more label would help most.
#pragma once

#include "derive/classes/classifier.hpp"

namespace lowland {

/// Picks rows of the pool that are like many doubtful ones, and unlike each other. Their table has the key
/// "next_labels", and its first columns are a line and a column or else a row, from 1.
Table next_labels(const KernelRule& rule, float reach, const Matrix& pool, std::span<const std::size_t> input_rows,
                  Grid grid);

}  // namespace lowland
