#include "io/control_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/sheet_numbers.hpp"
#include "io/table_writer.hpp"
#include "io/words.hpp"

namespace lowland::io {
namespace {

class ControlSheet {
 public:
  ControlSheet(const std::string& file, const Input& input)
      : file_(file), sheet_(read_sheet(file, {})), rows_(input.source->rows()) {
    for (std::size_t row = 0; row < input.row_names.size(); ++row) named_.emplace(input.row_names[row], row);
  }

  ControlPoints read() const {
    ControlPoints controls;
    std::vector<Sheet::Record> lines;
    for (const Sheet::Record& line : sheet_.records) {
      const std::optional<std::size_t> row = row_named(sheet_.cell(line, 0));
      if (!row && (line.comment || (lines.empty() && is_heading(line)))) continue;
      if (!row)
        refuse(line, fmt::format("{} is neither the name of a row nor a number from 1 to {}",
                                 excerpt(sheet_.cell(line, 0)), rows_));
      if (!lines.empty() && line.extent != lines[0].extent)
        refuse(line, fmt::format("it has {} cells where the first has {}", line.extent, lines[0].extent));
      controls.rows.push_back(*row);
      lines.push_back(line);
    }
    if (lines.empty()) throw InputError(fmt::format("{} names no row of the input in its first column", file_));
    controls.positions = positions(lines);
    return controls;
  }

 private:
  std::optional<std::size_t> row_named(std::string_view cell) const {
    for (const std::string_view name :
         {cell, cell.substr(cell.starts_with('\''))}) {  // the mark that keeps text from being a formula
      if (const auto found = named_.find(name); found != named_.end()) return found->second;
    }
    const std::int64_t number = parse_integer(cell).value_or(0);
    if (number < 1 || static_cast<std::size_t>(number) > rows_) return std::nullopt;
    return number - 1;
  }

  bool is_heading(const Sheet::Record& line) const {
    return !parse_cell(sheet_.cell(line, 0)).is_number() && !parse_cell(sheet_.cell(line, 1)).is_number();
  }

  Matrix positions(const std::vector<Sheet::Record>& lines) const {
    Matrix values(lines.size(), lines[0].extent - 1);
    ColumnSummary all;
    std::vector<Cell> cells;
    for (const Sheet::Record& line : lines) {
      for (std::size_t column = 1; column < line.extent; ++column) {
        cells.push_back(all.add(line.line, sheet_.cell(line, column)));
        if (!cells.back().is_number())
          refuse(line, fmt::format("{} is not a coordinate", excerpt(sheet_.cell(line, column))));
      }
    }
    std::vector<std::string> unread;
    const bool comma = DecimalMarks({}, sheet_.delimiter).is_comma(all, unread);
    std::ranges::transform(cells, values.data(), [comma](const Cell& cell) {
      return static_cast<float>(comma ? cell.with_comma : cell.with_point);
    });
    return values;
  }

  [[noreturn]] void refuse(const Sheet::Record& line, const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}: {}", file_, line.line, cause));
  }

  std::string file_;
  Sheet sheet_;
  std::size_t rows_;
  std::map<std::string, std::size_t, std::less<>> named_;
};

}  // namespace

ControlPoints read_control_points(const std::string& file, const Input& input) {
  return ControlSheet(file, input).read();
}

void write_control_points(const std::filesystem::path& file, const ControlPoints& controls, const Input& input) {
  Input chosen;
  for (const std::size_t row : controls.rows)
    chosen.row_names.push_back(input.row_names.empty() ? std::to_string(row + 1) : input.row_names[row]);
  write_embedding_csv(file, chosen, controls.positions);
}

}  // namespace lowland::io
