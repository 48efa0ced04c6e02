#include "prepare/survey.hpp"

#include <cmath>
#include <mutex>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "prepare/passes/pieces.hpp"
#include "prepare/passes/value_loops.hpp"

namespace lowland {
namespace {

/// 2 MB of doubles, which stay in the last cache between being read and being used.
constexpr std::size_t kBlockValues = 1 << 18;

/// Welford's update; `deviation` holds the sum of squares until the end.
void add_moments(const double* row, std::vector<double>& counts, Survey& found) {
  for (std::size_t c = 0; c < found.mean.size(); ++c) {
    if (!std::isfinite(row[c])) continue;
    const double before = row[c] - found.mean[c];
    found.mean[c] += before / ++counts[c];
    found.deviation[c] += before * (row[c] - found.mean[c]);
  }
}

}  // namespace

std::size_t cached_rows(const RowSource& source) { return std::max<std::size_t>(1, kBlockValues / source.columns()); }

void for_each_block(const RowSource& source, const std::vector<bool>& wanted, std::string_view stage,
                    const std::function<void(std::size_t, const DoubleMatrix&)>& visit) {
  const std::size_t step = cached_rows(source);
  DoubleMatrix block(0, source.columns());
  for (std::size_t first = 0; first < source.rows(); first += step) {
    const std::size_t count = std::min(step, source.rows() - first);
    bool any = wanted.empty();
    for (std::size_t i = first; !any && i < first + count; ++i) any = wanted[i];
    if (!any) continue;
    report_progress(stage, static_cast<double>(first) / static_cast<double>(source.rows()));
    block.resize_rows(count);
    source.read(first, count, block.data());
    visit(first, block);
  }
}

Survey survey(const RowSource& source, const std::vector<bool>& wanted, bool with_moments) {
  const std::size_t cols = source.columns();
  require_memory(128.0 * static_cast<double>(cols), "a row of this length", "use smaller images or --tiles");
  const std::size_t probe_rows = std::clamp<std::size_t>(kBlockValues / cols, 3, 500);
  const std::vector<double> zeros(with_moments ? cols : 0);
  Survey found{0,
               std::vector<double>(cols),
               std::vector<double>(cols, INFINITY),
               std::vector<double>(cols, -INFINITY),
               zeros,
               zeros,
               DoubleMatrix(probe_rows, cols, NAN)};
  Random random(0);
  std::size_t offered = 0;
  std::vector<double> counts = zeros;
  Pass pass{0, source.rows(), [&](std::size_t row) { return wanted.empty() || wanted[row]; }, "surveying"};
  pass.in_order = [&](std::size_t first, const DoubleMatrix& piece) {
    for (std::size_t i = 0; i < piece.rows(); ++i) {
      if (!wanted.empty() && !wanted[first + i]) continue;
      ++found.rows;
      add_moments(piece[i], counts, found);
      if (std::ranges::none_of(piece.row(i), [](double value) { return std::isfinite(value); })) continue;
      const std::size_t slot = ++offered <= probe_rows ? offered - 1 : random.below(offered);  // a reservoir sample
      if (slot < probe_rows) std::ranges::copy(piece.row(i), found.probe[slot]);
    }
  };
  std::mutex mutex;
  for_each_piece(source, pass, [&](std::size_t first, const DoubleMatrix& piece) {
    std::vector<double> present(cols), least(cols, INFINITY), most(cols, -INFINITY);
    for (std::size_t begin = 0, end = 0; begin < piece.rows(); begin = ++end) {
      while (end < piece.rows() && pass.is_wanted(first + end)) ++end;
      add_extremes(piece[begin], end - begin, cols, present.data(), least.data(), most.data());
    }
    const std::scoped_lock lock(mutex);
    for (std::size_t c = 0; c < cols; ++c) {
      found.present[c] += present[c];
      found.least[c] = std::min(found.least[c], least[c] + 0.0);  // never −0, which would make the order matter
      found.most[c] = std::max(found.most[c], most[c] + 0.0);
    }
  });
  for (std::size_t c = 0; c < found.mean.size(); ++c)
    found.deviation[c] = std::sqrt(found.deviation[c] / std::max(1.0, found.present[c]));
  return found;
}

ColumnMoments column_moments(const RowSource& source, std::span<const std::size_t> rows) {
  const std::size_t cols = source.columns();
  // Sums are taken about each column's first value, so that a small spread of large values survives.
  std::vector<double> row(cols), origin(cols, NAN), counts(cols), sums(cols), squares(cols);
  for (const std::size_t index : rows) {
    source.read(index, 1, row.data());
    for (std::size_t c = 0; c < cols; ++c) {
      if (!std::isfinite(row[c])) continue;
      if (counts[c]++ == 0) origin[c] = row[c];
      const double offset = row[c] - origin[c];
      sums[c] += offset;
      squares[c] += offset * offset;
    }
  }
  ColumnMoments moments{origin, origin};
  for (std::size_t c = 0; c < cols; ++c) {
    if (counts[c] == 0) continue;
    const double shift = sums[c] / counts[c];
    moments.mean[c] += shift;
    moments.deviation[c] = std::sqrt(std::max(0.0, squares[c] / counts[c] - shift * shift));
  }
  return moments;
}

}  // namespace lowland
