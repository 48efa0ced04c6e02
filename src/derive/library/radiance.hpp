// Whether spectra still show the sun and the air.
#pragma once

#include <span>
#include <string>

#include "core/rows.hpp"

namespace lowland {

/// What shows that a mean spectrum is radiance, to follow "since"; empty if nothing does. The wavelengths are in
/// nanometres.
std::string signs_of_radiance(std::span<const double> wavelengths, std::span<const double> spectrum);

/// Those of the `compared` bands that a correction for the atmosphere leaves sound, if the mean spectrum of an input
/// shows that it was seen through the air. Otherwise, as for a core scanner, all of them.
std::vector<Index> bands_clear_of_air(std::span<const double> wavelengths, std::span<const double> spectrum,
                                      std::span<const Index> compared);

}  // namespace lowland
