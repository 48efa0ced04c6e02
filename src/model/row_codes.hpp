// A sensor gives each band only a few thousand values. A large model stores those once, and numbers them in its rows.
#pragma once

#include <optional>

#include "core/rows.hpp"

namespace lowland {

/// Nothing is lost: decoding gives the same bits.
struct RowCodes {
  std::vector<Index> counts;         ///< Of each column's distinct values.
  std::vector<float> levels;         ///< Those values, column after column.
  std::vector<std::uint32_t> codes;  ///< Column after column, each in the fewest bits that number its values.
};

/// Nothing unless it saves much.
std::optional<RowCodes> encode_rows(const Matrix& rows);

/// Nothing if the parts do not fit each other.
std::optional<Matrix> decode_rows(const RowCodes& coded, std::size_t rows);

}  // namespace lowland
