// Whether spectra still show the sun and the air.
#pragma once

#include <span>
#include <string>

namespace lowland {

/// What shows that a mean spectrum is radiance, to follow "since"; empty if nothing does. The wavelengths are in
/// nanometres.
std::string signs_of_radiance(std::span<const double> wavelengths, std::span<const double> spectrum);

}  // namespace lowland
