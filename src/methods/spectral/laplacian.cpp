// Belkin and Niyogi, "Laplacian Eigenmaps for Dimensionality Reduction and Data Representation".
#include "methods/spectral/laplacian.hpp"

#include "core/stage.hpp"
#include "methods/eigen_map.hpp"
#include "methods/interpolation.hpp"
#include "methods/neighborhoods.hpp"

namespace lowland {
namespace {

struct LaplacianOptions {
  explicit LaplacianOptions(const Options& options)
      : neighborhoods(options), heat(!options.is("kernel", "binary")), eigensolver(eigensolver_of(options)) {}

  NeighborhoodOptions neighborhoods;
  bool heat;  ///< The bilateral kernel is a heat kernel too, on joint rows.
  Eigensolver eigensolver;
};

/// The weights of one row's edges, given their lengths. The heat kernel's width is the row's mean squared length,
/// and a floor keeps the long edge of a bridge from vanishing.
std::vector<double> edge_weights(std::span<const float> lengths, bool heat) {
  std::vector<double> weights(lengths.size(), 1.0);
  if (!heat) return weights;
  double width = 1e-300;
  for (const double length : lengths) width += length * length / static_cast<double>(lengths.size());
  for (std::size_t e = 0; e < weights.size(); ++e)
    weights[e] = std::max(1e-6, std::exp(-std::pow(lengths[e], 2) / width));
  return weights;
}

Graph affinities(const Problem& problem, const Graph& links, bool heat, const std::vector<Index>& order) {
  Graph graph = renumbered(links, order);
  for (std::size_t i = 0; i < graph.size(); ++i) {
    std::ranges::transform(edge_weights(graph.values_of(i), heat), graph.values_of(i).begin(),
                           [&](double weight) { return static_cast<float>(weight * problem.weights[order[i]]); });
  }
  return undirected(graph, Join::mean);
}

/// Solves L y = λ D y, with L = D − W; or L y = λ y, if not `by_degree`.
Eigenpairs laplacian_modes(const Graph& weights, std::size_t dims, Eigensolver solver, bool by_degree = true) {
  SparseSymmetric laplacian;
  std::vector<double> degrees(weights.size());
  for (Index i = 0; i < weights.size(); ++i) {
    degrees[i] = std::accumulate(weights.values_of(i).begin(), weights.values_of(i).end(), 0.0);
    laplacian.rows.push_back(i);
    laplacian.values.push_back(degrees[i]);
    if (!by_degree || degrees[i] == 0) degrees[i] = 1;
    for (std::size_t e = weights.starts[i]; e < weights.starts[i + 1]; ++e) {
      if (weights.targets[e] < i) continue;
      laplacian.rows.push_back(weights.targets[e]);
      laplacian.values.push_back(-weights.values[e]);
    }
    laplacian.starts.push_back(static_cast<std::int64_t>(laplacian.rows.size()));
  }
  return smallest_modes(std::move(laplacian), degrees, dims, solver);
}

Fitted fit_laplacian(Problem& problem, Report& report) {
  LaplacianOptions options(problem.options);
  const auto fit = [&](const Graph& graph, Report& into) {
    const StageTimer timer(into, "eigenvectors");
    const std::vector<Index> order = local_order(graph);
    const Eigenpairs modes = in_first_order(
        laplacian_modes(affinities(problem, graph, options.heat, order), problem.dims(), options.eigensolver), order);
    return Fitted{eigen_map(modes, into), {{"eigenvalues", as_row(modes.values)}}};
  };
  Fitted fitted = fit_on_graph(problem, {}, options.neighborhoods, fit, report);
  options.neighborhoods.record(problem.options);
  return fitted;
}

/// Nyström's extension: a fitted coordinate is the weighted mean of its neighbours', over 1 − λ.
Placer laplacian_placer(const Problem& problem, const Fitted& fitted) {
  const double* eigenvalues = fitted.stored<DoubleMatrix>("eigenvalues", 1, problem.dims()).data();
  const LaplacianOptions options(problem.options);
  const auto place = [&fitted, eigenvalues, heat = options.heat](const float*, auto nearest, auto distances,
                                                                 float* out) {
    const std::vector<double> weights = edge_weights(distances, heat);
    add_weighted_rows(fitted.coordinates, nearest, weights, out);
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    // λ nears 1 only when nearly every row is every other's neighbour, and then the quotient means nothing.
    for (std::size_t m = 0; m < fitted.coordinates.cols(); ++m)
      out[m] /= static_cast<float>(sum * std::max(0.5, 1 - eigenvalues[m]));
  };
  return row_placer(options.neighborhoods.settled_count(), problem.dims(), place);
}

}  // namespace

Eigenpairs affinity_modes(const Graph& weights, std::size_t dims, bool by_degree) {
  if (dims == 0 || dims >= weights.size())
    throw InputError("--dims must be at least 1, and less than the number of rows");
  return laplacian_modes(weights, dims, Eigensolver::automatic, by_degree);
}

Method laplacian_method() {
  std::vector<OptionInfo> options = neighborhood_options(12);
  options.push_back(word_option("kernel", {"binary", "heat"}, "The weight of a link: 1, or falling with its length."));
  options.push_back(eigensolver_option());
  return {.info = {"laplacian", "Laplacian eigenmaps: linked rows lie close together. It draws out clusters.", options},
          .fit = fit_laplacian,
          .placer = laplacian_placer,
          .fit_rows = 50'000,
          .traits = {.spatial = Spatial::on_request},
          .neighbors_needed = graph_neighbors_needed};
}

}  // namespace lowland
