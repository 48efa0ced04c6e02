// A few hundred centres that stand for a sample, and the graph that links them.
#pragma once

#include "core/rows.hpp"

namespace lowland {

/// Two places in a sample.
using RowPair = std::pair<Index, Index>;

struct Prototypes {
  Matrix centers;
  std::vector<double> counts;  ///< Of the rows that are nearest to each. None is 0.
  /// Symmetric, and it sums to 1: the share of the links between rows that runs from one's rows to the other's.
  DoubleMatrix links;
  /// Whether two lie so far apart, for their size, that nothing runs from one to the other.
  BasicMatrix<std::uint8_t> apart;
  float farthest = 0;  ///< The largest squared distance of a row from its centre.
};

/// k-means, started as Arthur and Vassilvitskii's k-means++ but for the last centres, which go to the farthest rows so
/// that small distinct groups have one. There are fewer than `count` if the rows have no more distinct values.
Matrix prototype_centers(const Matrix& rows, std::size_t count, std::uint64_t seed);

/// A row is linked to the centres that are next nearest to it, and to those of the pixels near it on the ground: the
/// pairs of a row of `rows` and one of `nearby`.
Prototypes link_prototypes(const Matrix& centers, const Matrix& rows, const Matrix& nearby,
                           std::span<const RowPair> on_ground);

}  // namespace lowland
