#pragma once

// What a caller can give a fit besides its rows and options. The model keeps none of it.

#include "lowland/matrix.hpp"

namespace lowland {

struct Guidance {
  /// Where each row starts, at any scale; empty for the method's own start. For the force methods, mds and nmds.
  Matrix start = {};
  /// How much the distance of each pair counts; empty if all count alike. For the methods that weigh pairs.
  Matrix pair_weights = {};

  // What the parameters of scikit-learn's t-SNE and of umap-learn ask of a force method.
  double pace = 1;           ///< Multiplies every step.
  std::size_t patience = 0;  ///< The descent stops when this many steps have not lowered the cost; with 0, never.
  double repulsion = 1;      ///< Multiplies that of umap.
  double spread = 1;         ///< Multiplies the coordinates of umap.
};

}  // namespace lowland
