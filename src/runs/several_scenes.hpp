#pragma once

// What works on the ground must not take several scenes for one.

#include "figures/scenes/scene_stack.hpp"
#include "io/input.hpp"
#include "lowland/report.hpp"

namespace lowland::runs {

/// Such a kernel would part the scenes by where they happen to lie on the input's grid.
void refuse_spatial_kernel_over_scenes(const io::Input& input, const std::string& method, const Settings& settings);

/// Two dates of one place put the same ground on both sides of a split by blocks.
void warn_of_shared_ground(const io::Input& input, Report& report);

/// Empty unless the input has several.
std::vector<figures::StackedScene> stacked_scenes(const io::Input& input);

/// To a fit, the empty pixels between and beside the scenes look like any that are missing. This takes them off the
/// counts of what was left out.
void discount_padding(const io::Input& input, Report& report);

}  // namespace lowland::runs
