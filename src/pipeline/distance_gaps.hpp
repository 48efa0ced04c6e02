// A matrix of distances in which some pairs are missing, or count for nothing.
#pragma once

#include <memory>

#include "lowland/data.hpp"
#include "lowland/report.hpp"
#include "methods/guidance.hpp"

namespace lowland {

struct FilledDistances {
  /// Null if nothing is missing. A gap holds the length of a short path over known pairs, which serves for the first
  /// map, the scores and the placing of new objects.
  std::unique_ptr<RowSource> rows;
  std::vector<std::size_t> known;  ///< For each object, the number of its distances that count.

  /// Notes the gaps, and warns of objects that have too few distances to fix them on a map of `dims` dimensions.
  void describe(std::size_t dims, Report& report) const;
};

/// Gives the missing pairs the weight 0 in `guidance`. Throws an InputError if the others do not link all objects.
FilledDistances fill_distance_gaps(const RowSource& rows, Guidance& guidance);

}  // namespace lowland
