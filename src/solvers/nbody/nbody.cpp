#include "solvers/nbody/nbody.hpp"

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "lowland/error.hpp"

namespace lowland {
namespace {

constexpr float kTreeAngle = 0.7F;
/// Up to so many points the exact sum is as fast as any other.
constexpr std::size_t kMostExactPoints = 1500;
constexpr std::size_t kMostGridSide = 2048;
constexpr std::size_t kMostLineNodes = 1 << 18;
/// The tree is faster than a grid with more nodes for each point than this.
constexpr double kMostNodesPerPoint = 12;
constexpr std::size_t kBlock = 64;
/// A sampled sum takes the rows within so many of a block one by one, and draws `kDraws` from the rest.
constexpr std::size_t kWindow = 64;
constexpr std::size_t kDraws = 256;

}  // namespace

NBody::NBody(Potential potential, std::size_t dims, Summation summation, std::uint64_t seed)
    : potential_(std::move(potential)), asked_(summation), seed_(seed) {
  if (summation == Summation::grid && (dims > 2 || potential_.grid_spacing() == 0)) {
    throw InputError("--repulsion grid needs one or two dimensions and a smooth repulsion; use auto");
  }
  if (summation == Summation::tree && dims > TreeSum::kMostDims) {
    throw InputError("--repulsion tree needs at most three dimensions; use auto");
  }
}

std::optional<Lattice> NBody::lattice_for(const Matrix& points) const {
  if (points.cols() > 2 || potential_.grid_spacing() == 0 || asked_ == Summation::tree) return std::nullopt;
  auto most = static_cast<double>(points.cols() == 1 ? kMostLineNodes : kMostGridSide);
  if (asked_ == Summation::automatic) {
    const double nodes = kMostNodesPerPoint * static_cast<double>(points.rows());
    most = std::min(most, points.cols() == 1 ? nodes : std::sqrt(nodes));
  }
  return lattice_around(points, potential_.grid_spacing(), static_cast<std::size_t>(most));
}

void NBody::sum_exactly(const Matrix& points, std::span<const float> charges) {
  Sources all(points.cols());
  all.add(points.data(), charges.data(), rows_.data(), rows_.size());
  parallel_for(rows_.size(), kBlock, [&](std::size_t begin, std::size_t end) {
    sum_pairs(potential_, all, points, {&rows_[begin], end - begin}, field_);
  });
}

/// Draws one row from each of `kDraws` runs of rows, to stand for its run. The estimate has no bias.
void NBody::sum_sample(const Matrix& points, std::span<const float> charges) {
  const std::size_t count = points.rows();
  const std::size_t draws = std::min(kDraws, count);
  seed_ = Random(seed_).bits();
  parallel_for(count, 4 * kBlock, [&](std::size_t begin, std::size_t end) {
    Sources sources(points.cols());
    Random random(seed_, begin);
    for (; begin < end; begin += kBlock) {
      const std::size_t low = begin - std::min(begin, kWindow);
      const std::size_t high = std::min(count, begin + kBlock + kWindow);
      sources.clear();
      sources.add(points[low], &charges[low], &rows_[low], high - low);
      for (std::size_t run = 0; run < draws; ++run) {
        const std::size_t first = count * run / draws;
        const std::size_t length = count * (run + 1) / draws - first;
        const std::size_t row = first + random.below(length);
        if (row < low || row >= high) sources.add(points[row], charges[row] * static_cast<float>(length), rows_[row]);
      }
      sum_pairs(potential_, sources, points, {&rows_[begin], std::min(kBlock, end - begin)}, field_);
    }
  });
}

const Field& NBody::sum(const Matrix& points, std::span<const float> charges) {
  if (rows_.empty()) {
    rows_ = first_indices(points.rows());
    field_ = {std::vector<float>(points.rows()), Matrix(points.rows(), points.cols())};
  }
  if (asked_ == Summation::exact || (asked_ == Summation::automatic && points.rows() <= kMostExactPoints)) {
    used_ = Summation::exact;
    sum_exactly(points, charges);
  } else if (asked_ == Summation::sampled || points.cols() > TreeSum::kMostDims) {
    used_ = Summation::sampled;
    sum_sample(points, charges);
  } else if (const std::optional<Lattice> lattice = lattice_for(points)) {
    used_ = Summation::grid;
    grid_.sum(potential_, points, charges, *lattice, field_);
  } else {
    used_ = Summation::tree;
    tree_.sum(potential_, points, charges, kTreeAngle, field_);
  }
  return field_;
}

}  // namespace lowland
