#pragma once

#include <string>
#include <vector>

#include "io/tables/sheet.hpp"

namespace lowland::io {

/// Where the table is in a sheet, among titles, comments, units and totals.
struct TableLayout {
  std::size_t width = 0;
  std::vector<std::string> names;  ///< Empty if there is no header; otherwise one per column, some perhaps empty.
  std::vector<std::string> units, limits;  ///< Empty, or the cells of a row of units and of detection limits.
  std::vector<Sheet::Record> rows;         ///< Those in the sheet's first part.
  /// Picks the rows of a later part, and adds to the `warnings` and `notes`.
  std::function<std::vector<Sheet::Record>(const Sheet& part, Input& log)> rows_in;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

TableLayout find_layout(const Sheet& sheet, const ReadOptions& options);

/// The user's --header, if they gave one.
std::optional<bool> stated_header(const ReadOptions& options);

/// Whether a column of this name tells rows apart rather than measures them.
bool is_identifier_name(std::string_view name);

}  // namespace lowland::io
