#include "neighbors/search.hpp"

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "neighbors/cell_index.hpp"
#include "neighbors/grid_index.hpp"
#include "neighbors/kd_tree.hpp"

namespace lowland {
namespace {

/// A k-d tree prunes by one column at a time, so it visits ever more leaves as columns are added.
constexpr std::size_t kMostTreeColumns = 4;
/// Rows² × columns up to which an exact search takes well under a second.
constexpr double kExactWork = 1e11;
/// Of an approximate search. The last few neighbours cost the most to find, and those missed are replaced by rows that
/// are nearly as close.
constexpr double kWantedRecall = 0.98;

/// The share of each row of `truth`, less its first (the query itself), that the same row of `found` holds.
double recall(const IndexMatrix& found, const IndexMatrix& truth) {
  std::size_t hits = 0;
  for (std::size_t q = 0; q < truth.rows(); ++q) {
    for (const Index neighbor : truth.row(q).subspan(1)) hits += std::ranges::count(found.row(q), neighbor);
  }
  return static_cast<double>(hits) / static_cast<double>(truth.rows() * (truth.cols() - 1));
}

/// Tries ever longer reaches on a sample against the exact answer. The sample asks for 16 neighbours, about what the
/// graph methods use; the recall of the real search is measured again and reported.
float least_sufficient_reach(const CellIndex& cells, const Matrix& rows, std::initializer_list<float> reaches,
                             float otherwise) {
  const std::size_t count = std::min<std::size_t>(16, rows.rows());
  const Matrix probes = take_rows(rows, cells.probe_rows(1));
  const Neighbors truth = cells.search(probes, count, 1);
  for (const float reach : reaches) {
    if (recall(cells.search(probes, count, reach).index, truth.index) >= kWantedRecall) return reach;
  }
  return otherwise;
}

}  // namespace

NeighborSearch::NeighborSearch(Space space, Accuracy accuracy) : space_(std::move(space)) {
  const Matrix& rows = space_.rows();
  if (space_.by_distances()) return;
  if (rows.cols() <= kMostTreeColumns) {
    tree_ = std::make_unique<KdTree>(space_);
    return;
  }
  if (accuracy == Accuracy::exact_by_grid) {
    grid_ = std::make_unique<GridIndex>(space_);
    return;
  }
  cells_ = std::make_unique<CellIndex>(space_);
  const bool large = static_cast<double>(rows.rows()) * static_cast<double>(rows.size()) > kExactWork;
  if (rows.rows() > 1 && (accuracy == Accuracy::approximate || (accuracy == Accuracy::automatic && large))) {
    reach_ = least_sufficient_reach(*cells_, rows, {0.1F, 0.14F, 0.18F, 0.23F, 0.3F, 0.4F, 0.55F}, 1);
  }
}

NeighborSearch::~NeighborSearch() = default;

Neighbors NeighborSearch::nearest(const Matrix& queries, std::size_t count) const {
  return nearest_within(queries, count, reach_);
}

Neighbors NeighborSearch::nearest_within(const Matrix& queries, std::size_t count, float reach) const {
  count = std::min(count, space_.size());
  if (count == 0) return {queries.rows(), 0};
  require_memory(40.0 * static_cast<double>(queries.rows()) * static_cast<double>(count), "the neighbour graph",
                 "ask for fewer neighbours, a smaller radius or fewer --fit-rows");
  if (tree_) return tree_->search(queries, count);
  if (grid_) return grid_->search(queries, count);
  return cells_ ? cells_->search(queries, count, reach) : nearest_by_comparison(space_, queries, count);
}

Neighbors NeighborSearch::nearest_others(std::size_t count) const {
  // Stored models place their rows by the coarse steps of `reach_`, so only this search tries finer ones.
  const float reach =
      exact() ? 1
              : least_sufficient_reach(*cells_, space_.rows(), {0.6F * reach_, 0.73F * reach_, 0.86F * reach_}, reach_);
  const Neighbors all = nearest_within(space_.rows(), count + 1, reach);
  Neighbors others(all.size(), all.count() - 1);
  parallel_for(all.size(), 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      for (std::size_t from = 0, to = 0; to < others.count(); ++from) {
        if (all.index[i][from] == i) continue;
        others.index[i][to] = all.index[i][from];
        others.distance[i][to++] = all.distance[i][from];
      }
    }
  });
  return others;
}

double NeighborSearch::sampled_recall(const Neighbors& found) const {
  if (exact() || found.count() == 0) return 1;
  const std::vector<Index> probes = cells_->probe_rows(2);  // not the rows that the reach was set on
  const Neighbors truth = cells_->search(take_rows(space_.rows(), probes), found.count() + 1, 1);
  return recall(take_rows(found.index, probes), truth.index);
}

Neighbors nearest_by_comparison(const Space& space, const Matrix& queries, std::size_t count) {
  Neighbors found(queries.rows(), count);
  parallel_for(queries.rows(), 16, [&](std::size_t begin, std::size_t end) {
    std::vector<Candidate> all(space.size());
    for (std::size_t q = begin; q < end; ++q) {
      for (Index i = 0; i < all.size(); ++i) all[i] = candidate(space.squared_distance(queries[q], i), i);
      std::partial_sort(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(count), all.end());
      found.set(q, all.data());
    }
  });
  return found;
}

}  // namespace lowland
