#include "derive/classes/groups/hdbscan.hpp"

#include <cmath>

#include "derive/classes/groups/spanning_tree.hpp"

namespace lowland {
namespace {

constexpr Index kNoBranch = UINT32_MAX;

/// A group for as long as it only sheds rows. Densities are 1 over a distance.
struct Branch {
  Index parent = kNoBranch;
  Index first_child = kNoBranch;  // the other follows it
  std::size_t size = 0;
  double born = 0, last = 0;  // the densities at which it parts from its sibling, and at which it ends
  double mass = 0;            // summed over its rows, the range of densities at which each belongs to it
};

/// The tree of groups that have `min_size` rows. Parents come before their children.
struct Condensed {
  std::vector<Branch> branches;
  std::vector<Index> branch_of;   // the last that each row is in
  std::vector<double> densities;  // at which it leaves that
};

/// A join of single linkage. Numbers below the count of rows are rows, and the others are earlier joins.
struct Linkage {
  Index left, right;
  Index size;
};

std::vector<Linkage> single_linkage(const std::vector<Edge>& rising, std::size_t rows) {
  DisjointSets sets(rows);
  std::vector<Index> node_of = first_indices(rows);
  std::vector<Linkage> joins;
  const auto size_of = [&](Index node) { return node < rows ? 1 : joins[node - rows].size; };
  for (const Edge& edge : rising) {
    const Index left = node_of[sets.find(edge.from)], right = node_of[sets.find(edge.to)];
    sets.join(edge.from, edge.to);
    node_of[sets.find(edge.from)] = static_cast<Index>(rows + joins.size());
    joins.push_back({left, right, size_of(left) + size_of(right)});
  }
  return joins;
}

Condensed condense(const std::vector<Edge>& rising, std::size_t rows, std::size_t min_size) {
  const std::vector<Linkage> joins = single_linkage(rising, rows);
  const auto size_of = [&](Index node) -> std::size_t { return node < rows ? 1 : joins[node - rows].size; };
  // Repeated rows would have an infinite density.
  const auto positive = std::ranges::upper_bound(rising, 0.0F, {}, &Edge::value);
  const double shortest = positive == rising.end() ? 1 : positive->value / 2;

  Condensed tree{{{.size = rows}}, std::vector<Index>(rows + joins.size()), std::vector(rows + joins.size(), -1.0)};
  for (std::size_t j = joins.size(); j-- > 0;) {
    const Index branch = tree.branch_of[rows + j];
    const double shed_at = tree.densities[rows + j], density = 1 / std::max<double>(rising[j].value, shortest);
    const bool splits = shed_at < 0 && std::min(size_of(joins[j].left), size_of(joins[j].right)) >= min_size;
    if (splits) tree.branches[branch].first_child = static_cast<Index>(tree.branches.size());
    for (const Index child : {joins[j].left, joins[j].right}) {
      tree.branch_of[child] = splits ? static_cast<Index>(tree.branches.size()) : branch;
      tree.densities[child] = shed_at;
      if (shed_at >= 0 || (!splits && size_of(child) >= min_size)) continue;
      Branch& own = tree.branches[branch];
      own.mass += static_cast<double>(size_of(child)) * (density - own.born);
      own.last = density;
      if (splits) {
        tree.branches.push_back({.parent = branch, .size = size_of(child), .born = density});
      } else {
        tree.densities[child] = density;
      }
    }
  }
  return tree;
}

/// The largest first. The root is never one.
std::vector<Index> branches_of_most_mass(const std::vector<Branch>& branches) {
  std::vector<double> best(branches.size());
  std::vector<bool> beats_children(branches.size()), is_covered(branches.size());
  for (std::size_t b = branches.size(); b-- > 1;) {
    const Index child = branches[b].first_child;
    const double below = child == kNoBranch ? 0 : best[child] + best[child + 1];
    beats_children[b] = branches[b].mass >= below;
    best[b] = std::max(branches[b].mass, below);
  }
  std::vector<Index> chosen;
  for (Index b = 1; b < branches.size(); ++b) {
    if (beats_children[b] && !is_covered[branches[b].parent]) chosen.push_back(b);
    is_covered[b] = beats_children[b] || is_covered[branches[b].parent];
  }
  std::ranges::stable_sort(chosen, std::greater(), [&](Index b) { return branches[b].size; });
  return chosen;
}

/// Opens first the branch whose smaller child holds the most mass, with all that lies below it. The larger child takes
/// its parent's place in the list.
std::vector<Index> first_branches(const std::vector<Branch>& branches, std::size_t count) {
  std::vector<double> mass(branches.size()), worth(branches.size(), -1);
  for (std::size_t b = branches.size(); b-- > 0;) {
    mass[b] = branches[b].mass;
    const Index child = branches[b].first_child;
    if (child == kNoBranch) continue;
    mass[b] += mass[child] + mass[child + 1];
    worth[b] = std::max({std::min(mass[child], mass[child + 1]), worth[child], worth[child + 1]});
  }
  std::vector<Index> chosen{0};
  while (chosen.size() < count) {
    const auto next = std::ranges::max_element(chosen, {}, [&](Index b) { return worth[b]; });
    const Index child = branches[*next].first_child;
    if (child == kNoBranch) break;
    const bool second_is_larger = branches[child + 1].size > branches[child].size;
    *next = child + second_is_larger;
    chosen.push_back(child + !second_is_larger);
  }
  return chosen;
}

}  // namespace

DenseGroups hdbscan(const Matrix& rows, std::size_t min_size, std::size_t neighbors, std::optional<std::size_t> count) {
  const std::size_t size = rows.rows();
  DenseGroups found{std::vector<std::int32_t>(size, -1), std::vector<float>(size)};
  if (size < 2) return found;
  const ReachabilityTree spanning = reachability_tree(rows, neighbors);
  const Condensed tree = condense(spanning.edges, size, min_size);
  const std::vector<Index> chosen =
      count ? first_branches(tree.branches, *count) : branches_of_most_mass(tree.branches);

  std::vector<std::int32_t> group_of(tree.branches.size(), -1);
  for (std::size_t group = 0; group < chosen.size(); ++group)
    group_of[chosen[group]] = static_cast<std::int32_t>(group);
  for (std::size_t b = 1; b < group_of.size(); ++b) {
    if (group_of[b] < 0) group_of[b] = group_of[tree.branches[b].parent];
  }
  for (std::size_t row = 0; row < size; ++row) {
    const std::int32_t group = found.groups[row] = group_of[tree.branch_of[row]];
    if (group < 0) continue;
    found.strengths[row] = static_cast<float>(std::min(1.0, tree.densities[row] / tree.branches[chosen[group]].last));
    found.widest_core = std::max(found.widest_core, spanning.cores[row]);
  }
  return found;
}

}  // namespace lowland
