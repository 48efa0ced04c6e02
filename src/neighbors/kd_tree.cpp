#include "neighbors/kd_tree.hpp"

#include <limits>
#include <nanoflann.hpp>
#include <numeric>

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

/// From this many neighbours on, keeping a list sorted costs more than the walk through the tree.
constexpr std::size_t kLongList = 32;

/// Gathers what lies within a guessed distance, and sorts it once.
class Ball {
 public:
  using DistanceType = float;
  using IndexType = Index;

  /// On a plane the guessed ball holds about 1.5 times `count`, so this leaves room for twice as many as expected.
  explicit Ball(std::size_t count) : found_(3 * count), sorted_(found_.size()), starts_(found_.size() + 2) {}

  void open(float squared_radius) {
    squared_radius_ = squared_radius;
    size_ = 0;
  }
  bool addPoint(float distance, Index index) {
    found_[size_++] = candidate(distance, index);
    return !full();
  }
  float worstDist() const { return squared_radius_; }
  bool full() const { return size_ == found_.size(); }
  void sort() const {}

  /// False if the guess was too small or much too large.
  bool take_nearest(std::span<Candidate> best) {
    if (size_ < best.size() || full()) return false;
    sort_roughly();
    for (std::size_t i = 1; i < size_; ++i) insert_candidate({sorted_.data(), i + 1}, sorted_[i]);
    std::copy_n(sorted_.begin(), best.size(), best.begin());
    return Results{best}.worstDist() < squared_radius_;
  }

 private:
  /// Into rings of equal area.
  void sort_roughly() {
    const auto ring = [scale = static_cast<double>(found_.size()) / squared_radius_](Candidate one) {
      return static_cast<Index>(squared_distance_of(one) * scale);
    };
    std::ranges::fill(starts_, 0);
    for (std::size_t i = 0; i < size_; ++i) ++starts_[ring(found_[i]) + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (std::size_t i = 0; i < size_; ++i) sorted_[starts_[ring(found_[i])]++] = found_[i];
  }

  std::vector<Candidate> found_;
  std::vector<Candidate> sorted_;
  std::vector<Index> starts_;
  float squared_radius_ = 0;
  std::size_t size_ = 0;
};

/// Cell by cell of a coarse grid. Queries that follow each other then walk the same branches, which the processor has
/// in its cache and can predict.
std::vector<Index> by_neighborhood(const Matrix& queries) {
  if (queries.rows() < 4096) return first_indices(queries.rows());
  const auto side = static_cast<Index>(std::pow(queries.rows(), 1.0 / static_cast<double>(queries.cols())));
  std::vector<Index> cell_of(queries.rows());
  std::size_t cells = 1;
  for (std::size_t c = 0; c < queries.cols(); ++c, cells *= side) {
    float low = INFINITY, high = -INFINITY;
    for (std::size_t q = 0; q < queries.rows(); ++q) {
      low = std::min(low, queries[q][c]);
      high = std::max(high, queries[q][c]);
    }
    const double scale = (side - 0.5) / (double{high} - low + 1e-300);
    for (std::size_t q = 0; q < queries.rows(); ++q) {
      const double place = (double{queries[q][c]} - low) * scale;
      cell_of[q] = cell_of[q] * side + (place < side ? static_cast<Index>(place) : 0);
    }
  }
  return Groups(cell_of, cells).members();
}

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
  const std::vector<Index> order = by_neighborhood(queries);
  const auto search_block = [&](std::size_t begin, std::size_t end) {
    std::vector<Candidate> best(count);
    Ball ball(count);
    for (std::size_t place = begin; place < end; ++place) {
      const Index q = order[place];
      // The guess comes from the query before. It changes the time, never the answer.
      ball.open(place > begin ? 1.5F * squared_distance_of(best.back()) : 0);
      if (count >= kLongList && ball.worstDist() > 0) tree_->index.findNeighbors(ball, queries[q], {});
      if (!ball.take_nearest(best)) search(queries[q], best);
      found.set(q, best.data());
    }
  };
  parallel_for(queries.rows(), 512, search_block, "finding neighbours");
  return found;
}

}  // namespace lowland
