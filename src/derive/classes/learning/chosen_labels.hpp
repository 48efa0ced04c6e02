// Which labels a classifier learns from, and how they are held out to test it.
#pragma once

#include "core/rows.hpp"
#include "lowland/data.hpp"

namespace lowland {

inline constexpr std::size_t kFolds = 5;

struct ChosenLabel {
  std::size_t row;
  std::int32_t of_class;
  /// The fold in which it is held out. The one label of a class never is, and has `kFolds`.
  std::size_t fold = kFolds;
};

/// The most that any one of `counts` may have, if together they are to have no more than `total`. At least 1.
std::size_t fair_quota(std::vector<std::size_t> counts, std::size_t total);

/// At most `total` of the labels, in their order. Only the largest classes lose some.
std::vector<ChosenLabel> thinned_labels(const std::vector<ChosenLabel>& labels, std::size_t classes, std::size_t total,
                                        std::uint64_t seed);

/// Deals labels, which rise by row, into folds. In a scene, those of a class that lie near each other form a patch,
/// such as a polygon, and stay together. In a table each fold is a run of a class's rows, since neighbours in a file
/// tend to be neighbours in the field. Returns the classes whose only patch had to be cut.
std::vector<std::int32_t> deal_folds(std::vector<ChosenLabel>& labels, std::size_t classes, Grid grid);

}  // namespace lowland
