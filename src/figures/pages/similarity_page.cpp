#include "figures/pages/similarity_page.hpp"

#include <cmath>

#include "figures/canvas/text.hpp"
#include "figures/map_figure.hpp"
#include "figures/pages/report_page.hpp"
#include "figures/scenes/scene_figure.hpp"

namespace lowland::figures {
namespace {

constexpr std::size_t kMostSimilaritySide = 480;

/// The likest rows lie on top.
Coloring color_by_similarity(std::span<const float> values) {
  Coloring coloring = color_alike(values.size(), {});
  const ColorScale scale{0, 1, Ramp::field};
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (values[row] >= 0)
      coloring.rows[row] = {scale(values[row]), Shape::circle, static_cast<std::uint8_t>(255 * values[row])};
  }
  coloring.scale = scale;
  return coloring;
}

/// A large scene shows the highest value of each few pixels, so that a small find is not lost.
Drawing draw_similar_ground(const SimilarityView& view) {
  const auto [height, width] = view.ground.grid;
  const std::size_t side = (std::max(height, width) + kMostSimilaritySide - 1) / kMostSimilaritySide;
  const Grid shown{(height + side - 1) / side, (width + side - 1) / side};
  Matrix highest(shown.height * shown.width, 1, NAN);
  for (std::size_t row = 0; row < view.values.size(); ++row) {
    float& own = highest[row / width / side * shown.width + row % width / side][0];
    own = std::fmax(own, view.values[row]);
  }
  const Coloring coloring = color_by_similarity(highest.values());
  return draw_scene(scene_picture(coloring, highest, shown), view.ground, coloring, "Similarity on the ground");
}

}  // namespace

std::string similarity_page(const std::string& title, const Report& report, const SimilarityView* view) {
  std::vector<PageFigure> figures;
  const auto add = [&](const Drawing& drawing, const std::string& caption) {
    figures.push_back({data_url("image/png", to_png(drawing, 1.5)), "Similarity", caption, drawing.width});
  };
  if (view && view->ground.grid.width > 0)
    add(draw_similar_ground(*view), "From 0, nothing like it, to 1, the same. similarity.tif has the values.");
  if (view) {
    add(draw_map({view->coordinates, color_by_similarity(view->on_map), "Similarity on the map", "", view->on_sphere,
                  400, 2}),
        "It was measured in the data, so what is alike may lie in several parts of the map.");
  }
  const std::string heading = html_text("p", "brand", "Lowland similarity") + html_text("h1", "", title);
  return html_page(title + " · Lowland", html_element("header", "", heading) + page_opening(report, figures, {}));
}

}  // namespace lowland::figures
