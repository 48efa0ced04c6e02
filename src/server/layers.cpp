#include "server/layers.hpp"

#include "figures/false_color.hpp"
#include "figures/scenes/scene_figure.hpp"
#include "model/questions.hpp"
#include "prepare/survey.hpp"
#include "server/novelty.hpp"

namespace lowland::server {
namespace {

std::string class_bytes(const View& view) { return bytes_of(view.data->input().labels.classes); }

std::string false_color_bytes(const View& view) {
  return bytes_of(
      figures::false_colors(view.coordinates, fitted_coordinates(view.model), fitted_brightness(view.model)));
}

std::string scene_bytes(const View& view) {
  return bytes_of(figures::make_composite(view.data->quick_rows(), view.rows()).picture);
}

/// From the model and not from the run's files, so that a map that was changed here has them too.
std::string distortion_bytes(const View& view, const std::string& key) {
  const std::scoped_lock lock(view.diagnostics->making);
  std::vector<RowValues>& known = view.diagnostics->of_fitted_rows;
  if (known.empty()) known = fitted_distortions(view.model);
  const auto found = std::ranges::find(known, key, &RowValues::key);
  if (found == known.end()) return bytes_of(std::vector<float>(view.rows(), NAN));
  return bytes_of(spread_over_input(sample_of(view.model), transposed(as_row(found->values))));
}

template <auto Field>
std::string minimum_bytes(const View& view) {
  std::vector<float> values(view.rows());
  std::ranges::transform(view.search->minima(), values.begin(), Field);
  return bytes_of(values);
}

}  // namespace

std::vector<Layer> layers_of(const View& view) {
  std::vector<Layer> layers;
  if (view.search) {
    layers = {{"generation", "Generation", "values", "The round of the search that found each minimum.",
               minimum_bytes<&Minimum::generation>},
              {"value", "Objective value", "values", "Lower is better.", minimum_bytes<&Minimum::value>}};
  }
  if (!view.data->input().labels.names.empty())
    layers.push_back({"class", "Class", "classes", "The labels that came with the input.", class_bytes});
  layers.push_back(
      {"false-color", "False colour", "colors", "A difference in colour is a distance on the map.", false_color_bytes});
  if (view.data->schema().kind == Kind::scene) {
    layers.push_back({"scene", "Scene colour", "colors",
                      "Three bands as red, green and blue: natural colour, if the scene has those.", scene_bytes});
  }
  if (!novelty_of(view).empty()) {
    layers.push_back({"novelty", "Novelty", "values", "About 1 for a typical row, and more for one unlike the bulk.",
                      [](const View& of) { return bytes_of(novelty_of(of)); }});
  }
  layers.push_back({"tears", "Tears", "values", "High where a row is drawn far from rows that are like it.",
                    [](const View& of) { return distortion_bytes(of, "tears"); }});
  layers.push_back({"false_neighbors", "False neighbours", "values",
                    "High where a row is drawn close to rows that are unlike it.",
                    [](const View& of) { return distortion_bytes(of, "false_neighbors"); }});
  for (std::size_t i = 0; i < view.data->carried().size() && !view.search; ++i) {
    const CarriedColumn& column = view.data->carried()[i];
    const auto bytes = [&column](const View&) {
      return column.numbers.empty() ? bytes_of(column.words.classes) : bytes_of(column.numbers);
    };
    layers.push_back({"carried-" + std::to_string(i), column.name, column.numbers.empty() ? "classes" : "values", "",
                      bytes, column.words.names});
  }
  return layers;
}

std::string place_bytes(const io::Sites& sites) {
  std::vector<double> values;
  for (std::size_t row = 0; row < sites.x.size(); ++row) values.insert(values.end(), {sites.x[row], sites.y[row]});
  return bytes_of(values);
}

std::string depth_bytes(const io::Sites& sites) {
  std::vector<double> values;
  for (std::size_t row = 0; row < sites.top.size(); ++row) {
    const double hole = sites.holes.classes.empty() ? 0 : sites.holes.classes[row];
    values.insert(values.end(),
                  {hole < 0 ? NAN : hole, sites.top[row], sites.bottom.empty() ? NAN : sites.bottom[row]});
  }
  return bytes_of(values);
}

std::vector<float> column_of(const RowSource& rows, std::size_t column) {
  std::vector<float> values(rows.rows());
  for_each_block(rows, {}, "reading", [&](std::size_t first, const DoubleMatrix& block) {
    for (std::size_t i = 0; i < block.rows(); ++i) values[first + i] = static_cast<float>(block[i][column]);
  });
  return values;
}

}  // namespace lowland::server
