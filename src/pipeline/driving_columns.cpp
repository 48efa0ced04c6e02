#include "pipeline/driving_columns.hpp"

#include <fmt/core.h>

#include "core/random.hpp"
#include "core/statistics/correlation.hpp"
#include "core/statistics/ranks.hpp"
#include "neighbors/search.hpp"
#include "prepare/columns.hpp"

namespace lowland {
namespace {

/// These give a share to about 0.02, and can all be compared with each other in a few milliseconds.
constexpr std::size_t kDriverRows = 1500;
constexpr std::size_t kDriverNeighbors = 10;
constexpr std::size_t kMostDriversListed = 12;
/// Columns that correlate this well in rank, as the rare earths do, would all give the same picture.
constexpr double kAlikeRanks = 0.85;
/// A wider table holds the samples of a signal, whose names tell nothing.
constexpr std::size_t kMostDriverColumns = 300;

std::vector<double> ranks_in_column(const Matrix& rows, std::size_t column) {
  std::vector<float> values(rows.rows());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = rows[i][column];
  return middle_ranks(values);
}

/// The share of the variance of `ranks` that the mean of each row's neighbours predicts.
double share_told(const std::vector<double>& ranks, const IndexMatrix& nearest) {
  const double middle = static_cast<double>(ranks.size()) / 2;
  double left = 0, whole = 0;
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    double guess = 0;
    for (const Index j : nearest.row(i)) guess += ranks[j] / static_cast<double>(nearest.cols());
    left += (ranks[i] - guess) * (ranks[i] - guess);
    whole += (ranks[i] - middle) * (ranks[i] - middle);
  }
  return whole > 0 ? std::max(0.0, 1 - left / whole) : 0;
}

double correlation_of(const std::vector<double>& one, const std::vector<double>& other) {
  Correlation both;
  for (std::size_t i = 0; i < one.size(); ++i) both.add(one[i], other[i]);
  return both.value();
}

}  // namespace

void report_driving_columns(const ModelData& model, Report& report) {
  const Schema& schema = model.schema;
  const std::vector<Index>& columns = model.preparation.intake.columns;
  const std::size_t count = model.stored.size();
  if (schema.kind != Kind::table || schema.column_names.empty() || !schema.wavelengths.empty() || columns.size() < 2 ||
      columns.size() > kMostDriverColumns || count < 20) {
    return;
  }
  const std::vector<std::size_t> sample = Random(0).choose(std::min(count, kDriverRows), count);
  const Matrix rows = take_rows(model.stored.rows(), sample), places = take_rows(model.fitted.coordinates, sample);
  const IndexMatrix nearest = NeighborSearch(Space(places)).nearest_others(std::min(kDriverNeighbors, count / 5)).index;
  Table table{"drivers",
              "How well the map tells each column",
              "How much of a column's variation in rank is told by a row's neighbours on the map, from 0 to 1, and its "
              "rank correlation with each axis.",
              {"Told by the map"},
              {},
              {},
              {}};
  std::vector<std::vector<double>> axes;
  for (std::size_t m = 0; m < std::min<std::size_t>(places.cols(), 3); ++m) {
    axes.push_back(ranks_in_column(places, m));
    table.columns.push_back(fmt::format("Axis {}", m + 1));
  }
  DoubleMatrix values(columns.size(), table.columns.size());
  std::vector<std::vector<double>> all_ranks;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::vector<double>& ranks = all_ranks.emplace_back(ranks_in_column(rows, c));
    values[c][0] = std::round(100 * share_told(ranks, nearest)) / 100;
    for (std::size_t m = 0; m < axes.size(); ++m)
      values[c][m + 1] = std::round(100 * correlation_of(ranks, axes[m])) / 100 + 0.0;
  }
  std::vector<Index> order = first_indices(columns.size());
  std::ranges::stable_sort(order, std::greater(), [&](Index c) { return values[c][0]; });
  std::vector<Index> listed;
  while (!order.empty() && listed.size() < kMostDriversListed) {
    const Index leader = listed.emplace_back(order.front());
    order.erase(order.begin());
    const auto alike = std::ranges::stable_partition(
        order, [&](Index c) { return correlation_of(all_ranks[leader], all_ranks[c]) < kAlikeRanks; });
    table.rows.push_back(schema.column_names[columns[leader]]);
    if (!alike.empty())
      table.caption += fmt::format(" {} also stands for {}.", table.rows.back(),
                                   some_columns(schema, take(columns, std::vector(alike.begin(), alike.end()))));
    order.erase(alike.begin(), alike.end());
  }
  table.values = take_rows(values, listed);
  report.tables.push_back(std::move(table));
}

}  // namespace lowland
