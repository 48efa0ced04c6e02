#include "runs/account/places.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/base/text_file.hpp"
#include "io/tables/table_writer.hpp"
#include "runs/reading.hpp"

namespace lowland::runs {
namespace {

struct Whereabouts {
  std::string name;                                   ///< Of the row, or of one of several scenes.
  double line = NAN, column = NAN, x = NAN, y = NAN;  ///< Lines and columns count from 1.
};

Whereabouts whereabouts_of(const io::Input& input, std::size_t row) {
  Whereabouts found;
  if (input.source->schema().kind != Kind::scene) {
    found.name = input.row_names.empty() ? std::to_string(row + 1) : input.row_names[row];
    if (!input.sites.x.empty()) std::tie(found.x, found.y) = std::pair(input.sites.x[row], input.sites.y[row]);
    return found;
  }
  const std::size_t line = row / input.source->grid().width;
  io::Scene home{"", {}, input.georeference};
  for (const io::Scene& scene : input.scenes) {
    if (scene.first_line <= line) home = scene;
  }
  found = {home.name, static_cast<double>(line - home.first_line + 1),
           static_cast<double>(row % input.source->grid().width + 1)};
  if (const auto& t = home.georeference.transform) {
    found.x = (*t)[0] + (found.column - 0.5) * (*t)[1] + (found.line - 0.5) * (*t)[2];
    found.y = (*t)[3] + (found.column - 0.5) * (*t)[4] + (found.line - 0.5) * (*t)[5];
  }
  return found;
}

figures::ListedPlace in_words(StrangePlace place, const Whereabouts& at, bool named) {
  figures::ListedPlace listed{std::move(place), named ? at.name : "Row " + at.name, ""};
  if (!std::isnan(at.line))
    listed.where = fmt::format("{}ine {}, column {}", at.name.empty() ? "L" : at.name + ", l", at.line, at.column);
  if (!std::isnan(at.x + at.y)) listed.ground = fmt::format("x {:.8g}, y {:.8g}", at.x, at.y);
  return listed;
}

std::string numbers_as_cells(std::span<const double> values, int digits) {
  std::string cells;
  for (const double value : values) cells += std::isnan(value) ? "," : fmt::format(",{:.{}g}", value, digits);
  return cells;
}

}  // namespace

std::vector<figures::ListedPlace> write_strangest(const std::filesystem::path& folder, const io::Input& input,
                                                  const Model& model, std::span<const float> novelty) {
  const Schema& schema = input.source->schema();
  std::string text = "place,name,line,column,x,y,novelty,size,others,cause,reason";
  if (holds_spectra(schema)) {
    for (const std::string& title : column_titles(schema)) text += "," + io::csv_cell(title);
  }
  std::vector<figures::ListedPlace> listed;
  for (StrangePlace& place : strange_places(model, *input.source, novelty)) {
    const Whereabouts at = whereabouts_of(input, place.row);
    constexpr std::array kCauses{"material", "single bands", "stuck bands", "noise", "stripe"};
    text += fmt::format("\n{},{}{},{:.4g},{},{},{},{}", listed.size() + 1, io::csv_cell(at.name),
                        numbers_as_cells(std::array{at.line, at.column, at.x, at.y}, 12), place.novelty, place.rows,
                        place.others, kCauses.at(static_cast<std::size_t>(place.cause)), io::csv_cell(place.reason));
    if (holds_spectra(schema)) text += numbers_as_cells(place.values, 6);
    listed.push_back(in_words(std::move(place), at, !input.row_names.empty()));
  }
  io::write_text(folder / "strangest.csv", text + "\n");
  return listed;
}

}  // namespace lowland::runs
