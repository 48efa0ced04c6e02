#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/base/numbers.hpp"
#include "io/tables/sheet.hpp"

namespace lowland::io {

/// What the cells of one column (or of a whole matrix) hold.
struct ColumnSummary {
  struct Example {
    std::size_t count = 0;
    std::size_t line = 0;  ///< Of the first.
    std::string text;

    void add(std::size_t at, std::string_view cell) {
      if (count++ == 0) line = at, text = cell;
    }
  };
  std::size_t numbers = 0, whole_numbers = 0, below_limit = 0, above_limit = 0;
  Example texts;
  Example need_point, need_comma;  ///< Numbers that can be read with only that decimal mark.
  Example ambiguous;               ///< Numbers such as 1,234 that have a value under each.

  Cell add(std::size_t line, std::string_view text) { return add(line, text, parse_cell(text)); }
  Cell add(std::size_t line, std::string_view text, const Cell& cell);
};

/// Settles the decimal mark: by --decimal, by the column's own numbers, by the other columns, or by the delimiter.
class DecimalMarks {
 public:
  DecimalMarks(const ReadOptions& options, char delimiter);
  void observe(const ColumnSummary& column);
  /// Refuses a column that mixes both marks, or that nothing settles.
  bool is_comma(const ColumnSummary& column, std::vector<std::string>& warnings) const;

 private:
  std::optional<bool> stated_comma_;
  char delimiter_;
  bool seen_point_ = false, seen_comma_ = false;
};

}  // namespace lowland::io
