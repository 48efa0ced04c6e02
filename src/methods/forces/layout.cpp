#include "methods/forces/layout.hpp"

#include <fmt/core.h>

#include "core/frames.hpp"
#include "core/memory.hpp"
#include "core/random.hpp"
#include "core/stage.hpp"
#include "core/statistics/ranks.hpp"
#include "graph/affinities.hpp"
#include "methods/forces/descent.hpp"
#include "methods/forces/tie.hpp"
#include "methods/forces/trace.hpp"
#include "methods/linear/linear.hpp"

namespace lowland {
namespace {

/// A fit has settled if its last tenth gains less than this share of all that it gained.
constexpr double kSettledGain = 0.02;

struct PerplexityOptions {
  explicit PerplexityOptions(const Options& options)
      : perplexity(options.number("perplexity")),
        asked(options.asked("perplexity")),
        neighbors(options.given_count("neighbors")) {}

  void record(Options& options) const {
    options.use("perplexity", perplexity);
    if (neighbors) options.use("neighbors", static_cast<double>(*neighbors));
  }

  double perplexity;
  bool asked;
  std::optional<std::size_t> neighbors;
};

/// Settles the neighbours and the perplexity within what the rows allow, and returns the first.
std::size_t settle_neighborhood(std::size_t rows, PerplexityOptions& options, Report& report) {
  const double asked = options.perplexity;
  // Beyond three times the perplexity, a Gaussian's weights are too small to matter.
  const double wanted = options.neighbors ? static_cast<double>(*options.neighbors) : std::ceil(3 * asked);
  const double count = std::min(wanted, static_cast<double>(rows - 1));
  // At a perplexity of `count` all weights would be equal, and the order of the neighbours lost.
  const double most = std::max(1.0, count / (count < wanted ? 3 : 1.2));
  if (asked > most) {
    (options.asked ? report.warnings : report.notes)
        .push_back(fmt::format("With {} neighbours for each row, the perplexity was lowered from {} to {:.3g}.", count,
                               asked, most));
    options.perplexity = most;
  }
  return options.neighbors.emplace(static_cast<std::size_t>(count));
}

/// The caller's start, the principal coordinates or the `target` of a tie, at the law's size. A few far rows must not
/// set that size or start out of reach, and a little noise parts rows that coincide and fills axes that the data lacks.
Matrix first_map(const Problem& problem, const ForceLaw& law, bool random_start, const Matrix& target) {
  const bool sphere = law.constraint == Constraint::sphere;
  const std::size_t free_dims = problem.dims() - (sphere ? 1 : 0);
  const Matrix& given = problem.guidance.start;
  random_start = random_start && given.empty();
  Matrix principal = !given.empty()    ? given
                     : random_start    ? Matrix(problem.size(), free_dims)
                     : !target.empty() ? target
                                       : principal_coordinates(problem.space, problem.weights, free_dims);
  std::vector<float> column(problem.size());
  const auto median = [&](const auto& value_of) {
    for (std::size_t i = 0; i < column.size(); ++i) column[i] = value_of(i);
    return median_of(column);
  };
  for (std::size_t d = 0; d < principal.cols(); ++d) {
    const float middle = median([&](std::size_t i) { return principal[i][d]; });
    for (std::size_t i = 0; i < column.size(); ++i) principal[i][d] -= middle;
  }
  const double typical = 1e-30 + median([&](std::size_t i) {
                           return std::sqrt(std::inner_product(principal[i], principal[i + 1], principal[i], 0.0F));
                         });
  Random random(problem.seed());
  Matrix map(problem.size(), problem.dims(), static_cast<float>(law.radius));  // a sphere starts around its pole
  for (std::size_t i = 0; i < map.rows(); ++i) {
    for (std::size_t d = 0; d < free_dims; ++d) {
      // The bulk keeps its shape, and no row starts beyond four typical lengths.
      const double place = d < principal.cols() ? 4 * std::tanh(principal[i][d] / typical / 4) : 0;
      map[i][d] = static_cast<float>(law.radius * (place + random.uniform(-1, 1) * (random_start ? 1 : 0.01)));
    }
  }
  return map;
}

/// The cost of t-SNE is a Kullback-Leibler divergence, less this constant. It is Σ p log p over the links, where p is a
/// link's share of all weight, for each pair of the rows that its ends stand for.
double divergence_offset(const Energy& energy) {
  const Graph& graph = energy.graph();
  const std::span<const float> masses = energy.masses();
  const double sum = parallel_sum(graph.size(), 1024, [&](std::size_t begin, std::size_t end) {
    double part = 0;
    for (std::size_t i = begin; i < end; ++i) {
      for (std::size_t e = graph.starts[i]; e < graph.starts[i + 1]; ++e) {
        part += graph.values[e] * std::log(1e-37F + graph.values[e] / (masses[i] * masses[graph.targets[e]]));
      }
    }
    return part;
  });
  return sum / energy.total_mass() - std::log(energy.total_mass());
}

/// The descent's points in the order of the problem; a sphere gets radius 1.
Matrix map_of(const Descent& descent, std::span<const Index> order) {
  const ForceLaw& law = descent.energy().law();
  const auto scale = static_cast<float>(law.constraint == Constraint::sphere ? 1 / law.radius : 1);
  Matrix map(order.size(), descent.points().cols());
  for (std::size_t i = 0; i < order.size(); ++i) {
    std::ranges::transform(descent.points().row(i), map[order[i]], [scale](float value) { return value * scale; });
  }
  return map;
}

void report_stop(const Descent& descent, const DescentOptions& options, bool settled, Report& report) {
  const std::size_t steps = descent.iteration();
  report.converged = descent.gradient_is_small() || (settled && options.tolerance == 0);
  if (descent.gradient_is_small()) {
    report.stop_reason = fmt::format("the gradient's norm fell to the tolerance after {} iterations", steps);
  } else if (steps < options.iterations) {
    report.converged = true;
    report.stop_reason = fmt::format("the last {} of {} iterations did not lower the cost", options.patience, steps);
  } else if (report.converged) {
    report.stop_reason = fmt::format("all {} iterations were made, and the cost had levelled off", steps);
  } else {
    const char* state = options.tolerance > 0 ? "gradient's norm was above the tolerance" : "cost was still falling";
    report.stop_reason = fmt::format("all {} iterations were made, and the {}", steps, state);
    report.warnings.push_back(fmt::format("After {} iterations the {}; raise --iterations.", steps, state));
  }
  report.fit.push_back({"gradient_norm", "Norm of the gradient", descent.gradient_norm()});
  report.fit.push_back({"iterations", "Iterations", static_cast<double>(steps)});
  if (descent.energy().law().pooling == Pooling::none) return;
  constexpr std::array kWays = {"", "exactly", "on a grid", "with a tree", "by sampling"};
  report.notes.push_back(fmt::format("The last repulsion was summed {}.",
                                     kWays.at(static_cast<std::size_t>(descent.energy().summation()))));
}

/// Watches the cost once the exaggeration is over.
class Progress {
 public:
  bool has_stalled(const Descent& descent, const DescentOptions& options) {
    constexpr std::size_t kStepsPerLook = 25;  // the cost takes about as long as a step
    const std::size_t now = descent.iteration();
    if (options.patience == 0 || now <= options.iterations / 4 || now % kStepsPerLook != 0) return false;
    if (const double cost = descent.cost(); cost < least_) least_ = cost, found_at_ = now;
    return now - found_at_ > options.patience;
  }

 private:
  double least_ = HUGE_VAL;
  std::size_t found_at_ = 0;
};

Fitted descend(Descent descent, const DescentOptions& options, std::span<const Index> order, bool traced,
               Report& report) {
  const bool divergence = descent.energy().law().pooling == Pooling::log_sum;
  const std::string title = divergence ? "Kullback-Leibler divergence" : "Energy for each row";
  const double offset = divergence ? divergence_offset(descent.energy()) : 0;
  Trace trace(options.iterations, descent.points().size());
  const double first_cost = descent.cost();
  double late_cost = first_cost;
  Progress progress;
  for (; !descent.finished(); descent.step()) {
    const std::size_t now = descent.iteration();
    report_progress("moving rows", static_cast<double>(now) / static_cast<double>(options.iterations));
    offer_frame([&] { return map_of(descent, order); });
    if (traced && trace.wants(now)) trace.add(now, descent.cost() + offset, map_of(descent, order));
    if (now == options.iterations * 9 / 10) late_cost = descent.cost();
    if (progress.has_stalled(descent, options)) break;
  }
  const double cost = descent.cost();
  report.fit.push_back({"cost", title, cost + offset, std::nullopt, "What the fit lowers."});
  report_stop(descent, options, late_cost - cost <= kSettledGain * std::abs(first_cost - cost), report);
  Fitted fitted{map_of(descent, order)};
  if (traced) {
    trace.add(descent.iteration(), cost + offset, fitted.coordinates);
    trace.hand_over(title, fitted, report);
  }
  return fitted;
}

}  // namespace

std::vector<OptionInfo> layout_options(std::vector<OptionInfo> own, const LayoutDefaults& defaults, bool on_sphere) {
  own.insert(
      own.end(),
      {word_option("kernel", {"gaussian"}, "How the links between rows are weighted."),
       real_option("perplexity", defaults.perplexity, 1, 1e4,
                   "The effective number of neighbours of a row. More keeps larger structure and less detail."),
       whole_option("neighbors", "auto", 1, 3e4, "Links of each row; auto is three times the perplexity."),
       whole_option("iterations", defaults.iterations, 1, 1e7, "The most steps of the descent."),
       word_option("start", {"pca", "random"}, "The first map: the principal coordinates, or noise."),
       word_option("step", {"momentum", "adaptive"},
                   "momentum gives each row its own step. adaptive is Lunga and Ersoy's common step, and slower."),
       real_option("tolerance", 0.0, 0, HUGE_VAL, "Stop when the norm of the gradient is no more than this."),
       word_option("trace", {"no", "yes"}, "Keep the cost and the positions over time, and draw them.")});
  if (defaults.exaggeration > 0) {
    own.push_back(real_option("exaggeration", defaults.exaggeration, 1, 1000,
                              "Multiplies the attraction at first, so that clusters gather before they spread."));
    own.push_back(word_option("repulsion", {"auto", "exact", "grid", "tree", "sampled"},
                              "How the repulsion is summed. exact takes time that grows as rows²."));
  }
  if (defaults.exaggeration > 0 && !on_sphere) {
    own.push_back(real_option("tie", 0.0, 0, 1,
                              "Pulls each row this share of the way to its place on Sammon's map at each step. About "
                              "0.02 puts the groups in order and keeps most neighbours; 0 leaves the map free."));
  }
  own.push_back(
      whole_option("dims", defaults.dims, defaults.least_dims, kMostForceDims, "Coordinates of each row on the map."));
  return own;
}

std::optional<std::size_t> layout_neighbors_needed(const Options& options) {
  const PerplexityOptions links(options);
  return std::max(links.neighbors.value_or(0), static_cast<std::size_t>(3 * links.perplexity));
}

LayoutPlan::LayoutPlan(const Options& options, bool repels, bool free)
    : random_start(options.is("start", "random")),
      traced(options.is("trace", "yes")),
      descent{.iterations = options.count("iterations"), .tie = free ? options.number("tie") : 0} {
  if (!repels) return;
  using enum Summation;
  summation = options.pick<Summation>(
      "repulsion", {{"auto", automatic}, {"exact", exact}, {"grid", grid}, {"tree", tree}, {"sampled", sampled}});
}

Fitted lay_out(Problem& problem, ForceLaw law, Report& report) {
  const bool repels = law.pooling != Pooling::none;
  LayoutPlan plan(problem.options, repels, law.constraint == Constraint::none);
  plan.descent.tolerance = problem.options.number("tolerance");
  plan.descent.common_step = problem.options.is("step", "adaptive");
  plan.descent.pace = problem.guidance.pace;
  plan.descent.patience = problem.guidance.patience;
  if (repels) plan.descent.exaggeration = problem.options.number("exaggeration");
  PerplexityOptions options(problem.options);
  const std::size_t wanted = settle_neighborhood(problem.size(), options, report);
  options.record(problem.options);
  const auto weigh = [&](const Neighbors& neighbors, std::size_t count, std::span<const Index> order) {
    return perplexity_graph(neighbors, count, options.perplexity, problem.weights, order);
  };
  return lay_out(problem, std::move(law), {wanted, weigh, "--perplexity"}, plan, report);
}

Fitted lay_out(Problem& problem, ForceLaw law, const Linking& linking, const LayoutPlan& plan, Report& report) {
  if (problem.size() * problem.dims() > INT32_MAX) throw InputError("the map has over 2³¹ values; lower --fit-rows");
  const Neighbors& neighbors = problem.search->neighbors(linking.count, report);
  const std::size_t count = std::min(linking.count, neighbors.count());
  // Bytes for each neighbour: a link in both directions, and the half weights and places that it is built from.
  require_memory(22.0 * static_cast<double>(problem.size() * count), "the graph",
                 fmt::format("lower {} or --fit-rows", linking.option));

  const StageTimer timer(report, "moving rows");
  std::vector<Index> order;
  Graph graph;
  {
    const StageTimer weighing(report, "weighing links");
    order = locality_order(neighbors);
    graph = linking.weigh(neighbors, count, order);
  }
  const Matrix target = plan.descent.tie > 0 ? tie_target(problem, report) : Matrix();
  Matrix start = take_rows(first_map(problem, law, plan.random_start, target), order);
  Energy energy(std::move(law), std::move(graph), take(problem.weights, order), problem.dims(), plan.summation,
                problem.seed());
  Fitted fitted = descend(
      Descent(std::move(energy), std::move(start), plan.descent, target.empty() ? target : take_rows(target, order)),
      plan.descent, order, plan.traced, report);
  add_short_lists(problem, neighbors, fitted, report);
  return fitted;
}

}  // namespace lowland
