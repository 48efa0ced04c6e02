#include "methods/stress/majorization.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/frames.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "lowland/error.hpp"
#include "solvers/dense.hpp"

namespace lowland {
namespace {

/// Each run of pairs sums into an array of its own, so there are few of them.
constexpr std::size_t kPairRuns = 16;
constexpr std::size_t kLeastPairsPerRun = 16384;
/// Any number of conjugate steps lowers the stress, so a weighted step need not be solved exactly.
constexpr int kMostConjugateSteps = 20;
constexpr std::size_t kCurvePoints = 256;

std::size_t pair_grain(std::size_t pairs) { return std::max(kLeastPairsPerRun, pairs / kPairRuns + 1); }

/// For each row, Σ strength (its values − the other's) over its pairs.
template <class Pairs, class Strength>
std::vector<double> sum_over_pairs(const Pairs& pairs, std::span<const double> values, std::size_t dims,
                                   const Strength& strength) {
  const std::size_t grain = pair_grain(pairs.size());
  DoubleMatrix parts((pairs.size() + grain - 1) / grain, values.size());
  parallel_for(pairs.size(), grain, [&](std::size_t begin, std::size_t end) {
    double* sums = parts[begin / grain];
    for (std::size_t p = begin; p < end; ++p) {
      const std::size_t a = pairs[p].first * dims, b = pairs[p].second * dims;
      const double factor = strength(pairs[p]);
      for (std::size_t m = 0; m < dims; ++m) {
        const double part = factor * (values[a + m] - values[b + m]);
        sums[a + m] += part;
        sums[b + m] -= part;
      }
    }
  });
  std::vector<double> total(values.size());
  for (std::size_t run = 0; run < parts.rows(); ++run)
    std::ranges::transform(total, parts.row(run), total.begin(), std::plus());
  return total;
}

template <class Pairs, class Term>
double total_over_pairs(Pairs& pairs, const Term& term) {
  return parallel_sum(pairs.size(), pair_grain(pairs.size()), [&](std::size_t begin, std::size_t end) {
    double sum = 0;
    for (std::size_t p = begin; p < end; ++p) sum += pairs[p].weight * term(pairs[p]);
    return sum;
  });
}

}  // namespace

Majorization::Majorization(const Space& space, std::span<const float> masses, const Matrix& pair_weights,
                           MajorizationOptions options)
    : options_(options),
      masses_(masses.begin(), masses.end()),
      stiffness_(space.size()),
      complete_(pair_weights.empty()) {
  const std::size_t size = space.size();
  require_memory((sizeof(Pair) + 8) / 2.0 * static_cast<double>(size * size), fmt::format("the pairs of {} rows", size),
                 "use fewer --fit-rows");
  pairs_.reserve(size * (size - 1) / 2);
  for (Index a = 0; a < size; ++a) {
    for (Index b = 0; b < a; ++b) {
      const float weight = masses[a] * masses[b] * (complete_ ? 1 : pair_weights[a][b]);
      if (!(weight > 0)) continue;
      const float distance = space.by_distances() ? space.rows()[a][b] : std::sqrt(space.squared_distance(a, b));
      pairs_.push_back({a, b, distance, weight});
      stiffness_[a] += weight;
      stiffness_[b] += weight;
      squares_ += double{weight} * distance * distance;
    }
    report_progress("listing pairs", static_cast<double>(a) / static_cast<double>(size));
  }
  if (!(squares_ > 0)) throw InputError("all the distances that count are zero, so there is nothing to lay out");
  if (options.ordinal) std::ranges::stable_sort(pairs_, {}, &Pair::distance);
}

/// Isotonic regression of the map's distances on the order of the data's, by pooling adjacent violators.
void Majorization::fit_disparities() {
  struct Pool {
    double sum, weight;
    std::size_t end;
  };
  std::vector<Pool> pools;
  const auto add = [&](std::size_t begin, std::size_t end) {
    Pool pool{0, 0, end};
    for (std::size_t p = begin; p < end; ++p) {
      pool.sum += pairs_[p].weight * pairs_[p].on_map;
      pool.weight += pairs_[p].weight;
    }
    for (; !pools.empty() && pools.back().sum * pool.weight >= pool.sum * pools.back().weight; pools.pop_back()) {
      pool.sum += pools.back().sum;
      pool.weight += pools.back().weight;
    }
    pools.push_back(pool);
  };
  for (std::size_t begin = 0, end = 1; begin < pairs_.size(); begin = end++) {
    while (end < pairs_.size() && pairs_[end].distance == pairs_[begin].distance) ++end;
    if (!options_.free_ties || end == begin + 1) {
      add(begin, end);
      continue;
    }
    std::ranges::sort(std::span(pairs_).subspan(begin, end - begin), {}, &Pair::on_map);
    for (std::size_t p = begin; p < end; ++p) add(p, p + 1);
  }
  // Without a fixed sum of squares, the map would lower its stress by shrinking.
  double squares = 0;
  for (const Pool& pool : pools) squares += pool.sum * pool.sum / pool.weight;
  const double scale = std::sqrt(squares_ / squares);
  std::size_t p = 0;
  for (const Pool& pool : pools) {
    for (const double disparity = scale * pool.sum / pool.weight; p < pool.end; ++p) pairs_[p].disparity = disparity;
  }
}

Majorization::Sums Majorization::measure(const DoubleMatrix& positions, bool refit) {
  const std::size_t dims = positions.cols();
  const double map_squares = total_over_pairs(pairs_, [&](Pair& pair) {
    const double *a = positions[pair.first], *b = positions[pair.second];
    double square = 0;
    for (std::size_t m = 0; m < dims; ++m) square += (a[m] - b[m]) * (a[m] - b[m]);
    pair.on_map = std::sqrt(square);
    pair.disparity = pair.distance;
    return square;
  });
  if (!(map_squares > 0)) throw InputError("all rows start at one place, from which no step leads; give another start");
  if (refit) fit_disparities();
  const auto misfit = [](const Pair& pair) { return (pair.disparity - pair.on_map) * (pair.disparity - pair.on_map); };
  const auto strength = [](const Pair& pair) {
    return pair.on_map > 0 ? pair.weight * (pair.disparity / pair.on_map - 1) : 0;
  };
  return {total_over_pairs(pairs_, misfit), map_squares, sum_over_pairs(pairs_, positions.values(), dims, strength)};
}

/// The product with V, the Laplacian of the weights.
std::vector<double> Majorization::stretch(const std::vector<double>& moves, std::size_t dims) const {
  return sum_over_pairs(pairs_, moves, dims, [](const Pair& pair) { return pair.weight; });
}

/// X + V⁺ pull, centred. Where all pairs count, V⁺ is a division; otherwise it is found by conjugate gradients.
DoubleMatrix Majorization::guttman(DoubleMatrix positions, std::vector<double> pull) const {
  const std::size_t dims = positions.cols();
  const auto eased = [&] {
    std::vector<double> moves = pull;
    for (std::size_t v = 0; v < moves.size(); ++v) {
      const std::size_t row = v / dims;
      moves[v] /= stiffness_[row] + (complete_ ? masses_[row] * masses_[row] : 1e-300);
    }
    return moves;
  };
  const auto add = [](std::span<double> to, double factor, const std::vector<double>& values) {
    for (std::size_t v = 0; v < to.size(); ++v) to[v] += factor * values[v];
  };
  std::vector<double> way = eased();
  if (complete_) add(positions.values(), 1, way);
  const double first = dot(pull, way);
  double left = first;
  for (int step = 0; !complete_ && step < kMostConjugateSteps && left > 1e-8 * first; ++step) {
    const std::vector<double> image = stretch(way, dims);
    const double curvature = dot(way, image);
    if (!(curvature > 0)) break;
    add(positions.values(), left / curvature, way);
    add(pull, -left / curvature, image);
    std::vector<double> next = eased();
    const double before = std::exchange(left, dot(pull, next));
    add(next, left / before, way);
    way = std::move(next);
  }
  const std::vector<double> mean = mean_row(positions, std::vector<float>(masses_.begin(), masses_.end()));
  for (std::size_t i = 0; i < positions.rows(); ++i) add(positions.row(i), -1, mean);
  return positions;
}

DoubleMatrix Majorization::curve() const {
  const std::size_t count = std::min(kCurvePoints, pairs_.size());
  DoubleMatrix points(2, count);
  for (std::size_t k = 0; k < count; ++k) {
    const Pair& pair = pairs_[k * (pairs_.size() - 1) / std::max<std::size_t>(1, count - 1)];
    points[0][k] = pair.distance;
    points[1][k] = pair.disparity;
  }
  return points;
}

// The momentum is Nesterov's, and starts again whenever it overshoots.
Majorized Majorization::descend(DoubleMatrix start) {
  Majorized map;
  map.positions = std::move(start);
  Sums now = measure(map.positions, false);
  DoubleMatrix last_plain = map.positions;
  for (double run = 0; map.course.size() < options_.iterations && !map.converged;) {
    report_progress("moving rows", static_cast<double>(map.course.size()) / static_cast<double>(options_.iterations));
    offer_frame([&] { return convert<float>(map.positions); });
    DoubleMatrix plain = guttman(map.positions, std::move(now.pull));
    const double before = now.stress, momentum = run / (run + 3);
    std::ranges::transform(plain.values(), last_plain.values(), map.positions.data(),
                           [momentum](double to, double from) { return to + momentum * (to - from); });
    now = measure(map.positions, options_.ordinal);
    if (run > 0 && now.stress > before) {
      run = 0;
      now = measure(map.positions = plain, options_.ordinal);
    }
    // A step with momentum may gain little by chance, so only a plain one ends the descent.
    const bool gains = before - now.stress > options_.tolerance * now.map_squares;
    map.converged = !gains && run == 0;
    run = gains ? run + 1 : 0;
    last_plain = std::move(plain);
    map.course.push_back(now.stress / squares_);
  }
  map.stress = now.stress;
  map.disparity_squares = squares_;
  map.map_squares = now.map_squares;
  map.total_weight = std::accumulate(stiffness_.begin(), stiffness_.end(), 0.0) / 2;
  if (options_.ordinal) map.curve = curve();
  return map;
}

void report_majorized(const Majorized& map, double unit, Report& report) {
  const std::size_t steps = map.course.size();
  report.converged = map.converged;
  report.stop_reason = map.converged ? fmt::format("step {} gained less than the tolerance", steps)
                                     : fmt::format("the limit of {} steps was reached", steps);
  if (!map.converged) {
    report.warnings.push_back(
        fmt::format("The stress was still falling after {} steps; more --iterations would lower it.", steps));
  }
  report.fit.push_back({"iterations", "Steps", static_cast<double>(steps)});
  report.fit.push_back({"error", "Relative stress", map.stress / map.disparity_squares, std::nullopt,
                        "Σ w (d − r)² over Σ w d², over all pairs that count."});
  report.fit.push_back({"raw_stress", "Raw stress", map.stress * unit * unit, std::nullopt,
                        "Σ w (d − r)², in the data's units squared."});
  Chart::Series course{"majorisation", std::vector<double>(steps), map.course};
  std::iota(course.x.begin(), course.x.end(), 1.0);
  report.charts.push_back({"cost",
                           "Stress during the fit",
                           "step",
                           "relative stress",
                           {std::move(course)},
                           "The stress after each step. A curve that has levelled off has found its minimum."});
}

}  // namespace lowland
