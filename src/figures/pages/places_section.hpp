#pragma once

// The strangest places of a run, on its page.

#include "figures/pages/report_page.hpp"

namespace lowland::figures {

/// `figures` show the novelty on the map and on the ground. Without them, no spectra are drawn either.
Fold places_section(const RunView& run, const std::vector<PageFigure>& figures);

}  // namespace lowland::figures
