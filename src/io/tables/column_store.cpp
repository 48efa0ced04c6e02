#include "io/tables/column_store.hpp"

#include <algorithm>
#include <cmath>

namespace lowland::io {
namespace {

class HeldColumn {
 public:
  explicit HeldColumn(std::vector<double> values) {
    for (const double value : values) {
      while (divisor_ <= kLargestDivisor && !fits(value)) divisor_ *= 10;
    }
    if (divisor_ > kLargestDivisor || !std::ranges::all_of(values, [this](double value) { return fits(value); })) {
      plain_ = std::move(values);
      return;
    }
    digits_.reserve(values.size());
    for (const double value : values)
      digits_.push_back(std::isnan(value) ? kNoDigits : static_cast<std::int32_t>(std::nearbyint(value * divisor_)));
  }

  void read(std::size_t first, std::size_t count, double* out, std::size_t step) const {
    for (std::size_t row = first; row < first + count; ++row, out += step) {
      *out = !plain_.empty()                                ? plain_[row]
             : digits_.empty() || digits_[row] == kNoDigits ? kMissing
                                                            : digits_[row] / divisor_;
    }
  }

 private:
  static constexpr double kLargestDivisor = 1e12;
  static constexpr std::int32_t kNoDigits = std::numeric_limits<std::int32_t>::min();

  /// A division is rounded as the reading of a decimal is, so the digits give back the very value.
  bool fits(double value) const {
    const double digits = std::nearbyint(value * divisor_);
    return std::isnan(value) || (std::abs(digits) < 2e9 && digits / divisor_ == value);
  }

  std::vector<double> plain_;
  std::vector<std::int32_t> digits_;
  double divisor_ = 1;
};

}  // namespace

RowReader column_reader(std::vector<std::vector<double>> columns) {
  const auto held = std::make_shared<std::vector<HeldColumn>>();
  for (std::vector<double>& values : columns) held->emplace_back(std::move(values));
  return [held](std::size_t first, std::size_t count, double* out) {
    constexpr std::size_t kRowsInCache = 64;
    const std::size_t width = held->size();
    for (std::size_t done = 0; done < count; done += kRowsInCache) {
      for (std::size_t c = 0; c < width; ++c)
        (*held)[c].read(first + done, std::min(kRowsInCache, count - done), out + done * width + c, width);
    }
  };
}

}  // namespace lowland::io
