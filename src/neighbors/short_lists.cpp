#include "neighbors/short_lists.hpp"

#include "core/parallel.hpp"
#include "neighbors/kmeans.hpp"
#include "neighbors/search.hpp"

namespace lowland {
namespace {

/// Smaller cells have shorter lists, but every query measures its distance to every centre.
constexpr std::size_t kRowsPerListedCell = 96;
constexpr std::array<std::size_t, 9> kListLengths = {192, 256, 320, 384, 512, 640, 768, 1024, 1536};
/// A missed neighbour is replaced by one that is nearly as close, and a row is placed amid several.
constexpr double kListedShare = 0.85;
/// A region looks among this many times its share of the cells.
constexpr std::size_t kRegionOverlap = 3;
/// One row in so many has no vote, and measures the lists instead.
constexpr std::size_t kRowsPerProbe = 64;

/// Deals the rows out over the tiles, so that the likeliest of them do not meet in one.
Choices choices_among(const Matrix& rows, std::span<const Index> listed, const float* origin) {
  const std::size_t tiles = std::max(std::min(kShortListed, listed.size()), (listed.size() + 3) / Choices::kTile);
  Choices choices{std::vector(tiles * Choices::kTile, rows[listed[0]]),
                  {origin, origin + rows.cols()},
                  std::vector(tiles * Choices::kTile, Choices::kNowhere)};
  for (std::size_t rank = 0; rank < listed.size(); ++rank) {
    const std::size_t place = rank % tiles * Choices::kTile + rank / tiles;
    choices.rows[place] = rows[listed[rank]];
    choices.lengths[place] = squared_distance(rows[listed[rank]], origin, rows.cols());
  }
  return choices;
}

Choices all_of_them(const Matrix& centers) {
  const std::vector<double> mean = mean_row(centers);
  return choices_among(centers, first_indices(centers.rows()), std::vector<float>(mean.begin(), mean.end()).data());
}

Index row_at(const Choices& choices, Index place, const Matrix& rows) {
  const auto offset = static_cast<Index>(choices.rows[std::min<std::size_t>(place, choices.rows.size() - 1)] - rows[0]);
  return offset / static_cast<Index>(rows.cols());
}

/// The members, and then the rows that they vote for. A near neighbour gets more of a vote than a far one.
std::vector<Index> ranked_for(std::span<const Index> members, const Neighbors& nearest, std::vector<float>& votes) {
  std::vector<Index> ranked(members.begin(), members.end());
  for (const Index member : members) votes[member] = 1;
  for (const Index member : members) {
    if (member % kRowsPerProbe == 0 && member != members.front()) continue;
    for (std::size_t j = 0; j < nearest.count(); ++j) {
      const Index row = nearest.index[member][j];
      if (votes[row] == 0) ranked.push_back(row);
      votes[row] += 1.0F / static_cast<float>(kShortListed + j);
    }
  }
  std::vector<Candidate> order;
  for (const Index row : std::span(ranked).subspan(members.size())) order.push_back(candidate(1 / votes[row], row));
  std::ranges::sort(order);
  for (const Index row : ranked) votes[row] = 0;
  std::ranges::transform(order, ranked.begin() + std::ssize(members), index_of);
  return ranked;
}

/// For each neighbour of each probe, the least length at which its cell's list would hold it. Rising.
std::vector<std::size_t> lengths_needed(const Groups& cells, const std::vector<std::vector<Index>>& ranked,
                                        const Neighbors& nearest) {
  std::vector<std::size_t> needed;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    for (const Index member : cells[c]) {
      if (member % kRowsPerProbe != 0 || member == cells[c].front()) continue;
      for (const Index row : nearest.index.row(member).first(kShortListed)) {
        const auto rank = static_cast<std::size_t>(std::ranges::find(ranked[c], row) - ranked[c].begin());
        needed.push_back(rank < cells[c].size() ? 0 : rank < ranked[c].size() ? rank + 1 : SIZE_MAX);
      }
    }
  }
  std::ranges::sort(needed);
  return needed;
}

}  // namespace

bool ShortLists::suit(const Space& space) const {
  return !space.by_distances() && centers.cols() == space.rows().cols() && regions.cols() == centers.cols() &&
         centers.rows() == lengths.size() && std::ranges::min(lengths) >= kShortListed &&
         std::accumulate(lengths.begin(), lengths.end(), std::size_t{0}) == rows.size() &&
         std::ranges::max(rows) < space.size() && space.rows().size() <= UINT32_MAX;
}

CellFinder::CellFinder(const ShortLists& lists)
    : regions_(lists.regions), centers_(lists.centers), all_regions_(all_of_them(regions_)) {
  const std::size_t count = std::min(centers_.rows(), kRegionOverlap * (centers_.rows() / regions_.rows() + 1));
  for (std::size_t r = 0; r < regions_.rows(); ++r) {
    // In doubles and in order, so that the choice is the same on every processor.
    std::vector<double> squares(centers_.rows());
    for (std::size_t v = 0; v < centers_.size(); ++v)
      squares[v / centers_.cols()] += std::pow(double{centers_.data()[v] - regions_[r][v % centers_.cols()]}, 2);
    std::vector<Index> near = first_indices(squares.size());
    std::ranges::stable_sort(near, {}, [&](Index c) { return squares[c]; });
    cells_near_.push_back(choices_among(centers_, std::span(near).first(count), regions_[r]));
  }
}

Groups CellFinder::by_cell(const Matrix& queries) const {
  std::vector<Index> cell_of(queries.rows());
  parallel_for(queries.rows(), 2048, [&](std::size_t begin, std::size_t end) {
    std::vector<Index> found(end - begin);
    const std::vector<const float*> rows = row_pointers(queries, begin, end);
    choose_nearest(all_regions_, rows, found.data());
    for (Index& place : found) place = row_at(all_regions_, place, regions_);
    const Groups by_region(found, regions_.rows());
    for (std::size_t r = 0; r < by_region.size(); ++r) {
      choose_nearest(cells_near_[r], take(rows, by_region[r]), found.data());
      for (std::size_t i = 0; i < by_region[r].size(); ++i)
        cell_of[begin + by_region[r][i]] = row_at(cells_near_[r], found[i], centers_);
    }
  });
  return {cell_of, centers_.rows()};
}

ShortListSearch::ShortListSearch(Space space, const ShortLists& lists)
    : space_(std::move(space)), finder_(lists), lists_(lists.centers.rows()) {
  std::vector<std::size_t> starts(lists_.size());
  std::exclusive_scan(lists.lengths.begin(), lists.lengths.end(), starts.begin(), std::size_t{0});
  parallel_for(lists_.size(), 8, [&](std::size_t begin, std::size_t end) {
    for (std::size_t c = begin; c < end; ++c)
      lists_[c] = choices_among(space_.rows(), {&lists.rows[starts[c]], lists.lengths[c]}, lists.centers[c]);
  });
}

Neighbors ShortListSearch::nearest(const Matrix& queries) const {
  constexpr std::size_t kLargestGroup = 512;  // leaves work for all threads
  const Groups by_cell = finder_.by_cell(queries);
  std::vector<std::pair<std::size_t, std::span<const Index>>> groups;
  for (std::size_t c = 0; c < by_cell.size(); ++c) {
    for (std::size_t first = 0; first < by_cell[c].size(); first += kLargestGroup)
      groups.emplace_back(c, by_cell[c].subspan(first, std::min(kLargestGroup, by_cell[c].size() - first)));
  }
  const Matrix& rows = space_.rows();
  Neighbors found(queries.rows(), kShortListed);
  parallel_for(groups.size(), 1, [&](std::size_t g, std::size_t) {
    const auto [cell, group] = groups[g];
    IndexMatrix places(group.size(), kShortListed);
    choose_short_list(lists_[cell], row_pointers(queries, group), places.data());
    for (std::size_t q = 0; q < group.size(); ++q) {
      std::array<Candidate, kShortListed> best{};
      for (std::size_t j = 0; j < kShortListed; ++j) {
        const Index row = row_at(lists_[cell], places[q][j], rows);
        best[j] = candidate(squared_distance(queries[group[q]], rows[row], rows.cols()), row);
      }
      if (!std::ranges::is_sorted(best)) std::ranges::sort(best);
      found.set(group[q], best.data());
    }
  });
  return found;
}

std::optional<MeasuredLists> draw_up_short_lists(const Space& space, const Neighbors& nearest) {
  if (nearest.count() < kShortListed) return std::nullopt;
  const Matrix& rows = space.rows();
  ShortLists lists;
  lists.centers = kmeans(rows, rows.rows() / kRowsPerListedCell + 1, 16, 4, 0);
  lists.regions = kmeans(lists.centers, static_cast<std::size_t>(1.5 * std::sqrt(lists.centers.rows())), 64, 8, 0);
  const Groups cells = CellFinder(lists).by_cell(rows);
  std::vector<std::vector<Index>> ranked(cells.size());
  parallel_for(cells.size(), 32, [&](std::size_t begin, std::size_t end) {
    std::vector<float> votes(rows.rows());
    for (std::size_t c = begin; c < end; ++c) ranked[c] = ranked_for(cells[c], nearest, votes);
  });

  const std::vector<std::size_t> needed = lengths_needed(cells, ranked, nearest);
  const auto share_within = [&](std::size_t length) {
    return static_cast<double>(std::ranges::upper_bound(needed, length) - needed.begin()) /
           static_cast<double>(needed.size());
  };
  const auto length =
      std::ranges::find_if(kListLengths, [&](std::size_t n) { return share_within(n) >= kListedShare; });
  if (length == kListLengths.end()) return std::nullopt;

  MeasuredLists made{std::move(lists), share_within(*length)};
  for (Index c = 0; c < cells.size(); ++c) {
    if (cells[c].empty()) {  // a new row may still fall in it
      const Matrix center = take_rows(made.lists.centers, std::vector{c});
      const Neighbors closest = nearest_by_comparison(space, center, *length);
      ranked[c].assign(closest.index[0], closest.index[1]);
    }
    ranked[c].resize(std::min(ranked[c].size(), std::max(*length, cells[c].size())));
    made.lists.lengths.push_back(static_cast<Index>(ranked[c].size()));
    made.lists.rows.insert(made.lists.rows.end(), ranked[c].begin(), ranked[c].end());
  }
  if (!made.lists.suit(space)) return std::nullopt;
  const Neighbors own = ShortListSearch(space, made.lists).nearest(rows);
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (own.distance[i][0] > 0) return std::nullopt;
  }
  return made;
}

}  // namespace lowland
