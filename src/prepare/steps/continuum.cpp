// Continuum removal, after Clark and Roush, "Reflectance Spectroscopy: Quantitative Analysis Techniques for Remote
// Sensing Applications": a spectrum is divided by its upper convex hull, which leaves its absorptions.
#include <fmt/core.h>

#include "prepare/step.hpp"
#include "prepare/steps/upper_hull.hpp"

namespace lowland {
namespace {

/// The bands by rising wavelength. Spectrometers overlap, so a file's own order may turn back.
struct RisingBands {
  std::vector<Index> order;
  std::vector<double> positions;
};

void divide_by_hull(const RisingBands& bands, std::span<const float> spectrum, float* out) {
  const std::vector<double>& x = bands.positions;
  const auto y = [&](Index i) -> double { return spectrum[bands.order[i]]; };
  thread_local std::vector<Index> hull;
  find_upper_hull(x, y, hull);
  std::fill_n(out, x.size(), 1.0F);
  for (std::size_t edge = 1; edge < hull.size(); ++edge) {
    const Index a = hull[edge - 1], b = hull[edge];
    const double slope = x[b] > x[a] ? (y(b) - y(a)) / (x[b] - x[a]) : 0;
    for (Index i = a + 1; i < b; ++i) {
      // Noise can take a dark band below zero, where a quotient has no meaning and no bound.
      const double continuum = y(a) + slope * (x[i] - x[a]);
      if (continuum > 0) out[bands.order[i]] = static_cast<float>(std::clamp(y(i) / continuum, 0.0, 1.0));
    }
  }
}

StepState fit_continuum(const StepInput& input, Report& report) {
  report.notes.push_back(fmt::format(
      "continuum divided each spectrum by its convex hull, {}, so that absorptions count and brightness and slope do "
      "not. It is meant for reflectance: in radiance, the strongest absorptions are those of the air.",
      input.has_wavelengths() ? "by wavelength" : "by band number, since the wavelengths are not known"));
  return {{{"positions", as_row(input.positions())}}};
}

RowChange remove_continuum(const StepState& state, const Schema& /*schema*/, std::size_t columns) {
  const std::span<const double> given = state.array("positions", 1, columns).values();
  RisingBands bands{first_indices(columns), {given.begin(), given.end()}};
  std::ranges::stable_sort(bands.order, {}, [&](Index c) { return given[c]; });
  bands.positions = take(bands.positions, bands.order);
  return row_by_row(columns, [bands](std::span<const float> row, float* out) { divide_by_hull(bands, row, out); });
}

}  // namespace

Step continuum_step() {
  return {"continuum",
          "Divides each spectrum by its convex hull, which leaves its absorptions.",
          {.needs = StepTraits::Needs::spectra, .uses_zero = true, .keeps_columns = true, .keeps_zero = true},
          fit_continuum,
          remove_continuum};
}

}  // namespace lowland
