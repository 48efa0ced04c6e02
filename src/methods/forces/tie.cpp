#include "methods/forces/tie.hpp"

#include "core/frames.hpp"
#include "core/stage.hpp"
#include "core/statistics/ranks.hpp"
#include "methods/stress/engine.hpp"

namespace lowland {
namespace {

/// No row of the target lies farther out than this many times the radius that holds 95% of them. A few wild rows would
/// otherwise take up all of its size, and the tie would squeeze the rest into a dot.
constexpr double kFarthestTarget = 3;

void center_rows(Matrix& map, std::span<const float> weights) {
  const std::vector<double> mean = mean_row(map, weights);
  for (std::size_t v = 0; v < map.size(); ++v) map.data()[v] -= static_cast<float>(mean[v % map.cols()]);
}

void draw_in_outliers(Matrix& map) {
  const std::size_t rows = map.rows();
  std::vector<float> values(rows), radii(rows);
  for (std::size_t d = 0; d < map.cols(); ++d) {
    for (std::size_t i = 0; i < rows; ++i) values[i] = map[i][d];
    const float median = quantile_of(values, 0.5);
    for (std::size_t i = 0; i < rows; ++i) radii[i] = std::hypot(radii[i], map[i][d] -= median);
  }
  const double limit = kFarthestTarget * quantile_of(radii, 0.95);
  for (std::size_t i = 0; i < rows && limit > 0; ++i) {
    if (radii[i] == 0) continue;
    for (float& value : map.row(i)) value *= static_cast<float>(limit * std::tanh(radii[i] / limit) / radii[i]);
  }
}

}  // namespace

Matrix tie_target(const Problem& problem, Report& report) {
  const StageTimer timer(report, "Sammon map");
  const MuteProgress one_bar;
  const FrameScope unwatched([](const MakeFrame&) {});
  // The pull is weak, so a brief sampled descent is accurate enough, and a polish would be wasted.
  const Settings brief = {{"approximation", "sampled"}, {"iterations", 40.0}, {"partners", 48.0}};
  StressEngineOptions options(Options({"sammon", "", stress_engine_options()}, brief), problem.seed());
  Report unused;
  Matrix target = minimize_stress({problem.space, problem.weights, sammon_stress(problem.space)}, problem.dims(), 1,
                                  options, unused)
                      .positions;
  draw_in_outliers(target);
  center_rows(target, problem.weights);
  const std::span<float> values = target.values();
  const double squares = std::inner_product(values.begin(), values.end(), values.begin(), 1e-300);
  const double size = std::sqrt(squares / static_cast<double>(values.size()));
  for (float& value : values) value = static_cast<float>(value / size);
  return target;
}

}  // namespace lowland
