#include "figures/spectrum_figure.hpp"

#include <cmath>

#include "core/rows.hpp"
#include "figures/canvas/text.hpp"
#include "figures/chart_figure.hpp"

namespace lowland::figures {

Chart::Series spectrum_series(std::string name, std::span<const double> values, std::span<const double> wavelengths) {
  const auto place = [&](Index band) { return wavelengths.empty() ? band + 1.0 : wavelengths[band]; };
  std::vector<Index> order = first_indices(values.size());
  std::ranges::stable_sort(order, {}, place);
  // The bands of a multispectral sensor lie far apart everywhere, and are joined all the same.
  const double widest = order.size() < 40 ? INFINITY : 5 * (place(order.back()) - place(order[0])) / order.size();
  Chart::Series series{std::move(name), {}, {}};
  for (const Index band : order) {
    if (!series.x.empty() && place(band) - series.x.back() > widest) {
      series.x.push_back(place(band));
      series.y.push_back(NAN);
    }
    series.x.push_back(place(band));
    series.y.push_back(values[band]);
  }
  return series;
}

PageFigure spectra_figure(const std::string& title, std::vector<Chart::Series> spectra, bool has_wavelengths,
                          const std::string& caption) {
  const Drawing drawing = draw_chart(
      {"", title, has_wavelengths ? "Wavelength (nm)" : "Band", "Value, in the data's units", std::move(spectra)},
      true);
  return {data_url("image/svg+xml", to_svg(drawing)), title, caption, drawing.width};
}

}  // namespace lowland::figures
