#include "solvers/definite_system.hpp"

#include "lowland/error.hpp"
#include "solvers/dense.hpp"

extern "C" void dposv_(const char* triangle, const int* n, const int* sides, double* a, const int* lda, double* b,
                       const int* ldb, int* info, std::size_t);

namespace lowland {

DoubleMatrix solve_definite(DoubleMatrix a, DoubleMatrix sides) {
  const SerialBlas serial;
  const int n = static_cast<int>(a.rows()), count = static_cast<int>(sides.rows());
  int info = 0;
  dposv_("L", &n, &count, a.data(), &n, sides.data(), &n, &info, 1);
  if (info != 0) throw Error("a matrix that should be positive definite is not");
  return sides;
}

}  // namespace lowland
