#pragma once

// The vector kernel for the attraction along the links of a graph.

#include "graph/slices.hpp"
#include "solvers/nbody/potential.hpp"

namespace lowland {

/// For nodes `begin` to `end`, writes Σ w_ij A′(s_ij) (z_i − z_j) to `pulls` and Σ w_ij |A′(s_ij)| to `stiffness`,
/// where s is the squared distance and A′ the potential's derivative by it. On the calling thread.
void sum_pulls(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin, std::size_t end,
               Matrix& pulls, std::span<float> stiffness);
/// The same in a plane, for the nodes of one run. It is the faster way where nodes have few links.
void sum_pulls(const Potential& potential, const SlicedGraph::Run& run, const Matrix& points, Matrix& pulls,
               std::span<float> stiffness);

/// Σ w_ij A(s_ij) over the links of those nodes.
double link_energy(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                   std::size_t end);

}  // namespace lowland
