#include "figures/pages/matches_section.hpp"

#include <fmt/format.h>

#include "figures/canvas/text.hpp"
#include "figures/spectrum_figure.hpp"

namespace lowland::figures {

Fold matches_section(const std::vector<MatchedClass>& classes, const std::vector<double>& wavelengths) {
  constexpr std::size_t kMostDrawn = 60;
  std::vector<PageFigure> figures;
  for (const MatchedClass& one : std::span(classes).first(std::min(classes.size(), kMostDrawn))) {
    std::vector<Chart::Series> spectra = {spectrum_series("Its mean", one.mean, wavelengths)};
    for (const ShownMatch& match : one.matches) {
      spectra.push_back(spectrum_series(fmt::format("{} {:.2f}", shortened(match.material, 26), match.score),
                                        match.values, wavelengths));
    }
    figures.push_back(spectra_figure(shortened(one.name, 36), std::move(spectra), !wavelengths.empty(), one.verdict));
  }
  if (figures.empty()) return {};
  return {"The matches", "Each class's mean spectrum, with the library's nearest",
          html_text("p", "muted",
                    "The library's spectra are scaled to the brightness of the class. Believe a name if its "
                    "absorptions lie where those of the class do. The figure after it is its score.") +
              html_figures("small", figures)};
}

}  // namespace lowland::figures
