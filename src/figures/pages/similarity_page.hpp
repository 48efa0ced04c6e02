#pragma once

// The page that shows how like some examples every row is.

#include "figures/scenes/scene_stack.hpp"
#include "lowland/report.hpp"

namespace lowland::figures {

struct SimilarityView {
  SceneStack ground;  ///< Its grid is zero unless the input is a scene.
  std::span<const float> values;
  Matrix coordinates;  ///< Of the rows that are shown on the map.
  std::vector<float> on_map;
  bool on_sphere = false;
};

/// Without a `view`, the page has no figures.
std::string similarity_page(const std::string& title, const Report& report, const SimilarityView* view);

}  // namespace lowland::figures
