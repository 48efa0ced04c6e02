#include "solvers/nbody/spatial_order.hpp"

#include <bit>
#include <cmath>

#include "core/parallel.hpp"

namespace lowland {
namespace {

/// Judged on a few dozen of the rows.
std::size_t widest_side(const Matrix& points, std::span<const Index> rows) {
  std::size_t widest = 0;
  float most = 0;
  for (std::size_t d = 0; d < points.cols(); ++d) {
    float low = INFINITY;
    float high = -INFINITY;
    for (std::size_t i = 0; i < rows.size(); i += 1 + rows.size() / 64) {
      low = std::min(low, points[rows[i]][d]);
      high = std::max(high, points[rows[i]][d]);
    }
    if (high - low > most) widest = d;
    most = std::max(most, high - low);
  }
  return widest;
}

}  // namespace

void sort_spatially(const Matrix& points, std::size_t leaf_size, std::span<Index> order) {
  using Keyed = std::pair<float, Index>;
  const std::size_t leaves = std::bit_ceil((order.size() + leaf_size - 1) / leaf_size);
  for (std::size_t width = leaves * leaf_size; width > leaf_size; width /= 2) {
    parallel_for(order.size(), std::max(width, 256 * leaf_size), [&](std::size_t begin, std::size_t end) {
      std::vector<Keyed> keyed;
      for (; begin + width / 2 < end; begin += width) {
        const std::span<Index> cell = order.subspan(begin, std::min(width, end - begin));
        const std::size_t side = widest_side(points, cell);
        keyed.resize(cell.size());
        std::ranges::transform(cell, keyed.begin(), [&](Index row) { return Keyed(points[row][side], row); });
        std::ranges::nth_element(keyed, keyed.begin() + static_cast<std::ptrdiff_t>(width / 2), {}, &Keyed::first);
        std::ranges::transform(keyed, cell.begin(), &Keyed::second);
      }
    });
  }
}

}  // namespace lowland
