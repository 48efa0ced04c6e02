#include "pipeline/distance_gaps.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/rows.hpp"
#include "lowland/error.hpp"

namespace lowland {
namespace {

/// A short path nearly always leaves an object by one of its nearest.
constexpr std::size_t kNearestStops = 64;

std::string name_of_object(const Schema& schema, std::size_t object) {
  return schema.column_names.empty() ? fmt::format("object {}", object + 1) : schema.column_names[object];
}

bool has_gaps(const RowSource& rows) {
  std::vector<double> row(rows.columns());
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    rows.read(i, 1, row.data());
    if (!std::ranges::all_of(row, [](double value) { return std::isfinite(value); })) return true;
  }
  return false;
}

void check_pair_weights(const Matrix& weights, std::size_t size) {
  if (weights.rows() != size || weights.cols() != size) {
    throw InputError(fmt::format("the weights must have a row and a column for each of the {} objects, not {} × {}",
                                 size, weights.rows(), weights.cols()));
  }
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (weights[i][j] >= 0 && std::isfinite(weights[i][j]) &&
          std::abs(weights[i][j] - weights[j][i]) <= 1e-5F * weights[i][j]) {
        continue;
      }
      throw InputError(
          fmt::format("the weights must be symmetric, finite and not negative, but objects {} and {} have "
                      "{} and {}",
                      j + 1, i + 1, weights[j][i], weights[i][j]));
    }
  }
}

/// Gives each gap, which is infinite, the shortest way through one of the nearest `stops` objects of either end.
/// Returns how many are left.
std::size_t close_gaps(DoubleMatrix& distances, std::size_t stops) {
  const std::size_t size = distances.rows();
  DoubleMatrix ways = distances;
  const auto find_ways = [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (std::ranges::max(distances.row(i)) < HUGE_VAL) continue;
      std::vector<Index> nearest = first_indices(size);
      std::ranges::stable_sort(nearest, {}, [&](Index j) { return distances[i][j]; });
      nearest.resize(std::min(stops, size));
      for (const Index stop : nearest) {
        const auto shorter = [step = distances[i][stop]](double way, double on) { return std::min(way, step + on); };
        std::ranges::transform(ways.row(i), distances.row(stop), ways[i], shorter);
      }
    }
  };
  parallel_for(size, 16, find_ways, "filling gaps");
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      if (distances[i][j] == HUGE_VAL) distances[i][j] = std::min(ways[i][j], ways[j][i]);
    }
  }
  return static_cast<std::size_t>(std::ranges::count(distances.values(), HUGE_VAL)) / 2;
}

void close_all_gaps(DoubleMatrix& distances, std::size_t gaps, const Schema& schema) {
  for (std::size_t stops = kNearestStops; gaps > 0;) {
    const std::size_t before = std::exchange(gaps, close_gaps(distances, stops));
    if (gaps < before) continue;
    if (std::exchange(stops, distances.rows()) < distances.rows()) continue;
    throw InputError(fmt::format(
        "no chain of known distances leads from {} to {}, so they cannot lie on one map; map each group by itself",
        name_of_object(schema, 0),
        name_of_object(schema, std::ranges::find(distances.row(0), HUGE_VAL) - distances.row(0).begin())));
  }
}

}  // namespace

FilledDistances fill_distance_gaps(const RowSource& rows, Guidance& guidance) {
  Matrix& weights = guidance.pair_weights;
  const std::size_t size = rows.rows();
  if (rows.schema().kind != Kind::distances && !weights.empty())
    throw InputError("weights go with a matrix of distances, and these are rows");
  if (rows.schema().kind != Kind::distances || size != rows.columns()) return {};
  if (weights.empty() && !has_gaps(rows)) return {};
  require_memory(20.0 * static_cast<double>(size * size), "filling the gaps among the distances", "use fewer objects");
  if (weights.empty()) weights = Matrix(size, size, 1);
  check_pair_weights(weights, size);

  DoubleMatrix distances(size, size);
  rows.read(0, size, distances.data());
  FilledDistances filled{nullptr, std::vector<std::size_t>(size)};
  std::size_t gaps = 0;
  for (std::size_t i = 0; i < size; ++i) {
    distances[i][i] = 0;
    for (std::size_t j = 0; j < i; ++j) {
      if (weights[i][j] > 0 && std::isfinite(distances[i][j] + distances[j][i])) {
        ++filled.known[i], ++filled.known[j];
        continue;
      }
      weights[i][j] = weights[j][i] = 0;
      distances[i][j] = distances[j][i] = HUGE_VAL;
      ++gaps;
    }
  }
  if (gaps == 0) return {};
  close_all_gaps(distances, gaps, rows.schema());
  filled.rows = std::make_unique<MatrixSource<double>>(std::move(distances), rows.schema());
  return filled;
}

void FilledDistances::describe(std::size_t dims, Report& report) const {
  if (!rows) return;
  const std::size_t pairs = known.size() * (known.size() - 1) / 2;
  report.notes.push_back(fmt::format(
      "{} of the {} distances are missing, and have no weight in the fit. The scores take a short path over known "
      "pairs in their place.",
      pairs - std::accumulate(known.begin(), known.end(), std::size_t{0}) / 2, pairs));
  const auto is_loose = [&](std::size_t count) { return count <= dims && count + 1 < known.size(); };
  if (const auto first = std::ranges::find_if(known, is_loose); first != known.end()) {
    report.warnings.push_back(fmt::format(
        "{} of the objects, first {}, have under {} known distances, which is too few to fix their places.",
        std::ranges::count_if(known, is_loose), name_of_object(rows->schema(), first - known.begin()), dims + 1));
  }
}

}  // namespace lowland
