#include "io/tables/distances.hpp"

#include <algorithm>
#include <cmath>

#include "core/memory.hpp"
#include "io/base/columns.hpp"
#include "io/base/words.hpp"
#include "io/tables/sheet_numbers.hpp"
#include "io/tables/table.hpp"
#include "io/tables/table_layout.hpp"

namespace lowland::io {
namespace {

using Rows = std::vector<std::vector<double>>;

/// A matrix as it is written. Its rows may differ in length.
struct Written {
  Rows rows;
  std::vector<std::string> row_names, column_names;
};

DoubleMatrix blank_matrix(std::size_t rows, std::size_t columns) {
  require_memory(8.0 * rows * columns, "the distance matrix",
                 "map the objects' own values instead, or a sample of them");
  return {rows, columns, kMissing};
}

std::vector<std::string> cells_of(const Sheet& sheet, const Sheet::Record& record) {
  std::vector<std::string> cells(record.extent);
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = sheet.cell(record, i);
  return cells;
}

bool has_number(const Sheet& sheet, const Sheet::Record& record) {
  return std::ranges::any_of(cells_of(sheet, record),
                             [](const std::string& cell) { return parse_cell(cell).is_number(); });
}

/// Whether the first line holds numbers that name the objects: those that start the other lines, or 0, 1, 2 above a
/// square.
bool is_numbered_header(const Sheet& sheet, const std::vector<Sheet::Record>& lines) {
  const std::vector<std::string> cells = cells_of(sheet, lines[0]);
  if (lines.size() < 3 || cells.size() < 2) return false;
  // A symmetric matrix with gaps on its diagonal also repeats its first line in its first column.
  const bool gaps = sheet.cell(lines[1], 1) == cells[0] && cells[1] != "0" &&
                    (cells[1] != "1" || cells.back() != std::to_string(cells.size() - 1));
  bool repeated = cells.size() == lines.size() && !parse_cell(cells[0]).is_number() && !gaps;
  bool counted = cells.size() + 1 == lines.size();
  for (std::size_t i = 1; i < cells.size() && (repeated || counted); ++i) {
    repeated = repeated && cells[i] == sheet.cell(lines[i], 0);
    counted = counted && parse_integer(cells[i]) == parse_integer(cells[0]).value_or(-2) + static_cast<std::int64_t>(i);
  }
  return repeated || counted;
}

bool is_header(const Sheet& sheet, const std::vector<Sheet::Record>& lines, const ReadOptions& options) {
  if (const auto stated = stated_header(options)) return *stated;
  if (!has_number(sheet, lines[0])) return true;
  if (!options.model) return is_numbered_header(sheet, lines);
  const std::vector<std::string>& names = options.model->column_names;
  const std::vector<std::string> cells = cells_of(sheet, lines[0]);
  return !names.empty() &&
         std::ranges::all_of(names, [&](const std::string& name) { return std::ranges::count(cells, name) > 0; });
}

/// Takes titles and the header off the front. Returns the last line of one cell, which may name an object whose row
/// of a triangle is empty.
std::string take_heading(const Sheet& sheet, std::vector<Sheet::Record>& lines, const ReadOptions& options,
                         Written& written) {
  const auto first = std::ranges::find_if(lines, [&](const Sheet::Record& line) { return has_number(sheet, line); });
  if (first == lines.end()) refuse("there are no numbers in it (see --delimiter)");
  std::string lone;
  std::size_t begin = first - lines.begin();
  // PHYLIP starts with the number of objects.
  if (first->extent == 1 && parse_integer(sheet.cell(*first, 0)) == lines.end() - first - 1 &&
      first + 1 != lines.end() && parse_cell(sheet.cell(first[1], 0)).is_text()) {
    for (++begin; begin + 1 < lines.size() && !has_number(sheet, lines[begin]);) ++begin;
  }
  for (std::size_t i = 0; i < begin; ++i) {
    lone = lines[i].extent == 1 ? sheet.cell(lines[i], 0) : "";
    if (lines[i].extent > 1) written.column_names = cells_of(sheet, lines[i]);
  }
  lines.erase(lines.begin(), lines.begin() + begin);
  if (written.column_names.empty() && is_header(sheet, lines, options)) {
    written.column_names = cells_of(sheet, lines[0]);
    lines.erase(lines.begin());
  }
  return lone;
}

/// Whether the lines start with names. If those are numbers, only the header's corner cell shows it.
bool has_row_names(const Sheet& sheet, const std::vector<Sheet::Record>& lines, const std::vector<std::string>& header,
                   const Schema* model) {
  const auto starts_with_text = [&](const Sheet::Record& line) { return parse_cell(sheet.cell(line, 0)).is_text(); };
  if (std::ranges::any_of(lines, starts_with_text)) return true;
  if (header.empty()) return false;
  if (header[0].empty()) return true;
  if (model) return header.size() == model->columns + 1;
  return header.size() >= lines.size() && header.back() == sheet.cell(lines.back(), 0);
}

Rows read_numbers(const Sheet& sheet, const std::vector<Sheet::Record>& lines, std::size_t first_column,
                  const ReadOptions& options, Draft& draft) {
  ColumnSummary summary;
  for (const Sheet::Record& line : lines) {
    for (std::size_t column = first_column; column < line.extent; ++column)
      summary.add(line.line, sheet.cell(line, column));
  }
  if (summary.texts.count > 0)
    refuse("line {} has {} where a distance should be", summary.texts.line, excerpt(summary.texts.text));
  const bool comma = DecimalMarks(options, sheet.delimiter).is_comma(summary, draft.warnings);
  Rows rows;
  for (const Sheet::Record& line : lines) {
    std::vector<double>& row = rows.emplace_back();
    for (std::size_t column = first_column; column < line.extent; ++column) {
      const Cell cell = parse_cell(sheet.cell(line, column));
      const double value = comma ? cell.with_comma : cell.with_point;
      row.push_back(cell.is_number() && value != options.nodata ? value : kMissing);
    }
  }
  return rows;
}

Written read_written(const Sheet& sheet, const ReadOptions& options, Draft& draft) {
  std::vector<Sheet::Record> lines;
  std::ranges::copy_if(sheet.records, std::back_inserter(lines),
                       [](const Sheet::Record& line) { return !line.comment; });
  Written written;
  const std::string lone = take_heading(sheet, lines, options, written);
  if (lines.empty()) refuse("there is a header but no distances");
  const bool named = has_row_names(sheet, lines, written.column_names, options.model);
  written.rows = read_numbers(sheet, lines, named ? 1 : 0, options, draft);
  for (std::size_t i = 0; named && i < lines.size(); ++i) written.row_names.emplace_back(sheet.cell(lines[i], 0));
  if (std::ranges::all_of(written.row_names, &std::string::empty)) written.row_names.clear();
  const bool lacks_first_row = written.rows[0].size() == 1 && written.rows[0][0] != 0;
  if (lacks_first_row && !written.row_names.empty() && !lone.empty() && !options.model) {
    written.rows.emplace(written.rows.begin());
    written.row_names.insert(written.row_names.begin(), lone);
  }
  return written;
}

/// Lays out rows whose known values number 1, 2, 3, ... or ..., 3, 2, 1. Nothing if they do not.
std::optional<DoubleMatrix> unfold_rows(Rows rows) {
  const bool lower = rows.front().size() < rows.back().size();
  const bool has_empty_row = (lower ? rows.front() : rows.back()).empty();
  if (has_empty_row) rows.erase(lower ? rows.begin() : rows.end() - 1);
  const std::size_t count = rows.size();
  bool zero_diagonal = !has_empty_row;
  for (std::size_t i = 0; i < count; ++i) {
    if (rows[i].size() != (lower ? i + 1 : count - i)) return std::nullopt;
    zero_diagonal = zero_diagonal && (lower ? rows[i].back() : rows[i].front()) == 0;
  }
  const std::size_t shift = zero_diagonal ? 0 : 1;
  DoubleMatrix square = blank_matrix(count + shift, count + shift);
  for (std::size_t i = 0; i < count; ++i) std::ranges::copy(rows[i], lower ? square[i + shift] : square[i] + i + shift);
  return square;
}

/// A triangle may be padded with blanks on either side. If it has missing distances too, their places tell its shape.
std::optional<DoubleMatrix> unfold_triangle(const Rows& rows) {
  const auto is_gap = [](double value) { return std::isnan(value); };
  Rows packed = rows;
  for (std::vector<double>& row : packed) std::erase_if(row, is_gap);
  if (packed.front().empty() || packed.back().empty()) return unfold_rows(std::move(packed));
  if (std::optional<DoubleMatrix> whole = unfold_rows(std::move(packed))) return whole;
  Rows lower = rows;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    while (lower[i].size() > i + 1 && is_gap(lower[i].back())) lower[i].pop_back();
  }
  if (std::optional<DoubleMatrix> whole = unfold_rows(std::move(lower))) return whole;
  return unfold_rows(rows);
}

DoubleMatrix padded(const Written& written, std::size_t columns, std::string_view rule) {
  DoubleMatrix matrix = blank_matrix(written.rows.size(), columns);
  std::size_t longest = 0;
  for (const std::vector<double>& row : written.rows) longest = std::max(longest, row.size());
  if (longest != columns) refuse("it has {} rows of {} distances, but {}", written.rows.size(), longest, rule);
  for (std::size_t i = 0; i < matrix.rows(); ++i) std::ranges::copy(written.rows[i], matrix[i]);
  return matrix;
}

/// Puts the columns, which are called `names`, in the order of `wanted`.
void reorder_columns(DoubleMatrix& matrix, const std::vector<std::string>& names,
                     const std::vector<std::string>& wanted) {
  if (names == wanted) return;
  DoubleMatrix ordered = blank_matrix(matrix.rows(), wanted.size());
  for (std::size_t column = 0; column < wanted.size(); ++column) {
    const auto from = find_name(names, wanted[column]);
    if (!from) refuse("there is no column of distances to {}", excerpt(wanted[column]));
    for (std::size_t row = 0; row < matrix.rows(); ++row) ordered[row][column] = matrix[row][*from];
  }
  matrix = std::move(ordered);
}

std::string object_name(const Draft& draft, std::size_t index) {
  return draft.row_names.empty() ? fmt::format("object {}", index + 1) : excerpt(draft.row_names[index]);
}

/// numpy.triu and numpy.tril leave zeros, not gaps, in the other half.
void blank_zero_half(DoubleMatrix& square) {
  bool zero_above = true, zero_below = true;
  for (std::size_t i = 0; i < square.rows() && (zero_above || zero_below); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      zero_below = zero_below && square[i][j] == 0;
      zero_above = zero_above && square[j][i] == 0;
    }
  }
  for (std::size_t i = 0; i < square.rows() && zero_above != zero_below; ++i) {
    for (std::size_t j = 0; j < i; ++j) (zero_below ? square[i][j] : square[j][i]) = kMissing;
  }
}

/// Returns the largest distance. Values below zero by no more than rounding become zero.
double require_not_negative(DoubleMatrix& matrix, const Draft& draft) {
  double largest = 0;
  for (const double value : matrix.values()) largest = std::isfinite(value) ? std::max(largest, value) : largest;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    double& value = matrix.data()[i];
    if (value < -1e-6 * largest)
      refuse("the row of {} holds {}, but a distance is positive or zero, and never negative",
             object_name(draft, i / matrix.cols()), value);
    if (value < 0) value = 0;
  }
  return largest;
}

void make_symmetric(DoubleMatrix& square, Draft& draft) {
  blank_zero_half(square);
  const double largest = require_not_negative(square, draft);
  std::size_t unequal = 0;
  double worst = 0;
  for (std::size_t i = 0; i < square.rows(); ++i) {
    // Distances from dot products in float32 leave about this much on the diagonal.
    if (square[i][i] > 2e-3 * largest) {
      refuse("{} is at distance {} from itself; if these are similarities, turn them into distances first",
             object_name(draft, i), square[i][i]);
    }
    square[i][i] = 0;
    for (std::size_t j = 0; j < i; ++j) {
      double &below = square[i][j], &above = square[j][i];
      unequal += std::abs(below - above) > 1e-6 * largest;
      worst = std::max(worst, std::abs(below - above));
      below = above = std::isnan(below) ? above : std::isnan(above) ? below : below + (above - below) / 2;
    }
  }
  if (unequal > 0) {
    draft.warnings.push_back(fmt::format(
        "The distances are not symmetric: {} of the pairs differ, by up to {:.3g}. The mean of each pair was used.",
        unequal, worst));
  }
}

Draft finish(DoubleMatrix matrix, Draft draft, const ReadOptions& options) {
  if (options.model) {
    require_not_negative(matrix, draft);
    draft.schema.column_names = options.model->column_names;
  } else {
    make_symmetric(matrix, draft);
    draft.schema.column_names = draft.row_names;
  }
  draft.schema.kind = Kind::distances;
  hold_values(draft, std::move(matrix));
  return draft;
}

DoubleMatrix to_model_objects(Written& written, const Schema& model) {
  std::vector<std::string>& header = written.column_names;
  if (header.size() == written.rows[0].size() + 1) header.erase(header.begin());
  if (header.empty() || model.column_names.empty()) {
    return padded(written, model.columns,
                  fmt::format("the model needs the distances to its {} objects", model.columns));
  }
  DoubleMatrix matrix = padded(written, header.size(), fmt::format("the header names {} objects", header.size()));
  reorder_columns(matrix, header, model.column_names);
  return matrix;
}

DoubleMatrix to_square(Written& written) {
  std::vector<std::string>&header = written.column_names, &names = written.row_names;
  std::optional<DoubleMatrix> triangle = unfold_triangle(written.rows);
  const std::size_t count = triangle ? triangle->rows() : written.rows.size();
  DoubleMatrix square =
      triangle ? std::move(*triangle) : padded(written, count, "a distance matrix is square or triangular");
  if (!header.empty() && (header.size() == count + 1 || header[0].empty())) header.erase(header.begin());
  if (count > 1 && names.size() + 1 == count &&
      header.size() + 1 == count) {  // as R prints it: no first row and no last column
    written.rows[0].size() < written.rows.back().size() ? names.insert(names.begin(), header[0])
                                                        : names.insert(names.end(), header.back());
  }
  if (names.size() != count) names = header.size() == count ? header : std::vector<std::string>();
  if (!triangle && header.size() == count && std::ranges::is_permutation(header, names))
    reorder_columns(square, header, names);
  return square;
}

}  // namespace

std::vector<std::string> check_distances(DoubleMatrix& matrix, bool among_themselves) {
  Draft draft;
  if (!among_themselves) {
    require_not_negative(matrix, draft);
  } else if (matrix.rows() == matrix.cols()) {
    make_symmetric(matrix, draft);
  } else {
    refuse("it has {} rows and {} columns, and is not a square distance matrix", matrix.rows(), matrix.cols());
  }
  return draft.warnings;
}

Draft distances_from_sheet(const Sheet& sheet, const ReadOptions& options) {
  Draft draft;
  draft.notes = sheet.notes;
  draft.warnings = sheet.warnings;
  Written written = read_written(sheet, options, draft);
  DoubleMatrix matrix = options.model ? to_model_objects(written, *options.model) : to_square(written);
  draft.row_names = written.row_names;
  return finish(std::move(matrix), draft, options);
}

Draft distances_from_rows(const Draft& rows, const ReadOptions& options) {
  DoubleMatrix matrix = blank_matrix(rows.rows, rows.schema.columns);
  rows.read(0, rows.rows, matrix.data());
  const auto count = static_cast<std::size_t>(std::ceil(std::sqrt(2.0 * matrix.size())));
  if (!options.model && std::min(matrix.rows(), matrix.cols()) == 1 && count * (count - 1) / 2 == matrix.size()) {
    DoubleMatrix square = blank_matrix(count, count);
    const double* next = matrix.data();
    for (std::size_t i = 0; i + 1 < count; next += count - ++i) std::copy_n(next, count - 1 - i, square[i] + i + 1);
    matrix = std::move(square);
  }
  if (!options.model && matrix.rows() != matrix.cols())
    refuse("it has {} rows and {} columns, but a distance matrix is square", matrix.rows(), matrix.cols());
  return finish(std::move(matrix), {}, options);
}

}  // namespace lowland::io
