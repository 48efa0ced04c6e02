#include "neighbors/kd_tree.hpp"

#include <limits>
#include <nanoflann.hpp>

#include "core/parallel.hpp"

namespace lowland {
namespace {

// The names of the members of these two are nanoflann's.
struct Points {
  const float* values;
  std::size_t rows;
  std::size_t cols;
  std::size_t kdtree_get_point_count() const { return rows; }
  float kdtree_get_pt(std::size_t row, std::size_t column) const { return values[row * cols + column]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

struct Results {
  using DistanceType = float;
  using IndexType = Index;
  std::span<Candidate> best;
  bool addPoint(float distance, Index index) const {
    if (candidate(distance, index) < best.back()) insert_candidate(best, candidate(distance, index));
    return true;
  }
  /// A little beyond the farthest, so that ties are offered too.
  float worstDist() const { return squared_distance_of(best.back()) * 1.00001F + std::numeric_limits<float>::min(); }
  bool full() const { return best.back() != kNoCandidate; }
  void sort() const {}
};

}  // namespace

struct KdTree::Tree {
  explicit Tree(Space of)
      : space(std::move(of)),
        points{space.rows().data(), space.size(), space.rows().cols()},
        index(static_cast<int>(points.cols), points, nanoflann::KDTreeSingleIndexAdaptorParams(16)) {}

  Space space;
  Points points;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Points>, Points> index;
};

KdTree::KdTree(Space space) : tree_(std::make_unique<Tree>(std::move(space))) {}
KdTree::~KdTree() = default;

void KdTree::search(const float* query, std::span<Candidate> best) const {
  std::ranges::fill(best, kNoCandidate);
  Results results{best};
  tree_->index.findNeighbors(results, query, {});
}

Neighbors KdTree::search(const Matrix& queries, std::size_t count) const {
  Neighbors found(queries.rows(), count);
  const auto search_block = [&](std::size_t begin, std::size_t end) {
    std::vector<Candidate> best(count);
    for (std::size_t q = begin; q < end; ++q) {
      search(queries[q], best);
      found.set(q, best.data());
    }
  };
  parallel_for(queries.rows(), 512, search_block, "finding neighbours");
  return found;
}

}  // namespace lowland
