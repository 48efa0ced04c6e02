#include "derive/library/radiance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <vector>

namespace lowland {
namespace {

struct WavelengthRange {
  double low, high;
  double middle() const { return (low + high) / 2; }
};

struct AirAbsorption {
  WavelengthRange before, within, after;
  double least_depth;  ///< More than leaves, minerals or a poor correction give, and less than dry air does.
};

constexpr std::array<AirAbsorption, 4> kAirAbsorptions{{{{745, 756}, {757, 768}, {773, 790}, 0.12},          // oxygen
                                                        {{860, 890}, {928, 958}, {1000, 1050}, 0.25},        // water
                                                        {{1030, 1075}, {1115, 1150}, {1230, 1260}, 0.3},     // water
                                                        {{1700, 1760}, {1998, 2020}, {2090, 2140}, 0.55}}};  // CO₂

/// Clear windows of the air. From each to the next, sunlight falls to about 0.4.
constexpr std::array<WavelengthRange, 4> kClearWindows{{{600, 700}, {1000, 1080}, {1550, 1700}, {2100, 2300}}};
constexpr std::array<double, 3> kMostShareInSunlight{0.75, 0.55, 0.5};

/// Water vapour lets next to nothing through in the middle of these, so a product has no value there or a wild one.
constexpr std::array<AirAbsorption, 2> kOpaqueBands{
    {{{1240, 1310}, {1360, 1385}, {1500, 1600}, 0.7}, {{1680, 1760}, {1830, 1885}, {2030, 2130}, 0.7}}};
/// Corrections leave dips and spikes here that are larger than a mineral's absorptions, and ruin the continuum.
constexpr std::array<WavelengthRange, 5> kSpoiltRanges{
    {{753, 772}, {915, 965}, {1110, 1160}, {1335, 1485}, {1775, 2025}}};
/// A sensor with fewer bands has them in the windows of the air already.
constexpr std::size_t kLeastBandsToThin = 40;

/// NaN if there is no value.
double mean_in_range(std::span<const double> wavelengths, std::span<const double> spectrum, WavelengthRange range) {
  double sum = 0, count = 0;
  for (std::size_t i = 0; i < spectrum.size(); ++i) {
    if (wavelengths[i] < range.low || wavelengths[i] > range.high || !std::isfinite(spectrum[i])) continue;
    sum += spectrum[i];
    ++count;
  }
  return count > 0 && sum > 0 ? sum / count : NAN;
}

}  // namespace

std::vector<Index> bands_clear_of_air(std::span<const double> wavelengths, std::span<const double> spectrum,
                                      std::span<const Index> compared) {
  std::vector<Index> bands(compared.begin(), compared.end());
  if (wavelengths.empty() || bands.size() < kLeastBandsToThin) return bands;
  const auto is_blocked = [&](const AirAbsorption& band) {
    const double before = mean_in_range(wavelengths, spectrum, band.before);
    const double after = mean_in_range(wavelengths, spectrum, band.after);
    const double within = mean_in_range(wavelengths, spectrum, band.within);
    const bool is_clear =
        within > (1 - band.least_depth) * std::min(before, after) && within < 1.5 * std::max(before, after);
    return !std::isnan(before + after) && !is_clear;
  };
  if (std::ranges::none_of(kOpaqueBands, is_blocked)) return bands;
  std::erase_if(bands, [&](Index band) {
    return std::ranges::any_of(
        kSpoiltRanges, [at = wavelengths[band]](WavelengthRange range) { return at >= range.low && at <= range.high; });
  });
  return bands;
}

std::string signs_of_radiance(std::span<const double> wavelengths, std::span<const double> spectrum) {
  const auto mean_in = [&](WavelengthRange range) { return mean_in_range(wavelengths, spectrum, range); };
  std::vector<long> dips;
  for (const auto& [before, within, after, least_depth] : kAirAbsorptions) {
    const double share = (within.middle() - before.middle()) / (after.middle() - before.middle());
    if (1 - mean_in(within) / std::lerp(mean_in(before), mean_in(after), share) > least_depth)
      dips.push_back(std::lround(within.middle() / 10) * 10);
  }
  if (dips.size() >= 2) return fmt::format("they have the air's absorptions at {} nm", fmt::join(dips, " and "));
  for (std::size_t i = 0; i < kMostShareInSunlight.size(); ++i) {
    const bool falls = mean_in(kClearWindows[i + 1]) / mean_in(kClearWindows[i]) < kMostShareInSunlight[i];
    if (!falls) return "";
  }
  return "they fall with wavelength as sunlight does";
}

}  // namespace lowland
