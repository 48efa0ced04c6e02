#pragma once

// Principal components of weighted rows, and the linear maps that they and other fits give.

#include "core/packed_rows.hpp"
#include "solvers/dense.hpp"

namespace lowland {

/// The affine map y = axes (x − mean).
struct LinearMap {
  std::vector<double> mean;
  DoubleMatrix axes;  ///< One in each row.

  /// A row's result does not depend on the other rows.
  Matrix operator()(const Matrix& rows) const;
};

/// A linear map laid out for the vector kernel, for use on many small batches.
class PackedMap {
 public:
  explicit PackedMap(const LinearMap& map)
      : axes_(convert<float>(map.axes)), origin_(map.mean.begin(), map.mean.end()) {}
  Matrix operator()(const Matrix& rows) const;

 private:
  PackedRows axes_;
  std::vector<float> origin_;
};

struct PrincipalAxes {
  LinearMap map;                  ///< Axes beyond the rank of the data are zero.
  std::vector<double> variances;  ///< Along each axis, in the rows' units squared.
  double total_variance = 0;
};

/// Without weights, every row counts once.
PrincipalAxes principal_axes(const Matrix& rows, std::span<const float> weights, std::size_t count);

/// Σ w (x − mean)(x − mean)ᵀ / Σ w, with no correction for the size of the sample.
DoubleMatrix covariance(const Matrix& rows, std::span<const float> weights, std::span<const double> mean);

}  // namespace lowland
