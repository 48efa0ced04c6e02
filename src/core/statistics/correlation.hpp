// Pearson's correlation of pairs of numbers that come one at a time.
#pragma once

#include <cmath>

namespace lowland {

class Correlation {
 public:
  /// Welford's update, which keeps a small spread of large values. A pair that is not finite is passed over.
  void add(double x, double y) {
    if (!std::isfinite(x + y)) return;
    const double x_step = x - x_mean_, y_step = y - y_mean_;
    ++count_;
    x_mean_ += x_step / count_;
    y_mean_ += y_step / count_;
    x_squares_ += x_step * (x - x_mean_);
    y_squares_ += y_step * (y - y_mean_);
    products_ += x_step * (y - y_mean_);
  }

  /// 0 if either side does not vary.
  double value() const {
    return x_squares_ > 0 && y_squares_ > 0 ? products_ / std::sqrt(x_squares_) / std::sqrt(y_squares_) : 0;
  }

 private:
  double count_ = 0, x_mean_ = 0, y_mean_ = 0, x_squares_ = 0, y_squares_ = 0, products_ = 0;
};

}  // namespace lowland
