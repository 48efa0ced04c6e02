#pragma once

#include <memory>

#include "solvers/sparse_matrix.hpp"

namespace lowland {

/// A supernodal Cholesky factor. Its source file is the only one that calls CHOLMOD, which is under the GPL.
class SparseCholesky {
 public:
  /// Orders the rows, and refuses a factor that would not fit in memory. The matrix must outlive this.
  explicit SparseCholesky(const SparseSymmetric& matrix);
  ~SparseCholesky();

  /// Factorises the matrix plus `shift` I. False if that is not positive definite.
  bool factorize(double shift);
  void solve(const double* in, double* out);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace lowland
