#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "lowland/data.hpp"

namespace lowland::server {

// A mask has a bit for each row: row r is bit r % 8 of byte r / 8.

inline std::size_t mask_size(std::size_t rows) { return (rows + 7) / 8; }

inline bool mask_holds(std::string_view mask, std::size_t row) { return (mask[row / 8] >> row % 8 & 1) != 0; }
inline void add_to_mask(std::string& mask, std::size_t row) {
  mask[row / 8] = static_cast<char>(mask[row / 8] | 1 << row % 8);
}

/// The same rows under the same numbers, but those outside the mask are missing. `source` must outlive it.
std::shared_ptr<RowSource> masked(const RowSource& source, std::string mask);

/// The rows that a mask holds, rising. Throws InputError unless it is a mask of `rows` rows.
std::vector<std::size_t> rows_in_mask(std::string_view mask, std::size_t rows);

/// About `most` of `rows`, spread evenly but in no step that could keep time with a scene's lines; all, if no more.
std::vector<std::size_t> thinned(const std::vector<std::size_t>& rows, std::size_t most);

}  // namespace lowland::server
