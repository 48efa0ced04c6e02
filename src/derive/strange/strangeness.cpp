#include "derive/strange/strangeness.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/statistics/ranks.hpp"
#include "model/questions.hpp"

namespace lowland {
namespace {

constexpr std::size_t kOrdinaryRows = 600, kLikestRows = 5, kMostOrdinaryAxes = 16;
/// With fewer, bands lie so far apart that a material may show in one alone.
constexpr std::size_t kLeastCloseBands = 40;
/// In units of a band's ordinary scatter.
constexpr double kLeastSpike = 5;
/// No absorption is so narrow that it leaves the bands beside it with under a third of its depth.
constexpr double kSpikeOverSides = 3;
constexpr std::size_t kLeastStuckBands = 4;
/// An absorption reaches this many bands to each side.
constexpr std::size_t kFeatureReach = 4;
constexpr double kLikeDirections = 0.85;

/// An assay of 216000 ppm is written so, and not with an exponent.
std::string assay_text(double value) {
  return std::abs(value) >= 1000 && std::abs(value) < 1e9 ? fmt::format("{:.0f}", value) : fmt::format("{:.4g}", value);
}

std::size_t place_of_largest(std::span<const double> values) {
  const auto largest = std::ranges::max_element(values, {}, [](double value) { return std::abs(value); });
  return static_cast<std::size_t>(largest - values.begin());
}

/// The bands that stand far out from both of their neighbours, if they outweigh all else.
std::vector<std::size_t> spikes_in(const std::vector<double>& steps) {
  std::vector<std::size_t> spikes;
  double rest = 0, highest = 0;
  for (std::size_t b = 0; b < steps.size(); ++b) {
    const double own = std::abs(steps[b]);
    const double sides =
        std::max(b > 0 ? std::abs(steps[b - 1]) : 0, b + 1 < steps.size() ? std::abs(steps[b + 1]) : 0);
    const bool spike = own > kLeastSpike && own > kSpikeOverSides * sides;
    if (spike) spikes.push_back(b);
    (spike ? highest : rest) = std::max(spike ? highest : rest, own);
  }
  std::erase_if(spikes, [&](std::size_t b) { return std::abs(steps[b]) < 2 * rest; });
  return spikes;
}

}  // namespace

bool Strangeness::is_like(const Strangeness& other) const {
  if (cause != other.cause || direction.empty()) return false;
  if (cause == Cause::noise || (is_fault() && reason == other.reason)) return true;
  if (feature != 0 && other.feature != 0) return std::abs(feature - other.feature) <= 1;
  return dot(direction, other.direction) > kLikeDirections;
}

bool holds_spectra(const Schema& schema) {
  return schema.kind == Kind::scene || (schema.kind == Kind::table && !schema.wavelengths.empty());
}

OrdinaryRows::OrdinaryRows(const Model& model, std::span<const float> novelty)
    : schema_(model.schema()), columns_(preparation_of(model).intake.columns) {
  if (schema_.kind == Kind::images || schema_.kind == Kind::distances) return;
  if (!schema_.wavelengths.empty())
    std::ranges::stable_sort(columns_, {}, [&](Index column) { return schema_.wavelengths[column]; });
  const FitSample& sample = sample_of(model);
  std::vector<Index> some = random_rows(kOrdinaryRows, sample.input_rows.size(), 0);
  std::ranges::stable_sort(some, {}, [&](Index i) { return novelty[sample.input_rows[i]]; });
  some.resize(some.size() - some.size() / 16);
  DoubleMatrix values(some.size(), schema_.columns);
  for (std::size_t i = 0; i < some.size(); ++i) read_fitted_row(model, sample.fitted_rows[some[i]], values[i]);
  values = transposed(values);

  rows_ = Matrix(some.size(), columns_.size());
  for (std::size_t b = 0; b < columns_.size(); ++b) {
    const std::vector<double> own(values[columns_[b]], values[columns_[b] + 1]);
    const double median = medians_.emplace_back(quantile_of(own, 0.5));
    const double range = quantile_of(own, 0.95) - quantile_of(own, 0.05);
    spreads_.push_back(range > 0 ? range : median != 0 ? std::abs(median) : 1);
    for (std::size_t i = 0; i < own.size(); ++i) rows_[i][b] = clipped((own[i] - median) / spreads_[b]);
  }
  if (!holds_spectra(schema_) || columns_.size() < kLeastCloseBands || rows_.rows() < 4 * kMostOrdinaryAxes) return;
  axes_ = principal_axes(rows_, {}, std::min(kMostOrdinaryAxes, columns_.size() / 10)).map;
  std::vector<double> squares(columns_.size());
  for (std::size_t i = 0; i < rows_.rows(); ++i) {
    const std::vector<double> left = residual(rows_.row(i));
    for (std::size_t b = 0; b < left.size(); ++b) squares[b] += left[b] * left[b] / static_cast<double>(rows_.rows());
  }
  // A band that is all noise has an axis to itself, and so seems to have none.
  const double least = std::max(1e-10, quantile_of(squares, 0.5) / 4);
  for (const double square : squares) scatter_.push_back(std::sqrt(std::max(square, least)));
}

std::vector<double> OrdinaryRows::residual(std::span<const float> scaled) const {
  std::vector<double> left(scaled.size());
  std::ranges::transform(scaled, axes_.mean, left.begin(), std::minus());
  for (std::size_t axis = 0; axis < axes_.axes.rows(); ++axis) {
    const double along = dot(axes_.axes.row(axis), left);
    for (std::size_t b = 0; b < left.size(); ++b) left[b] -= along * axes_.axes[axis][b];
  }
  return left;
}

/// By the sum of absolute differences, which a few wild bands do not sway.
std::vector<double> OrdinaryRows::likest(std::span<const float> scaled) const {
  std::vector<std::pair<float, Index>> distances;
  for (Index i = 0; i < rows_.rows(); ++i) {
    distances.emplace_back(std::transform_reduce(scaled.begin(), scaled.end(), rows_[i], 0.0F, std::plus(),
                                                 [](float a, float b) { return std::abs(a - b); }),
                           i);
  }
  std::ranges::sort(distances);
  std::vector<Index> nearest;
  for (std::size_t i = 0; i < std::min(kLikestRows, distances.size()); ++i) nearest.push_back(distances[i].second);
  return mean_row(take_rows(rows_, nearest));
}

std::string OrdinaryRows::name_of(std::size_t place) const {
  const Index column = columns_[place];
  if (!schema_.wavelengths.empty()) return fmt::format("{:.0f} nm", schema_.wavelengths[column]);
  if (!schema_.column_names.empty() && !schema_.column_names[column].empty()) return schema_.column_names[column];
  return fmt::format("{} {}", schema_.kind == Kind::scene ? "band" : "column", column + 1);
}

/// A run of bands with one value where ordinary spectra vary: the sensor was saturated, or gave nothing.
std::string OrdinaryRows::stuck_bands(const Strangeness& found) const {
  for (std::size_t first = 0, end = 0; first < columns_.size(); first = end) {
    const double value = found.values[columns_[first]];
    bool far = true;
    for (end = first; end < columns_.size(); ++end) {
      if (std::abs(found.values[columns_[end]] - value) > 1e-5 * spreads_[end]) break;
      far &= std::abs(value - found.usual[columns_[end]]) > 0.25 * spreads_[end];
    }
    if (far && end - first >= kLeastStuckBands) {
      return fmt::format("Every band from {} to {} holds {:.5g}, as when a sensor is saturated or drops out.",
                         name_of(first), name_of(end - 1), std::abs(value) < 1e-5 * spreads_[first] ? 0 : value);
    }
  }
  return "";
}

/// From one band to the next, to several times the ordinary value: as when a part of the spectrum was stored out of
/// place.
std::string OrdinaryRows::wild_jump(std::span<const float> scaled, const Strangeness& found) const {
  constexpr double kLeastJump = 10, kLeastFactor = 5;
  for (std::size_t b = 1; b < scaled.size(); ++b) {
    const Index higher = columns_[scaled[b] > scaled[b - 1] ? b : b - 1],
                lower = columns_[b] + columns_[b - 1] - higher;
    const double ordinary = std::max({found.usual[higher], found.usual[lower], found.values[lower]});
    if (std::abs(scaled[b] - scaled[b - 1]) > kLeastJump && found.values[higher] > kLeastFactor * std::abs(ordinary))
      return fmt::format("It jumps between {} and {} as no material does.", name_of(b - 1), name_of(b));
  }
  return "";
}

void OrdinaryRows::explain_spectrum(std::span<const float> scaled, Strangeness& found) const {
  found.reason = stuck_bands(found);
  if (!found.reason.empty()) {
    found.cause = Strangeness::Cause::stuck_bands;
    return;
  }
  std::vector<double> ratios;
  for (const Index column : columns_) {
    if (found.usual[column] > 0) ratios.push_back(found.values[column] / found.usual[column]);
  }
  const double ratio = ratios.empty() ? 1 : quantile_of(ratios, 0.5);
  found.reason = ratio > 1.3 ? "It is much brighter than any ordinary spectrum of its shape."
                 : ratio < 0.75
                     ? "It is much darker than any ordinary spectrum of its shape."
                     : fmt::format("Its spectrum has a shape of its own, and stands out most by being {} at {}.",
                                   found.direction[place_of_largest(found.direction)] > 0 ? "high" : "low",
                                   name_of(place_of_largest(found.direction)));
  if (scatter_.empty()) return;

  const std::vector<double> left = residual(scaled);
  std::vector<double> steps(left.size());
  std::ranges::transform(left, scatter_, steps.begin(), std::divides());
  if (const std::vector<std::size_t> spikes = spikes_in(steps); !spikes.empty()) {
    std::vector<std::string> names;
    for (const std::size_t band : std::span(spikes).first(std::min<std::size_t>(spikes.size(), 4)))
      names.push_back(name_of(band));
    found.cause = Strangeness::Cause::single_bands;
    found.reason = fmt::format("It is off at {}{} alone, and not in the bands beside.", fmt::join(names, ", "),
                               spikes.size() > names.size() ? " and others" : "");
    return;
  }
  if (std::string jump = wild_jump(scaled, found); !jump.empty()) {
    found.cause = Strangeness::Cause::noise;
    found.reason = std::move(jump);
    return;
  }
  const std::size_t peak = place_of_largest(steps), first = peak - std::min(peak, kFeatureReach);
  const auto near = std::span(steps).subspan(first, std::min(steps.size(), peak + kFeatureReach + 1) - first);
  const double all = dot(steps, steps), excess = all - static_cast<double>(steps.size());
  const double in_step = dot(std::span(steps).first(steps.size() - 1), std::span(steps).subspan(1)) / all;
  if (std::abs(steps[peak]) > kLeastSpike && 2 * dot(near, near) > excess) {
    found.feature = static_cast<std::ptrdiff_t>(peak + 1) * (steps[peak] < 0 ? -1 : 1);
    found.reason = fmt::format("It has {} near {} that ordinary spectra lack.",
                               steps[peak] < 0 ? "an absorption" : "a peak", name_of(peak));
  } else if (in_step < 0.15 && excess > 3 * static_cast<double>(steps.size()) && ratio < 1.3) {
    found.cause = Strangeness::Cause::noise;
    found.reason = "It jumps from band to band far more than other spectra do.";
  }
}

void OrdinaryRows::explain_columns(Strangeness& found) const {
  std::vector<double> left = found.direction;
  const double largest = std::abs(left[place_of_largest(left)]);
  std::vector<std::string> parts;
  while (parts.size() < 3 && std::abs(left[place_of_largest(left)]) > largest / 5) {
    const std::size_t place = place_of_largest(left);
    parts.push_back(fmt::format("{} is {} (the median is {})", name_of(place),
                                assay_text(found.values[columns_[place]]), assay_text(medians_[place])));
    left[place] = 0;
  }
  found.reason = fmt::format("{}{}", fmt::join(parts, "; "), parts.empty() ? "" : ".");
}

Strangeness OrdinaryRows::explain(std::span<const double> row) const {
  std::vector<float> scaled(columns_.size());
  for (std::size_t b = 0; b < scaled.size(); ++b)
    scaled[b] = std::isfinite(row[columns_[b]]) ? clipped((row[columns_[b]] - medians_[b]) / spreads_[b]) : 0;
  const std::vector<double> usual = holds_spectra(schema_) ? likest(scaled) : std::vector<double>(scaled.size());
  Strangeness found;
  found.values = found.usual = std::vector<double>(row.size(), NAN);
  for (std::size_t b = 0; b < scaled.size(); ++b) {
    found.values[columns_[b]] = std::isfinite(row[columns_[b]]) ? row[columns_[b]] : medians_[b];
    found.usual[columns_[b]] = medians_[b] + usual[b] * spreads_[b];
    found.direction.push_back(scaled[b] - usual[b]);
  }
  const double length = std::sqrt(dot(found.direction, found.direction));
  for (double& value : found.direction) value /= length > 0 ? length : 1;
  holds_spectra(schema_) ? explain_spectrum(scaled, found) : explain_columns(found);
  return found;
}

}  // namespace lowland
