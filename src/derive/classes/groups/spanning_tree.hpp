// The exact minimum spanning tree under mutual reachability, which HDBSCAN is built on.
#pragma once

#include "derive/classes/disjoint_sets.hpp"
#include "graph/graph.hpp"

namespace lowland {

struct ReachabilityTree {
  /// Of each row, the distance to its `neighbors`-th nearest, itself included.
  std::vector<float> cores;
  /// Shortest first. An edge is as long as the distance between its rows or as either's core, whichever is most.
  std::vector<Edge> edges;
};

ReachabilityTree reachability_tree(const Matrix& rows, std::size_t neighbors);

}  // namespace lowland
