// The bands and the spectra of a library that can be matched on.
#pragma once

#include "derive/library/library.hpp"

namespace lowland {

struct CoveredSpectra {
  ReferenceSpectra spectra;  ///< Finite in `bands`, and NaN elsewhere.
  std::vector<Index> bands;  ///< By rising wavelength.
  /// Of `bands`. Where they are not known, the bands are taken to lie 10 nm apart.
  std::vector<double> wavelengths;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// As the constructor of `SpectralLibrary` says.
CoveredSpectra covered_spectra(const ReferenceSpectra& all, std::span<const Index> compared);

}  // namespace lowland
