#include "io/scenes/noisy_bands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "core/statistics/ranks.hpp"
#include "io/base/columns.hpp"

namespace lowland::io {
namespace {

/// Fewer pairs of pixels leave a correlation too uncertain to drop a band by.
constexpr std::size_t kLeastPairs = 100;
/// A band is loud if touching pixels differ this many times as much in it as in the median band.
constexpr double kLoudness = 3;
/// Below this correlation with its surroundings, a band in a window of water vapour is more noise than ground.
constexpr double kWeakSignal = 0.5;
/// Anywhere else, a band is dropped only if it is loud, this near to pure noise, and would also bend the map:
constexpr double kNoSignal = 0.25;
/// its touching pixels differ by this many interquartile ranges of the median band, or about two standard deviations.
constexpr double kOverbearing = 1.5;
/// A quiet band is judged only in a scene whose median band correlates this well, and so shows what a good one is.
constexpr double kClearSignal = 0.8;

/// Where water vapour takes nearly all sunlight, with the flanks, in nanometres. See Gao and others, "Atmospheric
/// Correction Algorithms for Hyperspectral Remote Sensing Data of Land and Ocean".
bool is_in_vapour(double wavelength) {
  return (wavelength >= 1330 && wavelength <= 1480) || (wavelength >= 1780 && wavelength <= 1980) ||
         (wavelength >= 2450 && wavelength <= 2900);
}

/// One band over the sample. Ranks keep a few hot pixels from making a good band look like noise.
struct SampledBand {
  SampledBand() = default;
  SampledBand(const DoubleMatrix& pairs, std::size_t column) : band(column), ranks(pairs.rows()) {
    std::vector<std::size_t> rows;
    std::vector<double> values, steps;
    for (std::size_t i = 0; i < pairs.rows(); i += 2) {
      const double step = std::abs(pairs[i][band] - pairs[i + 1][band]);
      if (!std::isfinite(step)) continue;
      steps.push_back(step);
      rows.insert(rows.end(), {i, i + 1});
      values.insert(values.end(), {pairs[i][band], pairs[i + 1][band]});
    }
    const std::size_t count = values.size();
    const std::vector<double> places = middle_ranks(values);
    for (std::size_t i = 0; i < count; ++i) ranks[rows[i]] = 2 * places[i] - static_cast<double>(count);
    if (count > 0) spread = value_at_rank(values, count * 3 / 4) - value_at_rank(values, count / 4);
    const double length = std::sqrt(std::inner_product(ranks.begin(), ranks.end(), ranks.begin(), 0.0));
    usable = steps.size() >= kLeastPairs && length > 0;
    for (double& rank : ranks) rank /= usable ? length : 1;
    for (std::size_t i = 0; i < ranks.size(); i += 2) with_next_pixel += 2 * ranks[i] * ranks[i + 1];
    roughness = median_of(std::move(steps));
  }

  /// Spearman's correlation, without its sign.
  double with(const SampledBand& other) const {
    return std::abs(std::inner_product(ranks.begin(), ranks.end(), other.ranks.begin(), 0.0));
  }

  std::size_t band = 0;
  std::vector<double> ranks;  // centred, and of length 1
  double with_next_pixel = 0;
  double roughness = 0;  // the median difference of touching pixels
  double spread = 0;     // the interquartile range
  bool usable = false;
};

/// The better of a band's correlations with the nearest band on each side that `counts`.
template <class Counts>
double with_next_bands(const std::vector<SampledBand>& bands, std::size_t at, const Counts& counts) {
  const auto after = std::find_if(bands.begin() + at + 1, bands.end(), counts);
  const auto before = std::find_if(bands.rend() - at, bands.rend(), counts);
  return std::max(after == bands.end() ? 0 : bands[at].with(*after),
                  before == bands.rend() ? 0 : bands[at].with(*before));
}

}  // namespace

std::vector<std::size_t> noisy_bands(const Schema& schema, const DoubleMatrix& pairs) {
  const auto columns = unflagged_columns(schema);
  std::vector<SampledBand> bands(columns.size());
  parallel_for(bands.size(), 1, [&](std::size_t b, std::size_t) { bands[b] = SampledBand(pairs, columns[b]); });
  std::erase_if(bands, [](const SampledBand& one) { return !one.usable; });
  if (bands.size() < kLeastBandsToJudge) return {};
  const auto is_clear = [&](const SampledBand& one) {
    return schema.wavelengths.empty() || !is_in_vapour(schema.wavelengths[one.band]);
  };
  std::vector<double> signals, roughnesses, spreads;
  for (std::size_t i = 0; i < bands.size(); ++i) {
    signals.push_back(std::max(bands[i].with_next_pixel, with_next_bands(bands, i, [](const auto&) { return true; })));
    roughnesses.push_back(bands[i].roughness);
    spreads.push_back(bands[i].spread);
  }
  const double usual_roughness = median_of(roughnesses), usual_spread = median_of(spreads);
  const bool has_clear_signal = median_of(signals) >= kClearSignal;
  const bool has_clear_bands = std::ranges::any_of(bands, is_clear);

  std::vector<std::size_t> noisy;
  std::size_t compared = 0;
  for (std::size_t i = 0; i < bands.size(); ++i) {
    const SampledBand& one = bands[i];
    if (std::ranges::binary_search(schema.skipped_columns, one.band)) continue;
    ++compared;
    const bool loud = one.roughness > kLoudness * usual_roughness;
    // The bands of a window may share their noise, so they are held against those outside it.
    const bool vapour = has_clear_bands && !is_clear(one) && (loud || has_clear_signal) &&
                        std::max(one.with_next_pixel, with_next_bands(bands, i, is_clear)) < kWeakSignal;
    const bool overbearing = loud && one.roughness > kOverbearing * usual_spread && signals[i] < kNoSignal;
    if (vapour || overbearing) noisy.push_back(one.band);
  }
  if (2 * noisy.size() > compared) noisy.clear();
  return noisy;
}

}  // namespace lowland::io
