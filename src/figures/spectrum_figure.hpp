#pragma once

// Spectra as a chart.

#include <span>

#include "figures/pages/html.hpp"
#include "lowland/data.hpp"
#include "lowland/report.hpp"

namespace lowland::figures {

/// By rising wavelength, or by band if there are no `wavelengths`. It breaks at missing values and at wide gaps.
Chart::Series spectrum_series(std::string name, std::span<const double> values, std::span<const double> wavelengths);

/// For a page alone. It is kept as lines, which takes less time and room than a picture.
PageFigure spectra_figure(const std::string& title, std::vector<Chart::Series> spectra, bool has_wavelengths,
                          const std::string& caption);

}  // namespace lowland::figures
