#include "derive/classes/groups/prototypes.hpp"

#include <array>
#include <cmath>

#include "core/parallel.hpp"
#include "core/statistics/ranks.hpp"
#include "neighbors/kmeans.hpp"

namespace lowland {
namespace {

constexpr int kLloydSteps = 6;
/// Centres are drawn this many at a time, between passes over the rows.
constexpr std::size_t kSeedBatch = 32;
/// One centre in this many goes to the farthest row.
constexpr std::size_t kFarthestEvery = 8;
/// Prototypes are apart from this many radii on. Within one cloud, each has another at one to two.
constexpr double kApartRadii = 3.5;
/// The weight of the links among like rows, beside 1 for those on the ground.
constexpr double kLikeLinks = 0.3;

/// Centres chosen among the rows, with each row's squared distance from the nearest.
class Seeds {
 public:
  explicit Seeds(const Matrix& rows) : rows_(rows), squares_(rows.rows(), HUGE_VALF) {}

  const std::vector<Index>& chosen() const { return chosen_; }
  void add(Index row) { chosen_.push_back(row); }

  /// Draws by the distances of the last pass, and rejects by how much the batch has cut them since, which gives the
  /// same chances as a pass for each centre. False if every row is a centre.
  bool draw(std::size_t count, Random& random) {
    catch_up();
    std::vector<double> sums(squares_.size());
    std::inclusive_scan(squares_.begin(), squares_.end(), sums.begin(), std::plus(), 0.0);
    if (sums.back() == 0) return false;
    for (std::size_t tries = 0; tries < 4 * kSeedBatch && chosen_.size() < counted_ + count; ++tries) {
      const Index row = std::ranges::upper_bound(sums, random.uniform() * sums.back()) - sums.begin();
      if (random.uniform() * squares_[row] < present_square(row)) add(row);
    }
    return true;
  }

  void add_farthest(std::size_t count) {
    catch_up();
    std::vector<Index> far = first_indices(squares_.size());
    const std::size_t kept = std::min<std::size_t>(far.size(), 2048);
    std::ranges::partial_sort(far, far.begin() + kept, {}, [&](Index i) { return std::pair(-squares_[i], i); });
    far.resize(kept);
    std::vector<float> squares = take(squares_, far);
    for (; count > 0; --count) {
      const auto farthest = std::ranges::max_element(squares);
      if (*farthest == 0) return;
      add(far[farthest - squares.begin()]);
      for (std::size_t i = 0; i < kept; ++i)
        squares[i] = std::min(squares[i], squared_distance(rows_[far[i]], rows_[chosen_.back()], rows_.cols()));
    }
  }

 private:
  float present_square(Index row) const {
    float square = squares_[row];
    for (std::size_t i = counted_; i < chosen_.size(); ++i)
      square = std::min(square, squared_distance(rows_[row], rows_[chosen_[i]], rows_.cols()));
    return square;
  }

  void catch_up() {
    if (counted_ == chosen_.size()) return;
    const PackedRows fresh(rows_, std::span(chosen_).subspan(counted_));
    parallel_for(rows_.rows(), 256, [&](std::size_t begin, std::size_t end) {
      Matrix found(end - begin, fresh.padded_rows());
      squared_distances(row_pointers(rows_, begin, end), fresh, found.data(), found.cols());
      for (std::size_t i = begin; i < end; ++i) {
        const std::span<const float> own(found[i - begin], fresh.rows());
        squares_[i] = std::min(squares_[i], own[place_of_least(own)]);
      }
    });
    counted_ = chosen_.size();
  }

  const Matrix& rows_;
  std::vector<float> squares_;
  std::vector<Index> chosen_;
  std::size_t counted_ = 0;  // centres that `squares_` knows of
};

struct NearCenters {
  std::array<Index, 3> centers;  // a centre is repeated if there are fewer
  float square;                  // from the first
};

std::vector<NearCenters> three_nearest(const Matrix& rows, const PackedRows& centers) {
  std::vector<NearCenters> near(rows.rows());
  parallel_for(rows.rows(), 32, [&](std::size_t begin, std::size_t end) {
    Matrix found(end - begin, centers.padded_rows());
    squared_distances(row_pointers(rows, begin, end), centers, found.data(), found.cols());
    for (std::size_t i = begin; i < end; ++i) {
      const std::span<float> own(found[i - begin], centers.rows());
      near[i].square = own[place_of_least(own)];
      for (Index& center : near[i].centers) own[center = place_of_least(own)] = HUGE_VALF;
    }
  });
  return near;
}

/// A prototype of few rows has no radius to speak of, and is given half the usual distance between neighbours.
BasicMatrix<std::uint8_t> apart_prototypes(const Matrix& centers, std::vector<double> squared_radii) {
  const std::size_t count = centers.rows();
  Matrix squares(count, count, HUGE_VALF);
  std::vector<float> spacing(count);
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b < count; ++b) {
      if (a != b) squares[a][b] = squared_distance(centers[a], centers[b], centers.cols());
    }
    spacing[a] = std::ranges::min(squares.row(a));
  }
  const double least = median_of(std::move(spacing)) / 2.0;
  for (double& square : squared_radii) square = std::max(square, least);
  BasicMatrix<std::uint8_t> apart(count, count);
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b < count; ++b)
      apart[a][b] = a != b && squares[a][b] > kApartRadii * kApartRadii * std::max(squared_radii[a], squared_radii[b]);
  }
  return apart;
}

}  // namespace

Matrix prototype_centers(const Matrix& rows, std::size_t count, std::uint64_t seed) {
  Random random(seed);
  Seeds seeds(rows);
  seeds.add(static_cast<Index>(random.below(rows.rows())));
  const std::size_t drawn = count - count / kFarthestEvery;
  while (seeds.chosen().size() < drawn && seeds.draw(std::min(kSeedBatch, drawn - seeds.chosen().size()), random)) {
  }
  seeds.add_farthest(count - seeds.chosen().size());
  Matrix centers = take_rows(rows, seeds.chosen());
  for (int step = 0; step < kLloydSteps; ++step) {
    report_progress("finding groups", static_cast<double>(step) / kLloydSteps);
    const Groups members(nearest_centers(rows, PackedRows(centers)), centers.rows());
    parallel_for(members.size(), 8, [&](std::size_t begin, std::size_t end) {
      for (std::size_t c = begin; c < end; ++c) {
        if (!members[c].empty()) std::ranges::copy(mean_row(take_rows(rows, members[c])), centers[c]);
      }
    });
  }
  std::vector<Index> used = nearest_centers(rows, PackedRows(centers));
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  return take_rows(centers, used);
}

Prototypes link_prototypes(const Matrix& centers, const Matrix& rows, const Matrix& nearby,
                           std::span<const RowPair> on_ground) {
  const std::size_t count = centers.rows();
  const PackedRows packed(centers);
  const std::vector<NearCenters> near = three_nearest(rows, packed);
  Prototypes found{centers, std::vector<double>(count), DoubleMatrix(count, count), {}};
  std::vector<double> squared_radii(count);
  for (const auto& [three, square] : near) {
    ++found.counts[three[0]];
    squared_radii[three[0]] += square;
    found.farthest = std::max(found.farthest, square);
  }
  for (std::size_t c = 0; c < count; ++c) squared_radii[c] /= found.counts[c];
  found.apart = apart_prototypes(centers, squared_radii);

  const auto link = [&](Index a, Index b, double weight) {
    if (found.apart[a][b]) b = a;
    found.links[a][b] += weight / 2;
    found.links[b][a] += weight / 2;
  };
  const double like_share = on_ground.empty() ? 1 : kLikeLinks / (1 + kLikeLinks);
  const double each = like_share / static_cast<double>(near.size());
  for (const auto& [three, square] : near) {
    link(three[0], three[1], each * 2 / 3);
    link(three[0], three[2], each / 3);
  }
  const std::vector<Index> of_nearby = nearest_centers(nearby, packed);
  for (const auto& [row, other] : on_ground)
    link(near[row].centers[0], of_nearby[other], (1 - like_share) / static_cast<double>(on_ground.size()));
  return found;
}

}  // namespace lowland
