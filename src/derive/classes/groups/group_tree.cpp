#include "derive/classes/groups/group_tree.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/packed_rows.hpp"
#include "solvers/dense.hpp"

namespace lowland {
namespace {

/// Added to the strength of a link, which is 1 by chance, so that groups without links are joined by distance.
constexpr double kLeastLink = 0.3;
/// The same where a clear gap is looked for, to which a lack of links should count for more.
constexpr double kLeastLinkAtGap = 0.05;
/// A group that lies apart counts as at least this share of the rows, if it has at least this many.
constexpr double kShareOfDistinct = 0.01;
constexpr double kFewestDistinct = 4;
constexpr std::size_t kMostAutomaticGroups = 24;
/// Every join above a clear gap costs this many times as much as any below it.
constexpr double kClearGap = 6;
/// Of two numbers of groups whose modularity differs by less than this share, the smaller is taken.
constexpr double kModularityTolerance = 0.01;
constexpr std::size_t kSpectralModes = 24;
/// This share of the mean degree is added to each, after Qin and Rohe, "Regularized Spectral Clustering under the
/// Degree-Corrected Stochastic Blockmodel". Otherwise every few rows that lie apart would take a mode.
constexpr double kAddedDegree = 0.3;
/// Steps of a random walk on the graph, which mute its faster modes.
constexpr int kWalkSteps = 8;

/// Groups of prototypes while they are being joined. A group goes by the number of one of its prototypes.
class Joining {
 public:
  Joining(const Prototypes& prototypes, DoubleMatrix places)
      : means_(std::move(places)),
        counts_(prototypes.counts),
        total_(std::accumulate(counts_.begin(), counts_.end(), 0.0)),
        links_(prototypes.links),
        apart_(prototypes.apart),
        group_of_(first_indices(counts_.size())) {}

  Index group_of(Index prototype) const { return group_of_[prototype]; }
  bool is_group(Index a) const { return group_of_[a] == a; }
  double count(Index group) const { return counts_[group]; }
  double share(Index group) const { return counts_[group] / total_; }
  bool are_distinct(Index a, Index b) const {
    return apart_[a][b] && std::min(counts_[a], counts_[b]) >= kFewestDistinct;
  }

  /// By how much a join raises the mean squared distance of rows from their group's mean.
  double ward_cost(Index a, Index b) const { return square(a, b) / (1 / share(a) + 1 / share(b)); }

  /// The distance is not squared, or a few far rows would outweigh the difference between two large groups.
  double linked_cost(Index a, Index b) const {
    return std::sqrt(square(a, b)) * bulk(a, b) / (link(a, b) + kLeastLink);
  }
  double gap_cost(Index a, Index b) const { return square(a, b) * bulk(a, b) / (link(a, b) + kLeastLinkAtGap); }

  /// Newman and Girvan's: the share of links that stay within a group, less the share that would by chance.
  double modularity() const {
    double sum = 0;
    for (Index a = 0; a < counts_.size(); ++a) {
      if (is_group(a)) sum += links_[a][a] - std::pow(std::accumulate(links_[a], links_[a + 1], 0.0), 2);
    }
    return sum;
  }

  void join(Index a, Index b) {
    const double pull = counts_[b] / (counts_[a] + counts_[b]);
    for (std::size_t c = 0; c < means_.cols(); ++c) means_[a][c] += pull * (means_[b][c] - means_[a][c]);
    counts_[a] += counts_[b];
    for (Index other = 0; other < counts_.size(); ++other) {
      links_[a][other] += std::exchange(links_[b][other], 0);
      apart_[a][other] = apart_[other][a] = apart_[a][other] && apart_[b][other];
    }
    for (Index other = 0; other < counts_.size(); ++other) links_[other][a] += std::exchange(links_[other][b], 0);
    std::ranges::replace(group_of_, b, a);
  }

 private:
  double square(Index a, Index b) const {
    double sum = 0;
    for (std::size_t c = 0; c < means_.cols(); ++c)
      sum += (means_[a][c] - means_[b][c]) * (means_[a][c] - means_[b][c]);
    return sum;
  }
  double bulk(Index a, Index b) const {
    const double least = are_distinct(a, b) ? kShareOfDistinct : 0;
    return 1 / (1 / std::max(share(a), least) + 1 / std::max(share(b), least));
  }
  double link(Index a, Index b) const { return links_[a][b] / (share(a) * share(b)); }

  DoubleMatrix means_;
  std::vector<double> counts_;
  double total_;
  DoubleMatrix links_;
  BasicMatrix<std::uint8_t> apart_;
  std::vector<Index> group_of_;
};

GroupTree cheapest_joins(Joining groups, std::size_t count, bool linked) {
  DoubleMatrix costs(count, count, HUGE_VAL);  // above the diagonal
  const auto price = [&](Index a, Index b) {
    const bool open = a != b && groups.is_group(a) && groups.is_group(b);
    costs[std::min(a, b)][std::max(a, b)] = !open    ? HUGE_VAL
                                            : linked ? groups.linked_cost(a, b)
                                                     : groups.ward_cost(a, b);
  };
  for (Index a = 0; a < count; ++a) {
    for (Index b = 0; b < a; ++b) price(a, b);
  }
  GroupTree tree;
  while (tree.size() + 1 < count) {
    const std::size_t cheapest = std::ranges::min_element(costs.values()) - costs.values().begin();
    const auto [a, b] = tree.emplace_back(cheapest / count, cheapest % count);
    groups.join(a, b);
    for (Index other = 0; other < count; ++other) {
      price(a, other);
      price(b, other);
    }
  }
  return tree;
}

struct Bisection {
  std::array<std::vector<Index>, 2> sides;
  double gain = -1;  // by how much it lowers the sum of squares; negative if there is nothing to split
};

/// The best of several runs of 2-means on the prototypes, each of which weighs as its rows.
Bisection bisect(const Prototypes& prototypes, const std::vector<Index>& members, Random& random) {
  const Matrix& centers = prototypes.centers;
  Bisection best;
  for (int run = 0; run < 8 && members.size() > 1; ++run) {
    Matrix means = take_rows(centers, take(members, random.choose(2, members.size())));
    Bisection split;
    std::array<double, 2> counts{};
    for (int step = 0; step < 12; ++step) {
      split.sides = {};
      for (const Index one : members) {
        const auto square = [&](int side) { return squared_distance(centers[one], means[side], means.cols()); };
        split.sides[square(1) < square(0)].push_back(one);
      }
      if (split.sides[0].empty() || split.sides[1].empty())
        split.sides = {std::vector{members.front()}, std::vector(members.begin() + 1, members.end())};
      for (int side = 0; side < 2; ++side) {
        const std::vector<double> own = take(prototypes.counts, split.sides[side]);
        counts[side] = std::accumulate(own.begin(), own.end(), 0.0);
        const std::vector<float> weights(own.begin(), own.end());
        std::ranges::copy(mean_row(take_rows(centers, split.sides[side]), weights), means[side]);
      }
    }
    split.gain = squared_distance(means[0], means[1], means.cols()) / (1 / counts[0] + 1 / counts[1]);
    if (split.gain > best.gain) best = std::move(split);
  }
  return best;
}

/// What holds with some number of groups.
struct Level {
  double modularity = 0;
  double cost = 0;        // of the join that leaves one group fewer
  bool distinct = false;  // that join is of groups that lie apart
};

/// By the number of groups, with an empty level beyond the last.
std::vector<Level> levels_of(const GroupTree& tree, const Prototypes& prototypes) {
  Joining groups(prototypes, convert<double>(prototypes.centers));
  std::vector<Level> levels(tree.size() + 3);
  for (std::size_t i = 0; i < tree.size(); ++i) {
    const Index a = groups.group_of(tree[i].first), b = groups.group_of(tree[i].second);
    const std::size_t count = tree.size() + 1 - i;
    levels[count] = {count <= kMostAutomaticGroups ? groups.modularity() : 0, groups.gap_cost(a, b),
                     groups.are_distinct(a, b)};
    groups.join(a, b);
  }
  return levels;
}

/// The most groups above a clear gap; 0 if there is none.
std::size_t count_at_gap(const std::vector<Level>& levels, std::size_t most) {
  std::size_t found = 0;
  double least_above = HUGE_VAL;
  for (std::size_t count = 2; count <= most; ++count) {
    least_above = std::min(least_above, levels[count].cost);
    const double most_below = std::ranges::max(std::span(levels).subspan(count + 1), {}, &Level::cost).cost;
    if (least_above > kClearGap * most_below && (most_below > 0 || levels[count].distinct)) found = count;
  }
  return found;
}

}  // namespace

GroupTree linked_tree(const Prototypes& prototypes) {
  return cheapest_joins({prototypes, convert<double>(prototypes.centers)}, prototypes.counts.size(), true);
}

GroupTree spectral_tree(const Prototypes& prototypes) {
  const std::size_t count = prototypes.counts.size();
  DoubleMatrix walk = prototypes.links;
  std::vector<double> degrees(count);
  for (std::size_t a = 0; a < count; ++a)
    degrees[a] = std::accumulate(walk[a], walk[a + 1], kAddedDegree / static_cast<double>(count));
  for (std::size_t i = 0; i < walk.size(); ++i) walk.data()[i] /= std::sqrt(degrees[i / count] * degrees[i % count]);
  const Eigenpairs modes = largest_eigenpairs(walk, std::min(kSpectralModes, count));
  DoubleMatrix places = transposed(modes.vectors);
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t m = 0; m < places.cols(); ++m) places[a][m] *= std::pow((1 + modes.values[m]) / 2, 2 * kWalkSteps);
    const double length = std::sqrt(dot(places.row(a), places.row(a)));
    for (double& value : places.row(a)) value = length > 0 ? value / length : 0;
  }
  return cheapest_joins({prototypes, std::move(places)}, count, false);
}

GroupTree bisecting_tree(const Prototypes& prototypes, std::uint64_t seed) {
  Random random(seed);
  std::vector<Bisection> leaves{bisect(prototypes, first_indices(prototypes.counts.size()), random)};
  GroupTree tree;
  while (tree.size() + 1 < prototypes.counts.size()) {
    const auto best = std::ranges::max_element(leaves, {}, &Bisection::gain);
    const auto sides = std::move(best->sides);
    tree.emplace_back(sides[0].front(), sides[1].front());
    *best = bisect(prototypes, sides[0], random);
    leaves.push_back(bisect(prototypes, sides[1], random));
  }
  std::ranges::reverse(tree);
  return tree;
}

std::vector<std::int32_t> cut_tree(const GroupTree& tree, const Prototypes& prototypes, std::size_t groups) {
  Joining joining(prototypes, DoubleMatrix(prototypes.counts.size(), 0));
  std::vector<std::int32_t> numbers(prototypes.counts.size());
  std::vector<Index> at_cut;
  for (std::size_t count = numbers.size(); count > 0; --count) {
    for (Index one = 0; count == groups && one < numbers.size(); ++one) at_cut.push_back(joining.group_of(one));
    if (count == 1) break;
    Index larger = joining.group_of(tree[numbers.size() - count].first);
    Index smaller = joining.group_of(tree[numbers.size() - count].second);
    if (joining.count(larger) < joining.count(smaller)) std::swap(larger, smaller);
    numbers[smaller] = static_cast<std::int32_t>(count - 1);
    joining.join(larger, smaller);
  }
  return take(numbers, at_cut);
}

std::size_t automatic_count(const GroupTree& tree, const Prototypes& prototypes, bool on_ground, Report& report) {
  const std::size_t most = std::min(kMostAutomaticGroups, prototypes.counts.size());
  if (most == 1) return 1;
  const std::vector<Level> levels = levels_of(tree, prototypes);
  const double highest = std::ranges::max(std::span(levels).subspan(2, most - 1), {}, &Level::modularity).modularity;
  std::size_t by_links = 2;
  while (levels[by_links].modularity < highest - kModularityTolerance * std::abs(highest)) ++by_links;
  // Links among like rows alone would also cut a plain cloud to pieces. Those on the ground cut only what lies apart
  // there.
  const std::size_t by_gap = count_at_gap(levels, most);
  const bool at_gap = by_gap >= (on_ground ? by_links : 1);
  const std::size_t plain = at_gap ? by_gap : by_links;
  std::size_t count = plain;
  while (!at_gap && count < most && levels[count + 1].distinct) ++count;

  std::string why = at_gap
                        ? fmt::format("to join any two costs over {} times as much as any join within them", kClearGap)
                    : on_ground ? "that many hold together best on the ground"
                                : "that many best keep like rows together";
  if (count > plain) why += fmt::format(", once {} that lie apart from the rest are added", count - plain);
  report.notes.push_back(fmt::format("--classes auto chose {}, because {}.{}", count, why,
                                     at_gap ? "" : " No clear gap marks this number, so try others too."));
  Chart::Series modularity{"Modularity", {}, {}}, costs{"Cost", {}, {}};
  for (std::size_t groups = 2; groups <= most; ++groups) {
    modularity.x.push_back(static_cast<double>(groups));
    modularity.y.push_back(levels[groups].modularity);
    costs.y.push_back(levels[groups].cost / levels[2].cost);
  }
  costs.x = modularity.x;
  report.charts.push_back({"group_modularity",
                           "How well the groups hold together",
                           "Groups",
                           "Modularity",
                           {modularity},
                           "The share of the links between neighbours that stay within a group, less the share that "
                           "would by chance. The line marks the number that was chosen.",
                           static_cast<double>(count)});
  report.charts.push_back({"group_costs",
                           "What it costs to have one group fewer",
                           "Groups",
                           "Relative cost",
                           {costs},
                           "A steep fall after a number means that so many groups are clearly distinct.",
                           static_cast<double>(count),
                           false,
                           true});
  return count;
}

}  // namespace lowland
