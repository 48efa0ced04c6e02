#pragma once

// The figure of a map: its rows as markers or pictures, with their key.

#include <algorithm>
#include <span>
#include <string>

#include "figures/canvas/drawing.hpp"
#include "figures/coloring.hpp"
#include "lowland/matrix.hpp"

namespace lowland::figures {

class Album;

struct MapFigure {
  const Matrix& coordinates;  ///< At least one column; NaN rows are not drawn.
  const Coloring& coloring;
  std::string title = {};
  std::string subtitle = {};
  bool on_sphere = false;
  double size = 560;                        ///< About the height of the frame.
  std::size_t most_axes = 4;                ///< Every pair of the axes shown gets a panel.
  const Matrix* backdrop = nullptr;         ///< Other rows of the same map, drawn in grey underneath.
  std::span<const std::string> names = {};  ///< Written beside the points when there are few.
  const Album* album = nullptr;             ///< Pictures to show beside the points.
  const Matrix* landmarks = nullptr;        ///< Places on the map that are tagged,
  std::vector<std::string> tags = {};       ///< each with this text.

  bool is_globe() const { return on_sphere && coordinates.cols() == 3; }
  std::size_t axes_shown() const { return is_globe() ? 3 : std::min(coordinates.cols(), most_axes); }
};

/// Pass the result to `to_png` or `to_svg`.
Drawing draw_map(const MapFigure& map);

/// The map cut into cells, each filled with the picture nearest to its centre, as in figure 3 of Lee, Archambeau
/// and Verleysen's comparison of LLE and Isotop. Needs `map.album`.
Drawing draw_mosaic(const MapFigure& map);

}  // namespace lowland::figures
