#pragma once

// Laplacian eigenmaps of a graph whose weights the caller has chosen.

#include "graph/graph.hpp"
#include "solvers/dense.hpp"

namespace lowland {

/// The `dims` smoothest functions after the constant one, on an undirected graph without loops. Each has mean 0 and
/// variance 1, with the nodes weighted by their degrees if `by_degree`, and otherwise alike.
Eigenpairs affinity_modes(const Graph& weights, std::size_t dims, bool by_degree);

}  // namespace lowland
