#pragma once
// Spectra in a table, beside or under their wavelengths.

#include <optional>

#include "io/base/draft.hpp"
#include "io/tables/sheet.hpp"

namespace lowland::io {

/// The wavelengths, in nanometres or micrometres, run down the first column or along one of the first lines. Nothing if
/// they do neither. The result has a spectrum in each row.
std::optional<Draft> spectra_in(const Sheet& sheet);

}  // namespace lowland::io
