#pragma once

// The grid of a scene, which may hold several one below another.

#include <string>
#include <vector>

#include "lowland/data.hpp"

namespace lowland::figures {

struct StackedScene {
  std::string name;
  Grid grid;
  std::size_t first_line = 0;
};

struct SceneStack {
  Grid grid;
  std::vector<StackedScene> scenes = {};  ///< Empty for one scene.
};

/// How many of an input's `rows` are its own, and do not just fill the gaps between and beside its `scenes`.
inline std::size_t own_rows(std::size_t rows, const std::vector<StackedScene>& scenes) {
  std::size_t pixels = 0;
  for (const StackedScene& scene : scenes) pixels += scene.grid.height * scene.grid.width;
  return scenes.empty() ? rows : pixels;
}

}  // namespace lowland::figures
