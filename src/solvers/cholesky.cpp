#include "solvers/cholesky.hpp"

#include <cholmod.h>

#include <new>

#include "core/memory.hpp"
#include "solvers/dense.hpp"

// Declared here because omp.h belongs to one compiler, and the linter is another.
extern "C" int omp_get_max_active_levels();
extern "C" void omp_set_max_active_levels(int levels);

namespace lowland {

struct SparseCholesky::State {
  cholmod_common common{};
  cholmod_sparse matrix{};
  cholmod_factor* factor = nullptr;
  cholmod_dense* solution = nullptr;
  cholmod_dense* work[2] = {};

  State() { cholmod_l_start(&common); }
  ~State() {
    for (cholmod_dense** dense : {&solution, &work[0], &work[1]}) cholmod_l_free_dense(dense, &common);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }
  void check() const {
    if (common.status < CHOLMOD_OK) throw std::bad_alloc();
  }
};

SparseCholesky::SparseCholesky(const SparseSymmetric& matrix) : state_(std::make_unique<State>()) {
  cholmod_sparse& view = state_->matrix;
  view.nrow = view.ncol = matrix.size();
  view.nzmax = matrix.values.size();
  view.p = const_cast<std::int64_t*>(matrix.starts.data());
  view.i = const_cast<std::int64_t*>(matrix.rows.data());
  view.x = const_cast<double*>(matrix.values.data());
  view.stype = -1;
  view.itype = CHOLMOD_LONG;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = view.packed = 1;

  cholmod_common& common = state_->common;
  common.print = 0;
  common.supernodal = CHOLMOD_SUPERNODAL;
  common.quick_return_if_not_posdef = 1;
  state_->factor = cholmod_l_analyze(&view, &common);
  state_->check();
  require_memory(8.0 * static_cast<double>(state_->factor->xsize + state_->factor->maxcsize),
                 "the sparse factorisation", "fit on fewer rows with --fit-rows, or ask for fewer --neighbors");
}

SparseCholesky::~SparseCholesky() = default;

bool SparseCholesky::factorize(double shift) {
  use_serial_blas();
  // CHOLMOD starts four OpenMP threads for small loops whatever the number of cores, which slows it many times over.
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(0);
  double shifts[2] = {shift, 0};
  cholmod_l_factorize_p(&state_->matrix, shifts, nullptr, 0, state_->factor, &state_->common);
  omp_set_max_active_levels(levels);
  state_->check();
  return state_->factor->minor == state_->factor->n;
}

void SparseCholesky::solve(const double* in, double* out) {
  cholmod_dense right{};
  right.nrow = right.nzmax = right.d = state_->matrix.nrow;
  right.ncol = 1;
  right.x = const_cast<double*>(in);
  right.xtype = CHOLMOD_REAL;
  right.dtype = CHOLMOD_DOUBLE;
  cholmod_l_solve2(CHOLMOD_A, state_->factor, &right, nullptr, &state_->solution, nullptr, &state_->work[0],
                   &state_->work[1], &state_->common);
  state_->check();
  std::copy_n(static_cast<const double*>(state_->solution->x), right.nrow, out);
}

}  // namespace lowland
