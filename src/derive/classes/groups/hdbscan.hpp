// Campello, Moulavi and Sander, "Density-Based Clustering Based on Hierarchical Density Estimates".
#pragma once

#include <optional>

#include "core/rows.hpp"

namespace lowland {

struct DenseGroups {
  std::vector<std::int32_t> groups;  ///< Of each row, from 0; −1 for noise.
  std::vector<float> strengths;      ///< The density at which each left its group, as a share of the group's highest.
  float widest_core = 0;             ///< The largest core distance of a row that is in a group.
};

/// `neighbors` counts the row itself, as scikit-learn's min_samples does. Without a `count`, the groups are those of
/// most excess of mass. With one, the tree is opened from its root until it has so many branches, or has no more.
DenseGroups hdbscan(const Matrix& rows, std::size_t min_size, std::size_t neighbors,
                    std::optional<std::size_t> count = {});

}  // namespace lowland
