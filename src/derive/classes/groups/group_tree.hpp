// Trees over prototypes, and where to cut them.
#pragma once

#include "derive/classes/groups/prototypes.hpp"
#include "lowland/report.hpp"

namespace lowland {

/// The joins that make one group of all prototypes, in order. Each names a prototype of either side.
using GroupTree = std::vector<RowPair>;

/// Joins first what is small, near and strongly linked.
GroupTree linked_tree(const Prototypes& prototypes);
/// Ward's joins in the space of the graph's slowest modes, after Ng, Jordan and Weiss, "On Spectral Clustering".
GroupTree spectral_tree(const Prototypes& prototypes);
/// Bisecting k-means: each time, the group is split whose split lowers the sum of squares most.
GroupTree bisecting_tree(const Prototypes& prototypes, std::uint64_t seed);

/// The group of each prototype. With one group more, one splits: its larger part keeps its number and the other gets
/// the new one.
std::vector<std::int32_t> cut_tree(const GroupTree& tree, const Prototypes& prototypes, std::size_t groups);

/// Picks a number of groups, and says why in the report's notes and charts.
std::size_t automatic_count(const GroupTree& tree, const Prototypes& prototypes, bool on_ground, Report& report);

}  // namespace lowland
