// The steps log, autolog and clr. The centred log-ratio is Aitchison's, "The Statistical Analysis of Compositional
// Data".
#include "prepare/tables/logarithms.hpp"

#include <fmt/core.h>

#include "prepare/columns.hpp"
#include "prepare/intake.hpp"

namespace lowland {
namespace {

enum class LogRule : std::uint8_t { every_column, where_suited, ratios };

/// The rows of the array that a step keeps. A floor of 0 leaves a column without logarithms, and a part is 1 or 0.
enum LogArray : std::uint8_t { kFloor, kIsPart, kFactor, kLogArrayRows };

double share_of_sorted(std::span<const double> sorted, double share) {
  return sorted[static_cast<std::size_t>(std::lround(share * static_cast<double>(sorted.size() - 1)))];
}

double logarithm_in(const DoubleMatrix& rule, std::size_t column, double value) {
  return rule[kFloor][column] > 0 ? std::log(std::max(value, rule[kFloor][column])) : value;
}

RowChange make_logarithms(const StepState& state, const Schema& /*schema*/, std::size_t columns) {
  return row_by_row(columns,
                    [rule = state.array("logarithms", kLogArrayRows, columns)](std::span<const float> row, float* out) {
                      double sum = 0, parts = 0;
                      for (std::size_t c = 0; c < row.size(); ++c) {
                        const double value = logarithm_in(rule, c, row[c]);
                        out[c] = static_cast<float>(value);
                        sum += rule[kIsPart][c] * value;
                        parts += rule[kIsPart][c];
                      }
                      const double centre = parts > 0 ? sum / parts : 0;
                      for (std::size_t c = 0; c < row.size(); ++c)
                        out[c] = clipped((out[c] - rule[kIsPart][c] * centre) * rule[kFactor][c]);
                    });
}

/// Columns without logarithms are in units of their own, so they get the spread that is typical of the others.
void balance_plain_columns(const StepInput& input, DoubleMatrix& rule) {
  const Matrix changed = make_logarithms({{{"logarithms", rule}}}, input.schema, rule.cols()).apply(input.rows);
  const std::vector<double> spreads = survey(MatrixSource(changed), {}, true).deviation;
  std::vector<double> logged;
  for (std::size_t c = 0; c < rule.cols(); ++c) {
    if (rule[kFloor][c] > 0 && spreads[c] > 0) logged.push_back(spreads[c]);
  }
  std::ranges::sort(logged);
  for (std::size_t c = 0; c < rule.cols() && !logged.empty(); ++c) {
    if (rule[kFloor][c] == 0 && spreads[c] > 0) rule[kFactor][c] = share_of_sorted(logged, 0.5) / spreads[c];
  }
}

void tell_of_logarithms(std::string_view step, const StepInput& input, const DoubleMatrix& rule, std::size_t raised,
                        Report& report) {
  std::vector<Index> parts, logged, plain;
  for (Index c = 0; c < rule.cols(); ++c)
    (rule[kIsPart][c] > 0  ? parts
     : rule[kFloor][c] > 0 ? logged
                           : plain)
        .push_back(input.bands.empty() ? c : input.bands[c]);
  const auto named = [&](const std::vector<Index>& some) {
    return some.size() == rule.cols() ? "every column" : some_columns(input.schema, some);
  };
  if (plain.size() == rule.cols()) {
    report.notes.push_back(fmt::format("{} found no column to take logarithms of, and changed nothing.", step));
    if (step != "autolog")
      report.warnings.emplace_back("No logarithms were taken: every column is negative somewhere, or all 0.");
    return;
  }
  std::string note = fmt::format("{} took ", step);
  if (!parts.empty()) note += fmt::format("centred log-ratios of {}{}", named(parts), logged.empty() ? "" : ", and ");
  if (!logged.empty()) note += "logarithms of " + named(logged);
  note += ", so that their units do not count.";
  if (raised > 0)
    note += fmt::format(
        " First, {} zeros and values below detection were raised to half their column's limit or smallest value.",
        raised);
  if (!plain.empty()) note += fmt::format(" It took none of {}, and gave those a like spread.", named(plain));
  report.notes.push_back(note);
}

template <LogRule kRule>
StepState fit_logarithms(const StepInput& input, Report& report) {
  const std::size_t columns = input.rows.cols();
  const bool knows_columns = !input.bands.empty();
  const std::vector<Quantity> quantities =
      knows_columns ? take(quantities_of(input.schema), input.bands) : std::vector<Quantity>(columns);
  const bool names_parts = std::ranges::count_if(quantities, &Quantity::concentration) >= 2;
  DoubleMatrix rule(kLogArrayRows, columns);
  std::size_t raised = 0;
  for (std::size_t c = 0; c < columns; ++c) {
    const std::vector<double> sorted = sorted_column(input.rows, c);
    const bool is_part = kRule == LogRule::ratios && (quantities[c].concentration || !names_parts);
    rule[kFactor][c] = 1;
    if (!(kRule == LogRule::every_column || is_part ? has_logarithms : suits_logarithms)(sorted, quantities[c]))
      continue;
    const bool has_limit = input.as_read && knows_columns && !input.schema.readings.empty();
    rule[kFloor][c] =
        logarithm_floor(sorted, has_limit ? input.schema.readings[input.bands[c]].below_detection / input.unit : 0);
    rule[kIsPart][c] = is_part;
    raised += std::ranges::lower_bound(sorted, 0.999 * rule[kFloor][c]) - sorted.begin();
  }
  if (std::ranges::count(rule.row(kIsPart), 1) < 2)
    std::ranges::fill(rule.row(kIsPart), 0);  // a lone part has no ratios
  balance_plain_columns(input, rule);
  tell_of_logarithms(kRule == LogRule::ratios         ? "clr"
                     : kRule == LogRule::every_column ? "log"
                                                      : "autolog",
                     input, rule, raised, report);
  return {{{"logarithms", std::move(rule)}}};
}

constexpr StepTraits kLogTraits{.uses_zero = true, .keeps_columns = true};

}  // namespace

bool has_logarithms(std::span<const double> sorted, const Quantity& quantity) {
  if (sorted.empty() || sorted.back() <= 0) return false;
  return quantity.spans_decades ? share_of_sorted(sorted, 0.25) >= 0 : sorted.front() >= 0;
}

bool suits_logarithms(std::span<const double> sorted, const Quantity& quantity) {
  if (!has_logarithms(sorted, quantity)) return false;
  if (quantity.spans_decades) return true;
  // A log-normal column passes both tests once its middle 80% span a factor of ten, and a uniform one never does.
  const double low = share_of_sorted(sorted, 0.1), middle = share_of_sorted(sorted, 0.5),
               high = share_of_sorted(sorted, 0.9);
  return low > 0 && high > 10 * low && high - middle > 3 * (middle - low);
}

double logarithm_floor(std::span<const double> sorted, double below_detection) {
  return below_detection > 0 ? below_detection : *std::ranges::upper_bound(sorted, 0.0) / 2;
}

bool takes_logarithms(const Step& step) { return step.make == make_logarithms; }

ColumnLogarithms::ColumnLogarithms(const StepState& state, std::size_t columns)
    : rule_(state.array("logarithms", kLogArrayRows, columns)) {}

bool ColumnLogarithms::changes_any() const { return std::ranges::max(rule_.row(kFloor)) > 0; }

Matrix ColumnLogarithms::of(Matrix rows) const {
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    for (std::size_t c = 0; c < rows.cols(); ++c)
      rows[i][c] = clipped(logarithm_in(rule_, c, rows[i][c]) * rule_[kFactor][c]);
  }
  return rows;
}

Matrix ColumnLogarithms::undone(Matrix logarithms) const {
  for (std::size_t i = 0; i < logarithms.rows(); ++i) {
    for (std::size_t c = 0; c < logarithms.cols(); ++c) {
      const double floor = rule_[kFloor][c], value = logarithms[i][c] / rule_[kFactor][c];
      logarithms[i][c] = clipped(floor > 0 ? std::max(std::exp(value), floor) : value);
    }
  }
  return logarithms;
}

Step log_step() {
  return {"log", "Takes the logarithm of every column that is not negative.", kLogTraits,
          fit_logarithms<LogRule::every_column>, make_logarithms};
}

Step autolog_step() {
  return {"autolog", "Takes logarithms only of concentrations, resistivities and other columns that span decades.",
          kLogTraits, fit_logarithms<LogRule::where_suited>, make_logarithms};
}

Step clr_step() {
  return {"clr", "Takes the logarithm of each concentration over the row's geometric mean.", kLogTraits,
          fit_logarithms<LogRule::ratios>, make_logarithms};
}

}  // namespace lowland
