// The methods that lower a stress, and differ only in its weights: Sammon, "A nonlinear mapping for data structure
// analysis"; metric scaling; and Demartines and Hérault, "Curvilinear Component Analysis". This file chooses the
// distances to keep and places new rows; engine.hpp descends.
#include <fmt/core.h>

#include "core/memory.hpp"
#include "core/stage.hpp"
#include "graph/geodesics.hpp"
#include "methods/linear/linear.hpp"
#include "methods/neighborhoods.hpp"
#include "methods/stress/anchors.hpp"
#include "methods/stress/engine.hpp"
#include "methods/stress/majorization.hpp"

namespace lowland {
namespace {

using Weight = Stress::Weight;

constexpr Neighborhoods kLinks{1, true};
/// Anchors along the graph lay out the whole map. Direct ones only move a new row off its nearest fitted one. More
/// follow the whole stress more closely, and each costs time for every row that is placed.
constexpr std::size_t kAnchors = 1024;
constexpr std::size_t kDirectAnchors = 512;
/// Paths between all rows are kept for up to this many, unless the user asks for a way of summing over them. They take
/// 400 MB.
constexpr std::size_t kMostWithAllPaths = 10'000;

struct StressOptions {
  StressOptions(Weight of_pairs, const Problem& problem)
      : weight(of_pairs),
        geodesic(problem.options.is("distance", "geodesic")),
        reach(weight == Weight::curvilinear ? problem.options.given("reach") : std::nullopt),
        neighborhoods(problem.options),
        engine(problem.options, problem.seed()) {
    engine.start = problem.guidance.start;
  }

  void record(Options& options) const {
    if (reach) options.use("reach", *reach);
    neighborhoods.record(options);
    engine.record(options);
  }

  Weight weight;
  bool geodesic;
  std::optional<double> reach;  ///< Of a curvilinear stress, in the data's units.
  NeighborhoodOptions neighborhoods;
  StressEngineOptions engine;
};

Stress stress_for(const Space& space, double unit, StressOptions& options) {
  if (options.weight == Weight::sammon) return sammon_stress(space);
  if (options.weight == Weight::uniform) return {options.weight};
  // A longer reach keeps more of the whole shape, and a shorter one tears more readily.
  if (!options.reach) options.reach = 0.3 * median_distance(space) * unit;
  return {options.weight, 0, static_cast<float>(*options.reach / unit)};
}

Fitted fit_space(const Space& space, std::vector<float> masses, const Problem& problem, StressOptions& options,
                 Report& report) {
  const Stress stress = stress_for(space, problem.unit, options);
  StressMap map =
      minimize_stress({space, std::move(masses), stress}, problem.dims(), problem.unit, options.engine, report);
  Fitted fitted{std::move(map.positions), {{"floor", DoubleMatrix(1, 1, stress.floor)}}};
  if (map.sketching) {
    fitted.state["sketch_mean"] = as_row(map.sketching->mean);
    fitted.state["sketch_axes"] = map.sketching->axes;
  }
  return fitted;
}

Stress stress_of(const StressOptions& options, const Problem& problem, const Fitted& fitted) {
  return {options.weight, static_cast<float>(fitted.stored<DoubleMatrix>("floor", 1, 1)[0][0]),
          static_cast<float>(options.reach.value_or(INFINITY) / problem.unit)};
}

std::vector<Index> anchors_of(const Problem& problem) { return random_rows(kAnchors, problem.size(), problem.seed()); }

Matrix paths_to_anchors(const Graph& graph, const Problem& problem) {
  require_memory(4.0 * kAnchors * static_cast<double>(graph.size()), "keeping the paths to the anchors",
                 "use fewer --fit-rows");
  return geodesics_to(graph, anchors_of(problem));
}

/// Rows of lengths, squared and padded as `add_pull` takes them.
Matrix as_targets(const Matrix& lengths) {
  Matrix targets(lengths.rows(), round_up(lengths.cols(), 16));
  for (std::size_t i = 0; i < lengths.rows(); ++i)
    std::ranges::transform(lengths.row(i), targets[i], [](float length) { return length * length; });
  return targets;
}

/// Lays out the anchors alone, and then settles each other row against them from the place of its nearest.
Fitted fit_through_anchors(const Graph& graph, const Problem& problem, StressOptions& options, Report& report) {
  const std::vector<Index> chosen = anchors_of(problem);
  const Matrix paths = paths_to_anchors(graph, problem);
  const std::vector<float> masses = take(problem.weights, chosen);
  if (!problem.guidance.start.empty()) options.engine.start = take_rows(problem.guidance.start, chosen);
  Fitted fitted = fit_space(Space(take_rows(paths, chosen), true), masses, problem, options, report);
  report.notes.push_back(fmt::format(
      "Paths were measured to {} anchors, and the stress is that among them. --approximation sampled uses all pairs.",
      chosen.size()));
  const Anchors anchors(stress_of(options, problem, fitted),
                        Bodies(fitted.coordinates, masses, first_indices(chosen.size())));
  Matrix all(problem.size(), problem.dims());
  parallel_for(all.rows(), 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const Index nearest = place_of_least(paths.row(i));
      std::ranges::copy(fitted.coordinates.row(nearest), all[i]);
      const Matrix targets = as_targets(take_rows(paths, std::vector<std::size_t>{i, chosen[nearest]}));
      anchors.settle(all[i], targets[0], targets[1]);
    }
  });
  fitted.coordinates = std::move(all);
  return fitted;
}

Fitted fit_geodesic(const Graph& graph, const Problem& problem, StressOptions& options, Report& report) {
  const StageTimer timer(report, "shortest paths");
  if (problem.size() > kMostWithAllPaths &&
      options.engine.approximation == StressEngineOptions::Approximation::automatic)
    return fit_through_anchors(graph, problem, options, report);
  require_memory(4 * std::pow(problem.size(), 2), "keeping the paths between all rows",
                 "use --approximation auto or fewer --fit-rows");
  return fit_space(Space(all_geodesics(graph), true), problem.weights, problem, options, report);
}

/// The engine knows no weights of single pairs, so these go to the majorisation.
Fitted fit_weighted(const Problem& problem, StressOptions& options, Report& report) {
  using enum StressEngineOptions::Approximation;
  StressEngineOptions& engine = options.engine;
  if (options.geodesic || (engine.approximation != automatic && engine.approximation != exact))
    throw InputError("with missing or weighted distances, leave out --distance and --approximation");
  const StageTimer timer(report, "moving rows");
  const Matrix start =
      engine.start.empty() ? principal_coordinates(problem.space, problem.weights, problem.dims()) : engine.start;
  // --tolerance is a share of the stress, over ten steps. This is the same for one step at a relative stress of 0.001.
  const MajorizationOptions plan{.iterations = engine.iterations.emplace(engine.iterations.value_or(1000)),
                                 .tolerance = 1e-4 * engine.tolerance};
  const Majorized map =
      Majorization(problem.space, problem.weights, problem.guidance.pair_weights, plan).descend(convert<double>(start));
  report_majorized(map, problem.unit, report);
  return {convert<float>(map.positions), {{"floor", DoubleMatrix(1, 1)}}};
}

template <Weight kWeight>
Fitted fit_stress(Problem& problem, Report& report) {
  StressOptions options(kWeight, problem);
  if (!options.geodesic && (options.neighborhoods.count_asked || options.neighborhoods.radius_asked)) {
    throw InputError(fmt::format("{} uses --neighbors and --radius only with --distance geodesic", report.method));
  }
  const auto along = [&](const Graph& graph, Report& into) { return fit_geodesic(graph, problem, options, into); };
  Fitted fitted = !problem.guidance.pair_weights.empty() ? fit_weighted(problem, options, report)
                  : options.geodesic ? fit_on_graph(problem, kLinks, options.neighborhoods, along, report)
                                     : fit_space(problem.space, problem.weights, problem, options, report);
  options.record(problem.options);
  return fitted;
}

std::vector<Index> nearest_of_each(const Neighbors& nearest) {
  std::vector<Index> firsts(nearest.size());
  for (std::size_t i = 0; i < firsts.size(); ++i) firsts[i] = nearest.index[i][0];
  return firsts;
}

Placer geodesic_placer(const Stress& stress, const NeighborhoodOptions& options, const Problem& problem,
                       const Fitted& fitted) {
  auto place = [&fitted, paths = paths_to_anchors(neighborhood_graph(problem, kLinks, options), problem),
                anchors = Anchors(stress, Bodies(fitted.coordinates, problem.weights, anchors_of(problem)))](
                   const Matrix& rows, const Neighbors& nearest) {
    const std::vector<Index> starts = nearest_of_each(nearest);
    const Matrix own = as_targets(paths_through(nearest, paths));
    const Matrix theirs = as_targets(take_rows(paths, starts));
    Matrix placed = take_rows(fitted.coordinates, starts);
    for (std::size_t i = 0; i < rows.rows(); ++i) anchors.settle(placed[i], own[i], theirs[i]);
    return placed;
  };
  return within_radius({options.settled_count(), std::move(place)}, problem, fitted);
}

std::optional<LinearMap> stored_sketching(const Problem& problem, const Fitted& fitted) {
  if (!fitted.state.contains("sketch_axes")) return std::nullopt;
  const std::size_t cols = problem.space.rows().cols();
  const auto mean = fitted.stored<DoubleMatrix>("sketch_mean", 1, cols).values();
  return LinearMap{{mean.begin(), mean.end()}, fitted.stored<DoubleMatrix>("sketch_axes", 0, cols)};
}

/// New rows are seen as the descent saw the fitted ones: whole, or sketched.
Placer direct_placer(const Stress& stress, const Problem& problem, const Fitted& fitted) {
  const std::vector<Index> chosen = random_rows(kDirectAnchors, problem.size(), problem.seed());
  const std::optional<LinearMap> map = stored_sketching(problem, fitted);
  const Sketch known = map ? Sketch(problem.space.rows(), *map) : Sketch(problem.space);
  auto place = [&fitted, map, known, partners = Partners(known.space, known.rests, chosen),
                anchors = Anchors(stress, Bodies(fitted.coordinates, problem.weights, chosen))](
                   const Matrix& rows, const Neighbors& nearest) {
    const Sketch fresh = map ? Sketch(rows, *map) : Sketch(Space(rows));
    const std::vector<Index> starts = nearest_of_each(nearest);
    Matrix own, theirs;
    partners.measure(fresh.space.rows(), fresh.rests, first_indices(rows.rows()), own);
    partners.measure(known.space.rows(), known.rests, starts, theirs);
    Matrix placed = take_rows(fitted.coordinates, starts);
    for (std::size_t i = 0; i < rows.rows(); ++i) anchors.settle(placed[i], own[i], theirs[i]);
    return placed;
  };
  if (!map) return {1, std::move(place)};
  const auto search = std::make_shared<const NeighborSearch>(known.space);
  return {1, std::move(place), [search, map = *map](const Matrix& rows) { return search->nearest(map(rows), 1); }};
}

template <Weight kWeight>
Placer stress_placer(const Problem& problem, const Fitted& fitted) {
  const StressOptions options(kWeight, problem);
  const Stress stress = stress_of(options, problem, fitted);
  return options.geodesic ? geodesic_placer(stress, options.neighborhoods, problem, fitted)
                          : direct_placer(stress, problem, fitted);
}

std::optional<std::size_t> stress_neighbors_needed(const Options& options) {
  return options.is("distance", "geodesic") ? graph_neighbors_needed(options) : std::nullopt;
}

template <Weight kWeight>
Method stress_method(std::string name, std::string summary, std::vector<OptionInfo> options = {}) {
  options.push_back(word_option("distance", {"direct", "geodesic"},
                                "Keep straight distances, or those along the graph of neighbours."));
  std::ranges::move(neighborhood_options(12), std::back_inserter(options));
  std::ranges::move(stress_engine_options(), std::back_inserter(options));
  return {
      .info = {std::move(name), std::move(summary), std::move(options)},
      .fit = fit_stress<kWeight>,
      .placer = stress_placer<kWeight>,
      .fit_rows = 100'000,
      .traits = {.keeps_distances = true, .spatial = Spatial::on_request, .weighs_pairs = kWeight == Weight::uniform},
      .neighbors_needed = stress_neighbors_needed};
}

}  // namespace

Method sammon_method() {
  return stress_method<Weight::sammon>(
      "sammon", "Sammon's mapping: keeps all distances in the data's units, the short ones with most care.");
}

Method mds_method() {
  return stress_method<Weight::uniform>("mds", "Metric scaling: keeps all distances alike, by Kruskal's raw stress.");
}

Method cca_method() {
  return stress_method<Weight::curvilinear>(
      "cca",
      "Curvilinear components: keeps the distances that are short on the map, and may tear the data open to do so.",
      {real_option("reach", "auto", 1e-300, INFINITY,
                   "Pairs farther apart than this on the finished map do not count, in the data's units. auto is 0.3 "
                   "of the median distance.")});
}

}  // namespace lowland
