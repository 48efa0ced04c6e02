#pragma once

// Figures of a scene as it lies on the ground.

#include <array>
#include <string>
#include <string_view>

#include "figures/canvas/drawing.hpp"
#include "figures/coloring.hpp"
#include "figures/scenes/scene_stack.hpp"

namespace lowland::figures {

/// The rows' colours on the scene's grid. Pixels that the map left out are transparent.
Picture scene_picture(const Coloring& coloring, const Matrix& coordinates, Grid grid);

/// The scene on axes of pixels, with the key to its colours. The picture may be coarser than the grid.
/// Several scenes are set side by side under their names. The `marked` pixels are numbered from 1.
Drawing draw_scene(const Picture& picture, const SceneStack& stack, const Coloring& coloring, std::string_view title,
                   std::span<const std::size_t> marked = {});

/// The bands that `make_composite` shows as red, green and blue.
std::array<std::size_t, 3> composite_bands(const RowSource& scene);

struct Composite {
  Picture picture;  ///< Of a large scene, only every few lines and columns.
  std::string bands;
};

/// Three of the scene's own bands as red, green and blue: natural colour if it has those wavelengths.
Composite make_composite(const RowSource& scene, std::size_t most_side);

/// The `most_side` that suits a figure. Several scenes get more lines, since they are drawn side by side.
std::size_t figure_side(const std::vector<StackedScene>& scenes);

}  // namespace lowland::figures
