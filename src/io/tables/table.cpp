#include "io/tables/table.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "io/base/columns.hpp"
#include "io/base/nodata.hpp"
#include "io/base/words.hpp"
#include "io/labels/labels.hpp"
#include "io/tables/assay_values.hpp"
#include "io/tables/column_store.hpp"
#include "io/tables/roles.hpp"
#include "io/tables/table_layout.hpp"

namespace lowland::io {
namespace {

/// A column of the model that the table need not have, because the model never compares it.
constexpr std::size_t kAbsent = -1;

/// Names such as 450.5 or "450.5 nm" on all of many columns are wavelengths.
std::vector<double> wavelengths_in(const std::vector<std::string>& names) {
  std::vector<double> wavelengths;
  bool has_unit = false;
  for (const std::string& name : names) {
    const std::string text = fold(name);
    has_unit = text.ends_with("nm");
    const double value =
        parse_plain(trim(std::string_view(text).substr(0, text.size() - (has_unit ? 2 : 0)))).value_or(0);
    if (std::isnan(value) || value < 200 || value > 20000) return {};
    wavelengths.push_back(value);
  }
  const bool could_be_years =
      std::ranges::all_of(wavelengths, [](double value) { return value >= 1700 && value <= 2200; });
  return has_unit || (wavelengths.size() >= 8 && !could_be_years) ? wavelengths : std::vector<double>();
}

bool are_distinct(const std::vector<std::string>& cells) {
  std::vector<std::string_view> sorted(cells.begin(), cells.end());
  std::ranges::sort(sorted);
  return !sorted.front().empty() && std::ranges::adjacent_find(sorted) == sorted.end();
}

bool are_distinct(std::vector<double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return false;
  std::ranges::sort(values);
  return std::ranges::adjacent_find(values) == values.end();
}

/// Goes through the cells twice: for their numbers, and then for the text of the columns that turn out to be carried.
class TableReader {
  using Role = Roles::Role;
  using Rows = std::vector<Sheet::Record>;

 public:
  TableReader(const Sheet& sheet, const ReadOptions& options)
      : sheet_(sheet), options_(options), layout_(find_layout(sheet, options)), columns_(layout_.width) {
    for (const auto& notes : {sheet.notes, layout_.notes})
      table_.notes.insert(table_.notes.end(), notes.begin(), notes.end());
    for (const auto& more : {sheet.warnings, layout_.warnings})
      table_.warnings.insert(table_.warnings.end(), more.begin(), more.end());
    name_columns();
    read_numbers();
    if (table_.rows == 0) refuse("it has no rows");
  }

  Draft run() {
    if (!options_.labels.empty()) label_ = find_column(names_, names_.size(), options_.labels);
    assign_roles();
    if (!match_model()) {
      choose_data();
      exclude_data();
    }
    if (data_.empty()) refuse("no column is left to compare among {}; pick some with --columns", list_of(names_));
    find_colors();
    settle_decimal_marks();
    convert();
    carry_the_rest();
    return std::move(table_);
  }

 private:
  /// Calls `visit` with each part of the sheet, its rows, and the number of the rows before them.
  void for_each_part(Input& log, const std::function<void(const Sheet&, const Rows&, std::size_t)>& visit) const {
    visit(sheet_, layout_.rows, 0);
    if (!sheet_.visit_rest) return;
    std::size_t first = layout_.rows.size();
    sheet_.visit_rest([&](const Sheet& part) {
      const Rows rows = layout_.rows_in(part, log);
      log.warnings.insert(log.warnings.end(), part.warnings.begin(), part.warnings.end());
      visit(part, rows, first);
      first += rows.size();
      report_progress("opening", std::min(1.0, first / (1.0 + sheet_.expected_records)));
    });
  }

  /// For a pass after the first.
  void for_each_cell(const std::vector<std::size_t>& columns,
                     const std::function<void(std::size_t row, std::size_t column, std::string_view)>& visit) const {
    if (columns.empty()) return;
    Input said_before;
    for_each_part(said_before, [&](const Sheet& part, const Rows& rows, std::size_t first) {
      if (first + rows.size() > table_.rows) refuse("the file changed while it was being read");
      for (std::size_t i = 0; i < rows.size(); ++i) {
        for (const std::size_t column : columns) visit(first + i, column, part.cell(rows[i], column));
      }
    });
  }

  void name_columns() {
    std::map<std::string, int> seen;
    Schema all{Kind::table, layout_.width, {}, {}, {}, {}};
    for (std::size_t c = 0; c < layout_.width; ++c) {
      TableColumn& column = columns_[c];
      column.named = !layout_.names.empty() && !layout_.names[c].empty();
      column.name = column.named ? layout_.names[c] : fmt::format("column {}", c + 1);
      std::ranges::replace(column.name, '\n', ' ');
      const int times = ++seen[column.name];
      names_.push_back(times == 1 ? column.name : fmt::format("{} ({})", column.name, times));
      if (c < layout_.units.size()) column.reading.unit = layout_.units[c];
      all.column_names.push_back(column.name);
      all.readings.push_back(column.reading);
    }
    const std::vector<Quantity> quantities = quantities_of(all);
    for (std::size_t c = 0; c < layout_.width; ++c) columns_[c].quantity = quantities[c];
  }

  /// A cell's number. If it has a laboratory's `remark`, `text` becomes what is left without that.
  Cell read_cell(const TableColumn& column, std::string_view& text, RemarkedCell& remarked) const {
    const Cell cell = parse_cell(text);
    if (cell.limit == '<') remarked.remark = Remark::below_limit;
    if (cell.is_number() || text.empty() || options_.as_released()) return cell;
    std::optional<RemarkedCell> read = read_remark(text, column.quantity.concentration);
    if (!read) return cell;
    remarked = std::move(*read);
    text = remarked.number;
    return parse_cell(text);
  }

  void read_numbers() {
    for_each_part(table_, [&](const Sheet& part, const Rows& rows, std::size_t first) {
      table_.rows = first + rows.size();
      const std::size_t room = std::max(table_.rows, sheet_.expected_records);
      if (first == 0) require_memory(8.0 * room * layout_.width, "the table", "save it as .npy, which is streamed");
      parallel_for(columns_.size(), 1 + 20'000 / (rows.size() + 1), [&](std::size_t begin, std::size_t end) {
        for (std::size_t c = begin; c < end; ++c) {
          TableColumn& column = columns_[c];
          if (first == 0) column.values.reserve(room);
          for (const Sheet::Record& row : rows) {
            std::string_view text = part.cell(row, c);
            RemarkedCell remarked;
            const Cell cell = read_cell(column, text, remarked);
            column.summary.add(row.line, text, cell);
            if (remarked.remark != Remark::none) column.remarks.push_back({column.values.size(), remarked.remark});
            column.values.push_back(!cell.is_number()             ? kMissing
                                    : std::isnan(cell.with_point) ? cell.with_comma
                                                                  : cell.with_point);
          }
        }
      });
    });
  }

  /// Whether a column of numbers holds identifiers, dates or classes, going by its name.
  bool is_identifier(std::size_t c) const {
    if (layout_.names.empty()) return false;
    const TableColumn& column = columns_[c];
    const std::string name = fold(layout_.names[c]);
    const bool whole =
        options_.as_released() ? column.summary.whole_numbers == column.summary.numbers : column.is_whole();
    if (is_identifier_name(name) || is_one_of(name, "date|datetime|timestamp"))
      return column.summary.texts.count > 0 || whole || name == "date";
    if (!whole) return false;
    const bool counter =
        (name.empty() && c == 0) || is_one_of(name, "index|row|no.|nr|nr.|number") || layout_.names[c] == "No";
    return is_one_of(name, "label|class") || (counter && (column.summary.numbers == 0 || are_distinct(column.values)));
  }

  void assign_roles() {
    roles_.of_column.resize(columns_.size());
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (is_identifier(c)) roles_.of_column[c] = Role::bookkeeping;
    }
    if (!options_.as_released() && !layout_.names.empty()) find_roles(columns_, sheet_, label_, roles_);
    for (std::size_t c = 0; c < columns_.size(); ++c) columns_[c].name = names_[c];
  }

  Schema all_columns() const { return {Kind::table, names_.size(), names_, {}, {}, {}}; }

  void choose_data() {
    if (!options_.columns.empty()) {
      for (const std::size_t column : select_columns(all_columns(), options_.columns, "--columns")) {
        if (column != label_) data_.push_back(column);
      }
      return;
    }
    for (std::size_t column = 0; column < names_.size(); ++column) {
      const ColumnSummary& summary = columns_[column].summary;
      if (column == label_ || summary.numbers == 0 || roles_.of_column[column] != Role::data) continue;
      if (columns_[column].is_numeric()) {
        data_.push_back(column);
      } else if (4 * summary.numbers > summary.texts.count) {
        table_.warnings.push_back(fmt::format("Column {} is mostly text, such as {}, so its numbers are not compared.",
                                              excerpt(names_[column]), excerpt(summary.texts.text)));
      }
    }
  }

  std::vector<std::string> names_of(const std::vector<std::size_t>& columns) const {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const std::size_t column : columns) names.push_back(names_[column]);
    return names;
  }

  /// Numbers count all of the file's columns, as they do for --columns.
  void exclude_data() {
    if (options_.exclude.empty()) return;
    Schema all = all_columns();
    const std::vector<double> wavelengths = wavelengths_in(names_of(data_));
    if (!wavelengths.empty()) all.wavelengths.assign(all.columns, 0);
    for (std::size_t i = 0; i < wavelengths.size(); ++i) all.wavelengths[data_[i]] = wavelengths[i];
    for (const std::size_t column : select_columns(all, options_.exclude, "--exclude")) std::erase(data_, column);
  }

  /// False if the columns must be taken by position, or by wavelength.
  bool match_model() {
    const Schema* model = options_.model;
    if (!model || model->column_names.empty() || layout_.names.empty()) return false;
    std::vector<std::string> missing;
    for (std::size_t i = 0; i < model->columns; ++i) {
      data_.push_back(find_name(names_, model->column_names[i]).value_or(kAbsent));
      const bool unused = std::ranges::count(model->skipped_columns, i) + std::ranges::count(model->bad_columns, i) > 0;
      if (unused && data_.back() != kAbsent && columns_[data_.back()].summary.texts.count > 0) data_.back() = kAbsent;
      if (data_.back() == kAbsent && !unused) missing.push_back(model->column_names[i]);
    }
    if (missing.empty()) return true;
    data_.clear();  // band names are seldom the names in a table of spectra
    if (model->kind == Kind::table && (model->wavelengths.empty() || !holds_spectra())) {
      refuse("the model needs the column{} {}, but the table has {}", missing.size() > 1 ? "s" : "", list_of(missing),
             list_of(names_, 30));
    }
    return false;
  }

  bool holds_spectra() const {
    std::vector<std::string> names;
    for (std::size_t column = 0; column < names_.size(); ++column) {
      if (column != label_ && columns_[column].is_numeric() && roles_.of_column[column] == Role::data)
        names.push_back(names_[column]);
    }
    return !wavelengths_in(names).empty();
  }

  void find_colors() {
    if (options_.color_by.empty()) return;
    colors_ = find_column(names_, names_.size(), options_.color_by);
    if (!colors_) refuse("--color-by {} is not among the columns: {}", excerpt(options_.color_by), list_of(names_, 30));
    if (!columns_[*colors_].is_numeric())
      refuse("--color-by needs numbers, and {} holds text; give it to --labels", excerpt(names_[*colors_]));
  }

  /// Until now, a number such as 1,234 that can be read both ways was read with a decimal point.
  void settle_decimal_marks() {
    std::vector<std::size_t> present = data_, with_commas;
    std::erase(present, kAbsent);
    DecimalMarks marks(options_, sheet_.delimiter);
    for (const std::size_t column : present) marks.observe(columns_[column].summary);
    for (const std::size_t column : present) {
      const ColumnSummary& summary = columns_[column].summary;
      if (summary.texts.count > 0) {
        refuse(
            "line {} has {} in the column {}, which should hold numbers; write a number or NA there, or leave the "
            "column out with --exclude",
            summary.texts.line, excerpt(summary.texts.text), excerpt(names_[column]));
      }
      if (marks.is_comma(summary, table_.warnings)) with_commas.push_back(column);
    }
    decimal_commas_ = !with_commas.empty();
    for (const auto& column : {roles_.east, roles_.north, roles_.top, roles_.bottom, colors_}) {
      if (!column || std::ranges::count(present, *column) > 0) continue;
      const ColumnSummary& summary = columns_[*column].summary;
      if (summary.need_point.count == 0 && (decimal_commas_ || summary.need_comma.count > 0))
        with_commas.push_back(*column);
    }
    std::erase_if(with_commas, [&](std::size_t column) { return columns_[column].summary.ambiguous.count == 0; });
    for_each_cell(with_commas, [&](std::size_t row, std::size_t column, std::string_view text) {
      RemarkedCell remarked;
      if (const Cell cell = read_cell(columns_[column], text, remarked); cell.is_number())
        columns_[column].values[row] = cell.with_comma;
    });
  }

  double stated_limit(std::size_t column) const {
    const Cell cell = parse_cell(column < layout_.limits.size() ? layout_.limits[column] : "");
    if (!cell.is_number()) return 0;
    const bool comma = std::isnan(cell.with_point) || (decimal_commas_ && !std::isnan(cell.with_comma));
    return std::abs(comma ? cell.with_comma : cell.with_point) * (cell.limit == '<' ? 2 : 1);
  }

  void settle(const std::vector<std::size_t>& chosen, const Schema* model, Draft& log) {
    const NodataRange nodata(options_.nodata.value_or(kMissing));
    std::vector<TableColumn*> present;
    std::vector<ColumnReading> fitted;
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      if (chosen[i] == kAbsent) continue;
      TableColumn& column = *present.emplace_back(&columns_[chosen[i]]);
      column.stated_limit = stated_limit(chosen[i]);
      std::ranges::replace_if(
          column.values, [&](double value) { return nodata.holds(value); }, kMissing);
      if (model && model->readings.size() == chosen.size()) fitted.push_back(model->readings[i]);
    }
    if (!options_.as_released()) settle_values(present, fitted, options_, log);
  }

  void convert() {
    table_.sites = sites_of(columns_, roles_, sheet_);
    report_columns();
    settle(data_, options_.model, table_);
    if (colors_) take_colors(*colors_);
    Schema& schema = table_.schema;
    schema.columns = data_.size();
    std::vector<std::vector<double>> values(data_.size());
    for (std::size_t i = 0; i < data_.size(); ++i) {
      const bool absent = data_[i] == kAbsent;
      if (!absent) values[i] = std::move(columns_[data_[i]].values);
      if (!layout_.names.empty())
        schema.column_names.push_back(absent ? options_.model->column_names[i] : names_[data_[i]]);
      schema.readings.push_back(absent ? ColumnReading() : columns_[data_[i]].reading);
    }
    schema.wavelengths = wavelengths_in(schema.column_names);
    if (options_.as_released() || !schema.wavelengths.empty()) schema.readings.clear();
    if (layout_.names.empty() &&
        std::ranges::all_of(columns_, [](const TableColumn& one) { return one.remarks.empty(); }))
      schema.readings.clear();
    for (TableColumn& column : columns_) column.values = std::vector<double>();
    table_.read = column_reader(std::move(values));
  }

  void take_colors(std::size_t column) {
    if (Draft unsaid; std::ranges::count(data_, column) == 0) settle({column}, nullptr, unsaid);
    table_.coloring.name = names_[column];
    for (const double value : columns_[column].values)
      table_.coloring.values.push_back(static_cast<float>(std::clamp(value, -1e30, 1e30)));
  }

  void report_columns() {
    std::vector<std::size_t> present = data_;
    std::erase(present, kAbsent);
    std::size_t below = 0, above = 0;
    for (const std::size_t column : present) {
      below += columns_[column].summary.below_limit;
      above += columns_[column].summary.above_limit;
    }
    table_.notes.push_back(fmt::format("Columns used: {}.", list_of(names_of(present), 40)));
    if (decimal_commas_) table_.notes.emplace_back("Numbers were read with decimal commas.");
    if (below > 0)
      table_.notes.push_back(fmt::format("Values below a detection limit were set to half of it: {} of them.", below));
    if (above > 0)
      table_.notes.push_back(fmt::format("Values above an upper limit were set to that limit: {} of them.", above));
  }

  /// The first column that could name the rows: an identifier, or else text without repeats.
  std::optional<std::size_t> name_column(const std::vector<std::size_t>& candidates,
                                         const std::vector<std::vector<std::string>>& text) const {
    for (const std::size_t column : candidates) {
      if (is_identifier_name(names_[column]) && are_distinct(text[column])) return column;
    }
    if (candidates.empty()) return std::nullopt;
    const std::size_t first = candidates[0];
    const ColumnSummary& summary = columns_[first].summary;
    const bool will_do = (first == 0 || summary.numbers == 0) && roles_.of_column[first] != Role::place &&
                         (summary.texts.count > 0 || roles_.of_column[first] == Role::bookkeeping) &&
                         !is_one_of(fold(names_[first]), "label|class") && are_distinct(text[first]);
    return will_do ? std::optional(first) : std::nullopt;
  }

  void carry_the_rest() {
    const std::set<std::size_t> taken(data_.begin(), data_.end());
    std::vector<std::size_t> rest, places, others, wanted;
    for (std::size_t c = 0; c < names_.size(); ++c) {
      const bool blank = !columns_[c].named && columns_[c].summary.numbers + columns_[c].summary.texts.count == 0;
      const bool carried = !taken.contains(c) && c != label_ && !blank;
      if (carried || c == label_ || c == roles_.hole) wanted.push_back(c);
      if (!carried) continue;
      rest.push_back(c);
      (roles_.of_column[c] == Role::place ? places : others).push_back(c);
    }
    std::vector<std::vector<std::string>> text(names_.size());
    for (const std::size_t column : wanted) text[column].resize(table_.rows);
    for_each_cell(wanted,
                  [&](std::size_t row, std::size_t column, std::string_view cell) { text[column][row] = cell; });
    if (label_) table_.labels = labels_from_text(text[*label_]);
    if (roles_.hole) table_.sites.holes = holes_named(text[*roles_.hole]);
    const std::optional<std::size_t> name = name_column(rest, text);
    for (const std::size_t column : rest) {
      if (column == name) {
        table_.row_names = std::move(text[column]);
      } else {
        table_.carried.push_back({names_[column], std::move(text[column])});
      }
    }
    for (const auto& [what, columns] : {std::pair{"Places", &places}, {"Columns", &others}}) {
      if (columns->empty()) continue;
      table_.notes.push_back(fmt::format("{} carried along but not compared (--columns changes this): {}.", what,
                                         list_of(names_of(*columns), 40)));
    }
  }

  const Sheet& sheet_;
  const ReadOptions& options_;
  TableLayout layout_;
  std::vector<TableColumn> columns_;
  std::vector<std::string> names_;  ///< Each of them once.
  Roles roles_;
  std::optional<std::size_t> label_, colors_;
  std::vector<std::size_t> data_;
  bool decimal_commas_ = false;
  Draft table_;
};

}  // namespace

Draft read_table(const Sheet& sheet, const ReadOptions& options) { return TableReader(sheet, options).run(); }

void hold_values(Draft& draft, DoubleMatrix values) {
  draft.rows = values.rows();
  draft.schema.columns = values.cols();
  draft.read = [held = std::make_shared<DoubleMatrix>(std::move(values))](std::size_t first, std::size_t count,
                                                                          double* out) {
    std::copy_n((*held)[first], count * held->cols(), out);
  };
}

}  // namespace lowland::io
