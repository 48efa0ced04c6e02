#pragma once
// How much ground a pixel covers.

#include <vector>

#include "core/georeference.hpp"
#include "lowland/data.hpp"

namespace lowland::io {

/// In square metres, for each line. It is the area on the map's grid, unless that is in degrees or stretches the ground
/// by more than 2%, as Mercator's does. Empty without a transform and a CRS.
std::vector<double> pixel_areas(const Georeference& place, Grid grid);

}  // namespace lowland::io
