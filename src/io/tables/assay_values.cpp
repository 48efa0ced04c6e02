#include "io/tables/assay_values.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/base/words.hpp"

namespace lowland::io {
namespace {

/// With more of its values below detection than this, a column shows which batch a sample was in, and little else.
constexpr double kMostCensoredShare = 0.75;
/// A row of zeros in fewer elements could be a barren sample.
constexpr std::size_t kLeastAssaysForBlank = 4;

/// The values that stand for "missing" in any column.
bool is_null_code(double value) {
  if (value > -999) return false;
  constexpr double kCodes[] = {-999, -999.25, -999.9, -999.99, -9999, -9999.25, -9999.9, -9999.99, -99999, -999999};
  return std::ranges::count(kCodes, value) > 0;
}

/// In a column of concentrations, these are no detection limits.
bool is_nines(double value) {
  return value == -9 || value == -99 || value == -9.99 || value == -99.9 || value == -99.99;
}

/// Detection limits are such numbers as 0.05, 2 and 25.
bool is_round_limit(double size) {
  const double digits = size / std::pow(10, std::floor(std::log10(size)) - 1);
  return std::abs(digits - std::round(digits)) < 1e-4;
}

/// How often each negative value occurs. It gives up at more than any laboratory has limits.
std::map<double, std::size_t> negatives_in(const TableColumn& column) {
  std::map<double, std::size_t> counts;
  for (const double value : column.values) {
    if (value < 0 && counts.size() <= 30) ++counts[value];
  }
  return counts;
}

/// Whether the negative values are a few round numbers, as limits are and as noise about zero is not.
bool could_be_limits(const std::map<double, std::size_t>& negatives) {
  std::size_t cells = 0;
  for (const auto& [value, count] : negatives) {
    if (!is_round_limit(-value) && !is_nines(value) && value > -1000 && count < 3) return false;
    cells += count;
  }
  return negatives.size() <= 3 || (negatives.size() <= 30 && cells >= 5 * negatives.size());
}

class ValueSettler {
 public:
  ValueSettler(std::span<TableColumn* const> columns, std::span<const ColumnReading> fitted, const ReadOptions& options,
               Draft& table)
      : columns_(columns), fitted_(fitted), options_(options), table_(table) {
    std::ranges::copy_if(columns, std::back_inserter(assays_),
                         [](const TableColumn* column) { return column->quantity.concentration; });
  }

  void run() {
    for (TableColumn* column : columns_) blank_null_codes(*column);
    find_coded_columns();
    blank_unanalysed_rows();
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (!fitted_.empty()) convert_unit(*columns_[c], fitted_[c].unit);
      replace_censored(*columns_[c], fitted_.empty() ? 0 : fitted_[c].below_detection);
    }
    tell(nulls_, "Codes such as -9999 were taken as missing values");
    tell(codes_, "Negative concentrations were taken as detection limits, and set to half their size");
    tell(words_,
         "Words for \"below detection\" were set to half the stated limit, or else half the column's smallest value");
    tell(flags_, "Values with a flag, such as 1.5*, were read without it");
  }

 private:
  /// For each column that something was done in, its name and the number of cells.
  using Counts = std::vector<std::string>;

  static void count(Counts& counts, const TableColumn& column, std::size_t cells) {
    if (cells > 0) counts.push_back(fmt::format("{} ({})", column.name, cells));
  }

  void tell(const Counts& counts, std::string_view what) {
    if (!counts.empty()) table_.notes.push_back(fmt::format("{}, in {}.", what, list_of(counts)));
  }

  /// A code is a measurement after all if the column's other values reach half way to it, as a magnetic anomaly's may.
  void blank_null_codes(TableColumn& column) {
    double least = HUGE_VAL;
    for (const double value : column.values) {
      if (!is_null_code(value) && value > -1e20) least = std::min(least, value);
    }
    std::size_t cells = 0;
    for (double& value : column.values) {
      const bool is_dummy = value <= -1e20 && least > -1e15;
      const bool is_null = is_null_code(value) && (least > value / 2 || value == -999.25);
      if (!is_dummy && !is_null) continue;
      value = kMissing;
      ++cells;
    }
    count(nulls_, column, cells);
    if (least < 0 && column.named && !column.quantity.concentration) blank_far_code(column, least);
  }

  /// A logger's own code is a negative value that is repeated, and lies far below all that was measured.
  void blank_far_code(TableColumn& column, double code) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    std::size_t cells = 0, others = 0;
    for (const double value : column.values) {
      cells += value == code;
      if (!(value > code)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
      ++others;
    }
    constexpr double kLeastGap = 5;  // in ranges of the other values
    if (code > -99 || cells < 3 || others < 20 || high == low || low - code < kLeastGap * (high - low)) return;
    std::ranges::replace(column.values, code, kMissing);
    table_.warnings.push_back(
        fmt::format("{} is {} in {} rows, and otherwise lies from {} to {}, so that value was taken as missing.",
                    column.name, code, cells, low, high));
  }

  /// One repeated code shows the laboratory's habit, and then a code that occurs once in another column is one too.
  void find_coded_columns() {
    if (!fitted_.empty()) {
      for (std::size_t c = 0; c < columns_.size(); ++c) columns_[c]->reading.negative_codes = fitted_[c].negative_codes;
      return;
    }
    std::vector<TableColumn*> with_codes;
    for (TableColumn* column : assays_) {
      const std::map<double, std::size_t> negatives = negatives_in(*column);
      column->reading.negative_codes = negatives.empty();  // for the rows that are placed later
      if (negatives.empty() || !could_be_limits(negatives)) continue;
      with_codes.push_back(column);
      has_codes_ |=
          std::ranges::any_of(negatives, [](const auto& one) { return one.second > 1 || is_nines(one.first); });
    }
    for (TableColumn* column : with_codes) column->reading.negative_codes = has_codes_;
  }

  /// Shapefiles and databases write 0 where there is no analysis. A row that is 0 in most elements is such a one if the
  /// table has rows of nothing but zeros, or has codes for its low values. Otherwise it may be a grain of quartz.
  void blank_unanalysed_rows() {
    if (options_.keep_zeros || assays_.size() < kLeastAssaysForBlank) return;
    std::vector<std::size_t> rows;
    bool zero_is_blank = has_codes_ || !fitted_.empty();
    for (std::size_t row = 0; row < assays_[0]->values.size(); ++row) {
      std::size_t zeros = 0, present = 0;
      for (const TableColumn* column : assays_) {
        zeros += column->values[row] == 0;
        present += !std::isnan(column->values[row]);
      }
      if (zeros < kLeastAssaysForBlank || 4 * zeros < 3 * present) continue;
      rows.push_back(row);
      zero_is_blank |= zeros == present;
    }
    if (rows.empty()) return;
    table_.schema.keeps_zeros = !zero_is_blank || rows.size() == assays_[0]->values.size();
    if (table_.schema.keeps_zeros) return;
    unanalysed_.resize(assays_[0]->values.size());
    for (const std::size_t row : rows) {
      unanalysed_[row] = true;
      for (TableColumn* column : columns_) column->values[row] = kMissing;
    }
    table_.warnings.push_back(
        fmt::format("Rows that are 0 in all or most elements were taken as not analysed: {} of them. --keep-zeros maps "
                    "them as they are.",
                    rows.size()));
  }

  void convert_unit(TableColumn& column, const std::string& fitted_unit) {
    const double own = ppm_in(column.reading.unit), wanted = ppm_in(fitted_unit);
    if (own == wanted || own == 0 || wanted == 0) return;
    for (double& value : column.values) value *= own / wanted;
    column.stated_limit *= own / wanted;
    table_.notes.push_back(
        fmt::format("{} was converted from {} to the model's {}.", column.name, column.reading.unit, fitted_unit));
  }

  /// A negative value that is larger than all the measured ones is no limit, but a code for something else.
  void replace_codes(TableColumn& column) {
    double largest = 0;
    for (const double value : column.values) largest = std::max(largest, value);
    std::size_t limits = 0, nulls = 0;
    for (std::size_t row = 0; row < column.values.size(); ++row) {
      double& value = column.values[row];
      if (!(value < 0)) continue;
      if (is_nines(value) || -value > std::max(largest, 100.0)) {
        value = kMissing;
        ++nulls;
      } else {
        value /= -2;
        column.remarks.push_back({row, Remark::below_limit});
        ++limits;
      }
    }
    count(codes_, column, limits);
    count(nulls_, column, nulls);
  }

  /// Half the smallest measured value, or half the highest limit if that is less. 0 if the column has negative values.
  static double value_below_detection(const TableColumn& column) {
    if (column.stated_limit > 0) return column.stated_limit / 2;
    std::vector<bool> censored(column.values.size());
    double highest_limit = 0, smallest = HUGE_VAL;
    for (const auto& [row, remark] : column.remarks) {
      if (remark != Remark::below_limit) continue;
      censored[row] = true;
      highest_limit = std::max(highest_limit, 2 * column.values[row]);
    }
    for (std::size_t row = 0; row < censored.size(); ++row) {
      const double value = column.values[row];
      if (value < 0 && !column.quantity.concentration) return 0;
      if (value > 0 && !censored[row]) smallest = std::min(smallest, value);
    }
    if (highest_limit > 0) smallest = std::min(smallest, highest_limit);
    return std::isfinite(smallest) ? smallest / 2 : 0;
  }

  void replace_censored(TableColumn& column, double fitted_below) {
    if (column.reading.negative_codes) replace_codes(column);
    const double below = column.reading.below_detection =
        fitted_.empty() || column.stated_limit > 0 ? value_below_detection(column) : fitted_below;
    // Of an isotope ratio or a density beside the assays, n.d. says that it was not determined.
    const bool detects = column.quantity.concentration || column.stated_limit > 0;
    std::size_t words = 0, flags = 0, censored = 0;
    for (const auto& [row, remark] : column.remarks) {
      if (!unanalysed_.empty() && unanalysed_[row]) continue;
      flags += remark == Remark::flag;
      censored += remark == Remark::below_limit;
      if (below == 0 || (remark != Remark::below_word && (remark != Remark::not_detected || !detects))) continue;
      column.values[row] = below;
      ++words;
    }
    count(words_, column, words);
    count(flags_, column, flags);
    const auto present = std::ranges::count_if(column.values, [](double value) { return !std::isnan(value); });
    column.reading.mostly_censored =
        options_.columns.empty() && static_cast<double>(censored + words) > kMostCensoredShare * present;
  }

  std::span<TableColumn* const> columns_;
  std::span<const ColumnReading> fitted_;
  const ReadOptions& options_;
  Draft& table_;
  std::vector<TableColumn*> assays_;
  std::vector<bool> unanalysed_;
  bool has_codes_ = false;
  Counts nulls_, codes_, words_, flags_;
};

/// The number in 1.5*, ~1.5 or (1.5), or in a concentration with a letter such as 1.5 J. U and L mean "less than".
std::optional<RemarkedCell> read_flagged(std::string_view text, bool of_concentration) {
  const std::size_t first = text.find_first_of("0123456789.,<>-"), last = text.find_last_of("0123456789");
  if (last == std::string_view::npos || first > last) return std::nullopt;
  const std::string before = fold(text.substr(0, first)), after = fold(text.substr(last + 1));
  const std::string number(text.substr(first, last + 1 - first));
  const bool is_symbol = is_one_of(after, "*|**|***|#|?|!|^|\u2020|\u2021");
  const bool is_letter = of_concentration && is_one_of(after, "a|b|c|d|e|h|j|j+|j-|l|r|u|uj");
  const bool is_flag = before.empty() ? is_symbol || is_letter
                                      : (after.empty() && is_one_of(before, "*|~")) ||
                                            (of_concentration && is_one_of(before + after, "()|[]"));
  if (!is_flag || !parse_cell(number).is_number()) return std::nullopt;
  if (is_one_of(after, "u|uj|l") && is_digit(number[0])) return RemarkedCell{"<" + number, Remark::below_limit};
  return RemarkedCell{number, Remark::flag};
}

}  // namespace

std::optional<RemarkedCell> read_remark(std::string_view text, bool of_concentration) {
  if (text.size() > 30) return std::nullopt;
  const std::string word = squeezed(text);
  const bool less = text.starts_with('<');
  if (is_one_of(word,
                "bdl|bd|bld|blod|bloq|bql|bmdl|belowdetection|belowdetectionlimit|belowlod|belowdl|notdetected") ||
      (less &&
       (word.empty() || is_one_of(word, "lod|loq|lor|dl|ld|lq|ldl|lld|mdl|rl|idl|det|detection|detectionlimit"))) ||
      (of_concentration && is_one_of(word, "x|tr|trace|lod|dl|nondetect|undetected"))) {
    return RemarkedCell{"", Remark::below_word};
  }
  if (word == "nd") return RemarkedCell{"", Remark::not_detected};
  if (is_one_of(word, "notanalysed|notanalyzed|notdetermined|notmeasured|nosample|insufficientsample") ||
      (of_concentration && is_one_of(word, "is|ins|nss|nr|nm|na|ns|snr|insufficient"))) {
    return RemarkedCell{};
  }
  return read_flagged(text, of_concentration);
}

void settle_values(std::span<TableColumn* const> columns, std::span<const ColumnReading> fitted,
                   const ReadOptions& options, Draft& table) {
  ValueSettler(columns, fitted, options, table).run();
}

}  // namespace lowland::io
