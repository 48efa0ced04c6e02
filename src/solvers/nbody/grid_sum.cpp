#include "solvers/nbody/grid_sum.hpp"

#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/parallel.hpp"
#include "solvers/nbody/splines.hpp"

namespace lowland {
namespace {

/// A spline reaches two nodes to either side, and one more allows for rounding.
constexpr double kMarginNodes = 5;
constexpr std::size_t kPointsPerRun = 2048;

/// The next size of 4, 5 or 6 times a power of two: FFTs like them, and a growing map needs few new plans.
std::size_t transform_size(std::size_t least) {
  const std::size_t quarter = std::bit_floor(least) / 4;
  const std::size_t quarters = (least + quarter - 1) / quarter;
  return (quarters == 7 ? 8 : quarters) * quarter;
}

std::pair<float, float> range_of(const Matrix& points, std::size_t column) {
  using Four = float __attribute__((vector_size(16)));
  const std::size_t last = points.rows() - 1;
  Four low = Four{} + points[0][column];
  Four high = low;
  for (std::size_t i = 0; i <= last; i += 4) {
    const auto at = [&](std::size_t row) { return points[std::min(row, last)][column]; };
    const Four values = {at(i), at(i + 1), at(i + 2), at(i + 3)};
    low = values < low ? values : low;
    high = values > high ? values : high;
  }
  return {std::min({low[0], low[1], low[2], low[3]}), std::max({high[0], high[1], high[2], high[3]})};
}

}  // namespace

std::optional<Lattice> lattice_around(const Matrix& points, double widest_spacing, std::size_t most_nodes) {
  Lattice lattice;
  double span = 1e-6 * widest_spacing;
  for (std::size_t d = 0; d < points.cols(); ++d) {
    const auto [low, high] = range_of(points, d);
    lattice.corner[d] = low;
    span = std::max({span, static_cast<double>(high - low), 1e-3 * std::abs(low)});  // nodes must differ as floats
  }
  const double needed = span / widest_spacing + kMarginNodes;
  if (!(needed <= static_cast<double>(most_nodes))) return std::nullopt;
  // A grid of the least size costs little beside the points, and follows a small map more finely.
  lattice.nodes = transform_size(std::max<std::size_t>(points.cols() == 1 ? 1024 : 64, std::ceil(needed)));
  // Spare nodes go to a finer spacing, in steps of √2 so that the kernel's spectrum is seldom made anew.
  const double room = widest_spacing * (static_cast<double>(lattice.nodes) - kMarginNodes) / span;
  lattice.spacing = static_cast<float>(widest_spacing / std::exp2(std::floor(2 * std::log2(std::max(1.0, room))) / 2));
  for (float& low : lattice.corner) low -= 1.5F * lattice.spacing;
  return lattice;
}

void GridSum::set_kernel(const Potential& potential, std::size_t dims) {
  const std::size_t nodes = lattice_.nodes;
  const double cell = std::pow(lattice_.spacing, 2);
  // Over a tiny map the potential is nearly constant, and single precision would lose the rest of it.
  const double far = potential(cell * static_cast<double>(nodes * nodes));
  level_ = far > potential(0) / 2 ? potential(0) : 0;
  Matrix kernel(dims == 1 ? 1 : nodes + 1, nodes + 1);
  parallel_for(kernel.rows(), 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) {
      for (std::size_t x = 0; x <= nodes; ++x) {
        const double value = potential(cell * static_cast<double>(x * x + y * y)) - level_;
        kernel[y][x] = std::abs(value) < 1e-30 ? 0 : static_cast<float>(value);
      }
    }
  });
  // Undoes the blur of the splines, once for spreading and once for reading. A cubic B-spline is ⅙, ⅔, ⅙ at the nodes,
  // whose spectrum is (2 + cos ω) / 3.
  std::vector<float> sharpening(nodes + 1);
  for (std::size_t k = 0; k <= nodes; ++k) {
    const double blur = (2 + std::cos(std::numbers::pi * static_cast<double>(k) / static_cast<double>(nodes))) / 3;
    sharpening[k] = static_cast<float>(1 / (blur * blur));
  }
  convolution_->set_kernel(std::move(kernel), sharpening);
}

void GridSum::sum(const Potential& potential, const Matrix& points, std::span<const float> charges,
                  const Lattice& lattice, Field& field) {
  const std::size_t dims = points.cols();
  const Lattice before = std::exchange(lattice_, lattice);
  if (lattice.nodes != before.nodes) {
    convolution_ = Convolution::make(dims, lattice.nodes);
    // Each share of the points has a grid of its own. Their number follows the sizes alone, never the threads.
    const Matrix blank(dims == 1 ? 1 : lattice.nodes, lattice.nodes);
    grids_.assign(std::bit_floor(std::clamp<std::size_t>(8 * points.rows() / (blank.size() + 16384), 1, 8)), blank);
  }
  if (lattice.nodes != before.nodes || lattice.spacing != before.spacing) set_kernel(potential, dims);

  parallel_for(grids_.size(), 1, [&](std::size_t share, std::size_t) {
    std::ranges::fill(grids_[share].values(), 0.0F);
    const auto first_of = [&](std::size_t part) { return points.rows() * part / grids_.size(); };
    spread_charges(points, charges, lattice, first_of(share), first_of(share + 1), grids_[share].data());
  });
  Matrix& grid = grids_.front();
  parallel_for(grid.size(), 32768, [&](std::size_t begin, std::size_t end) {
    for (std::size_t share = 1; share < grids_.size(); ++share) {
      for (std::size_t node = begin; node < end; ++node) grid.data()[node] += grids_[share].data()[node];
    }
  });
  convolution_->apply(grid);

  const auto constant = static_cast<float>(level_ == 0 ? 0 : level_ * std::reduce(charges.begin(), charges.end(), 0.0));
  // The grid lets each point act on itself too.
  const auto own = static_cast<float>(potential(0));
  parallel_for(points.rows(), kPointsPerRun, [&](std::size_t begin, std::size_t end) {
    read_field(points, grid.data(), lattice, begin, end, field);
    for (std::size_t i = begin; i < end; ++i)
      field.potential[i] = std::max(0.0F, field.potential[i] + constant - own * charges[i]);
  });
}

}  // namespace lowland
