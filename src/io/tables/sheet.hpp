#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/input.hpp"

namespace lowland::io {

/// The cells of a text table or a worksheet, trimmed but not yet understood. Blank lines are not kept.
class Sheet {
 public:
  struct Record {
    std::size_t line = 0;    ///< In the file, from 1.
    std::size_t first = 0;   ///< The index of its first cell.
    std::size_t size = 0;    ///< Cells, as written.
    std::size_t extent = 0;  ///< Cells up to the last that is not empty.
    bool comment = false;    ///< Starts with # or //.
  };

  /// What a format says of its columns, where a plain table leaves it to be guessed. With names, every record is a row.
  struct Stated {
    std::vector<std::string> names, units;
    std::optional<std::size_t> depth;
    std::optional<std::size_t> points;  ///< The column of the features' x, which that of their y follows.
    std::string crs;
    bool in_degrees = false;
    bool is_survey = false;  ///< The format is one for located samples, so X and Y are places.
  };
  using Visitor = std::function<void(const Sheet& part)>;

  Stated stated;
  /// A long table is not held whole. This is then its first part, and `visit_rest` reads the others, each time anew.
  std::function<void(const Visitor&)> visit_rest;
  bool is_last_part = true;
  std::size_t expected_records = 0;  ///< In all parts, or a few more; 0 if that is not known.
  std::vector<Record> records;
  char delimiter = 0;  ///< ' ' stands for any run of spaces and tabs; 0 for a worksheet or a single column.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  /// Empty beyond the record's end.
  std::string_view cell(const Record& record, std::size_t column) const {
    if (column >= record.size) return {};
    const std::size_t index = record.first + column;
    return std::string_view(text_).substr(ends_[index], ends_[index + 1] - ends_[index]);
  }

  void add_cell(std::string_view text);
  void end_record(std::size_t line, bool comment = false);
  /// The same, but a record of empty cells is kept.
  void end_row(std::size_t line);

  /// Rows for columns, without comments and titles.
  Sheet transposed() const;

 private:
  std::string text_;
  std::vector<std::size_t> ends_{0};
  std::size_t open_ = 0;  ///< The first cell of the record being added.
};

/// Splits decoded text. `delimiter` is the user's option, and is detected if empty.
Sheet parse_sheet(std::string_view text, const std::string& delimiter);

/// A text table or a workbook.
Sheet read_sheet(const std::string& path, const ReadOptions& options);

/// The same, but a long text comes in parts.
Sheet read_sheet_in_parts(const std::string& path, const ReadOptions& options);

Sheet read_workbook(const std::string& path, const std::string& sheet_name);

struct NamedSheet {
  std::string name;
  Sheet sheet;
};

/// The worksheets of an .xlsx file of any width. Needs a `GdalScope`.
std::vector<NamedSheet> read_wide_workbook(const std::string& path);

}  // namespace lowland::io
