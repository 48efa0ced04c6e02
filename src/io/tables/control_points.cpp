#include "io/tables/control_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "io/base/draft.hpp"
#include "io/base/file_list.hpp"
#include "io/base/words.hpp"
#include "io/tables/sheet_numbers.hpp"
#include "io/tables/table_writer.hpp"

namespace lowland::io {
namespace {

/// Finds the input's rows by name or by number.
class RowFinder {
 public:
  explicit RowFinder(const Input& input) : rows_(input.source->rows()) {
    for (std::size_t row = 0; row < input.row_names.size(); ++row) named_.emplace(input.row_names[row], row);
    const auto tells_a_row = [this](const std::string& name) { return !name.empty() && !is_shared(name); };
    const auto is_number = [](const std::string& name) { return parse_integer(name).has_value(); };
    names_tell_all_ = !named_.empty() && std::ranges::all_of(input.row_names, tells_a_row);
    numbers_are_names_ = names_tell_all_ && std::ranges::any_of(input.row_names, is_number);
  }

  bool names_tell_all() const { return names_tell_all_; }

  std::optional<std::size_t> find(std::string_view cell) const {
    const double number = parse_plain(cell).value_or(0);
    const bool counts = number >= 1 && number <= static_cast<double>(rows_) && number == std::floor(number);
    if (counts && !numbers_are_names_) return static_cast<std::size_t>(number) - 1;
    // A leading apostrophe keeps a name from being run as a formula.
    const auto found = named_.find(named_.contains(cell) ? cell : cell.substr(cell.starts_with('\'') ? 1 : 0));
    if (found == named_.end() || is_shared(found->first)) return std::nullopt;
    return found->second;
  }

  std::string why_not_found(std::string_view cell) const {
    if (is_shared(cell)) return fmt::format("several rows are named {}; give the row's number", excerpt(cell));
    if (numbers_are_names_) return fmt::format("no row is named {}", excerpt(cell));
    return fmt::format("{} is neither the name of a row nor a number from 1 to {}", excerpt(cell), rows_);
  }

 private:
  bool is_shared(std::string_view name) const {
    const auto [first, end] = named_.equal_range(name);
    return first != end && std::next(first) != end;
  }

  std::size_t rows_;
  std::multimap<std::string_view, std::size_t> named_;
  bool names_tell_all_ = false;
  bool numbers_are_names_ = false;
};

/// Whether a line holds what was meant for a number where the last line has one, as "1.5x" or "O.25" is, or holds both
/// numbers and words there.
bool has_slip(const Sheet& sheet, const Sheet::Record& line) {
  bool has_number = false, has_word = false, has_near_number = false;
  for (std::size_t column = 0; column < line.extent && !line.comment; ++column) {
    const std::string_view text = sheet.cell(line, column);
    if (!parse_cell(sheet.cell(sheet.records.back(), column)).is_number()) continue;
    const Cell cell = parse_cell(text);
    const auto letters = std::ranges::count_if(text, [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; });
    const auto digits = std::ranges::count_if(text, is_digit);
    has_number |= cell.is_number();
    has_word |= cell.is_text() && line.extent == sheet.records.back().extent;
    has_near_number |= cell.is_text() && digits > 0 && letters <= 1 &&
                       (text.find_first_of("0123456789+-") == 0 || text.find('.') != std::string_view::npos) &&
                       !matches(text, "?.#");  // as R names its columns
  }
  return has_near_number || (has_number && has_word);
}

class ControlSheet {
 public:
  ControlSheet(const std::string& file, const Input& input) : file_(file), sheet_(read_sheet(file, {})), rows_(input) {}

  ControlPoints read() const {
    ControlPoints controls;
    std::vector<Sheet::Record> lines;
    std::vector<std::size_t> columns;
    std::size_t key = 0;
    for (const Sheet::Record& line : sheet_.records) {
      if (const std::optional<std::size_t> row = rows_.find(sheet_.cell(line, key))) {
        controls.rows.push_back(*row);
        lines.push_back(line);
      } else if (lines.empty() && is_heading(line)) {
        const std::vector<std::string> titles = titles_in(line);
        columns = coordinate_columns(titles);
        const auto named = std::ranges::find(titles, "name");
        key = columns.empty() || named == titles.end() ? 0 : named - titles.begin();
      } else if (!line.comment) {
        refuse(line, rows_.why_not_found(sheet_.cell(line, key)));
      }
    }
    if (lines.empty()) throw InputError(fmt::format("{} names no row of the input in its first column", file_));
    controls.positions = positions(lines, columns.empty() ? other_columns(lines) : columns);
    return controls;
  }

 private:
  /// A title or the names of the columns, as against a control point with a misspelt name.
  bool is_heading(const Sheet::Record& line) const {
    const auto is_number = [&](std::size_t column) { return parse_cell(sheet_.cell(line, column)).is_number(); };
    if (has_slip(sheet_, line)) return false;
    if (line.extent != sheet_.records.back().extent) return !is_number(0);
    return !is_number(0) && !is_number(1);
  }

  std::vector<std::string> titles_in(const Sheet::Record& heading) const {
    std::vector<std::string> titles(heading.extent);
    for (std::size_t column = 0; column < titles.size(); ++column) titles[column] = fold(sheet_.cell(heading, column));
    return titles;
  }

  std::vector<std::size_t> other_columns(const std::vector<Sheet::Record>& lines) const {
    for (const Sheet::Record& line : lines) {
      if (line.extent != lines[0].extent)
        refuse(line, fmt::format("it has {} cells where the first has {}", line.extent, lines[0].extent));
    }
    std::vector<std::size_t> columns(lines[0].extent - 1);
    std::iota(columns.begin(), columns.end(), 1);
    return columns;
  }

  Matrix positions(const std::vector<Sheet::Record>& lines, const std::vector<std::size_t>& columns) const {
    Matrix values(lines.size(), columns.size());
    ColumnSummary all;
    std::vector<Cell> cells;
    for (const Sheet::Record& line : lines) {
      for (const std::size_t column : columns) {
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
  RowFinder rows_;
};

}  // namespace

std::vector<std::size_t> coordinate_columns(const std::vector<std::string>& names) {
  const auto place_of = [&](std::size_t axis) {
    const std::string wanted = fmt::format("x{}", axis);
    const auto found = std::ranges::find_if(names, [&](const std::string& name) { return fold(name) == wanted; });
    return static_cast<std::size_t>(found - names.begin());
  };
  std::vector<std::size_t> columns;
  if (place_of(0) < names.size()) return columns;  // counted from 0, so not written by this program
  while (place_of(columns.size() + 1) < names.size()) columns.push_back(place_of(columns.size() + 1));
  return columns;
}

void refuse_slip_in_first_line(const std::string& file, const ReadOptions& options) {
  if (options.header == "yes" || options.transpose || !std::filesystem::is_regular_file(file) ||
      format_of(file) != Format::text)
    return;
  const Sheet sheet = read_sheet_in_parts(file, options);
  const auto first = std::ranges::find(sheet.records, false, &Sheet::Record::comment);
  if (first == sheet.records.end() || !has_slip(sheet, *first)) return;
  std::vector<std::string> cells(first->extent);
  for (std::size_t column = 0; column < cells.size(); ++column) cells[column] = excerpt(sheet.cell(*first, column));
  refuse("{}: line {} has {}, which is not a position; mend it, or if it names the columns say --header yes", file,
         first->line, list_of(cells));
}

ControlPoints read_control_points(const std::string& file, const Input& input) {
  return ControlSheet(file, input).read();
}

void write_control_points(const std::filesystem::path& file, const ControlPoints& controls, const Input& input) {
  const bool by_name = RowFinder(input).names_tell_all();
  Input chosen;
  for (const std::size_t row : controls.rows)
    chosen.row_names.push_back(by_name ? input.row_names[row] : std::to_string(row + 1));
  write_embedding_csv(file, chosen, controls.positions);
}

}  // namespace lowland::io
