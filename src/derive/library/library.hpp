// Reference spectra on the bands of an input, and which of them a spectrum matches. docs/methods/library.md has the
// score. io/library/library_file.hpp reads one from a file.
#pragma once

#include <memory>
#include <string>

#include "core/rows.hpp"
#include "lowland/data.hpp"

namespace lowland {

/// Named spectra in the columns of an input. NaN where one does not cover a band.
struct ReferenceSpectra {
  std::vector<std::string> names;
  DoubleMatrix values;
  /// Of the columns, in nanometres. Empty if they are not known.
  std::vector<double> wavelengths;
  /// What each is of. If empty, that is told from the names.
  std::vector<std::string> materials = {};
};

struct LibraryMatch {
  std::size_t spectrum = 0;  ///< In the library.
  double score = 0;          ///< 1 for a match that is as good as the noise allows; it may fall below 0.
  double angle = 0;          ///< The spectral angle, in degrees.
  double feature_fit = 0;    ///< The correlation of the absorptions; NaN if the bands are too few to show any.

  /// A lower score gives no name.
  static constexpr double kLeastScore = 0.6;
  static constexpr double kGoodScore = 0.9;
  /// Two materials whose scores are this close cannot be told apart.
  static constexpr double kCloseScores = 0.02;
  bool names() const { return score >= kLeastScore; }
};

/// It never changes, copies share it, and several threads may use it at once.
class SpectralLibrary {
 public:
  /// Matches on those of the `compared` columns that most of the spectra cover, and leaves out the spectra that do not
  /// cover them. Throws an InputError if nothing is left. With the input's `mean` spectrum, which is NaN outside
  /// those columns, the bands that the air has spoilt are passed over too.
  SpectralLibrary(const ReferenceSpectra& spectra, std::span<const Index> compared, std::span<const double> mean = {});

  /// Those that were kept, with their small gaps filled. A library that is made of them again is the same.
  const ReferenceSpectra& spectra() const;
  /// The columns that are matched on, by rising wavelength.
  const std::vector<Index>& bands() const;
  /// What the spectra are of, such as "Kaolinite" for "Kaolinite CM9 BECKb AREF", in the library's order.
  const std::vector<std::string>& materials() const;
  Index material_of(std::size_t spectrum) const;
  const std::string& material_name(std::size_t spectrum) const { return materials()[material_of(spectrum)]; }
  /// What was left out, and what the user should act on.
  const std::vector<std::string>& notes() const;
  const std::vector<std::string>& warnings() const;

  /// The best spectrum of each of the `count` best materials, best first. `spectrum` is in the input's columns, and in
  /// any unit. Empty if it is mostly missing, or so dark that it is mostly noise.
  std::vector<LibraryMatch> best(std::span<const double> spectrum, std::size_t count) const;
  /// The same for many rows, on all threads: `count` pairs of a spectrum's number and its score, or of NaN. In a large
  /// library, only the spectra that a quick estimate puts first are scored.
  Matrix best_for_rows(const DoubleMatrix& rows, std::size_t count) const;

  /// A library spectrum in the input's columns, scaled to the brightness of `spectrum`. NaN outside `bands`.
  std::vector<double> scaled_to(std::size_t reference, std::span<const double> spectrum) const;
  /// One sentence on what `best` found.
  std::string verdict(std::span<const LibraryMatch> matches) const;
  /// A warning if the mean spectrum of an input looks like radiance, and the library does not. Otherwise empty.
  std::string radiance_warning(std::span<const double> mean_spectrum) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace lowland
