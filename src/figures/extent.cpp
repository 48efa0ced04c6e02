#include "figures/extent.hpp"

#include <algorithm>

namespace lowland::figures {
namespace {

/// All but a hundredth at each end, and all but one as soon as there are enough rows to tell an outlier.
Interval core_of(std::vector<float>& values) {
  if (values.empty()) return {};
  const std::size_t skipped = values.size() < 20 ? 0 : std::max<std::size_t>(1, values.size() / 100);
  const auto low = values.begin() + skipped;
  const auto high = values.end() - 1 - skipped;
  std::nth_element(values.begin(), low, values.end());
  const double least = *low;
  std::nth_element(low, high, values.end());
  return {least, *high};
}

}  // namespace

std::vector<Interval> bulk_extent(const Matrix& coordinates, std::size_t axes) {
  std::vector<std::vector<float>> columns(axes);
  for (std::size_t row = 0; row < coordinates.rows(); ++row) {
    if (!is_mapped(coordinates, row)) continue;
    for (std::size_t axis = 0; axis < axes; ++axis) columns[axis].push_back(coordinates[row][axis]);
  }
  std::vector<Interval> extent;
  double longest = 0;
  for (std::vector<float>& column : columns) longest = std::max(longest, extent.emplace_back(core_of(column)).length());
  // Among few rows a gap means less, and each row matters more.
  const double reach = longest == 0 ? HUGE_VAL : longest * (columns[0].size() < 500 ? 2 : 0.75);
  for (std::size_t axis = 0; axis < axes; ++axis) {
    const Interval core = extent[axis];
    for (const double value : columns[axis]) {
      if (value < core.low - reach || value > core.high + reach) continue;
      extent[axis] = {std::min(extent[axis].low, value), std::max(extent[axis].high, value)};
    }
  }
  return extent;
}

}  // namespace lowland::figures
