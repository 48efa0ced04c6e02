#include "figures/maps/crowd.hpp"

#include <array>
#include <utility>

#include "core/rows.hpp"
#include "figures/extent.hpp"

namespace lowland::figures {
namespace {

/// With the 64 layers in use, these fill the frame of a map a few times over.
constexpr std::size_t kRowsPerLayer = 1500;
constexpr std::size_t kBackgroundRows = 30'000;
/// Spots along each axis of the bulk. One is about as large as a marker.
constexpr std::size_t kSpots = 320;

}  // namespace

std::vector<std::size_t> visible_rows(const Matrix& coordinates, const Coloring& coloring) {
  std::vector<std::size_t> some;
  for (std::size_t row = 0; row < coordinates.rows(); row += coordinates.rows() >> 15 | 1) some.push_back(row);
  const std::size_t second = std::min<std::size_t>(coordinates.cols(), 2) - 1;
  const std::vector<Interval> bulk = bulk_extent(take_rows(coordinates, some), second + 1);
  const std::array scales = {kSpots / bulk[0].length(), kSpots / bulk[second].length()};

  std::array<std::size_t, 256> strides{}, waits{};
  for (const Coloring::Style& style : coloring.rows) ++strides[style.layer];
  for (std::size_t layer = 0; layer < strides.size(); ++layer)
    strides[layer] /= layer == 0 ? kBackgroundRows : kRowsPerLayer;
  std::vector<std::uint8_t> taken(kSpots * kSpots);
  std::vector<std::size_t> shown;
  for (std::size_t row = 0; row < coordinates.rows(); ++row) {
    if (!is_mapped(coordinates, row)) continue;
    const double x = (coordinates[row][0] - bulk[0].low) * scales[0];
    const double y = (coordinates[row][second] - bulk[second].low) * scales[1];
    const bool inside = x >= 0 && x < kSpots && y >= 0 && y < kSpots;
    const std::size_t layer = coloring.rows[row].layer;
    const bool due = waits[layer]-- == 0;
    if (due) waits[layer] = strides[layer];
    const bool alone = !inside || !std::exchange(taken[static_cast<int>(y) * kSpots + static_cast<int>(x)], 1);
    if (due || alone) shown.push_back(row);
  }
  return shown;
}

}  // namespace lowland::figures
