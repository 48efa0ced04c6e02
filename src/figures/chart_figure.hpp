#pragma once

// Draws the charts of a report.

#include "figures/canvas/drawing.hpp"
#include "lowland/report.hpp"

namespace lowland::figures {

/// Values that are not finite, or not positive on a logarithmic axis, leave a gap. A `compact` chart is smaller, and
/// has its legend below it.
Drawing draw_chart(const Chart& chart, bool compact = false);

}  // namespace lowland::figures
