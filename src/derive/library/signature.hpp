// What a spectrum is matched by: its direction, and the absorptions that are left when its continuum is taken away.
#pragma once

#include "core/rows.hpp"

namespace lowland {

/// Makes signatures. One has three parts of `part()` values, each of length 1: the depths below the continuum, their
/// narrow features, and the spectrum itself.
class SpectralSigner {
 public:
  /// How much of each part is signal, from the roughness of the spectrum.
  struct Clarity {
    double depths = 0;       ///< The correlation that the part would have with its own copy without noise.
    double narrow = 0;       ///< The same.
    double noise_angle = 0;  ///< In radians.
  };

  SpectralSigner() = default;
  /// The bands' wavelengths, rising, in nanometres.
  explicit SpectralSigner(std::vector<double> wavelengths);

  std::size_t part() const { return wavelengths_.size() + 1; }
  std::size_t size() const { return 3 * part(); }
  /// Whether the bands are enough to show absorptions.
  bool sees_features() const;

  /// `spectrum` has a finite value for each band.
  Clarity sign(std::span<const float> spectrum, float* signature) const;

 private:
  double noise_of(std::span<const float> spectrum) const;
  void broad_mean(const float* values, float* out) const;

  std::vector<double> wavelengths_;
  /// A row of weights for each offset from −reach to reach, and a column for each band.
  Matrix smoothing_;
  std::vector<float> noise_gain_;  ///< The share of a band's noise variance that smoothing leaves.
  std::vector<std::pair<Index, Index>> broad_windows_;
};

/// Fills the values that are not finite from those beside them, and returns how many there were.
std::size_t fill_spectral_gaps(std::span<float> spectrum, std::span<const double> wavelengths);

}  // namespace lowland
