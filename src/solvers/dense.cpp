#include "solvers/dense.hpp"

#include <cblas.h>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <mutex>
#include <numeric>

#include "lowland/error.hpp"

extern "C" void dsyevr_(const char* job, const char* range, const char* triangle, const int* n, double* a,
                        const int* lda, const double* low, const double* high, const int* first, const int* last,
                        const double* tolerance, int* found, double* values, double* vectors, const int* ldz,
                        int* support, double* work, const int* work_size, int* integer_work,
                        const int* integer_work_size, int* info, std::size_t, std::size_t, std::size_t);

namespace lowland {
namespace {

/// Below this size LAPACK's set-up costs more than its blocked steps gain.
constexpr std::size_t kLeastForLapack = 48;

Eigen::Map<const Eigen::MatrixXd> view(const DoubleMatrix& symmetric) {
  return {symmetric.data(), static_cast<Eigen::Index>(symmetric.rows()), static_cast<Eigen::Index>(symmetric.rows())};
}

/// Both fill `pairs` smallest first, and return whether they converged.
bool solve_with_eigen(const DoubleMatrix& symmetric, Eigenpairs& pairs) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(view(symmetric));
  const std::size_t skipped = symmetric.rows() - pairs.values.size();
  std::copy_n(solver.eigenvalues().data() + skipped, pairs.values.size(), pairs.values.data());
  std::copy_n(solver.eigenvectors().data() + skipped * symmetric.rows(), pairs.vectors.size(), pairs.vectors.data());
  return solver.info() == Eigen::Success;
}

bool solve_with_lapack(DoubleMatrix symmetric, Eigenpairs& pairs) {
  const SerialBlas serial;
  const int n = static_cast<int>(symmetric.rows());
  const int first = n - static_cast<int>(pairs.values.size()) + 1;
  // dsyevr needs 26 n and 10 n; the rest lets it work in blocks.
  const int work_size = 80 * n;
  const int integer_work_size = 10 * n;
  std::vector<double> values(symmetric.rows());
  std::vector<double> work(work_size);
  std::vector<int> integer_work(integer_work_size);
  std::vector<int> support(2 * symmetric.rows());
  const double zero = 0;
  int found = 0;
  int info = 0;
  dsyevr_("V", "I", "L", &n, symmetric.data(), &n, &zero, &zero, &first, &n, &zero, &found, values.data(),
          pairs.vectors.data(), &n, support.data(), work.data(), &work_size, integer_work.data(), &integer_work_size,
          &info, 1, 1, 1);
  std::copy_n(values.begin(), pairs.values.size(), pairs.values.begin());
  return info == 0 && found == n - first + 1;
}

DoubleMatrix multiply(CBLAS_TRANSPOSE turn, const DoubleMatrix& a, const DoubleMatrix& b) {
  const SerialBlas serial;
  DoubleMatrix result(turn == CblasTrans ? a.cols() : a.rows(), b.cols());
  if (a.empty() || b.empty()) return result;
  cblas_dgemm(CblasRowMajor, turn, CblasNoTrans, result.rows(), result.cols(), b.rows(), 1, a.data(), a.cols(),
              b.data(), b.cols(), 0, result.data(), result.cols());
  return result;
}

struct BlasUsers {
  std::mutex mutex;
  std::size_t count = 0;
  int host_threads = 1;
} blas_users;

}  // namespace

SerialBlas::SerialBlas() {
  const std::scoped_lock lock(blas_users.mutex);
  if (blas_users.count++ > 0) return;
  blas_users.host_threads = openblas_get_num_threads();
  if (blas_users.host_threads != 1) openblas_set_num_threads(1);
}

SerialBlas::~SerialBlas() {
  const std::scoped_lock lock(blas_users.mutex);
  if (--blas_users.count == 0 && blas_users.host_threads != 1) openblas_set_num_threads(blas_users.host_threads);
}

Eigenpairs largest_eigenpairs(const DoubleMatrix& symmetric, std::size_t count) {
  count = std::min(count, symmetric.rows());
  Eigenpairs pairs{std::vector<double>(count), DoubleMatrix(count, symmetric.rows())};
  if (count == 0) return pairs;
  // LAPACK can miss members of a tight cluster when it is asked for only some.
  const bool solved = symmetric.rows() >= kLeastForLapack && solve_with_lapack(symmetric, pairs);
  if (!solved && !solve_with_eigen(symmetric, pairs)) throw Error("the dense eigensolver did not converge");
  std::ranges::reverse(pairs.values);
  for (std::size_t i = 0; i < count / 2; ++i)
    std::ranges::swap_ranges(pairs.vectors.row(i), pairs.vectors.row(count - 1 - i));
  return pairs;
}

std::vector<double> solve_symmetric(const DoubleMatrix& a, double ridge, std::span<const double> b) {
  if (ridge > 0) {
    Eigen::MatrixXd shifted = view(a);
    shifted.diagonal().array() += ridge;
    if (const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(shifted); factor.info() == Eigen::Success) {
      const Eigen::VectorXd x = factor.solve(Eigen::Map<const Eigen::VectorXd>(b.data(), shifted.rows()));
      return {x.data(), x.data() + x.size()};
    }
  }
  // The pseudo-inverse. An eigenvalue under 10⁻¹² of the largest counts as rounding.
  const Eigenpairs pairs = largest_eigenpairs(a, a.rows());
  std::vector<double> x(b.size());
  for (std::size_t i = 0; i < x.size() && pairs.values[i] + ridge > 1e-12 * pairs.values[0]; ++i) {
    const double amount = dot(pairs.vectors.row(i), b) / (pairs.values[i] + ridge);
    for (std::size_t j = 0; j < x.size(); ++j) x[j] += amount * pairs.vectors[i][j];
  }
  return x;
}

DoubleMatrix without_negative_part(const DoubleMatrix& symmetric) {
  Eigenpairs pairs = largest_eigenpairs(symmetric, symmetric.rows());
  for (std::size_t i = 0; i < pairs.values.size(); ++i) {
    for (double& value : pairs.vectors.row(i)) value *= std::sqrt(std::max(0.0, pairs.values[i]));
  }
  return column_products(pairs.vectors);
}

DoubleMatrix column_products(const DoubleMatrix& a) {
  const SerialBlas serial;
  DoubleMatrix result(a.cols(), a.cols());
  if (a.empty()) return result;
  cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, a.cols(), a.rows(), 1, a.data(), a.cols(), 0, result.data(),
              a.cols());
  for (std::size_t i = 0; i < result.rows(); ++i) {
    for (std::size_t j = 0; j < i; ++j) result[j][i] = result[i][j];
  }
  return result;
}

DoubleMatrix column_products(const DoubleMatrix& a, const DoubleMatrix& b) { return multiply(CblasTrans, a, b); }
DoubleMatrix product(const DoubleMatrix& a, const DoubleMatrix& b) { return multiply(CblasNoTrans, a, b); }

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double trace(const DoubleMatrix& square) {
  double sum = 0;
  for (std::size_t i = 0; i < square.rows(); ++i) sum += square[i][i];
  return sum;
}

void orthonormalize_rows(DoubleMatrix& rows) {
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    const std::span<double> row = rows.row(i);
    const double before = dot(row, row);
    for (std::size_t step = 0; step < 2 * i; ++step) {  // a second pass removes what rounding left of the first
      const double along = dot(row, rows.row(step % i));
      for (std::size_t j = 0; j < row.size(); ++j) row[j] -= along * rows[step % i][j];
    }
    const double after = dot(row, row);
    // A rest under 10⁻⁷ of the length is the rounding of the floats that the rows came from.
    const double scale = after > 1e-14 * before ? 1 / std::sqrt(after) : 0;
    for (double& value : row) value *= scale;
  }
}

void fix_signs(DoubleMatrix& rows) {
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    if (std::ranges::max(rows.row(i), {}, [](double value) { return std::abs(value); }) >= 0) continue;
    for (double& value : rows.row(i)) value = -value;
  }
}

}  // namespace lowland
