// The minimum noise fraction of Green, Berman, Switzer and Craig: the principal components of the bands, once each
// band is divided by its noise. Here the components are also brought part of the way to equal weight, so that
// brightness, the first of them, no longer rules. docs/methods/preparation.md has the formulas.
#include <fmt/core.h>

#include "prepare/steps/band_noise.hpp"
#include "prepare/steps/components.hpp"
#include "prepare/survey.hpp"

namespace lowland {
namespace {

/// A component is divided by this power of its variance. 0 would leave it as it is and ½ would whiten, which makes the
/// faintest count as much as the strongest.
constexpr double kEvening = 0.25;
/// Without a measure of the noise nothing holds the faint components down, so they are raised less.
constexpr double kBlindEvening = 0.2;
/// Bands of one instrument differ in spread by about this factor from their median. One that is farther out is taken
/// to be in other units, and is brought to this bound.
constexpr double kWidestSpread = 3;
/// Noise keeps this much weight, so that rows which differ in nothing else still differ.
constexpr double kLeastGain = 0.05;
/// A component whose variance is this many times that of the noise is more signal than noise.
constexpr double kClearVariance = 2;

std::vector<double> balancing_divisors(const std::vector<double>& deviations) {
  std::vector<double> sorted = deviations, divisors;
  std::erase(sorted, 0.0);
  std::ranges::sort(sorted);
  const double median = sorted.empty() ? 1 : sorted[sorted.size() / 2];
  divisors.reserve(deviations.size());
  for (const double deviation : deviations)
    divisors.push_back(deviation / std::clamp(deviation / median, 1 / kWidestSpread, kWidestSpread));
  return divisors;
}

/// The principal axes of the rows after each column is divided, as a map from the rows themselves.
PrincipalAxes axes_after_dividing(const StepInput& input, const std::vector<double>& divisors) {
  const auto factor = [&](std::size_t c) { return divisors[c] > 0 ? 1 / divisors[c] : 0; };
  const std::vector<double> mean = mean_row(input.rows);
  const RowChange divide = row_by_row(mean.size(), [&](std::span<const float> row, float* out) {
    for (std::size_t c = 0; c < row.size(); ++c) out[c] = static_cast<float>((row[c] - mean[c]) * factor(c));
  });
  PrincipalAxes found = leading_axes(divide.apply(input.rows), input.count);
  found.map.mean = mean;
  for (std::size_t i = 0; i < found.map.axes.size(); ++i) found.map.axes.data()[i] *= factor(i % mean.size());
  return found;
}

/// Weighs each component, and gives the first a standard deviation of about 1. With `denoise`, the noise has variance
/// 1, and a component of variance λ keeps the share 1 − 1/λ of itself that is signal: Wiener's gain.
StepState evened(PrincipalAxes found, bool denoise) {
  const double first = found.variances.front();
  for (std::size_t m = 0; m < found.variances.size() && first > 0; ++m) {
    const double variance = found.variances[m], gain = denoise ? std::max(kLeastGain, 1 - 1 / variance) : 1;
    const double weight = gain * std::pow(first / variance, denoise ? kEvening : kBlindEvening) / std::sqrt(first);
    for (double& value : found.map.axes.row(m)) value *= weight;
  }
  return state_of(found.map);
}

void report_noise(const StepInput& input, const std::vector<double>& deviations, const std::vector<double>& noise,
                  const std::vector<double>& variances, Report& report) {
  const std::vector<double> positions = input.positions();
  std::vector<Index> order = first_indices(positions.size());
  std::ranges::stable_sort(order, {}, [&](Index c) { return positions[c]; });
  std::erase_if(order, [&](Index c) { return noise[c] == 0; });
  Chart::Series signal{"Signal", take(positions, order), {}}, noises{"Noise", signal.x, {}};
  for (const Index c : order) {
    signal.y.push_back(input.unit * std::sqrt(std::pow(deviations[c], 2) - std::pow(noise[c], 2) * (1 - 1e-4)));
    noises.y.push_back(input.unit * noise[c]);
  }
  report.charts.push_back({.key = "mnf_noise",
                           .title = "Signal and noise by band",
                           .x_label = input.has_wavelengths() ? "Wavelength (nm)" : "Band",
                           .y_label = input.as_read ? "Standard deviation, in the data's units" : "Standard deviation",
                           .series = {std::move(signal), std::move(noises)},
                           .caption = "Noise is what the other bands cannot predict of a band. Where the two lines "
                                      "meet, the band holds little else, and hardly counts in the map.",
                           .log_y = true});
  report.notes.push_back(fmt::format(
      "mnf weighed {} bands by their noise and kept {} components, of which {} stand clear of the noise. "
      "They were brought half way to equal weight, so that brightness does not rule.",
      order.size(), variances.size(), std::ranges::count_if(variances, [](double v) { return v > kClearVariance; })));
}

StepState fit_noise_fractions(const StepInput& input, Report& report) {
  const std::vector<double> deviations = survey(MatrixSource(input.rows), {}, true).deviation;
  if (const std::optional<BandNoise> estimate = band_noise_of(input.rows)) {
    std::vector<double> noise(deviations.size()), divisors(deviations.size());
    for (std::size_t c = 0; c < noise.size(); ++c) {
      noise[c] = estimate->shares[c] * deviations[c];
      divisors[c] = noise[c] * std::sqrt(estimate->copies[c]);  // together, the copies of a band weigh as one
    }
    const PrincipalAxes found = axes_after_dividing(input, divisors);
    // Columns that have nothing in common all pass for noise, and then the estimate is worth nothing.
    if (found.variances.front() > 2 * kClearVariance) {
      report_noise(input, deviations, noise, found.variances, report);
      return evened(found, true);
    }
  }
  const PrincipalAxes found = axes_after_dividing(input, balancing_divisors(deviations));
  report.notes.push_back(fmt::format(
      "mnf took {} principal components and brought them part of the way to equal weight, so that brightness does not "
      "rule. It did not weigh the bands by their noise, {}.",
      found.variances.size(),
      deviations.size() < kLeastBandsForNoise ? fmt::format("which {} bands are too few to show", deviations.size())
                                              : "which these rows do not show"));
  return evened(found, false);
}

}  // namespace

Step mnf_step() {
  return {"mnf",
          "Keeps the N components that stand farthest above the noise, and evens out their weights.",
          {.takes_count = true},
          fit_noise_fractions,
          project_rows};
}

}  // namespace lowland
