#pragma once

// The figures and the page of a class map.

#include <map>

#include "figures/pages/matches_section.hpp"
#include "figures/scenes/scene_stack.hpp"
#include "lowland/data.hpp"
#include "lowland/report.hpp"

namespace lowland::figures {

struct ClassView {
  Grid shown;  ///< Every few pixels of a scene; zero for other inputs.
  Labels on_ground;
  std::vector<float> confidence;
  Matrix coordinates;  ///< Of the rows that are shown on the map; empty if none are.
  Labels on_map;
  bool on_sphere = false;
};

struct ClassesPage {
  std::string html;
  std::map<std::string, std::string> pictures;  ///< The bytes of classes.png and map.png, by name.
};

/// Without a `view`, the page has no figures.
ClassesPage classes_page(const std::string& title, const Report& report, const RowSource& source,
                         const std::vector<StackedScene>& scenes, const ClassView* view,
                         const LibraryView* library = nullptr);

}  // namespace lowland::figures
