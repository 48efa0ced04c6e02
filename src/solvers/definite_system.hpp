// Linear systems with a positive definite matrix and several right-hand sides.
#pragma once

#include "lowland/matrix.hpp"

namespace lowland {

/// Solves A x = b for each row b of `sides`, on the calling thread. Throws if A is not definite.
DoubleMatrix solve_definite(DoubleMatrix a, DoubleMatrix sides);

}  // namespace lowland
