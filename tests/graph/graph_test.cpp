#include <gtest/gtest.h>

#include "graph/bridges.hpp"
#include "graph/geodesics.hpp"
#include "support/points.hpp"

namespace lowland {
namespace {

using namespace testing;

Graph graph_of(std::size_t size, std::vector<Edge> edges) {
  Graph empty;
  empty.starts.resize(size + 1);
  return with_edges(empty, std::move(edges));
}

TEST(Graph, RadiusLinksExactlyThePointsWithinIt) {
  const Matrix rows = gaussian_rows(400, 6);
  const Matrix distances = distance_matrix(rows, rows);
  const Graph graph = radius_graph(NeighborSearch(Space(rows)), 2.5F, 2);
  std::size_t largest = 0;
  for (std::size_t i = 0; i < 400; ++i) {
    const auto within = std::ranges::count_if(distances.row(i), [](float d) { return d > 0 && d <= 2.5F; });
    EXPECT_EQ(graph.degree(i), std::max<std::size_t>(2, within));
    largest = std::max(largest, graph.degree(i));
  }
  EXPECT_GT(largest, 100U);  // so the search had to be widened
}

TEST(Graph, UndirectedJoinsBothDirections) {
  const Graph graph = graph_of(3, {{0, 2, 6}, {0, 1, 1}, {1, 0, 3}});
  EXPECT_EQ(undirected(graph, Join::mean).values, (std::vector<float>{2, 3, 2, 3}));
  EXPECT_EQ(undirected(graph, Join::larger).values, (std::vector<float>{3, 6, 3, 6}));
  EXPECT_EQ(undirected(graph, Join::larger).targets, (std::vector<Index>{1, 2, 0, 0}));
}

TEST(Bridges, AConnectedGraphCanHaveTwoClosedGroups) {
  auto groups =
      closed_groups(graph_of(6, {{0, 5, 1}, {5, 1, 1}, {5, 3, 1}, {1, 2, 1}, {2, 1, 1}, {3, 4, 1}, {4, 3, 1}}));
  for (auto& group : groups) std::ranges::sort(group);
  std::ranges::sort(groups);
  EXPECT_EQ(groups, (std::vector<std::vector<Index>>{{1, 2}, {3, 4}}));
}

TEST(Bridges, JoinClustersByTheirShortestLink) {
  Matrix rows = gaussian_rows(1400, 2);
  for (std::size_t i = 700; i < 1400; ++i) rows[i][0] += 100;
  const Space space(rows);
  // Undirected, so that a row on the rim that is nobody's neighbour belongs to its cluster's group too.
  Graph graph = undirected(nearest_graph(NeighborSearch(space).nearest_others(15), 15), Join::larger);
  EXPECT_EQ(bridge(graph, space).groups, 2U);
  EXPECT_EQ(closed_groups(graph).size(), 1U);
  float gap = INFINITY;
  for (std::size_t i = 0; i < std::size_t{700} * 700; ++i)
    gap = std::min(gap, space.squared_distance(i / 700, 700 + i % 700));
  EXPECT_EQ(std::ranges::count_if(graph.values, [&](float length) { return std::abs(length - std::sqrt(gap)) < 1e-4; }),
            2);
  EXPECT_EQ(std::ranges::count_if(graph.values, [](float length) { return length > 50; }), 6);
}

TEST(Geodesics, SweepsEqualDijkstra) {
  const Space space(gaussian_rows(333, 2));
  Graph graph = undirected(nearest_graph(NeighborSearch(space).nearest_others(2), 2), Join::larger);
  EXPECT_GT(bridge(graph, space).groups, 5U);
  const Matrix swept = all_geodesics(graph);
  EXPECT_TRUE(swept == transposed(geodesics_to(graph, first_indices(333))));
  EXPECT_TRUE(std::isfinite(std::ranges::max(swept.values())));
}

TEST(Geodesics, ABoundedSearchStopsAtItsLimit) {
  const Graph path = undirected(graph_of(4, {{0, 1, 1}, {1, 2, 2}, {2, 3, 4}, {0, 2, 5}}), Join::larger);
  ShortestPaths paths(path);
  EXPECT_EQ(paths.from(0, 3.5F).size(), 3U);
  EXPECT_EQ(paths.from(3, INFINITY, 2).back().node, 2U);
  EXPECT_EQ(paths.from(0).back().length, 7);
}

}  // namespace
}  // namespace lowland
