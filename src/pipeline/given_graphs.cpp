#include "pipeline/given_graphs.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "graph/bridges.hpp"
#include "graph/geodesics.hpp"
#include "methods/linear/linear.hpp"
#include "methods/neighborhoods.hpp"
#include "pipeline/fit.hpp"
#include "pipeline/method_table.hpp"
#include "solvers/classical_scaling.hpp"

namespace lowland {
namespace {

// The stand-in rows give only a first map and the bridges between groups, so they can be rough.
constexpr std::size_t kStandInLinks = 15;
constexpr std::size_t kStandInLandmarks = 32;
constexpr std::size_t kStandInColumns = 8;

Graph with_lengths_times(Graph graph, double factor) {
  for (float& length : graph.values) length = static_cast<float>(length * factor);
  return graph;
}

/// The shortest links of each node, both ways, and long ones between the groups that those leave apart.
Graph connected_skeleton(const Graph& graph, float longest) {
  Graph skeleton;
  for (std::size_t i = 0; i < graph.size(); ++i) {
    for (std::size_t j = 0; j < std::min(kStandInLinks, graph.degree(i)); ++j)
      skeleton.add_edge(graph.targets_of(i)[j], graph.values_of(i)[j]);
    skeleton.end_node();
  }
  skeleton = undirected(skeleton, Join::larger);
  const std::vector<std::vector<Index>> groups = closed_groups(skeleton);
  std::vector<Edge> joins;
  for (std::size_t g = 1; g < groups.size(); ++g) joins.push_back({groups[0][0], groups[g][0], 4 * longest});
  return undirected(with_edges(skeleton, std::move(joins)), Join::larger);
}

/// Rows for the parts of a fit that want some: a landmark Isomap of the graph. Their last column numbers them, in a
/// unit too small to matter, so that none is merged with another.
Matrix stand_in_rows(const Graph& graph) {
  const float longest = std::max(1e-15F, graph.values.empty() ? 0 : std::ranges::max(graph.values));
  const std::vector<Index> landmarks = random_rows(kStandInLandmarks, graph.size(), 0);
  const std::vector<float> weights(landmarks.size(), 1);
  const Matrix paths = geodesics_to(with_lengths_times(connected_skeleton(graph, longest), 1 / longest), landmarks);
  const Matrix among = take_rows(paths, landmarks);
  const std::size_t dims = std::min(kStandInColumns, landmarks.size() - 1);
  const Matrix places = convert<float>(transposed(classical_scaling(among, weights, dims).vectors));
  const Matrix all = triangulation(places, weights, mean_row(squared(among), weights))(squared(paths));
  Matrix rows(graph.size(), dims + 1);
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    std::ranges::transform(all.row(i), rows[i], [longest](float value) { return value * longest; });
    rows[i][dims] = static_cast<float>(1e-6 * longest * static_cast<double>(i) / static_cast<double>(rows.rows()));
  }
  return rows;
}

void search_in(Problem& problem, const Graph& graph) {
  if (graph.size() != problem.size()) throw InputError("the graph is not the one that the model was fitted on");
  problem.search = std::make_shared<SharedSearch>(problem.space, with_lengths_times(graph, 1 / problem.unit));
}

}  // namespace

Embedding fit_on_given_graph(const Graph& graph, std::string_view method, Settings settings, Guidance guidance) {
  if (graph.size() < 4) throw InputError("a graph of under 4 objects is too small to map; give all their distances");
  settings["fit-rows"] = "all";
  settings["quality"] = "no";
  settings["search"] = "exact";
  const Method& chosen = method_named(method);
  const MatrixSource source(stand_in_rows(graph));
  ReadyInput ready = make_ready(source, {}, Options(chosen.info, settings));
  ready.report.warnings.clear();
  ready.report.notes = {"The map was made from a graph of neighbours alone, and so is not scored."};
  ready.guidance = std::move(guidance);
  search_in(ready.data.problem, graph);
  Embedding map = fit_ready(source, ready, chosen, settings);
  map.report.row_values.clear();
  return map;
}

Matrix place_by_given_graph(const Model& of, const Graph& graph, const Graph& fresh) {
  const ModelData& model = of.data();
  Problem problem = model.problem;
  search_in(problem, graph);
  const Placer placer = model.method->placer(problem, model.fitted);
  const Matrix unknown(1, problem.space.rows().cols());
  Matrix placed(fresh.size(), problem.dims(), NAN);
  const auto place = [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Neighbors nearest(1, std::min(placer.neighbors, fresh.degree(i)));
      if (nearest.count() == 0) continue;
      for (std::size_t j = 0; j < nearest.count(); ++j) {
        nearest.index[0][j] = fresh.targets_of(i)[j];
        nearest.distance[0][j] = static_cast<float>(fresh.values_of(i)[j] / problem.unit);
      }
      const Matrix found = nearest.distance[0][0] == 0
                               ? take_rows(model.fitted.coordinates, nearest.index.row(0).first(1))
                               : placer.place(unknown, nearest);
      std::ranges::transform(found.row(0), placed[i], [&](float value) { return value * model.map_unit(); });
    }
  };
  parallel_for(fresh.size(), 256, place, "placing rows");
  return placed;
}

Graph fitted_links(const Model& model, bool both_ways, const Graph* given) {
  Problem problem = model.data().problem;
  if (given) search_in(problem, *given);
  if (problem.size() < 2) return {{0, 0}, {}, {}};
  // So few rows that they were left to classical scaling are all linked.
  const Graph links = model.data().method->neighbors_needed
                          ? neighborhood_graph(problem, {1, both_ways}, NeighborhoodOptions(problem.options))
                          : nearest_graph(problem.search->index().nearest_others(problem.size() - 1), problem.size());
  return with_lengths_times(links, problem.unit);
}

}  // namespace lowland
