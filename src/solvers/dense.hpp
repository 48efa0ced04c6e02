#pragma once

// Linear algebra on small dense matrices. Eigen, BLAS and LAPACK stay behind it.

#include <span>
#include <vector>

#include "lowland/matrix.hpp"

namespace lowland {

struct Eigenpairs {
  std::vector<double> values;
  DoubleMatrix vectors;  ///< One in each row.
  double residual = 0;   ///< Of iterative solvers: the largest ‖Av − λv‖, relative to the size of A.
};

/// The `count` largest eigenpairs of a symmetric matrix, largest first.
Eigenpairs largest_eigenpairs(const DoubleMatrix& symmetric, std::size_t count);

/// Solves (A + ridge I) x = b for a symmetric A that has no negative eigenvalue. Without a ridge that makes the matrix
/// definite, x has no part along its null space.
std::vector<double> solve_symmetric(const DoubleMatrix& a, double ridge, std::span<const double> b);

/// The nearest symmetric matrix without negative eigenvalues.
DoubleMatrix without_negative_part(const DoubleMatrix& symmetric);

/// AᵀA, AᵀB and AB, on the calling thread.
DoubleMatrix column_products(const DoubleMatrix& a);
DoubleMatrix column_products(const DoubleMatrix& a, const DoubleMatrix& b);
DoubleMatrix product(const DoubleMatrix& a, const DoubleMatrix& b);

double dot(std::span<const double> a, std::span<const double> b);
double trace(const DoubleMatrix& square);

/// Gram–Schmidt on the rows, in order. A row that depends on those before it becomes zero.
void orthonormalize_rows(DoubleMatrix& rows);

/// Turns each row so that its entry of largest magnitude is positive.
void fix_signs(DoubleMatrix& rows);

/// Keeps BLAS to the calling thread while it lasts: its own threads would make results depend on their number. That
/// number belongs to the whole process, where NumPy may share it, so the last of these to end puts it back.
class SerialBlas {
 public:
  SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas();
};

}  // namespace lowland
