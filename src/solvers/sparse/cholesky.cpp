#include "solvers/sparse/cholesky.hpp"

#include <cblas.h>

#include <atomic>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "solvers/dense.hpp"

extern "C" void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info, std::size_t);

namespace lowland {
namespace {

/// In columns. BLAS is faster on wide panels, but a panel's diagonal is factorised by one thread.
constexpr std::size_t kWidestPanel = 256;
/// The most rows of a trunk's panel that one thread takes. More make larger products; fewer share the work more evenly.
constexpr std::size_t kBlockRows = 384;
/// A thread is worth waking for a product with about this many of the factor's values.
constexpr std::size_t kSweepValues = 1 << 15;
/// OpenBLAS takes a lock at every call, which costs more than the sweep of a panel with fewer values than this.
constexpr std::size_t kSmallPanel = 1 << 12;

bool is_small(const Panel& panel) { return std::size_t{panel.width} * panel.height < kSmallPanel; }

/// Solves for the panel's own entries of `x`, which has one for each of its rows, and takes their products from the
/// rest.
void eliminate_small(const Panel& panel, const double* values, double* x) {
  for (std::size_t j = 0; j < panel.width; ++j, values += panel.height) {
    const double solved = x[j] /= values[j];
    for (std::size_t i = j + 1; i < panel.height; ++i) x[i] -= values[i] * solved;
  }
}

/// The same for the transpose, where the rest are known.
void substitute_small(const Panel& panel, const double* values, double* x) {
  for (std::size_t j = panel.width; j-- > 0;) {
    const double* const column = values + j * panel.height;
    x[j] = (x[j] - std::transform_reduce(column + j + 1, column + panel.height, x + j + 1, 0.0)) / column[j];
  }
}

SparseSymmetric in_order(const SparseSymmetric& matrix, const std::vector<Index>& order) {
  const std::vector<Index> places = places_in(order);
  const auto for_each_entry = [&](const auto& visit) {
    for (std::size_t column = 0; column < matrix.size(); ++column) {
      for (std::int64_t e = matrix.starts[column]; e < matrix.starts[column + 1]; ++e) {
        const Index a = places[column], b = places[matrix.rows[e]];
        visit(std::min(a, b), std::max(a, b), matrix.values[e]);
      }
    }
  };
  SparseSymmetric result{std::vector<std::int64_t>(matrix.size() + 1), matrix.rows, matrix.values};
  for_each_entry([&](Index column, Index, double) { ++result.starts[column + 1]; });
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<std::int64_t> next = result.starts;
  for_each_entry([&](Index column, Index row, double value) {
    result.rows[next[column]] = row;
    result.values[next[column]++] = value;
  });
  return result;
}

template <class T>
T* with_room(std::vector<T>& buffer, std::size_t count) {
  if (buffer.size() < count) buffer.resize(count);
  return buffer.data();
}

}  // namespace

SparseCholesky::SparseCholesky(const SparseSymmetric& matrix)
    : plan_(find_supernodes(matrix, kWidestPanel)), matrix_(in_order(matrix, plan_.order)) {
  for (const Panel& panel : plan_.panels) offsets_.push_back(offsets_.back() + std::size_t{panel.width} * panel.height);
  require_memory(8.0 * static_cast<double>(offsets_.back()), "the sparse factorisation",
                 "fit on fewer rows with --fit-rows, or ask for fewer --neighbors");
  values_ = std::make_unique_for_overwrite<double[]>(offsets_.back());
  prefer_huge_pages(values_.get(), offsets_.back() * sizeof(double));
}

/// The first block of a panel holds all of its diagonal.
std::vector<SparseCholesky::Block> SparseCholesky::blocks_of(std::span<const Index> panels) const {
  std::vector<Block> blocks;
  for (const Index p : panels) {
    const Panel& panel = plan_.panels[p];
    const std::size_t below = panel.height - panel.width, count = (below + 2 * kBlockRows - 1) / (2 * kBlockRows) * 2;
    blocks.push_back({p, 0, panel.width});
    for (std::size_t i = 1; i <= count; ++i) {
      const auto end = static_cast<Index>(panel.width + below * i / count);
      if (end > blocks.back().end) blocks.push_back({p, blocks.back().end, end});
    }
  }
  return blocks;
}

/// Sets a block to the matrix's entries less the products of its sources, and factorises the diagonal if it is there.
/// The factorisation looks left: a panel fetches what earlier ones owe it, so no two threads write to the same values.
bool SparseCholesky::gather(Block block, double shift) {
  thread_local std::vector<Index> place_buffer, spot_buffer;
  thread_local std::vector<double> product_buffer;
  const Panel& panel = plan_.panels[block.panel];
  const std::span<const Index> rows = plan_.rows_of(panel);
  const Index lowest = rows[block.begin], highest = rows[block.end - 1];
  Index* const place = with_room(place_buffer, matrix_.size());
  for (Index i = block.begin; i < block.end; ++i) place[rows[i]] = i;

  double* const values = values_of(block.panel);
  for (std::size_t j = 0; j < panel.width; ++j) {
    double* const column = values + j * panel.height;
    std::fill(column + block.begin, column + block.end, 0.0);
    for (std::int64_t e = matrix_.starts[panel.first + j]; e < matrix_.starts[panel.first + j + 1]; ++e) {
      if (matrix_.rows[e] >= lowest && matrix_.rows[e] <= highest) column[place[matrix_.rows[e]]] = matrix_.values[e];
    }
    if (block.begin == 0) column[j] += shift;
  }

  Index* const spots = with_room(spot_buffer, block.end - block.begin);
  for (const Index s : plan_.sources_of[block.panel]) {
    const FactorPlan::Source& source = plan_.sources[s];
    const Panel& from = plan_.panels[source.panel];
    const std::span<const Index> theirs = plan_.rows_of(from);
    const std::size_t top = std::ranges::lower_bound(theirs, lowest) - theirs.begin();
    const std::size_t count = std::ranges::upper_bound(theirs, highest) - theirs.begin() - top;
    const std::size_t columns = source.end - source.begin;
    if (count == 0) continue;
    const auto multiply = [&, factor = values_of(source.panel)](double keep, double* out, std::size_t stride) {
      cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, count, columns, from.width, -1, factor + top, from.height,
                  factor + source.begin, from.height, keep, out, stride);
    };
    const auto column_of = [&](std::size_t j) {
      return values + std::size_t{theirs[source.begin + j] - panel.first} * panel.height;
    };
    for (std::size_t i = 0; i < count; ++i) spots[i] = place[theirs[top + i]];
    // Rows and columns that lie side by side here too need no scattering.
    if (spots[count - 1] - spots[0] < count && theirs[source.end - 1] - theirs[source.begin] < columns) {
      multiply(1, column_of(0) + spots[0], panel.height);
      continue;
    }
    double* product = with_room(product_buffer, count * columns);
    multiply(0, product, count);
    for (std::size_t j = 0; j < columns; ++j, product += count) {
      double* const column = column_of(j);
      for (std::size_t i = block.begin == 0 ? j : 0; i < count; ++i) column[spots[i]] += product[i];
    }
  }

  if (block.begin > 0) return true;
  const auto width = static_cast<int>(panel.width), height = static_cast<int>(panel.height);
  int info = 0;
  dpotrf_("L", &width, values, &height, &info, 1);
  return info == 0;
}

/// Finishes the block's rows below the diagonal, once that is factorised.
void SparseCholesky::divide(Block block) {
  const Panel& panel = plan_.panels[block.panel];
  const Index begin = std::max(block.begin, panel.width);
  if (begin >= block.end) return;
  cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, block.end - begin, panel.width, 1,
              values_of(block.panel), panel.height, values_of(block.panel) + begin, panel.height);
}

bool SparseCholesky::factorize(double shift) {
  const SerialBlas serial;
  std::atomic<bool> definite = true;
  parallel_for(plan_.branches, 1, [&](std::size_t branch, std::size_t) {
    for (const Index p : plan_.stages[branch]) {
      const Block whole{p, 0, plan_.panels[p].height};
      if (definite && !gather(whole, shift)) definite = false;
      if (!definite) return;
      divide(whole);
    }
  });
  for (std::size_t level = plan_.branches; level < plan_.stages.size() && definite; ++level) {
    report_progress("factorising",
                    static_cast<double>(offsets_[plan_.stages[level].front()]) / static_cast<double>(offsets_.back()));
    const std::vector<Block> blocks = blocks_of(plan_.stages[level]);
    parallel_for(blocks.size(), 1, [&](std::size_t b, std::size_t) {
      if (!gather(blocks[b], shift)) definite = false;
    });
    if (definite) parallel_for(blocks.size(), 1, [&](std::size_t b, std::size_t) { divide(blocks[b]); });
  }
  return definite;
}

/// Solves L y = x in place. Each branch keeps what it takes from the trunk's rows apart.
void SparseCholesky::sweep_down(double* x) const {
  const auto eliminate = [&](Index p, double* kept) {
    const Panel& panel = plan_.panels[p];
    const Index* const rows = plan_.rows_of(panel).data() + panel.width;
    const double* const values = values_of(p);
    const std::size_t below = panel.height - panel.width;
    const auto entry = [&](Index row) -> double& {
      return kept && row >= plan_.branch_columns ? kept[row - plan_.branch_columns] : x[row];
    };
    if (is_small(panel)) {
      thread_local std::vector<double> buffer;
      double* const part = with_room(buffer, panel.height);
      std::fill_n(std::copy_n(x + panel.first, panel.width, part), below, 0.0);
      eliminate_small(panel, values, part);
      std::copy_n(part, panel.width, x + panel.first);
      for (std::size_t i = 0; i < below; ++i) entry(rows[i]) += part[panel.width + i];
      return;
    }
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, panel.width, values, panel.height,
                x + panel.first, 1);
    const std::size_t grain = kept ? below + 1 : std::max<std::size_t>(512, kSweepValues / panel.width);
    parallel_for(below, grain, [&](std::size_t begin, std::size_t end) {
      thread_local std::vector<double> buffer;
      double* const sums = with_room(buffer, end - begin);
      cblas_dgemv(CblasColMajor, CblasNoTrans, end - begin, panel.width, 1, values + panel.width + begin, panel.height,
                  x + panel.first, 1, 0, sums, 1);
      for (std::size_t i = begin; i < end; ++i) entry(rows[i]) -= sums[i - begin];
    });
  };
  DoubleMatrix taken(plan_.branches, matrix_.size() - plan_.branch_columns);
  parallel_for(plan_.branches, 1, [&](std::size_t branch, std::size_t) {
    for (const Index p : plan_.stages[branch]) eliminate(p, taken[branch]);
  });
  for (std::size_t branch = 0; branch < plan_.branches; ++branch)
    std::ranges::transform(taken.row(branch), std::span(x + plan_.branch_columns, taken.cols()),
                           x + plan_.branch_columns, std::plus());
  for (Index p = plan_.branch_panels; p < plan_.panels.size(); ++p) eliminate(p, nullptr);
}

/// Solves Lᵀ y = x in place.
void SparseCholesky::sweep_up(double* x) const {
  const auto substitute = [&](Index p) {
    thread_local std::vector<double> buffer;
    const Panel& panel = plan_.panels[p];
    const std::span<const Index> rows = plan_.rows_of(panel).subspan(panel.width);
    const double* const values = values_of(p);
    double* const part = with_room(buffer, panel.height);
    double* const known = std::copy_n(x + panel.first, panel.width, part);
    std::ranges::transform(rows, known, [&](Index row) { return x[row]; });
    if (is_small(panel)) {
      substitute_small(panel, values, part);
      std::copy_n(part, panel.width, x + panel.first);
      return;
    }
    const std::size_t grain = (kSweepValues / panel.height / 4 + 1) * 4;
    parallel_for(rows.empty() ? 0 : panel.width, grain, [&](std::size_t begin, std::size_t end) {
      cblas_dgemv(CblasColMajor, CblasTrans, rows.size(), end - begin, -1, values + begin * panel.height + panel.width,
                  panel.height, known, 1, 1, x + panel.first + begin, 1);
    });
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, panel.width, values, panel.height, x + panel.first,
                1);
  };
  for (auto p = static_cast<Index>(plan_.panels.size()); p-- > plan_.branch_panels;) substitute(p);
  parallel_for(plan_.branches, 1, [&](std::size_t branch, std::size_t) {
    std::for_each(plan_.stages[branch].rbegin(), plan_.stages[branch].rend(), substitute);
  });
}

void SparseCholesky::solve(const double* in, double* out) const {
  const SerialBlas serial;
  std::vector<double> x(matrix_.size());
  std::ranges::transform(plan_.order, x.begin(), [&](Index row) { return in[row]; });
  sweep_down(x.data());
  sweep_up(x.data());
  for (std::size_t i = 0; i < x.size(); ++i) out[plan_.order[i]] = x[i];
}

}  // namespace lowland
