// Fits a kernel rule by regularised least squares. docs/methods/classes.md has the formulas.
#pragma once

#include "derive/classes/classifier.hpp"

namespace lowland {

/// Labelled rows. Every class has one.
struct Examples {
  Matrix rows;
  std::vector<Index> classes;
  std::size_t class_count = 0;
};

/// From the labels alone. The `pool` of unlabelled rows only sets the scale, where the labels have none. A higher
/// `narrowness` makes the Gaussians narrower, by its square root.
KernelRule fit_kernel_rule(const Examples& examples, const Matrix& pool, double narrowness);

/// Spreads the classes along the neighbour graph of the examples and of the pool's rows within `reach`, and fits the
/// rule again to both, with some of those rows as further centres.
KernelRule refit_with_pool(KernelRule rule, const Examples& examples, const Matrix& pool, float reach);

}  // namespace lowland
