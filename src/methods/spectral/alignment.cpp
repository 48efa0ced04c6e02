#include "methods/spectral/alignment.hpp"

#include "core/stage.hpp"
#include "core/statistics/ranks.hpp"
#include "methods/eigen_map.hpp"
#include "methods/interpolation.hpp"

namespace lowland {
namespace {

struct AlignmentOptions {
  enum class Placement : std::uint8_t { weights, linear, refit };

  explicit AlignmentOptions(const Options& options)
      : neighborhoods(options),
        regularization(options.number("regularization")),
        eigensolver(eigensolver_of(options)),
        placement(options.pick<Placement>(
            "placement",
            {{"weights", Placement::weights}, {"linear", Placement::linear}, {"refit", Placement::refit}})) {}

  NeighborhoodOptions neighborhoods;
  double regularization;
  Eigensolver eigensolver;
  Placement placement;
};

Neighborhood neighborhood_of(const Problem& problem, double regularization, const float* row, std::size_t index,
                             std::span<const Index> nearest) {
  Neighborhood around{{static_cast<Index>(index)}, local_gram(problem.space, row, nearest), {}};
  around.members.insert(around.members.end(), nearest.begin(), nearest.end());
  around.weights = reconstruction_weights(around.gram, regularization);
  return around;
}

/// √(wᵀ G w), in the units of the space.
double reconstruction_error(const Neighborhood& around) {
  double square = 0;
  for (std::size_t a = 0; a < around.weights.size(); ++a)
    square += around.weights[a] * dot(around.gram.row(a), around.weights);
  return std::sqrt(std::max(0.0, square));
}

struct LocalFits {
  std::vector<Patch> patches;
  double threshold = 0;
  Graph reconstruction;
  std::vector<float> errors;
};

/// The patches and their members are numbered by their places in `order`.
LocalFits fit_locally(const LocalRule& rule, const Problem& problem, double regularization, const Graph& graph,
                      const std::vector<Index>& order) {
  const std::vector<Index> places = places_in(order);
  const std::size_t size = problem.size();
  const std::size_t dims = problem.dims();
  const auto for_each_neighborhood = [&](const auto& visit) {
    const auto visit_block = [&](std::size_t begin, std::size_t end) {
      for (const Index i : std::span(order).subspan(begin, end - begin))
        visit(i, neighborhood_of(problem, regularization, problem.space.rows()[i], i, graph.targets_of(i)));
    };
    parallel_for(size, 256, visit_block, "fitting neighbourhoods");
  };
  LocalFits fits{std::vector<Patch>(size), 0, graph, std::vector<float>(size)};
  if (rule.statistic) {
    std::vector<double> values(size);
    for_each_neighborhood([&](std::size_t i, const Neighborhood& around) { values[i] = rule.statistic(around, dims); });
    fits.threshold = median_of(std::move(values));
  }
  for_each_neighborhood([&](std::size_t i, const Neighborhood& around) {
    Patch& patch = fits.patches[places[i]] = rule.patch(around, dims, fits.threshold);
    for (Index& member : patch.members) member = places[member];
    patch.weight = problem.weights[i];
    std::ranges::copy(around.weights, fits.reconstruction.values_of(i).begin());
    fits.errors[i] = static_cast<float>(problem.unit * reconstruction_error(around));
  });
  return fits;
}

Eigenpairs align(const std::vector<Patch>& patches, std::size_t dims, Eigensolver solver) {
  std::vector<double> mass(patches.size());
  std::ranges::transform(patches, mass.begin(), &Patch::weight);
  return smallest_modes(sum_of_patches(patches, patches.size()), mass, dims, solver);
}

/// Boschetti's first way: the linear map that takes the nearest fitted row's neighbourhood to its coordinates.
Placer linear_patch_placer(const Problem& problem, double regularization, const Matrix& coordinates, Graph graph) {
  const auto place = [&problem, &coordinates, regularization, graph = std::move(graph)](const float* row, auto nearest,
                                                                                        auto, float* out) {
    const Space& space = problem.space;
    const Index base = nearest[0];
    std::vector<Index> around(graph.targets_of(base).begin(), graph.targets_of(base).end());
    const DoubleMatrix gram = local_gram(space, space.rows()[base], around);
    std::vector<double> along(around.size());  // (neighbour − base)·(row − base), by the law of cosines
    for (std::size_t a = 0; a < around.size(); ++a) {
      along[a] = (gram[a][a] + space.squared_distance(row, base) - space.squared_distance(row, around[a])) / 2;
    }
    std::vector<double> weights = solve_symmetric(gram, ridge_of(gram, regularization), along);
    weights.push_back(1 - std::accumulate(weights.begin(), weights.end(), 0.0));
    around.push_back(base);
    add_weighted_rows(coordinates, around, weights, out);
  };
  return row_placer(1, problem.dims(), place);
}

/// The last row of `moved`, under the affine map that takes its other rows nearest to `fixed`.
void place_last(const Eigenpairs& moved, const Matrix& fixed, float* out) {
  DoubleMatrix known = moved.vectors;
  known.resize_rows(known.rows() + 1);
  std::ranges::fill(known.row(known.rows() - 1), 1.0);
  known = transposed(known);
  const std::vector<double> last(known[fixed.rows()], known[fixed.rows() + 1]);
  known.resize_rows(fixed.rows());
  const std::vector<double> pull = solve_symmetric(column_products(known), 0, last);
  std::vector<double> weights(fixed.rows());
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = dot(known.row(i), pull);
  add_weighted_rows(fixed, first_indices(fixed.rows()), weights, out);
}

/// Boschetti's second way: add the row's patch and solve the whole eigenproblem again.
Placer refitting_placer(const LocalRule& rule, const Problem& problem, const AlignmentOptions& options,
                        const Matrix& coordinates, const Graph& graph) {
  const auto place = [&rule, &problem, &coordinates, options,
                      fits = fit_locally(rule, problem, options.regularization, graph, first_indices(graph.size()))](
                         const float* row, auto nearest, auto, float* out) {
    std::vector<Patch> patches = fits.patches;
    patches.push_back(rule.patch(neighborhood_of(problem, options.regularization, row, problem.size(), nearest),
                                 problem.dims(), fits.threshold));
    place_last(align(patches, problem.dims(), options.eigensolver), coordinates, out);
  };
  return row_placer(options.neighborhoods.settled_count(), problem.dims(), place);
}

}  // namespace

std::vector<OptionInfo> alignment_options() {
  std::vector<OptionInfo> options = neighborhood_options(12);
  options.push_back(real_option("regularization", 1e-3, 1e-12, 1e3,
                                "The ridge on the local weights, as a share of the neighbourhood's spread. More gives "
                                "more even weights and a smoother map."));
  options.push_back(eigensolver_option());
  options.push_back(
      word_option("placement", {"weights", "linear", "refit"},
                  "How a new row is placed: its weights on its neighbours' coordinates; the linear map at its nearest "
                  "fitted row; or a new eigenproblem for each row, which is slow."));
  options.back().at_apply = true;
  return options;
}

Fitted fit_alignment(const LocalRule& rule, Problem& problem, Report& report) {
  AlignmentOptions options(problem.options);
  const auto fit = [&](const Graph& graph, Report& into) {
    const StageTimer timer(into, "local fits");
    const std::vector<Index> order = local_order(graph);
    LocalFits fits = fit_locally(rule, problem, options.regularization, graph, order);
    const StageTimer solving(into, "eigenvectors");
    const RowValues errors{
        "reconstruction_error", "Reconstruction error",
        "How far each row is from the best weighted sum of its neighbours, in the data's units. Rows with a "
        "large error are unlike their neighbours, and their places are less sure.",
        std::move(fits.errors)};
    const Eigenpairs modes = in_first_order(align(fits.patches, problem.dims(), options.eigensolver), order);
    return Fitted{eigen_map(modes, into), {}, {errors}, std::move(fits.reconstruction)};
  };
  Fitted fitted = fit_on_graph(problem, {rule.least_neighbors(problem.dims())}, options.neighborhoods, fit, report);
  options.neighborhoods.record(problem.options);
  return fitted;
}

Placer alignment_placer(const LocalRule& rule, const Problem& problem, const Fitted& fitted) {
  using enum AlignmentOptions::Placement;
  const AlignmentOptions options(problem.options);
  if (options.placement == weights) {
    return weights_placer(problem.space, fitted.coordinates, options.neighborhoods.settled_count(),
                          options.regularization);
  }
  Graph graph = neighborhood_graph(problem, {rule.least_neighbors(problem.dims())}, options.neighborhoods);
  if (options.placement == linear)
    return linear_patch_placer(problem, options.regularization, fitted.coordinates, std::move(graph));
  return refitting_placer(rule, problem, options, fitted.coordinates, graph);
}

}  // namespace lowland
