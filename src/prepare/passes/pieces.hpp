// One pass over an input on all threads. The input is still read by one thread at a time, from first row to last, and
// each thread works on the piece that it has read while that piece is in its own cache.
#pragma once

#include <functional>
#include <string_view>

#include "lowland/data.hpp"

namespace lowland {

using IsWanted = std::function<bool(std::size_t row)>;
using VisitPiece = std::function<void(std::size_t first, const DoubleMatrix& piece)>;

struct Pass {
  std::size_t begin = 0;
  std::size_t end = 0;
  IsWanted is_wanted;  ///< A piece without a wanted row is not read.
  std::string_view stage = {};
  VisitPiece in_order = {};  ///< Sees each piece first, one at a time and in the input's order.
};

/// Calls `visit` for the pieces, from several threads at once and in no fixed order.
void for_each_piece(const RowSource& source, const Pass& pass, const VisitPiece& visit);

}  // namespace lowland
