#pragma once

// Chooses and writes the figures and the page of a run.

#include <filesystem>
#include <string>
#include <vector>

#include "figures/run_account.hpp"
#include "figures/scenes/scene_stack.hpp"
#include "lowland/data.hpp"
#include "lowland/matrix.hpp"
#include "lowland/report.hpp"

namespace lowland::figures {

struct TableView;

/// Everything that the figures of one run are drawn from.
struct RunView {
  std::string title;  ///< The input's name.
  const Report& report;
  const Matrix& coordinates;  ///< A row per input row; NaN where the row was left out.
  const RowSource& source;    ///< The schema, the grid, and the pictures for thumbnails.
  const Labels& labels;
  const std::vector<std::string>& row_names;      ///< Empty, or one per row.
  bool on_sphere = false;                         ///< The coordinates are 3-D and lie on the unit sphere.
  const Matrix* fitted = nullptr;                 ///< When given, these coordinates alone set the false colours,
  std::span<const float> fitted_brightness = {};  ///< whose lightness follows this value of each fitted row.
  const RunAccount* account = nullptr;
  const TableView* table = nullptr;
  std::vector<StackedScene> scenes = {};  ///< Empty unless there are several.
};

/// Writes map.png, map.svg and report.html, false-color.png for scenes, mosaic.png for images, and the report's
/// other figures in figures/.
void write_run_figures(const RunView& run, const std::filesystem::path& folder);

/// Writes report.html without figures.
void write_plain_report(const RunView& run, const std::filesystem::path& folder);

/// Writes map.png with the placed rows over the fitted ones and, for scenes, false-color.png. Its colours depend on
/// `fitted_coordinates` alone, so that tiles placed one by one have no seams.
void write_placed_figures(const RunView& placed, const Matrix& fitted_coordinates, const std::filesystem::path& folder);

}  // namespace lowland::figures
