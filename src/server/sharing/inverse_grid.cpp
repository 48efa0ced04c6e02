#include "server/sharing/inverse_grid.hpp"

#include "server/pictures.hpp"
#include "server/state/session.hpp"

namespace lowland::server {
namespace {

/// These add about 8 MB to the file.
constexpr double kMostSheetValues = 1.5e6;
constexpr double kMostSheetSide = 100;
constexpr std::size_t kMostAnchors = 2000;

std::vector<float> steps_along(const Matrix& anchors, std::size_t axis, std::size_t count) {
  const Matrix axes = transposed(anchors);
  std::vector<float> values(axes[axis], axes[axis + 1]), steps;
  std::ranges::sort(values);
  const float low = values[values.size() / 500], span = values[values.size() - 1 - values.size() / 500] - low;
  for (std::size_t i = 0; i < count; ++i)
    steps.push_back(low + span * (1.3F * static_cast<float>(i) / static_cast<float>(count - 1) - 0.15F));
  return steps;
}

/// Further coordinates are those of the nearest row, as they are for a click on the page.
Matrix grid_over(const Matrix& map, std::size_t side) {
  const Matrix anchors = take_rows(map, random_rows(kMostAnchors, map.rows(), 0));
  const bool flat = map.cols() > 1;
  const std::vector<float> across = steps_along(anchors, 0, flat ? side : side * side);
  const std::vector<float> up = flat ? steps_along(anchors, 1, side) : std::vector<float>();
  Matrix positions(side * side, map.cols());
  for (std::size_t i = 0; i < positions.rows(); ++i) {
    const float x = across[i % across.size()], y = flat ? up[i / side] : 0;
    if (map.cols() > 2) {
      const auto gap = [&](Index row) { return std::hypot(anchors[row][0] - x, anchors[row][1] - y); };
      std::ranges::copy(anchors.row(std::ranges::min(first_indices(anchors.rows()), {}, gap)), positions[i]);
    }
    positions[i][0] = x;
    if (flat) positions[i][1] = y;
  }
  return positions;
}

}  // namespace

std::string inverse_grid(const View& view, const Control& control) {
  const Dataset& data = *view.data;
  const std::size_t columns = data.has_pictures() ? 0 : data.schema().columns;
  const Grid small = data.has_pictures() ? picture_size(data.schema(), kThumbnailSide) : Grid();
  const double most = kMostSheetValues / static_cast<double>(columns + small.height * small.width);
  const auto side = static_cast<std::size_t>(std::clamp(std::sqrt(most), 2.0, kMostSheetSide));
  const Matrix positions = grid_over(fitted_coordinates(view.model), side);
  Matrix answers(positions.rows(), 2 + columns);
  std::string pictures;
  std::array<std::uint32_t, 2> counts{static_cast<std::uint32_t>(positions.rows()), 0};
  const std::size_t step = std::max<std::size_t>(1, (1 << 22) / data.schema().columns);
  for (std::size_t first = 0; first < side * side; first += step) {
    std::vector<std::size_t> places(std::min(step, side * side - first));
    std::iota(places.begin(), places.end(), first);
    const Inversion some = invert(view, take_rows(positions, places), {}, control);
    counts[1] = parse_count(to_text(some.used.at("neighbors"))).value_or(0);
    for (std::size_t i = 0; i < places.size(); ++i) {
      float* const answer = answers[first + i];
      answer[0] = static_cast<float>(some.distances[i]);
      answer[1] = static_cast<float>(some.remoteness[i]);
      std::copy_n(some.rows[i], columns, answer + 2);
      if (data.has_pictures()) pictures += bytes_of(data.album().picture_of(some.rows.row(i), kThumbnailSide));
    }
  }
  return bytes_of(counts) + bytes_of(positions) + bytes_of(answers) + pictures;
}

}  // namespace lowland::server
