#include "io/scenes/band_resampling.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/statistics/ranks.hpp"
#include "io/base/columns.hpp"

namespace lowland::io {
namespace {

/// Wavelengths in headers are rounded, and recalibration moves them a little; another sensor moves them more.
constexpr double kWavelengthTolerance = 0.5;
/// A Gaussian's full width at half maximum, in standard deviations.
constexpr double kWidthInDeviations = 2.35482;
/// Bands this many times as wide as the target's have lost detail that it compares.
constexpr double kCoarse = 2;
/// And these are of another kind of instrument, multispectral against hyperspectral.
constexpr double kTooCoarse = 5;

/// Bands farther apart than this share of their wavelength do not touch, and their spacing says nothing of their width.
constexpr double kWidestGuess = 0.05;

struct SpectralBand {
  std::size_t column;
  double centre, width;  // nm
};

/// The columns that make one band, with weights that sum to 1.
using BandBlend = std::vector<std::pair<std::size_t, double>>;

bool is_same_wavelength(double a, double b) { return std::abs(a - b) <= kWavelengthTolerance; }

/// A band of unknown width is as wide as the step to the nearer band beside it. Where two spectrometers overlap that
/// step can be tiny, so it counts as at least half of the usual one.
std::vector<double> widths_of(const Schema& schema) {
  const std::vector<double>& centres = schema.wavelengths;
  std::vector<double> steps(centres.size(), centres.size() > 1 ? HUGE_VAL : 2 * kWavelengthTolerance);
  for (std::size_t i = 1; i < centres.size(); ++i) {
    const double step = std::abs(centres[i] - centres[i - 1]);
    for (const std::size_t band : {i - 1, i}) steps[band] = std::min(steps[band], step);
  }
  std::vector<double> widths = steps;
  std::ranges::sort(steps);
  for (std::size_t i = 0; i < widths.size(); ++i) {
    const bool stated = schema.band_widths.size() == widths.size() && schema.band_widths[i] > 0;
    widths[i] =
        stated ? schema.band_widths[i]
               : std::clamp(std::max(widths[i], steps[steps.size() / 2] / 2), 1e-6, kWidestGuess * centres[i] + 1e-6);
  }
  return widths;
}

/// Nothing can be said of the spectrum between the bands of a multispectral instrument whose widths are not known.
void require_widths_if_sparse(const Schema& own, const Schema& target, const std::string& owner) {
  const std::vector<double>& centres = own.wavelengths;
  std::size_t touching = 0;
  for (std::size_t i = 1; i < centres.size(); ++i)
    touching += std::abs(centres[i] - centres[i - 1]) <= kWidestGuess * centres[i];
  if (!own.band_widths.empty() || 2 * touching >= centres.size()) return;
  std::string difference = fmt::format("it has {} bands, but {} has {}", own.columns, owner, target.columns);
  if (own.columns == target.columns) {
    const auto [ours, theirs] = std::ranges::mismatch(centres, target.wavelengths, is_same_wavelength);
    difference = fmt::format("the wavelength of band {} is {:g} nm, but that of {} is {:g} nm",
                             ours - centres.begin() + 1, *ours, owner, *theirs);
  }
  refuse("{}; bands this far apart can be resampled only if the header states their widths (fwhm)", difference);
}

/// Those that are neither bad nor skipped, by rising wavelength.
std::vector<SpectralBand> compared_bands(const Schema& schema) {
  const std::vector<double> widths = widths_of(schema);
  std::vector<SpectralBand> bands;
  for (const std::size_t band : unflagged_columns(schema)) {
    if (!std::ranges::binary_search(schema.skipped_columns, band))
      bands.push_back({band, schema.wavelengths[band], widths[band]});
  }
  std::ranges::stable_sort(bands, {}, &SpectralBand::centre);
  return bands;
}

SpectralBand nearest_band(const SpectralBand& wanted, const std::vector<SpectralBand>& own) {
  return std::ranges::min(own, {}, [&](const SpectralBand& other) { return std::abs(other.centre - wanted.centre); });
}

bool is_covered(const SpectralBand& wanted, const SpectralBand& nearest, const std::vector<SpectralBand>& own) {
  const bool between = wanted.centre >= own.front().centre && wanted.centre <= own.back().centre;
  return std::abs(nearest.centre - wanted.centre) <=
         (between ? std::max(nearest.width, wanted.width / 2) : std::min(nearest.width, wanted.width) / 2);
}

/// The spectrum is the line through its bands. These have blurred it already, and the variances of Gaussians add, so
/// what is left to apply is a response of width √(wanted² − own²), which is none unless the wanted band is wider.
BandBlend blend_for(const SpectralBand& wanted, const SpectralBand& nearest, const std::vector<SpectralBand>& own) {
  const double deviation =
      std::sqrt(std::max(0.0, wanted.width * wanted.width - nearest.width * nearest.width)) / kWidthInDeviations;
  const int reach = deviation > 0 ? static_cast<int>(std::clamp(12 * deviation / nearest.width, 12.0, 4096.0)) : 0;
  std::map<std::size_t, double> weights;
  double total = 0;
  for (int i = -reach; i <= reach; ++i) {
    const double away = reach > 0 ? 3.0 * i / reach : 0, weight = std::exp(-away * away / 2);
    const double at = std::clamp(wanted.centre + away * deviation, own.front().centre, own.back().centre);
    const auto above = std::ranges::lower_bound(own, at, {}, &SpectralBand::centre);
    const auto below = above->centre > at ? above - 1 : above;
    const double share = below == above ? 1 : (at - below->centre) / (above->centre - below->centre);
    weights[above->column] += weight * share;
    weights[below->column] += weight * (1 - share);
    total += weight;
  }
  for (auto& [column, weight] : weights) weight /= total;
  return {weights.begin(), weights.end()};
}

/// NaN if more than half of the weight lies on missing values.
double blended(const BandBlend& blend, const double* spectrum) {
  double sum = 0, present = 0;
  for (const auto& [column, weight] : blend) {
    if (!std::isfinite(spectrum[column])) continue;
    sum += weight * spectrum[column];
    present += weight;
  }
  return present >= 0.5 ? sum / present : kMissing;
}

RowReader blending_reader(RowReader read, std::size_t columns, std::vector<BandBlend> blends) {
  return
      [read = std::move(read), columns, blends = std::move(blends)](std::size_t first, std::size_t count, double* out) {
        constexpr std::size_t kBlock = 256;
        std::vector<double> block(std::min(count, kBlock) * columns);
        for (std::size_t row = 0; row < count; ++row) {
          if (row % kBlock == 0) read(first + row, std::min(kBlock, count - row), block.data());
          for (const BandBlend& blend : blends) *out++ = blended(blend, &block[row % kBlock * columns]);
        }
      };
}

}  // namespace

void resample_to_bands(Draft& spectra, const Schema& target, const std::string& owner) {
  Schema& schema = spectra.schema;
  if (schema.wavelengths.empty() || target.wavelengths.empty() ||
      std::ranges::equal(schema.wavelengths, target.wavelengths, is_same_wavelength)) {
    return;
  }
  require_widths_if_sparse(schema, target, owner);
  const std::vector<SpectralBand> own = compared_bands(schema), wanted = compared_bands(target);
  if (own.empty()) refuse("none of its bands is left to resample to the wavelengths of {}", owner);
  std::vector<BandBlend> blends(target.columns);
  std::vector<std::size_t> uncovered;
  std::size_t coarse = 0, too_coarse = 0;
  for (const SpectralBand& band : wanted) {
    const SpectralBand nearest = nearest_band(band, own);
    if (!is_covered(band, nearest, own)) uncovered.push_back(band.column);
    coarse += nearest.width > kCoarse * band.width;
    too_coarse += nearest.width > kTooCoarse * band.width;
    blends[band.column] = blend_for(band, nearest, own);
  }
  std::ranges::sort(uncovered);
  if (!uncovered.empty()) {
    refuse(
        "its good bands have wavelengths from {:g} to {:g} nm, and do not cover {} of {}; fit on the bands that both "
        "have, with --bands or --exclude",
        own.front().centre, own.back().centre, band_list(target, uncovered), owner);
  }
  if (2 * too_coarse > wanted.size()) {
    refuse(
        "its bands are over {} times as wide as those of {}; fit on the coarser data, and place the finer on that map",
        kTooCoarse, owner);
  }
  if (2 * coarse > wanted.size()) {
    spectra.warnings.push_back(fmt::format(
        "The input's bands are over twice as wide as those of {}, so its narrow absorptions look shallower.", owner));
  }
  spectra.notes.push_back(fmt::format(
      "The spectra were resampled from their {} bands to the {} of {}, by the bands' widths{}. Their units were not "
      "changed.",
      schema.columns, target.columns, owner,
      schema.band_widths.empty() || target.band_widths.empty() ? " or, where those are not stated, their spacing"
                                                               : ""));
  spectra.read = blending_reader(spectra.read, schema.columns, std::move(blends));
  spectra.resampled = true;
  const Kind kind = schema.kind;
  schema = target;
  schema.kind = kind;
}

DoubleMatrix resampled_where_covered(const DoubleMatrix& spectra, const Schema& schema, const Schema& target) {
  if (std::ranges::equal(schema.wavelengths, target.wavelengths, is_same_wavelength)) return spectra;
  DoubleMatrix resampled(spectra.rows(), target.columns, kMissing);
  const std::vector<SpectralBand> own = compared_bands(schema);
  if (own.empty()) return resampled;
  for (const SpectralBand& band : compared_bands(target)) {
    const SpectralBand nearest = nearest_band(band, own);
    if (!is_covered(band, nearest, own)) continue;
    const BandBlend blend = blend_for(band, nearest, own);
    for (std::size_t row = 0; row < spectra.rows(); ++row) resampled[row][band.column] = blended(blend, spectra[row]);
  }
  return resampled;
}

double typical_size(std::span<const double> values) {
  std::vector<double> sizes;
  for (const double value : values) {
    if (std::isfinite(value) && value != 0) sizes.push_back(std::abs(value));
  }
  return sizes.empty() ? kMissing : median_of(std::move(sizes));
}

bool seem_other_units(double a, double b) {
  // Reflectance is stored from 0 to 1, to 100 or to 10,000. Hardly any ground is this many times as bright as another.
  constexpr double kOtherUnits = 30;
  return a > kOtherUnits * b || b > kOtherUnits * a;
}

void follow_model(Draft& rows, const Schema& model) {
  resample_to_bands(rows, model, "the model");
  require_model_columns(rows, model);
}

}  // namespace lowland::io
