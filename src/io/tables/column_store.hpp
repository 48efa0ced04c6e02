#pragma once

#include <vector>

#include "io/base/draft.hpp"

namespace lowland::io {

/// Reads rows from `columns`, in which an empty one is all missing. A column whose values have at most nine digits is
/// held in half the memory, without changing any of them.
RowReader column_reader(std::vector<std::vector<double>> columns);

}  // namespace lowland::io
