#pragma once

// A graph with fewer links that pulls like the whole one.

#include "graph/graph.hpp"

namespace lowland {

/// Keeps each node's strong links and a random few of its weak ones, about `links` in all. A weak link that is kept
/// also carries the weight of those that are not, so every weight keeps its expected value. An undirected graph stays
/// so, and one with more `links` has all those of one with fewer.
Graph thinned(const Graph& graph, double links);

}  // namespace lowland
