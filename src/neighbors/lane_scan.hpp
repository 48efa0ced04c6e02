#pragma once

// The inner loop of the short lists. Each lane of a vector holds a query, so that keeping the best needs no branch.

#include <span>

#include "core/rows.hpp"

namespace lowland {

/// Rows to choose from, in tiles. Of each tile only the nearest is kept, so a tile should hold unlike rows.
struct Choices {
  static constexpr std::size_t kTile = 4;
  /// The length of a place that holds no row.
  static constexpr float kNowhere = 1e37F;

  std::vector<const float*> rows;  ///< A whole number of tiles.
  std::vector<float> origin;       ///< Near the queries, so that their products keep their digits.
  std::vector<float> lengths;      ///< The squared distance of each row from the origin.
};

inline constexpr std::size_t kShortListed = 8;

/// Writes the place in `choices` of each query's nearest row, or those of its `kShortListed` nearest. Distances that
/// agree in their first three digits may be put in either order. On the calling thread.
void choose_nearest(const Choices& choices, std::span<const float* const> queries, Index* places);
void choose_short_list(const Choices& choices, std::span<const float* const> queries, Index* places);

}  // namespace lowland
