#include "figures/pages/places_section.hpp"

#include <fmt/format.h>

#include "figures/canvas/text.hpp"
#include "figures/spectrum_figure.hpp"

namespace lowland::figures {
namespace {

std::string extent_of(const ListedPlace& place, bool scene) {
  std::string text = scene ? fmt::format("{} pixel{}", format_count(place.rows), place.rows == 1 ? "" : "s") : "";
  if (place.others > 0) text += fmt::format("{}{} more like it", scene ? ", and " : "", format_count(place.others));
  return text;
}

std::string places_table(const std::vector<ListedPlace>& places, bool scene) {
  std::string rows = html_heading_row({"", "Where", "Novelty", scene ? "Size" : "Others", "What is strange"});
  for (std::size_t i = 0; i < places.size(); ++i) {
    const ListedPlace& place = places[i];
    rows +=
        html_element("tr", "",
                     html_element("th", "", std::to_string(i + 1)) +
                         html_element("td", "", escaped(place.where) + html_text("div", "muted", place.ground)) +
                         html_cell("number", format_number(place.novelty)) + html_cell("", extent_of(place, scene)) +
                         html_element("td", "",
                                      (place.is_fault() ? "<strong>Probably a sensor's fault.</strong> " : "") +
                                          escaped(place.reason)));
  }
  return html_element("div", "wide", html_element("table", "", rows));
}

std::vector<PageFigure> place_spectra(const std::vector<ListedPlace>& places, const std::vector<double>& wavelengths) {
  std::vector<PageFigure> figures;
  figures.reserve(places.size());
  for (const ListedPlace& place : places) {
    figures.push_back(spectra_figure(fmt::format("{}. {}", figures.size() + 1, shortened(place.where, 36)),
                                     {spectrum_series("This one", place.values, wavelengths),
                                      spectrum_series("The likest ordinary ones", place.usual, wavelengths)},
                                     !wavelengths.empty(), place.reason));
  }
  return figures;
}

}  // namespace

Fold places_section(const RunView& run, const std::vector<PageFigure>& figures) {
  const Schema& schema = run.source.schema();
  const bool scene = schema.kind == Kind::scene;
  Fold fold{scene                         ? "The strangest places"
            : schema.kind == Kind::images ? "The strangest images"
                                          : "The strangest rows",
            "Nothing stands out", ""};
  if (!run.account || !run.account->has_novelty) return fold;
  const std::vector<ListedPlace>& places = run.account->places;
  if (places.empty()) {
    fold.html = html_text("p", "", "Everything lies within the scatter of ordinary data.");
  } else {
    const auto faults = std::ranges::count_if(places, &ListedPlace::is_fault);
    fold.gist = fmt::format("{} listed, with a novelty of up to {}", places.size(),
                            format_number(std::ranges::max_element(places, {}, &ListedPlace::novelty)->novelty, 2));
    if (faults > 0) fold.gist += fmt::format("; {} probably from the sensor", faults);
    fold.html =
        html_text("p", "muted",
                  std::string("Novelty is 1 for what is typical, and over 3 is worth a look. What is strange in "
                              "the same way is listed once. strangest.csv has this list.") +
                      (scene ? " Lines and columns count from 1." : "")) +
        places_table(places, scene);
  }
  fold.html += html_figures("pairs", figures);
  if (!figures.empty() && holds_spectra(schema))
    fold.html += html_figures("small", place_spectra(places, schema.wavelengths));
  return fold;
}

}  // namespace lowland::figures
