#pragma once
// What the formats that are lines of text share.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/sheet.hpp"

namespace lowland::io {

/// The pieces of a line between spaces, tabs and `also`.
std::vector<std::string_view> fields_of(std::string_view line, char also = ' ');

/// Calls `visit` with each trimmed line that is not blank, and its number from 1, until it returns false.
void for_each_line(std::string_view text, const std::function<bool(std::string_view line, std::size_t number)>& visit);

/// Is called with a sheet, adds records to it, and calls `row_done` after each. It may be called several times.
using RowMaker = std::function<void(Sheet& part, const std::function<void()>& row_done)>;

/// `heading` with the rows that `make` gives, in parts if they are many. `rows` may be an estimate from above.
Sheet sheet_in_parts(Sheet heading, std::size_t rows, const RowMaker& make);

}  // namespace lowland::io
