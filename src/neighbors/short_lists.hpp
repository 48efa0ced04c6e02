#pragma once

// The search that places very many new rows: a few neighbours each, at a fixed and small cost.

#include <optional>

#include "neighbors/lane_scan.hpp"
#include "neighbors/neighbors.hpp"
#include "neighbors/space.hpp"

namespace lowland {

/// The rows are split into small k-means cells. Each cell lists its members, and the rows that they most often have as
/// neighbours. A new row that falls in the cell will mostly find its own neighbours among those.
struct ShortLists {
  Matrix regions;  ///< The centres of a few larger cells. A row looks for its own cell only near that of its region.
  Matrix centers;
  std::vector<Index> lengths;  ///< Of each cell's list.
  std::vector<Index> rows;     ///< List after list, each with its likeliest rows first.

  /// Whether these can be lists of the rows of `space`.
  bool suit(const Space& space) const;
};

/// Sorts rows into cells, by way of the regions.
class CellFinder {
 public:
  explicit CellFinder(const ShortLists& lists);
  CellFinder(const CellFinder&) = delete;
  CellFinder& operator=(const CellFinder&) = delete;
  ~CellFinder() = default;

  Groups by_cell(const Matrix& queries) const;

 private:
  Matrix regions_;
  Matrix centers_;
  Choices all_regions_;
  std::vector<Choices> cells_near_;  // for each region
};

class ShortListSearch {
 public:
  ShortListSearch(Space space, const ShortLists& lists);

  /// `kShortListed` neighbours for each query, with their exact distances. An answer depends on its query alone.
  Neighbors nearest(const Matrix& queries) const;

 private:
  Space space_;
  CellFinder finder_;
  std::vector<Choices> lists_;
};

struct MeasuredLists {
  ShortLists lists;
  double recall = 0;  ///< Of the nearest few, for rows that had no say in the lists.
};

/// The shortest lists that hold 85% of the neighbours, from each row's `nearest` others. Nothing if there are
/// no such lists, or if a row of the space would not find itself.
std::optional<MeasuredLists> draw_up_short_lists(const Space& space, const Neighbors& nearest);

}  // namespace lowland
