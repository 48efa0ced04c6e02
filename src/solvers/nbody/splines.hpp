#pragma once

// Between the points of a map and the nodes of a lattice, by cubic B-splines.

#include "solvers/nbody/grid_sum.hpp"

namespace lowland {

/// Adds the charges of the points from `begin` to `end` to the nodes around them.
void spread_charges(const Matrix& points, std::span<const float> charges, const Lattice& lattice, std::size_t begin,
                    std::size_t end, float* grid);

/// Writes the potential that the nodes give at those points, and its gradient.
void read_field(const Matrix& points, const float* grid, const Lattice& lattice, std::size_t begin, std::size_t end,
                Field& field);

}  // namespace lowland
