#include "methods/stress/engine.hpp"

#include <fmt/core.h>

#include "core/frames.hpp"
#include "core/stage.hpp"
#include "core/statistics/ranks.hpp"
#include "methods/linear/linear.hpp"
#include "methods/stress/descent.hpp"

namespace lowland {
namespace {

/// Up to this much `pair_work`, the exact sums of a polish take about a second.
constexpr double kPolishWork = 6e9;
/// With this many columns, a polish reads a distance back faster than it measures it. It then holds at most 400 MB.
constexpr std::size_t kLeastColumnsToKeep = 16;
/// The steps over which the gain is judged: Myasnikov's (section 4), and fewer for a polish, which starts near rest.
constexpr std::size_t kWindow = 10;
constexpr std::size_t kPolishWindow = 3;

/// Runs descents one after another on the same positions, and keeps their record.
class Descents {
 public:
  Descents(StressProblem& problem, Matrix& positions, Report& report)
      : problem_(problem), positions_(positions), report_(report) {}

  /// Takes all `count` steps. A curvilinear stress narrows meanwhile, from the whole map to its final reach.
  void run_schedule(const std::string& name, const StressStep& step, std::size_t count) {
    const StageTimer timer(report_, name);
    const float last = problem_.stress.reach;
    // Few pairs are over three median distances apart. The reach falls evenly on a logarithmic scale for two thirds of
    // the steps, which leaves the rest for the map to settle.
    const float first = std::max(last, 3 * median_distance(problem_.space));
    begin(name);
    for (std::size_t i = 0; i < count; ++i) {
      const float done = std::min(1.0F, 1.5F * static_cast<float>(i + 1) / static_cast<float>(count));
      if (std::isfinite(last)) problem_.stress.reach = last * std::pow(first / last, 1 - done);
      take(step, count);
    }
    problem_.stress.reach = last;
    report_.stop_reason = fmt::format("the schedule of {} steps ended", count);
  }

  /// Stops when `window` steps gain less than `tolerance`.
  void run_to_rest(const std::string& name, const StressStep& step, std::size_t most, std::size_t window,
                   double tolerance) {
    const StageTimer timer(report_, name);
    const std::vector<double>& stresses = begin(name);
    double least = INFINITY, least_before = INFINITY;
    while (stresses.size() < most) {
      least = std::min(least, take(step, most));
      if (stresses.size() > window) least_before = std::min(least_before, stresses[stresses.size() - 1 - window]);
      if (least < 1e-12 || least >= (1 - tolerance) * least_before) {
        report_.stop_reason = fmt::format("{} steps gained under {:g}%", window, 100 * tolerance);
        return;
      }
    }
    report_.converged = false;
    report_.stop_reason = fmt::format("the limit of {} steps was reached", most);
    report_.warnings.push_back(
        fmt::format("The stress was still falling after {} steps; more --iterations would lower it.", most));
  }

  void finish() {
    report_.fit.push_back({"iterations", "Steps", static_cast<double>(steps_)});
    report_.charts.push_back({"cost", "Stress during the fit", "step", "relative stress", std::move(curves_),
                              "The stress as each step saw it: from its partners or nodes, or exactly."});
  }

 private:
  const std::vector<double>& begin(const std::string& name) {
    return curves_.emplace_back(Chart::Series{name, {}, {}}).y;
  }

  double take(const StressStep& step, std::size_t most) {
    Chart::Series& curve = curves_.back();
    report_progress(curve.name, static_cast<double>(curve.x.size()) / static_cast<double>(most));
    offer_frame([&] { return positions_; });
    curve.x.push_back(static_cast<double>(++steps_));
    return curve.y.emplace_back(step(positions_));
  }

  StressProblem& problem_;
  Matrix& positions_;
  Report& report_;
  std::vector<Chart::Series> curves_;
  std::size_t steps_ = 0;
};

using Approximation = StressEngineOptions::Approximation;

Decomposition decomposition_of(const StressEngineOptions& options) {
  using enum Decomposition::Kind;
  const auto kind = options.approximation == Approximation::kd_tree  ? kd_tree
                    : options.approximation == Approximation::hybrid ? hybrid
                                                                     : reference_nodes;
  return {kind, options.angle, options.node_variance};
}

std::size_t settle_count(std::optional<std::size_t>& count, std::size_t automatic) {
  return count.emplace(count.value_or(automatic));
}

/// A curvilinear stress gets more sampled steps and partners, since its reach must narrow slowly and only the few
/// partners within it pull. Its weights jump, so it cannot have L-BFGS or a polish. The counts of the descents that run
/// to rest are only limits.
void descend(StressProblem& problem, Matrix& positions, StressEngineOptions& options, Report& report) {
  const bool narrows = problem.stress.weight == Stress::Weight::curvilinear;
  const bool automatic = options.approximation == Approximation::automatic;
  const double tolerance = options.tolerance;
  Descents descents(problem, positions, report);
  if (automatic || options.approximation == Approximation::sampled) {
    const std::size_t steps = settle_count(options.iterations, narrows ? 200 : 100);
    const std::size_t partners = settle_count(options.partners, narrows ? 512 : 128);
    descents.run_schedule("sampled descent", sampled_steps(problem, partners, steps, options.seed), steps);
    if (automatic && !narrows && pair_work(problem.space) <= kPolishWork) {
      const bool keep = problem.space.rows().cols() >= kLeastColumnsToKeep;
      descents.run_to_rest("exact descent", quasi_newton_steps(problem, exact_sum(problem, keep)), 300, kPolishWindow,
                           tolerance * kPolishWindow / kWindow);
    }
    return descents.finish();
  }

  const std::size_t steps = settle_count(options.iterations, narrows ? 150 : 500);
  StressStep step;
  double list_length = 0;
  if (options.approximation == Approximation::exact) {
    step = (narrows ? momentum_steps : quasi_newton_steps)(problem, exact_sum(problem));
  } else {
    const StageTimer timer(report, "decomposing");
    step = momentum_steps(problem,
                          [&list_length, sum = decomposed_sum(problem, decomposition_of(options))](const Matrix& at) {
                            DecomposedPulls found = sum(at);
                            list_length = found.list_length;
                            return std::move(found.pulls);
                          });
  }
  const std::string name = options.approximation_name + " descent";
  narrows ? descents.run_schedule(name, step, steps) : descents.run_to_rest(name, step, steps, kWindow, tolerance);
  descents.finish();
  if (list_length > 0) {
    report.fit.push_back({"list_length", "Mean length of a row's list", list_length, std::nullopt,
                          "The rows and nodes that a row's last step was summed from."});
  }
}

/// The map, at the scale that fits the distances from some rows to all others best.
Matrix at_best_scale(Matrix map, const StressProblem& problem) {
  const std::vector<Index> some = random_rows(64, problem.size(), 0);
  const Matrix in_data = problem.space.squared_distances_from(some), on_map = Space(map).squared_distances_from(some);
  double products = 0, squares = 0;
  for (std::size_t v = 0; v < on_map.size(); ++v) {
    products += std::sqrt(double{in_data.data()[v]} * on_map.data()[v]);
    squares += on_map.data()[v];
  }
  if (!(squares > 0)) throw InputError("all rows start at one place, from which no step leads; give another start");
  for (float& value : map.values()) value *= static_cast<float>(products / squares);
  return map;
}

/// The principal coordinates, and the sketch that the descent may use, from one set of axes.
StressMap first_layout(const StressProblem& problem, std::size_t dims, const StressEngineOptions& options,
                       Report& report) {
  if (!options.start.empty()) return {at_best_scale(options.start, problem), {}};
  const StageTimer timer(report, "principal components");
  // A curvilinear stress rests on the shortest distances, which a sketch keeps least well.
  const bool may_sketch =
      options.approximation == Approximation::automatic && problem.stress.weight != Stress::Weight::curvilinear;
  const std::size_t count = may_sketch ? axes_for_sketch(problem.space) : 0;
  if (count < 2 * dims) return {principal_coordinates(problem.space, problem.masses, dims), {}};
  const Matrix& rows = problem.space.rows();
  LinearMap axes = principal_axes(rows, problem.masses, count).map;
  std::optional<LinearMap> sketching = sketching_map(rows, axes, dims);
  axes.axes.resize_rows(dims);
  return {axes(rows), std::move(sketching)};
}

void report_stress(const StressProblem& problem, const Matrix& positions, double unit, std::uint64_t seed,
                   Report& report) {
  const StageTimer timer(report, "measuring the stress");
  const MeasuredStress found = measure_stress(problem, positions, seed);
  const std::string how = found.standard_error ? "estimated from a sample of pairs" : "over all pairs";
  if (problem.stress.weight == Stress::Weight::sammon) {
    report.fit.push_back({"error", "Sammon error", found.relative, found.standard_error,
                          fmt::format("Σ (d − r)²/d over Σ d for the fitted rows as returned, {}.", how)});
    return;
  }
  const std::string_view which = problem.stress.weight == Stress::Weight::uniform ? "" : " within the reach";
  report.fit.push_back({"error", "Relative stress", found.relative, found.standard_error,
                        fmt::format("Σ (d − r)² over Σ d²{} for the fitted rows as returned, {}.", which, how)});
  const double raw = found.raw * unit * unit;
  const auto raw_error = found.standard_error && found.relative > 0
                             ? std::optional(raw * *found.standard_error / found.relative)
                             : std::nullopt;
  report.fit.push_back({"raw_stress", "Raw stress", raw, raw_error,
                        fmt::format("Σ (d − r)²{}, in the data's units squared, {}.", which, how)});
}

}  // namespace

std::vector<OptionInfo> stress_engine_options() {
  return {word_option("approximation", {"auto", "exact", "sampled", "reference-nodes", "kd-tree", "hybrid"},
                      "How the sum over pairs is found. auto is sampled, then exact where that takes about a second."),
          real_option("angle", 0.1, 0, 1,
                      "For the trees: a node seen under this angle, in multiples of π, is opened. More is faster and "
                      "coarser; 0 is exact."),
          word_option(
              "node-variance", {"yes", "no"},
              "For the trees: add a node's variance to the squared distance to its centre. no is Myasnikov's form."),
          whole_option("partners", "auto", 8, 65536,
                       "For sampled: the random rows that every row meets in a step. More is slower and steadier."),
          whole_option("iterations", "auto", 1, 1e6,
                       "The steps of a sampled descent or of cca, and the most of any other."),
          real_option("tolerance", 0.001, 0, 1, "Stop when ten steps lower the stress by less than this share.")};
}

StressEngineOptions::StressEngineOptions(const Options& options, std::uint64_t random_seed)
    : approximation(options.pick<Approximation>("approximation", {{"auto", Approximation::automatic},
                                                                  {"exact", Approximation::exact},
                                                                  {"sampled", Approximation::sampled},
                                                                  {"reference-nodes", Approximation::reference_nodes},
                                                                  {"kd-tree", Approximation::kd_tree},
                                                                  {"hybrid", Approximation::hybrid}})),
      approximation_name(to_text(options.all().at("approximation"))),
      angle(options.number("angle")),
      node_variance(options.is("node-variance", "yes")),
      partners(options.given_count("partners")),
      iterations(options.given_count("iterations")),
      tolerance(options.number("tolerance")),
      seed(random_seed) {}

void StressEngineOptions::record(Options& options) const {
  if (partners) options.use("partners", static_cast<double>(*partners));
  if (iterations) options.use("iterations", static_cast<double>(*iterations));
}

float median_distance(const Space& space) {
  Random random(0);
  std::vector<float> squares(1001);
  for (float& square : squares) {
    const std::size_t first = random.below(space.size());
    square = space.squared_distance(first, (first + 1 + random.below(space.size() - 1)) % space.size());
  }
  return std::sqrt(median_of(std::move(squares)));
}

Stress sammon_stress(const Space& space) { return {Stress::Weight::sammon, 2e-3F * median_distance(space)}; }

StressMap minimize_stress(const StressProblem& problem, std::size_t dims, double unit, StressEngineOptions& options,
                          Report& report) {
  StressMap map = first_layout(problem, dims, options, report);
  StressProblem seen = problem;
  if (map.sketching) {
    Sketch sketch(problem.space.rows(), *map.sketching);
    seen.space = sketch.space;
    seen.rests = std::move(sketch.rests);
    report.fit.push_back({"sketch_axes", "Principal axes that the descent used",
                          static_cast<double>(seen.space.rows().cols()), std::nullopt,
                          "The rest of each row counted by its length alone. The error is measured on whole rows."});
  }
  descend(seen, map.positions, options, report);
  report_stress(problem, map.positions, unit, options.seed, report);
  return map;
}

}  // namespace lowland
