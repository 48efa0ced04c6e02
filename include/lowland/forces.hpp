#pragma once

#include <functional>

#include "lowland/model.hpp"

namespace lowland {

/// Two energies as functions of the distance r > 0 between two rows on the map. The map lowers
///
///     Σ w_ij attraction(r_ij) + (1 / n) Σ repulsion(r_ij),
///
/// summed over all ordered pairs of the n rows. The weights w link neighbours, and those of a row sum to about 1.
/// The first map has a radius of about 1, so the forces should act at such distances. Lowland tabulates both functions
/// on the calling thread, from r = 1e-6 to 1e6, and finds their derivatives itself.
struct Forces {
  std::function<double(double)> attraction;  ///< It rises with distance.
  std::function<double(double)> repulsion;   ///< It falls with distance.
};

/// Maps `rows` with the caller's forces. `settings` are those that the force methods share, such as "perplexity".
/// The model does not need the forces: it can be saved, loaded and applied like any other.
Embedding fit_forces(const RowSource& rows, const Forces& forces, const Settings& settings = {},
                     const Labels& labels = {}, const Control& control = {});

}  // namespace lowland
