#include "derive/library/signature.hpp"

#include <array>
#include <cmath>

#include "prepare/steps/upper_hull.hpp"

namespace lowland {
namespace {

/// With fewer, a dip cannot be told from a slope, nor noise from either.
constexpr std::size_t kLeastFeatureBands = 20;
/// The standard deviation of the smoothing against noise, in nanometres. It keeps the doublet of kaolinite.
constexpr double kLightSmoothing = 6;
/// Narrow features are what two means over this many nanometres to each side leave. Broad ones change much with grain
/// size and with traces of iron, and so tell less of the mineral.
constexpr double kBroadReach = 75;
/// Root mean square depths below these are no absorptions. A part gets them as one more value, so that spectra without
/// features match each other and nothing else.
constexpr double kFlatDepths = 0.003;
constexpr double kFlatNarrow = 0.001;

/// Brings `part` to length 1, and returns the squared length that it had.
double normalise_part(std::span<float> part) {
  std::array<float, 8> lanes{};  // separate sums, which the compiler can keep in one vector
  std::size_t i = 0;
  for (; i + lanes.size() <= part.size(); i += lanes.size()) {
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] += part[i + lane] * part[i + lane];
  }
  for (; i < part.size(); ++i) lanes[0] += part[i] * part[i];
  const double squares = std::accumulate(lanes.begin(), lanes.end(), 0.0);
  const auto factor = static_cast<float>(squares > 0 ? 1 / std::sqrt(squares) : 0);
  for (float& value : part) value *= factor;
  return squares;
}

}  // namespace

SpectralSigner::SpectralSigner(std::vector<double> wavelengths) : wavelengths_(std::move(wavelengths)) {
  const std::vector<double>& x = wavelengths_;
  const auto window = [&](double centre, double reach) {
    return std::pair(static_cast<Index>(std::ranges::lower_bound(x, centre - reach) - x.begin()),
                     static_cast<Index>(std::ranges::upper_bound(x, centre + reach) - x.begin()));
  };
  std::size_t reach = 0;
  for (Index band = 0; band < x.size(); ++band) {
    broad_windows_.push_back(window(x[band], kBroadReach));
    const auto [first, end] = window(x[band], 3 * kLightSmoothing);
    reach = std::max<std::size_t>({reach, band - first, end - 1 - band});
  }
  smoothing_ = Matrix(2 * reach + 1, x.size());
  for (Index band = 0; band < x.size(); ++band) {
    const auto [first, end] = window(x[band], 3 * kLightSmoothing);
    const auto weight = [&](Index other) { return std::exp(-std::pow((x[other] - x[band]) / kLightSmoothing, 2) / 2); };
    double total = 0, squares = 0;
    for (Index other = first; other < end; ++other) total += weight(other);
    for (Index other = first; other < end; ++other) {
      smoothing_[reach + other - band][band] = static_cast<float>(weight(other) / total);
      squares += std::pow(weight(other) / total, 2);
    }
    noise_gain_.push_back(static_cast<float>(squares));
  }
}

bool SpectralSigner::sees_features() const { return wavelengths_.size() >= kLeastFeatureBands; }

/// From fourth differences, which a smooth spectrum hardly has. Those far above the mean are absorptions or gaps.
double SpectralSigner::noise_of(std::span<const float> y) const {
  thread_local std::vector<float> steps;
  steps.resize(y.size() - 4);
  for (std::size_t i = 0; i < steps.size(); ++i)
    steps[i] = std::abs((y[i] + y[i + 4]) - 4 * (y[i + 1] + y[i + 3]) + 6 * y[i + 2]);
  float mean = INFINITY;
  for (int pass = 0; pass < 3; ++pass) {
    float sum = 0;
    for (const float step : steps) sum += std::min(step, 2.5F * mean);
    mean = sum / static_cast<float>(steps.size());
  }
  constexpr double kMeanOfUnitNoise = 6.33;  // √70 √(2/π), less what the limit cuts off
  return mean / kMeanOfUnitNoise;
}

void SpectralSigner::broad_mean(const float* values, float* out) const {
  thread_local std::vector<float> sums;
  sums.resize(broad_windows_.size() + 1);
  sums[0] = 0;
  std::partial_sum(values, values + broad_windows_.size(), sums.begin() + 1);
  for (const auto& [first, end] : broad_windows_) *out++ = (sums[end] - sums[first]) / static_cast<float>(end - first);
}

SpectralSigner::Clarity SpectralSigner::sign(std::span<const float> spectrum, float* signature) const {
  const std::size_t count = spectrum.size(), reach = smoothing_.rows() / 2;
  const std::span<float> depths(signature, part()), narrow(signature + part(), part()), own(narrow.end(), part());
  std::fill_n(signature, size(), 0.0F);
  std::ranges::copy(spectrum, own.begin());
  if (normalise_part(own) == 0) return {0, 0, INFINITY};
  if (!sees_features()) return {};

  thread_local std::vector<float> padded, smooth, continuum;
  thread_local std::vector<Index> hull;
  padded.assign(count + 2 * reach, 0);
  std::copy_n(own.data(), count, &padded[reach]);
  smooth.assign(count, 0);
  for (std::size_t tap = 0; tap < smoothing_.rows(); ++tap) {
    const float *weights = smoothing_[tap], *values = &padded[tap];
    float* sums = smooth.data();
    for (std::size_t i = 0; i < count; ++i) sums[i] += weights[i] * values[i];
  }
  const std::vector<double>& x = wavelengths_;
  find_upper_hull(
      x, [y = smooth.data()](Index i) -> double { return y[i]; }, hull);
  continuum = smooth;
  for (std::size_t edge = 1; edge < hull.size(); ++edge) {
    const Index a = hull[edge - 1], b = hull[edge];
    const double slope = x[b] > x[a] ? (smooth[b] - smooth[a]) / (x[b] - x[a]) : 0;
    for (Index i = a + 1; i < b; ++i) continuum[i] = static_cast<float>(smooth[a] + slope * (x[i] - x[a]));
  }
  // Where the continuum is nearly black, as in the blue of an iron oxide, a quotient would be all noise.
  const auto darkest = static_cast<float>(0.25 / std::sqrt(count));
  float mean = 0, noise_share = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const float inverse = 1 / std::max(continuum[i], darkest);
    depths[i] = std::min((continuum[i] - smooth[i]) * inverse, 1.0F);
    mean += depths[i];
    noise_share += noise_gain_[i] * inverse * inverse;
  }
  mean /= static_cast<float>(count);
  broad_mean(depths.data(), narrow.data());
  broad_mean(narrow.data(), narrow.data());
  for (std::size_t i = 0; i < count; ++i) {
    narrow[i] = depths[i] - narrow[i];
    depths[i] -= mean;
  }
  depths[count] = static_cast<float>(kFlatDepths * std::sqrt(count));
  narrow[count] = static_cast<float>(kFlatNarrow * std::sqrt(count));
  const double noise = noise_of(own.first(count)), noise_squares = noise * noise * noise_share;
  const auto clarity = [&](std::span<float> values) {
    return std::sqrt(std::max(0.0, 1 - noise_squares / normalise_part(values)));
  };
  return {clarity(depths), clarity(narrow), noise * std::sqrt(count)};
}

std::size_t fill_spectral_gaps(std::span<float> spectrum, std::span<const double> wavelengths) {
  std::size_t gaps = 0;
  for (std::size_t first = 0; first < spectrum.size(); ++first) {
    if (std::isfinite(spectrum[first])) continue;
    std::size_t end = first;
    while (end < spectrum.size() && !std::isfinite(spectrum[end])) ++end;
    gaps += end - first;
    if (end - first == spectrum.size()) break;
    const std::size_t a = first > 0 ? first - 1 : end, b = end < spectrum.size() ? end : a;
    const double span = wavelengths[b] - wavelengths[a], slope = span > 0 ? (spectrum[b] - spectrum[a]) / span : 0;
    for (; first < end; ++first)
      spectrum[first] = static_cast<float>(spectrum[a] + slope * (wavelengths[first] - wavelengths[a]));
  }
  return gaps;
}

}  // namespace lowland
