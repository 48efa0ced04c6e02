// Which columns of a table are compared by their logarithms, and what stands for their zeros.
#pragma once

#include <cmath>

#include "prepare/step.hpp"
#include "prepare/tables/quantities.hpp"

namespace lowland {

/// The finite values of a column, sorted.
template <class T>
std::vector<double> sorted_column(const BasicMatrix<T>& rows, std::size_t column) {
  std::vector<double> values;
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    if (std::isfinite(rows[i][column])) values.push_back(rows[i][column]);
  }
  std::ranges::sort(values);
  return values;
}

/// Whether a column has logarithms: some value is positive, and none is negative but for the noise of an instrument
/// that measures a positive `quantity`.
bool has_logarithms(std::span<const double> sorted, const Quantity& quantity);

/// Whether it has them, and ratios of its values mean more than differences: by its name, or by its long upper tail.
bool suits_logarithms(std::span<const double> sorted, const Quantity& quantity);

/// What lesser values are raised to before their logarithm is taken. `below_detection` is 0 if it is not known.
double logarithm_floor(std::span<const double> sorted, double below_detection);

/// Whether it is one of the steps log, autolog and clr.
bool takes_logarithms(const Step& step);

/// What such a step does to each column by itself, which can be undone.
class ColumnLogarithms {
 public:
  ColumnLogarithms(const StepState& state, std::size_t columns);

  bool changes_any() const;
  Matrix of(Matrix rows) const;
  /// No value comes out below its column's floor.
  Matrix undone(Matrix logarithms) const;

 private:
  DoubleMatrix rule_;
};

}  // namespace lowland
