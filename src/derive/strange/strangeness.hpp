// In what way one row differs from ordinary ones, and whether a sensor's fault would explain it.
#pragma once

#include "lowland/model.hpp"
#include "solvers/principal_axes.hpp"

namespace lowland {

struct Strangeness {
  enum class Cause : std::uint8_t { material, single_bands, stuck_bands, noise, stripe };

  Cause cause = Cause::material;
  std::string reason;
  /// In the input's columns and units; NaN in those that are not compared. Empty for images and distances.
  std::vector<double> values;
  /// For spectra, the mean of the ordinary ones that are most like it. For a table, the medians.
  std::vector<double> usual;
  /// Its difference from `usual`, with a length of 1.
  std::vector<double> direction;
  /// The compared band, from 1, at which it has a peak of its own, or minus that of an absorption. Otherwise 0.
  std::ptrdiff_t feature = 0;

  bool is_fault() const { return cause != Cause::material; }
  bool is_like(const Strangeness& other) const;
};

/// Whether the columns are bands.
bool holds_spectra(const Schema& schema);

class OrdinaryRows {
 public:
  /// Takes some of the fitted rows whose `novelty`, which has a value for each input row, is not among the highest.
  OrdinaryRows(const Model& model, std::span<const float> novelty);

  /// False for images and distances, whose columns tell a reader nothing.
  bool explains() const { return !rows_.empty(); }
  /// `row` is in the input's columns and units.
  Strangeness explain(std::span<const double> row) const;

 private:
  std::vector<double> likest(std::span<const float> scaled) const;
  std::vector<double> residual(std::span<const float> scaled) const;
  std::string name_of(std::size_t place) const;
  std::string stuck_bands(const Strangeness& found) const;
  std::string wild_jump(std::span<const float> scaled, const Strangeness& found) const;
  void explain_spectrum(std::span<const float> scaled, Strangeness& found) const;
  void explain_columns(Strangeness& found) const;

  Schema schema_;
  std::vector<Index> columns_;  ///< The compared ones, by rising wavelength.
  std::vector<double> medians_, spreads_;
  Matrix rows_;  ///< Less the medians, and over the spreads.
  LinearMap axes_;
  std::vector<double> scatter_;  ///< Of each band about those axes. Empty if the bands are too few to tell.
};

}  // namespace lowland
