// What works on distances, graphs and affinities that the caller has made.
#include "convert.hpp"
#include "core/memory.hpp"
#include "graph/bridges.hpp"
#include "graph/geodesics.hpp"
#include "interruptible.hpp"
#include "io/tables/distances.hpp"
#include "methods/spectral/laplacian.hpp"
#include "methods/stress/majorization.hpp"
#include "model/questions.hpp"
#include "pipeline/distance_gaps.hpp"
#include "pipeline/given_graphs.hpp"
#include "quality/assess.hpp"

namespace lowland::python {
namespace {

nb::tuple checked_distances(const MatrixView<double>& view, bool among_themselves) {
  DoubleMatrix matrix = matrix_from(view);
  const std::vector<std::string> warnings = io::check_distances(matrix, among_themselves);
  return nb::make_tuple(to_numpy(std::move(matrix)), warnings);
}

/// The positions, the raw and the normalised stress, the steps, and the root mean square of the disparities.
nb::tuple majorize(const MatrixView<double>& distances, const std::optional<MatrixView<float>>& weights,
                   const MatrixView<double>& start, bool ordinal, std::size_t iterations, double tolerance,
                   int threads) {
  if (start.shape(0) != distances.shape(0) || distances.shape(0) != distances.shape(1))
    throw InputError("the start needs a row for each object");
  Majorized map = compute_interruptibly(threads, [&](const Control& /*control*/) {
    Guidance guidance{.pair_weights = weights ? matrix_from(*weights) : Matrix()};
    const DoubleMatrix given = matrix_from(distances);
    Schema schema;
    schema.kind = Kind::distances;
    fill_distance_gaps(MatrixSource(given, schema), guidance);
    const std::vector<float> masses(given.rows(), 1);
    return Majorization(Space(convert<float>(given), true), masses, guidance.pair_weights,
                        {ordinal, false, iterations, tolerance})
        .descend(matrix_from(start));
  });
  return nb::make_tuple(to_numpy(std::move(map.positions)), map.stress, std::sqrt(map.stress / map.map_squares),
                        map.course.size(), std::sqrt(map.disparity_squares / map.total_weight));
}

/// The modes as columns, their eigenvalues and residual, and the number of groups that no link joins.
nb::tuple modes_of(const GraphView& view, std::size_t dims, bool by_degree, int threads) {
  std::size_t groups = 0;
  const Graph given = graph_from(view, std::get<0>(view).size() - 1);
  const Eigenpairs modes = compute_interruptibly(threads, [&](const Control& /*control*/) {
    const Graph graph = undirected(given, Join::mean);
    groups = closed_groups(graph).size();
    return affinity_modes(graph, dims, by_degree);
  });
  return nb::make_tuple(to_numpy(transposed(modes.vectors)), modes.values, modes.residual, groups);
}

double trustworthiness_of(const MatrixView<float>& data, bool by_distances, const MatrixView<float>& places,
                          std::size_t neighbors, int threads) {
  if (by_distances && data.shape(0) != data.shape(1)) throw InputError("the distances must be a square matrix");
  const Scores scores = compute_interruptibly(threads, [&](const Control& /*control*/) {
    return measure(Space(matrix_from(data), by_distances), matrix_from(places),
                   {.neighbors = neighbors, .sample_rows = data.shape(0)});
  });
  return scores.trustworthiness ? scores.trustworthiness->value : NAN;
}

std::optional<Graph> graph_of(const Model& model, const std::optional<GraphView>& view) {
  if (!view) return std::nullopt;
  return graph_from(*view, sample_of(model).input_size);
}

nb::tuple links_of(const Model& model, const std::optional<GraphView>& view) {
  const std::optional<Graph> given = graph_of(model, view);
  Graph links = compute_interruptibly(
      0, [&](const Control& /*control*/) { return fitted_links(model, false, given ? &*given : nullptr); });
  return nb::make_tuple(to_numpy(std::move(links.starts)), to_numpy(std::move(links.targets)),
                        to_numpy(std::move(links.values)));
}

nb::object geodesics_of(const Model& model, const std::optional<GraphView>& view) {
  const std::optional<Graph> given = graph_of(model, view);
  return to_numpy(compute_interruptibly(0, [&](const Control& /*control*/) {
    require_memory(12 * std::pow(fitted_count(model), 2), "the paths between all rows", "fit on fewer rows");
    return all_geodesics(fitted_links(model, true, given ? &*given : nullptr));
  }));
}

nb::object place_on_graph(const Model& model, const GraphView& fitted, const GraphView& fresh, int threads) {
  const std::size_t size = fitted_count(model);
  const Graph graph = graph_from(fitted, size), others = graph_from(fresh, size);
  return to_numpy(compute_interruptibly(
      threads, [&](const Control& /*control*/) { return place_by_given_graph(model, graph, others); }));
}

}  // namespace

Graph graph_from(const GraphView& view, std::size_t nodes) {
  const auto& [starts, targets, values] = view;
  Graph graph{vector_from(starts), vector_from(targets), vector_from(values)};
  if (graph.starts.empty() || !std::ranges::is_sorted(graph.starts) || graph.starts.back() != graph.targets.size() ||
      graph.values.size() != graph.targets.size() ||
      std::ranges::any_of(graph.targets, [nodes](Index target) { return target >= nodes; })) {
    throw InputError("the sparse matrix is damaged; its check_format() says how");
  }
  return graph;
}

void bind_pairs(nb::module_& module) {
  module.def("check_distances", checked_distances);
  module.def("majorize", majorize, nb::arg("distances"), nb::arg("weights").none(), nb::arg("start"),
             nb::arg("ordinal"), nb::arg("iterations"), nb::arg("tolerance"), nb::arg("threads"));
  module.def("affinity_modes", modes_of);
  module.def("trustworthiness", trustworthiness_of);
  module.def("links", links_of, nb::arg("model"), nb::arg("graph").none());
  module.def("geodesics", geodesics_of, nb::arg("model"), nb::arg("graph").none());
  module.def("place_on_graph", place_on_graph);
}

}  // namespace lowland::python
