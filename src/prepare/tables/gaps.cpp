// The columns, or their logarithms, are taken as jointly normal. Their mean and covariance come from the EM algorithm
// of Dempster, Laird and Rubin, and a gap gets its expected value given the rest of its row.
#include "prepare/tables/gaps.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "prepare/columns.hpp"
#include "prepare/tables/logarithms.hpp"

namespace lowland {
namespace {

/// Filling a row takes time that grows with the cube of its gaps.
constexpr std::size_t kMostRegressedColumns = 150;
/// The estimates change little after a few rounds, and the filled values less.
constexpr int kEmRounds = 10;
/// Added to each variance of 1, so that columns which nearly repeat each other do not amplify their noise.
constexpr double kGapRidge = 0.05;
/// A row with less than one value in so many would be mostly a guess.
constexpr std::size_t kMostColumnsPerValue = 8;

/// The first rows of `Intake::regression`. A value becomes (its logarithm if it has a floor − centre) / spread, which
/// is filled in between low and high. The inverse of the covariance follows these rows.
enum GapArray : std::uint8_t { kGapFloor, kCentre, kSpread, kLow, kHigh, kPrecision };

double to_normal(const DoubleMatrix& rule, std::size_t c, double value) {
  if (!std::isfinite(value)) return NAN;
  if (rule[kGapFloor][c] > 0) value = std::log(std::max(value, rule[kGapFloor][c]));
  return (value - rule[kCentre][c]) / rule[kSpread][c];
}

/// Gauss and Jordan's elimination, in place. A positive definite matrix needs no pivoting.
void invert_definite(DoubleMatrix& matrix) {
  const std::size_t size = matrix.rows();
  for (std::size_t k = 0; k < size; ++k) {
    const double inverse = 1 / std::exchange(matrix[k][k], 1);
    for (double& value : matrix.row(k)) value *= inverse;
    for (std::size_t i = 0; i < size; ++i) {
      if (i == k) continue;
      const double factor = std::exchange(matrix[i][k], 0);
      for (std::size_t j = 0; j < size; ++j) matrix[i][j] -= factor * matrix[k][j];
    }
  }
}

/// Replaces each NaN in `row` by its expected value, and adds their covariance to `doubt` if that is given.
void expect_gaps(const DoubleMatrix& rule, std::span<double> row, DoubleMatrix* doubt) {
  std::vector<std::size_t> gaps;
  for (std::size_t c = 0; c < row.size(); ++c) {
    if (std::isnan(row[c])) gaps.push_back(c), row[c] = 0;
  }
  DoubleMatrix covariance(gaps.size(), gaps.size());
  std::vector<double> pulls(gaps.size());
  for (std::size_t a = 0; a < gaps.size(); ++a) {
    const double* precision = rule[kPrecision + gaps[a]];
    pulls[a] = -std::inner_product(row.begin(), row.end(), precision, 0.0);
    for (std::size_t b = 0; b < gaps.size(); ++b) covariance[a][b] = precision[gaps[b]];
  }
  invert_definite(covariance);
  for (std::size_t a = 0; a < gaps.size(); ++a) {
    row[gaps[a]] = std::inner_product(pulls.begin(), pulls.end(), covariance[a], 0.0);
    for (std::size_t b = 0; doubt && b < gaps.size(); ++b)
      (*doubt)[gaps[a]][gaps[b]] += covariance[a][b] - (a == b ? kGapRidge : 0);
  }
}

/// Some of the wanted rows that have a value, in the kept columns.
DoubleMatrix rows_to_learn_from(const RowSource& source, const std::vector<bool>& wanted,
                                std::span<const Index> columns) {
  std::vector<std::size_t> all;
  for (std::size_t row = 0; row < wanted.size(); ++row) {
    if (wanted[row]) all.push_back(row);
  }
  // Twenty for each column are enough for a covariance, and narrow tables can afford more.
  const std::size_t most = std::max<std::size_t>(20 * columns.size(), 100'000 / columns.size());
  DoubleMatrix rows(0, columns.size());
  std::vector<double> input(source.columns());
  for (const std::size_t drawn : Random(0).choose(std::min(most, all.size()), all.size())) {
    source.read(all[drawn], 1, input.data());
    const std::vector<double> kept = take(input, columns);
    if (std::ranges::none_of(kept, [](double value) { return std::isfinite(value); })) continue;
    rows.resize_rows(rows.rows() + 1);
    std::ranges::copy(kept, rows[rows.rows() - 1]);
  }
  return rows;
}

void set_normal_scale(const Schema& schema, Index column, const Quantity& quantity, std::vector<double> sorted,
                      DoubleMatrix& rule, std::size_t c) {
  rule[kSpread][c] = 1;
  if (suits_logarithms(sorted, quantity))
    rule[kGapFloor][c] = logarithm_floor(sorted, schema.readings.empty() ? 0 : schema.readings[column].below_detection);
  for (double& value : sorted) value = to_normal(rule, c, value);
  const auto count = static_cast<double>(sorted.size());
  const double mean = rule[kCentre][c] = std::accumulate(sorted.begin(), sorted.end(), 0.0) / count;
  double squares = 0;
  for (const double value : sorted) squares += (value - mean) * (value - mean);
  if (sorted.front() < sorted.back()) rule[kSpread][c] = std::sqrt(squares / count);
  rule[kLow][c] = sorted.front();
  rule[kHigh][c] = sorted.back();
}

void run_em_round(const DoubleMatrix& rows, DoubleMatrix& rule) {
  const std::size_t size = rows.cols();
  const auto count = static_cast<double>(rows.rows());
  DoubleMatrix sums(size, size);
  std::vector<double> row(size), mean(size);
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    for (std::size_t c = 0; c < size; ++c) row[c] = to_normal(rule, c, rows[i][c]);
    expect_gaps(rule, row, &sums);
    for (std::size_t a = 0; a < size; ++a) {
      mean[a] += row[a] / count;
      for (std::size_t b = 0; b < size; ++b) sums[a][b] += row[a] * row[b];
    }
  }
  for (std::size_t a = 0; a < size; ++a) {
    rule[kCentre][a] += mean[a] * rule[kSpread][a];
    for (std::size_t b = 0; b < size; ++b)
      sums[a][b] = sums[a][b] / count - mean[a] * mean[b] + (a == b ? kGapRidge : 0);
  }
  invert_definite(sums);
  std::ranges::copy(sums.values(), rule[kPrecision]);
}

DoubleMatrix learn_regression(const Schema& schema, const DoubleMatrix& rows, const Intake& intake) {
  DoubleMatrix rule(regression_rows(rows.cols()), rows.cols());
  const std::vector<Quantity> quantities = quantities_of(schema);
  for (std::size_t c = 0; c < rows.cols(); ++c) {
    const Index column = intake.columns[c];
    std::vector<double> sorted = sorted_column(rows, c);
    if (sorted.empty()) sorted = {intake.typical[column]};
    set_normal_scale(schema, column, quantities[column], std::move(sorted), rule, c);
    rule[kPrecision + c][c] = 1 / (1 + kGapRidge);
  }
  for (int round = 0; round < kEmRounds; ++round) {
    report_progress("filling gaps", round / double{kEmRounds});
    run_em_round(rows, rule);
  }
  return rule;
}

/// Among the rows that have any value.
double share_with_gaps(const DoubleMatrix& probe, std::span<const Index> columns) {
  double with_values = 0, with_gaps = 0;
  for (std::size_t i = 0; i < probe.rows(); ++i) {
    const auto present = std::ranges::count_if(columns, [&](Index c) { return std::isfinite(probe[i][c]); });
    with_values += present > 0;
    with_gaps += present > 0 && present < std::ssize(columns);
  }
  return with_gaps / std::max(with_values, 1.0);
}

}  // namespace

bool suits_regression(const Schema& schema) {
  return schema.kind == Kind::table && schema.wavelengths.empty() && !schema.column_names.empty() &&
         schema.columns <= kMostRegressedColumns;
}

void plan_filling(const RowSource& source, const std::vector<bool>& wanted, const Survey& found, double most_lost,
                  Intake& intake, Report& report) {
  const double lost = share_with_gaps(found.probe, intake.columns);
  if (lost <= most_lost) return;
  const DoubleMatrix rows = rows_to_learn_from(source, wanted, intake.columns);
  if (rows.rows() == 0) return;
  intake.missing = Intake::Missing::fill_by_regression;
  intake.regression = learn_regression(source.schema(), rows, intake);
  report.warnings.push_back(fmt::format(
      "About {:.0f}% of the rows have gaps, which were filled from each row's other values, so their places are less "
      "sure. The gaps are in {}. --missing skip leaves such rows out, and --exclude such columns.",
      100 * lost, columns_with_gaps(source, wanted, intake.columns)));
}

std::size_t regression_rows(std::size_t columns) { return kPrecision + columns; }

bool fill_by_regression(const Intake& intake, const double* input, float* stored) {
  const DoubleMatrix& rule = intake.regression;
  std::vector<double> row(intake.columns.size());
  for (std::size_t c = 0; c < row.size(); ++c) row[c] = to_normal(rule, c, input[intake.columns[c]]);
  const std::size_t present = std::ranges::count_if(row, [](double value) { return !std::isnan(value); });
  if (present * kMostColumnsPerValue < row.size()) return false;
  expect_gaps(rule, row, nullptr);
  for (std::size_t c = 0; c < row.size(); ++c) {
    if (std::isfinite(input[intake.columns[c]])) continue;
    const double value =
        std::fmin(std::fmax(rule[kCentre][c] + row[c] * rule[kSpread][c], rule[kLow][c]), rule[kHigh][c]);
    stored[c] = clipped(((rule[kGapFloor][c] > 0 ? std::exp(value) : value) - intake.origin[c]) * intake.factor[c]);
  }
  return true;
}

std::string columns_with_gaps(const RowSource& source, const std::vector<bool>& wanted,
                              std::span<const Index> columns) {
  std::vector<std::size_t> gaps(columns.size());
  for_each_block(source, wanted, "masking", [&](std::size_t first, const DoubleMatrix& block) {
    for (std::size_t i = 0; i < block.rows(); ++i) {
      const auto is_gap = [&](Index c) { return !std::isfinite(block[i][c]); };
      if (!wanted[first + i] || std::ranges::all_of(columns, is_gap)) continue;
      for (std::size_t c = 0; c < columns.size(); ++c) gaps[c] += is_gap(columns[c]);
    }
  });
  constexpr std::size_t kMostNamed = 8;
  std::vector<Index> order = first_indices(columns.size());
  std::erase_if(order, [&](Index c) { return gaps[c] == 0; });
  std::ranges::stable_sort(order, std::greater(), [&](Index c) { return gaps[c]; });
  std::string text;
  for (std::size_t i = 0; i < std::min(order.size(), kMostNamed); ++i)
    text += fmt::format("{}{} ({})", i > 0 ? ", " : "", some_columns(source.schema(), columns.subspan(order[i], 1)),
                        gaps[order[i]]);
  return order.size() > kMostNamed ? fmt::format("{} and {} more", text, order.size() - kMostNamed) : text;
}

}  // namespace lowland
