#pragma once
// Reference spectra from an ENVI spectral library or a table.

#include "derive/library/library.hpp"
#include "io/input.hpp"

namespace lowland::io {

struct LibraryFile {
  ReferenceSpectra spectra;  ///< On the bands of the target.
  std::vector<std::filesystem::path> files;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// A table has a spectrum in each row or in each column. Without wavelengths on both sides, the bands are taken to be
/// the same ones if their number is.
LibraryFile read_library(const std::string& path, const Schema& target);

/// The same for spectra that are already open. Without `names` they are numbered.
LibraryFile library_of(const RowSource& spectra, const std::vector<std::string>& names, const Schema& target);

}  // namespace lowland::io
