#include "io/tables/table_layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/base/draft.hpp"
#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/tables/assay_values.hpp"
#include "prepare/tables/quantities.hpp"

namespace lowland::io {
namespace {

using Record = Sheet::Record;

constexpr std::string_view kUnits =
    "unit|units|-|ppm|ppb|ppt|pct|wt|m|cm|mm|km|ft|um|\u03bcm|nm|g|kg|mg|t|s|ms|us|deg|degc|degrees|nt|mgal|api|gapi|"
    "ohmm|"
    "ohm.m|ohm-m|mv|md|pa|kpa|mpa|gpa|bar|psi|hz|si|cps|pu|frac|dec|ma|ka|yr|in|gpt";

bool is_unit(std::string_view cell) {
  return cell.starts_with('(') || cell.starts_with('[') || cell.starts_with("\u00b0") ||
         (cell.size() <= 7 && cell.find('/') != std::string_view::npos) || (cell.size() <= 5 && cell.ends_with('%')) ||
         is_one_of(fold(cell), kUnits);
}

double value_of(const Cell& cell) {
  return !cell.is_number() ? kMissing : std::isnan(cell.with_point) ? cell.with_comma : cell.with_point;
}

bool has_even_steps(const std::vector<double>& values) {
  for (std::size_t i = 2; i < values.size(); ++i) {
    if (values[i] - values[i - 1] != values[1] - values[0]) return false;
  }
  return values.size() >= 3;
}

/// A row of a laboratory's certificate that is not a sample.
enum class LabRow : std::uint8_t { none, units, limits, upper_limits, other };

/// By the words at the start of the row. A short word such as DL could also be a name, and counts only if `sure`.
LabRow lab_row_named(std::string_view label, bool sure) {
  if (label.size() < 2 || label.size() > 40 || is_digit(label[0]) || is_digit(label.back())) return LabRow::none;
  const std::string key = squeezed(label);
  const auto has = [&](std::string_view word) { return key.find(word) != std::string::npos; };
  const bool names_a_limit =
      (has("detect") || has("report") || has("detlim")) &&
      matches(
          key,
          "{,lower,upper,min,max,minimum,maximum,method}{detection,detect,det,reporting}{,lim*,level*}|limit{,s}of*");
  if (names_a_limit || key == "nachweisgrenze" || is_one_of(key, "lod|lods|lodppm|lowerlimit|upperlimit") ||
      (sure && is_one_of(key, "dl|ld|ldl|lld|mdl|lor|loq|rl|rdl|udl|uld|limit|limits|lowerdl|upperdl"))) {
    return has("upper") || has("max") || is_one_of(key, "udl|uld") ? LabRow::upper_limits : LabRow::limits;
  }
  if (is_one_of(key, "unit|units|unitsymbol|uom|unitofmeasure")) return LabRow::units;
  return has("method") || is_one_of(key, "scheme|digest|digestion|technique|analysis|analysiscode|instrument|package")
             ? LabRow::other
             : LabRow::none;
}

class LayoutFinder {
 public:
  LayoutFinder(const Sheet& sheet, const ReadOptions& options)
      : sheet_(&sheet), options_(options), stated_(stated_header(options)) {
    take_lines();
    if (lines_.empty()) refuse("the table holds only comments");
    profile_columns();
    if (!numeric_.empty() && numeric_[0] == 0)
      std::erase_if(lines_, [](const Record& record) { return record.comment; });
    if (lines_.empty() || numeric_.empty()) {
      refuse("no column holds numbers; line {} starts with {} (see --delimiter and --decimal)",
             sheet.records.back().line, excerpt(sheet.cell(sheet.records.back(), 0)));
    }
  }

  TableLayout run() {
    std::size_t first = 0;
    while (first + 1 < lines_.size() && (!is_full_row(lines_[first]) || is_setting(first))) ++first;
    if (!is_full_row(lines_[first]))
      first = std::ranges::find_if(lines_, [&](const Record& r) { return tally(r).numbers > 0; }) - lines_.begin();
    const std::size_t begin = find_header(std::min(first, lines_.size() - 1));
    for (std::size_t i = 0; i < begin; ++i) {
      if (lines_[i].line == header_line_) continue;
      skipped_.push_back(lines_[i]);
      keep_lab_row(lines_[i], lab_row(lines_[i], false));
    }
    Schema named{Kind::table, layout_.names.size(), layout_.names, {}, {}, {}};
    has_assays_ = std::ranges::any_of(quantities_of(named), &Quantity::concentration);
    collect_rows(begin);
    if (layout_.rows.empty()) refuse("the table has a header but no rows (if it has no header, say --header no)");
    find_width();
    check_widths(layout_.warnings);
    report_skipped(layout_.notes);
    if (layout_.names.empty() && !stated_) {
      layout_.notes.push_back(fmt::format("The table has no header; if line {} holds column names, use --header yes.",
                                          layout_.rows[0].line));
    }
    return layout_;
  }

  /// After `run`.
  std::vector<Record> rows_in(const Sheet& part, Input& log) {
    sheet_ = &part;
    in_first_part_ = false;
    take_lines();
    if (numeric_[0] == 0) std::erase_if(lines_, [](const Record& record) { return record.comment; });
    layout_.rows.clear();
    skipped_.clear();
    collect_rows(0);
    check_widths(log.warnings);
    report_skipped(log.notes);
    return layout_.rows;
  }

 private:
  /// Words such as <LOD mark a row of samples, as numbers do. Two letters could be a column's name.
  Cell cell_in_layout(std::string_view text) const {
    const Cell cell = parse_cell(text);
    if (cell.is_number() || text.size() < 3 || options_.as_released()) return cell;
    const std::optional<RemarkedCell> read = read_remark(text, false);
    return read && read->remark != Remark::none ? Cell{Cell::Type::number} : cell;
  }

  void take_lines() {
    lines_.clear();
    std::ranges::copy_if(sheet_->records, std::back_inserter(lines_),
                         [&](const Record& record) { return !is_remark(record); });
  }

  /// By its first cell or, `below_header` in a table of assays, by any that is not among the numbers. Only a row of
  /// limits holds numbers.
  LabRow lab_row(const Record& record, bool below_header) const {
    for (std::size_t column = 0; column < record.extent && !options_.as_released(); ++column) {
      const std::string_view label = sheet_->cell(record, column);
      if (label.empty() || (below_header && std::ranges::binary_search(numeric_, column))) continue;
      const LabRow kind = lab_row_named(label, below_header);
      if (kind == LabRow::limits || kind == LabRow::upper_limits) return kind;
      if (kind != LabRow::none && tally(record).numbers == 0) return kind;
      if (!below_header) break;
    }
    return LabRow::none;
  }

  /// Words under most columns of numbers, which are not those that stand for a sample's values.
  bool is_row_of_words(const Record& record) const {
    const Tally own = tally(record);
    return own.numbers == 0 && 2 * own.texts > numeric_.size() &&
           !read_remark(sheet_->cell(record, numeric_.back()), true);
  }

  void keep_lab_row(const Record& record, LabRow kind) {
    if (kind != LabRow::units && kind != LabRow::limits) return;
    std::vector<std::string>& cells = kind == LabRow::units ? layout_.units : layout_.limits;
    if (!cells.empty()) return;
    for (std::size_t column = 0; column < record.extent; ++column) cells.emplace_back(sheet_->cell(record, column));
  }

  /// What a row between the header and the first sample is.
  LabRow row_below_header(std::size_t index) const {
    const Record& record = lines_[index];
    if (const LabRow kind = lab_row(record, has_assays_); kind != LabRow::none) return kind;
    // A first sample with nothing but words such as BLD is still a sample.
    if (has_assays_ && !options_.as_released() && read_remark(sheet_->cell(record, numeric_.back()), true))
      return LabRow::none;
    if (is_units(record)) return header_rank(record) == 1 || tally(record).texts == 0 ? LabRow::units : LabRow::other;
    if (!has_assays_ || options_.as_released()) return LabRow::none;
    if (is_row_of_words(record)) return LabRow::other;
    // Some laboratories give their limits no label. The row follows the units, and either lacks the name that samples
    // have, or stands above the methods.
    if (index + 1 == lines_.size()) return LabRow::none;
    const Record& next = lines_[index + 1];
    const bool nameless = sheet_->cell(record, 0).empty() && !sheet_->cell(next, 0).empty() && numeric_[0] != 0;
    return (nameless || is_row_of_words(next)) && !layout_.units.empty() && layout_.limits.empty() ? LabRow::limits
                                                                                                   : LabRow::none;
  }

  struct Tally {
    std::size_t numbers = 0, texts = 0;  // in the columns of numbers
    std::size_t filled = 0;              // in all columns
  };

  /// "#12,4.5" could be a sample's name and a value; "# 12,4.5" and "#note" could not.
  bool is_remark(const Record& record) const {
    const std::string_view start = sheet_->cell(record, 0);
    if (!record.comment) return false;
    if (start.size() < 2 || start[0] != '#' || start[1] == ' ') return true;
    for (std::size_t column = 1; column < record.extent; ++column) {
      if (parse_cell(sheet_->cell(record, column)).is_number()) return false;
    }
    return true;
  }

  /// Judges the columns by lines from all over the file, favouring none at the top, where titles are.
  void profile_columns() {
    std::map<std::size_t, std::size_t> sizes;
    const std::size_t step = lines_.size() / 400 + 1;
    std::vector<std::vector<Cell>> sample;
    for (std::size_t i = (lines_.size() - 1) % step; i < lines_.size(); i += step) {
      std::vector<Cell> cells(lines_[i].size);
      for (std::size_t column = 0; column < cells.size(); ++column)
        cells[column] = cell_in_layout(sheet_->cell(lines_[i], column));
      if (std::ranges::none_of(cells, &Cell::is_number)) continue;
      if (++sizes[cells.size()] >= sizes[usual_size_]) usual_size_ = cells.size();
      sample.push_back(std::move(cells));
    }
    std::erase_if(sample, [&](const std::vector<Cell>& cells) { return cells.size() != usual_size_; });
    for (std::size_t column = 0; column < usual_size_; ++column) {
      const auto numbers = std::ranges::count_if(sample, [&](const auto& cells) { return cells[column].is_number(); });
      const auto texts = std::ranges::count_if(sample, [&](const auto& cells) { return cells[column].is_text(); });
      if (numbers > 0 && numbers >= texts) numeric_.push_back(column);
      live_ += numbers + texts > 0;
    }
  }

  Tally tally(const Record& record) const {
    Tally tally;
    for (std::size_t column = 0; column < record.extent; ++column) {
      tally.filled += !sheet_->cell(record, column).empty();
      if (!std::ranges::binary_search(numeric_, column)) continue;
      const Cell cell = cell_in_layout(sheet_->cell(record, column));
      tally.numbers += cell.is_number();
      tally.texts += cell.is_text();
    }
    return tally;
  }

  /// Not "Samples:,120" nor "Survey of May,2024", which have a number in the right place but are not whole rows.
  bool is_full_row(const Record& record) const {
    const Tally own = tally(record);
    return 2 * own.numbers > numeric_.size() && 2 * own.filled > live_ && record.size >= usual_size_ &&
           !sheet_->cell(record, 0).ends_with(':') && (sheet_->delimiter != ' ' || record.size == usual_size_) &&
           lab_row(record, false) == LabRow::none;
  }

  /// "Year,2024" above the header of a table with two columns.
  bool is_setting(std::size_t index) const {
    if (usual_size_ != 2 || !parse_cell(sheet_->cell(lines_[index], 0)).is_text()) return false;
    if (index > 0 && header_rank(lines_[index - 1]) > 0 && numeric_.size() == 1) return false;
    for (std::size_t i = index + 1; i < std::min<std::size_t>(lines_.size() - 1, 10); ++i) {
      if (tally(lines_[i]).numbers == 0 && header_rank(lines_[i]) > 1)
        return numeric_.size() == 2 || lines_[i].line > lines_[i - 1].line + 1;
    }
    return false;
  }

  /// The number of different names if the line could be a header, else 0. A line of units ranks lowest.
  std::size_t header_rank(const Record& record) const {
    std::set<std::string_view> names;
    std::size_t units = 0;
    for (std::size_t column = 0; column < record.extent; ++column) {
      const std::string_view cell = sheet_->cell(record, column);
      if (!cell.empty()) names.insert(cell);
      units += is_unit(cell);
    }
    const Tally own = tally(record);
    const bool wide_enough = 2 * own.filled > live_ || (live_ == 2 && sheet_->cell(record, 0).empty());
    const bool too_wide = sheet_->delimiter == ' ' && record.size > usual_size_;
    if (own.texts == 0 || !wide_enough || too_wide) return 0;
    if (2 * units > own.filled) return 1;
    return 1 + std::min(names.size(), usual_size_) + (record.size == usual_size_) +
           is_identifier_name(sheet_->cell(record, 0));
  }

  std::vector<double> numbers_in(const Record& record) const {
    std::vector<double> values;
    for (const std::size_t column : numeric_) {
      if (const double value = value_of(parse_cell(sheet_->cell(record, column))); !std::isnan(value))
        values.push_back(value);
    }
    return values;
  }

  /// Whether a line that is mostly numbers names the columns, as wavelengths, years or 0, 1, 2 do.
  bool is_numeric_header(std::size_t index) const {
    const Record& record = lines_[index];
    if (index + 1 == lines_.size()) return false;
    const auto in_order = [](const std::vector<double>& values) {
      return std::ranges::adjacent_find(values, std::greater_equal()) == values.end() ||
             std::ranges::adjacent_find(values, std::less_equal()) == values.end();
    };
    const std::vector<double> own = numbers_in(record);
    const std::size_t others = std::min<std::size_t>(lines_.size() - index - 1, 50);
    std::size_t also_in_order = 0;
    bool fractions = false;
    double largest = 0;
    for (std::size_t i = 1; i <= others; ++i) {
      const std::vector<double> values = numbers_in(lines_[index + i]);
      also_in_order += in_order(values);
      for (const double value : values) {
        largest = std::max(largest, value);
        fractions |= value != std::floor(value);
      }
    }
    if (own.empty() || !in_order(own)) return false;
    const std::string_view corner = sheet_->cell(record, 0);
    const bool named_corner = (corner.empty() && !sheet_->cell(lines_[index + 1], 0).empty() && own.size() > 1) ||
                              is_identifier_name(corner) || is_one_of(fold(corner), "label|class|wavelength");
    bool counts = fractions && own.size() > 1;  // as pandas writes it; "0.0" would be a measurement
    for (std::size_t column = 0; column < record.extent; ++column)
      counts &= sheet_->cell(record, column) == std::to_string(column);
    const bool stands_apart = own.size() >= 3 && std::ranges::min(own) >= 100 && std::ranges::min(own) > 2 * largest;
    const bool evenly_spaced = has_even_steps(own) && own[0] >= 100 && !has_even_steps(numbers_in(lines_[index + 1]));
    const bool text_above_numbers = tally(record).texts > 0 && std::ranges::none_of(corner, is_digit);
    return named_corner || counts || stands_apart || evenly_spaced || text_above_numbers ||
           (own.size() >= 8 && 4 * also_in_order < others);
  }

  void take_header(const Record& record, std::size_t from = 0) {
    for (std::size_t column = from; column < record.extent; ++column)
      layout_.names.emplace_back(sheet_->cell(record, column));
    header_line_ = record.line;
    header_size_ = record.size - from;
  }

  /// As numpy.savetxt writes it: "# x y z" just above the first row.
  void take_commented_header(const Record& first_row) {
    const auto next = std::ranges::find(sheet_->records, first_row.line, &Record::line);
    if (next == sheet_->records.begin() || !next[-1].comment) return;
    const Record& record = next[-1];
    const std::size_t from = sheet_->delimiter == ' ' && sheet_->cell(record, 0) == "#";
    if (record.size - from != usual_size_ || usual_size_ == 1) return;
    take_header(record, from);
    if (layout_.names.empty() || layout_.names[0] == "#") return;
    std::string& name = layout_.names[0];
    name = std::string(trim(std::string_view(name).substr(std::min(name.size(), name.find_first_not_of("#/")))));
  }

  /// Returns the index of the first line that may be data.
  std::size_t find_header(std::size_t first_full) {
    std::size_t best = 0, best_rank = 0;
    for (std::size_t i = 0; i < first_full; ++i) {
      const std::size_t rank = header_rank(lines_[i]);
      if (rank < std::max<std::size_t>(best_rank, 1)) continue;
      if (best_rank > 2 && lab_row(lines_[i], false) != LabRow::none) continue;
      best = i;
      best_rank = rank;
    }
    if (best_rank > 0) {
      if (stated_ == false) return best;
      if (best > 0 && header_rank(lines_[best - 1]) == best_rank && lines_[best - 1].line + 1 == lines_[best].line) {
        layout_.warnings.push_back(fmt::format("Lines {} and {} could each be the header; the second was used.",
                                               lines_[best - 1].line, lines_[best].line));
      }
      if (best_rank == 1) take_commented_header(lines_[best]);
      if (layout_.names.empty()) take_header(lines_[best]);
      return best + 1;
    }
    if (stated_.value_or(is_numeric_header(first_full))) {
      take_header(lines_[first_full]);
      if (!stated_)
        layout_.notes.push_back(fmt::format(
            "The numbers on line {} were taken as column names; if they are data, use --header no.", header_line_));
      return first_full + 1;
    }
    std::size_t begin = first_full;  // rows with many missing values may come before the first full one
    while (begin > 0 && lines_[begin - 1].size == usual_size_ && tally(lines_[begin - 1]).texts == 0 &&
           (tally(lines_[begin - 1]).numbers > 0 || tally(lines_[begin - 1]).filled == live_) &&
           !sheet_->cell(lines_[begin - 1], 0).ends_with(':')) {
      --begin;
    }
    if (stated_ != false) take_commented_header(lines_[begin]);
    if (layout_.names.empty() && begin > 0) refuse_if_one_column(begin);
    return begin;
  }

  /// One name above "1,5" and "2,25" is a column with decimal commas, or a title above two columns.
  void refuse_if_one_column(std::size_t begin) const {
    if (sheet_->delimiter != ',' || usual_size_ != 2 || !options_.delimiter.empty() || lines_[begin - 1].size != 1)
      return;
    for (std::size_t i = begin; i < lines_.size(); ++i) {
      if (lines_[i].size > 1 &&
          !(parse_integer(sheet_->cell(lines_[i], 0)) && parse_integer(sheet_->cell(lines_[i], 1))))
        return;
    }
    refuse(
        "line {} could be one number with a decimal comma, or two numbers; say --delimiter none or --delimiter comma",
        lines_[begin].line);
  }

  bool repeats_header(const Record& record) const {
    if (layout_.names.size() != record.extent) return false;
    for (std::size_t column = 0; column < record.extent; ++column) {
      if (sheet_->cell(record, column) != layout_.names[column]) return false;
    }
    return tally(record).texts > 0;
  }

  /// Words under the columns of numbers, or a dash for "no unit". A row without values would still have its name.
  bool is_units(const Record& record) const {
    const Tally own = tally(record);
    std::size_t units = 0;
    for (std::size_t column = 0; column < record.extent; ++column) units += is_unit(sheet_->cell(record, column));
    if (own.numbers > 0) return false;
    return units == own.filled || (own.texts > 0 && (units > 0 || own.filled == own.texts));
  }

  /// A closing remark or a total. A named row whose values are all missing is neither.
  bool is_footer(const Record& record) const {
    std::string start = fold(sheet_->cell(record, 0));
    if (start.ends_with(':')) start.pop_back();
    if (is_one_of(start, "total|totals|grand total|sum|mean|average|median|min|max|std|count")) return true;
    const Tally own = tally(record);
    const bool prose = own.filled == 1 && live_ > 1 && start.size() > 15 && start.find(' ') != std::string::npos;
    return own.numbers == 0 ? record.size < usual_size_ || prose || (own.texts > 0 && own.filled < live_)
                            : sheet_->delimiter == ' ' && record.size != usual_size_ && own.texts > 0;
  }

  void collect_rows(std::size_t begin) {
    std::size_t end = lines_.size();
    while (sheet_->is_last_part && end > begin + 1 && is_footer(lines_[end - 1])) --end;
    for (std::size_t i = begin; i < lines_.size(); ++i) {
      const Record& record = lines_[i];
      const bool below_header = in_first_part_ && layout_.rows.empty() && !layout_.names.empty();
      const LabRow kind = below_header ? row_below_header(i) : has_assays_ ? lab_row(record, false) : LabRow::none;
      keep_lab_row(record, kind);
      (i >= end || kind != LabRow::none || repeats_header(record) ? skipped_ : layout_.rows).push_back(record);
    }
  }

  void find_width() {
    std::vector<std::string>& names = layout_.names;
    std::size_t widest = 0;
    for (const Record& row : layout_.rows) widest = std::max(widest, row.extent);
    if (!names.empty() && header_size_ + 1 == widest && widest == usual_size_ && sheet_->delimiter != ',') {
      names.insert(names.begin(), "");  // R leaves the column of row names out of the header
      ++header_size_;
    }
    layout_.width = std::max(widest, names.size());
    if (!sheet_->is_last_part) layout_.width = std::max(layout_.width, names.empty() ? usual_size_ : header_size_);
    if (!names.empty()) names.resize(layout_.width);
  }

  void check_widths(std::vector<std::string>& warnings) const {
    const std::vector<std::string>& names = layout_.names;
    const std::size_t expected = names.empty() ? usual_size_ : header_size_;
    std::vector<std::string> short_lines;
    for (const Record& row : layout_.rows) {
      if (row.extent > expected || (row.size < expected && sheet_->delimiter == ' ')) {
        refuse("line {} has {} cells where {} {}; put quotes around text that holds the delimiter, or see --delimiter",
               row.line, row.size, names.empty() ? "most lines have" : "the header has", expected);
      }
      if (row.size < layout_.width) short_lines.push_back(std::to_string(row.line));
    }
    if (short_lines.empty()) return;
    warnings.push_back(fmt::format("These lines have too few cells, and their last values were taken as missing: {}.",
                                   list_of(short_lines, 5)));
  }

  void report_skipped(std::vector<std::string>& notes) const {
    std::vector<std::string> lines;
    lines.reserve(skipped_.size());
    for (const Record& record : skipped_) {
      std::size_t column = 0;
      while (sheet_->cell(record, column).empty()) ++column;
      lines.push_back(fmt::format("{} ({})", record.line, excerpt(sheet_->cell(record, column))));
    }
    if (!lines.empty())
      notes.push_back(
          fmt::format("These lines are titles, units, limits or totals, and were skipped: {}.", list_of(lines, 6)));
  }

  const Sheet* sheet_;  ///< The part that is being looked at.
  const ReadOptions& options_;
  std::optional<bool> stated_;
  std::vector<Record> lines_, skipped_;
  std::vector<std::size_t> numeric_;  ///< Columns that mostly hold numbers.
  std::size_t usual_size_ = 0;        ///< Cells in a line of data.
  std::size_t live_ = 0;              ///< Columns that hold anything.
  std::size_t header_line_ = 0, header_size_ = 0;
  bool has_assays_ = false, in_first_part_ = true;
  TableLayout layout_;
};

}  // namespace

TableLayout find_layout(const Sheet& sheet, const ReadOptions& options) {
  if (const Sheet::Stated& stated = sheet.stated; !stated.names.empty()) {
    if (sheet.records.empty() && !sheet.visit_rest) refuse("it has no rows");
    const auto all = [](const Sheet& part, Input& /*log*/) { return part.records; };
    return {stated.names.size(), stated.names, stated.units, {}, sheet.records, all, {}, {}};
  }
  const auto finder = std::make_shared<LayoutFinder>(sheet, options);
  TableLayout layout = finder->run();
  layout.rows_in = [finder](const Sheet& part, Input& log) { return finder->rows_in(part, log); };
  return layout;
}

std::optional<bool> stated_header(const ReadOptions& options) {
  if (options.header.empty() || options.header == "auto") return std::nullopt;
  if (!is_one_of(options.header, "yes|no")) refuse("--header is yes or no, not {}", excerpt(options.header));
  return options.header == "yes";
}

bool is_identifier_name(std::string_view name) {
  std::string plain = fold(name);
  for (const char* ending : {"_id", " id", "-id", ".id"}) {
    if (plain.ends_with(ending)) return true;
  }
  std::erase_if(plain, [](char c) { return c == '_' || c == ' ' || c == '.'; });
  return is_one_of(plain,
                   "id|fid|objectid|uid|uwi|name|sample|sampleid|sampleno|samplenumber|samplename|holeid|bhid|wellid|"
                   "hole|borehole|drillhole|well|station|stationid|site|siteid|unnamed:0|#|file|filename");
}

}  // namespace lowland::io
