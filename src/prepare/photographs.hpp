// Whether a collection of images can be compared pixel by pixel.
#pragma once

#include "lowland/data.hpp"
#include "lowland/report.hpp"

namespace lowland {

/// The steps for images that would otherwise be compared by pixel, as --prepare would name them: texture for colour
/// photographs if `may_choose`, and otherwise none. The report is told if texture would suit them.
std::string steps_for_images(const RowSource& images, bool may_choose, Report& report);

}  // namespace lowland
