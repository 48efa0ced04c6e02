#pragma once

// The search for nearest neighbours that the rest of Lowland calls. It picks an index, and says how exact it is.

#include <memory>
#include <optional>

#include "neighbors/neighbors.hpp"
#include "neighbors/space.hpp"

namespace lowland {

class CellIndex;
class GridIndex;
class KdTree;

/// `exact_by_grid` is for rows whose last two columns are a place on the ground.
enum class Accuracy : std::uint8_t { automatic, exact, approximate, exact_by_grid };

/// Nearest neighbours by whichever index suits the space. An answer depends on its query alone, never on the batch.
class NeighborSearch {
 public:
  explicit NeighborSearch(Space space, Accuracy accuracy = Accuracy::exact);
  ~NeighborSearch();

  const Space& space() const { return space_; }
  bool exact() const { return reach_ == 1; }

  /// `count` is cut to the number of points.
  Neighbors nearest(const Matrix& queries, std::size_t count) const;
  /// For each point, the nearest of the others.
  Neighbors nearest_others(std::size_t count) const;
  /// The share of the true neighbours in an answer of `nearest_others`, on a sample of its rows.
  double sampled_recall(const Neighbors& found) const;

 private:
  Neighbors nearest_within(const Matrix& queries, std::size_t count, float reach) const;

  Space space_;
  std::unique_ptr<KdTree> tree_;
  std::unique_ptr<CellIndex> cells_;
  std::unique_ptr<GridIndex> grid_;
  float reach_ = 1;
};

/// Compares each query with every point: the way for a matrix of distances, and the twin that indexes are tested with.
Neighbors nearest_by_comparison(const Space& space, const Matrix& queries, std::size_t count);

}  // namespace lowland
