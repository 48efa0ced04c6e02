#pragma once

// A graph laid out so that each lane of a vector can follow the links of a node of its own.

#include "graph/graph.hpp"

namespace lowland {

/// Nodes with about as many links lie side by side in a slice. A slice holds the first link of each, then the second,
/// and so on; a node that has run out gets links to itself, of no weight.
struct SlicedGraph {
  static constexpr std::size_t kWidth = 16;
  /// Each run of this many nodes has slices of its own, which keeps the graph's order good for the cache.
  static constexpr std::size_t kRun = 2048;

  struct Run {
    std::vector<Index> nodes;   ///< Slice after slice. The last node is repeated to fill the last slice.
    std::vector<Index> depths;  ///< The links of each node of a slice.
    std::vector<Index> targets;
    std::vector<float> values;
  };

  SlicedGraph() = default;
  explicit SlicedGraph(const Graph& graph);

  std::vector<Run> runs;
};

}  // namespace lowland
