// Tenenbaum, de Silva and Langford, "A Global Geometric Framework for Nonlinear Dimensionality Reduction": classical
// scaling of the shortest paths in the graph. With landmarks, only those are scaled and the other rows are triangulated
// (de Silva and Tenenbaum, "Sparse multidimensional scaling using landmark points").
#include <fmt/core.h>

#include "core/memory.hpp"
#include "core/random.hpp"
#include "core/stage.hpp"
#include "graph/geodesics.hpp"
#include "methods/eigen_map.hpp"
#include "methods/interpolation.hpp"
#include "methods/linear/linear.hpp"
#include "methods/neighborhoods.hpp"
#include "solvers/classical_scaling.hpp"

namespace lowland {
namespace {

constexpr Neighborhoods kGeodesicLinks{1, true};
/// The paths between all of them take 400 MB.
constexpr std::size_t kMostExactRows = 10'000;
/// dims + 1 would fix a map, but paths zigzag, and many landmarks average that out. Each costs a search of the graph.
constexpr std::size_t kLandmarks = 256;
/// Up to this many rows, a new row is placed from its paths to all of them.
constexpr std::size_t kMostRowsAsLandmarks = 2000;

struct IsomapOptions {
  explicit IsomapOptions(const Options& options)
      : neighborhoods(options),
        landmarks(options.given_count("landmarks")),
        all_paths(options.is("landmarks", "all")) {}

  void record(Options& options) const {
    neighborhoods.record(options);
    options.use("landmarks", landmarks ? Setting(static_cast<double>(*landmarks)) : Setting("all"));
  }

  NeighborhoodOptions neighborhoods;
  std::optional<std::size_t> landmarks;
  bool all_paths;  ///< Asked for. Without this or a number of landmarks, the number of rows decides.
};

std::vector<Index> choose_landmarks(const Problem& problem, std::size_t count) {
  return random_rows(count, problem.size(), problem.seed());
}

Matrix paths_to(const Graph& graph, std::span<const Index> landmarks) {
  require_memory(8.0 * static_cast<double>(graph.size()) * static_cast<double>(landmarks.size()) /
                     (landmarks.size() == graph.size() ? 2 : 1),
                 fmt::format("isomap with paths from {} rows to {}", graph.size(), landmarks.size()),
                 "use --landmarks 256");
  return landmarks.size() == graph.size() ? all_geodesics(graph) : geodesics_to(graph, landmarks);
}

Fitted scale_paths(const Problem& problem, const Graph& graph, std::span<const Index> landmarks, Report& report) {
  const StageTimer timer(report, "shortest paths");
  Matrix paths = paths_to(graph, landmarks);
  const StageTimer solving(report, "eigenvectors");
  const bool exact = landmarks.size() == graph.size();
  const std::vector<float> weights = take(problem.weights, landmarks);
  const Matrix among = exact ? Matrix() : take_rows(paths, landmarks);
  Eigenpairs pairs = classical_scaling(exact ? paths : among, weights, problem.dims());
  warn_of_flat_axes(pairs.values, report);
  for (double& value : pairs.values) value *= problem.unit * problem.unit;
  Matrix coordinates = eigen_map(pairs, report);
  if (exact) return {.coordinates = std::move(coordinates), .unrounded = transposed(pairs.vectors)};
  return {triangulation(coordinates, weights, mean_row(squared(among), weights))(squared(std::move(paths)))};
}

Fitted fit_isomap(Problem& problem, Report& report) {
  IsomapOptions options(problem.options);
  if (!options.landmarks && !options.all_paths && problem.size() > kMostExactRows)
    options.landmarks = std::max(kLandmarks, 4 * problem.dims());
  const std::size_t count = options.landmarks.value_or(problem.size());
  if (count <= problem.dims())
    throw InputError(fmt::format("--landmarks must be more than the {} --dims", problem.dims()));
  if (count < problem.size()) {
    report.notes.push_back(
        fmt::format("Paths were measured to {} landmarks; --landmarks all measures them between all rows.", count));
  }
  const std::vector<Index> landmarks = choose_landmarks(problem, count);
  const auto fit = [&](const Graph& graph, Report& into) { return scale_paths(problem, graph, landmarks, into); };
  Fitted fitted = fit_on_graph(problem, kGeodesicLinks, options.neighborhoods, fit, report);
  options.record(problem.options);
  return fitted;
}

/// A new row's paths lead through its neighbours, and it is triangulated from their lengths. If the fit had more
/// landmarks than the placer, triangulation misses the fitted rows a little; the neighbours' misses are made good.
Placer isomap_placer(const Problem& problem, const Fitted& fitted) {
  const IsomapOptions options(problem.options);
  const std::size_t usual =
      problem.size() <= kMostRowsAsLandmarks ? problem.size() : std::max(kLandmarks, 4 * problem.dims());
  const std::vector<Index> landmarks = choose_landmarks(problem, options.landmarks.value_or(usual));
  Matrix paths = paths_to(neighborhood_graph(problem, kGeodesicLinks, options.neighborhoods), landmarks);
  const std::vector<float> weights = take(problem.weights, landmarks);
  LinearMap map = triangulation(take_rows(fitted.coordinates, landmarks), weights,
                                mean_row(squared(take_rows(paths, landmarks)), weights));
  Matrix misses = map(squared(paths));
  std::ranges::transform(fitted.coordinates.values(), misses.values(), misses.data(), std::minus());

  auto place = [paths = std::move(paths), map = std::move(map), misses = std::move(misses)](const Matrix& rows,
                                                                                            const Neighbors& nearest) {
    Matrix placed = map(squared(paths_through(nearest, paths)));
    for (std::size_t i = 0; i < rows.rows(); ++i) {
      add_weighted_rows(misses, nearest.index.row(i), inverse_square_weights(nearest.distance.row(i)), placed[i]);
    }
    return placed;
  };
  return within_radius({options.neighborhoods.settled_count(), std::move(place)}, problem, fitted);
}

}  // namespace

Method isomap_method() {
  std::vector<OptionInfo> options = neighborhood_options(12);
  options.push_back(whole_option("landmarks", "auto", 2, 1e9,
                                 "Rows that paths are measured to. all is exact, and needs 4 n² bytes; auto is all for "
                                 "up to 10,000 rows, and 256 above.",
                                 {"all"}));
  return {.info = {"isomap",
                   "Isomap: keeps distances measured along the data, so it unrolls curved sheets at their true size.",
                   options},
          .fit = fit_isomap,
          .placer = isomap_placer,
          .fit_rows = 50'000,
          .traits = {.keeps_distances = true, .spatial = Spatial::on_request},
          .neighbors_needed = graph_neighbors_needed};
}

}  // namespace lowland
