#include "figures/extent.hpp"

#include <algorithm>

namespace lowland::figures {
namespace {

/// The values of one axis: a core, and a hundredth at each end that may hold outliers.
class Spread {
 public:
  explicit Spread(std::vector<float> values) : values_(std::move(values)) {
    if (values_.empty()) values_.push_back(0);
    tail_ = values_.size() < 20 ? 0 : std::max<std::size_t>(1, values_.size() / 100);
    const auto low = values_.begin() + tail_;
    const auto high = values_.end() - 1 - tail_;
    std::nth_element(values_.begin(), low, values_.end());
    if (high > low) std::nth_element(low + 1, high, values_.end());
    std::sort(values_.begin(), low);
    std::sort(high, values_.end());
  }

  Interval core() const { return {values_[tail_], values_[values_.size() - 1 - tail_]}; }

  /// The core and its tails, up to the first `gap` and at most `reach` away.
  Interval widened(double gap, double reach) const {
    Interval kept = core();
    for (std::size_t rank = tail_; rank-- > 0;) {
      const double lower = values_[rank];
      const double higher = values_[values_.size() - 1 - rank];
      if (kept.low - lower <= gap && core().low - lower <= reach) kept.low = lower;
      if (higher - kept.high <= gap && higher - core().high <= reach) kept.high = higher;
    }
    return kept;
  }

 private:
  std::vector<float> values_;
  std::size_t tail_ = 0;
};

}  // namespace

std::vector<Interval> bulk_extent(const Matrix& coordinates, std::size_t axes) {
  std::vector<std::vector<float>> columns(axes);
  for (std::size_t row = 0; row < coordinates.rows(); ++row) {
    if (!is_mapped(coordinates, row)) continue;
    for (std::size_t axis = 0; axis < axes; ++axis) columns[axis].push_back(coordinates[row][axis]);
  }
  // Among few rows a gap means less, and each row matters more.
  const bool few = columns[0].size() < 500;
  std::vector<Spread> spreads;
  double longest = 0;
  for (auto& column : columns) longest = std::max(longest, spreads.emplace_back(std::move(column)).core().length());
  if (longest == 0) longest = HUGE_VAL;
  std::vector<Interval> extent(axes);
  for (std::size_t axis = 0; axis < axes; ++axis) {
    extent[axis] = spreads[axis].widened(longest * (few ? 1.5 : 0.3), longest * (few ? 2 : 0.75));
  }
  return extent;
}

}  // namespace lowland::figures
