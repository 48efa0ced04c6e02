#include "server/description.hpp"

#include <fmt/core.h>

#include "pipeline/automatic.hpp"
#include "pipeline/method_table.hpp"
#include "runs/reading.hpp"
#include "server/layers.hpp"
#include "server/pictures.hpp"
#include "server/state/mask.hpp"

namespace lowland::server {
namespace {

constexpr int kApiVersion = 1;

std::string color_text(std::size_t index) {
  const figures::Color color = figures::class_color(index);
  return fmt::format("#{:02x}{:02x}{:02x}", color.red, color.green, color.blue);
}

Json describe_columns(const View& view) {
  const Schema& schema = view.data->schema();
  std::vector<std::string> names;
  std::vector<Index> unused;
  if (view.data->has_values()) {
    names = runs::column_titles(schema);
    std::ranges::set_difference(first_indices(schema.columns), preparation_of(view.model).intake.columns,
                                std::back_inserter(unused));
  }
  return {{"columns", schema.columns},
          {"column_names", names},
          {"wavelengths", schema.wavelengths},
          {"unused_columns", unused}};
}

Json describe_grid(const Dataset& data) {
  if (data.schema().kind != Kind::scene) return nullptr;
  return {{"width", data.rows().grid().width}, {"height", data.rows().grid().height}};
}

Json describe_images(const Dataset& data) {
  if (!data.has_pictures()) return nullptr;
  const Grid full = picture_size(data.schema(), kPictureSide), small = picture_size(data.schema(), kThumbnailSide);
  return {{"width", full.width}, {"height", full.height}, {"thumb_width", small.width}, {"thumb_height", small.height}};
}

Json describe_layers(const View& view) {
  Json layers = Json::array();
  for (const Layer& layer : layers_of(view)) {
    layers.push_back({{"key", layer.key}, {"title", layer.title}, {"type", layer.type}, {"meaning", layer.meaning}});
    if (!layer.classes.empty()) layers.back()["classes"] = describe_classes(layer.classes);
  }
  return layers;
}

Json describe_scene(const io::Scene& scene) {
  const Georeference& place = scene.georeference;
  // Well-known text starts with the kind of the CRS and then, in quotes, its name.
  const std::size_t name = place.crs.find('"') + 1;
  return {{"name", scene.name},
          {"width", scene.grid.width},
          {"height", scene.grid.height},
          {"first_line", scene.first_line},
          {"transform", place.transform ? Json(*place.transform) : Json()},
          {"crs", place.crs.substr(name, place.crs.find('"', name) - name)}};
}

Json describe_scenes(const Dataset& data) {
  Json scenes = Json::array();
  for (const io::Scene& scene : data.input().scenes) scenes.push_back(describe_scene(scene));
  if (scenes.empty() && data.schema().kind == Kind::scene)
    scenes.push_back(describe_scene({data.title(), data.rows().grid(), data.input().georeference}));
  return scenes;
}

Json describe_sites(const io::Sites& sites) {
  if (sites.x.empty() && sites.top.empty()) return nullptr;
  return {{"has_places", !sites.x.empty()}, {"has_depths", !sites.top.empty()}, {"x_name", sites.x_name},
          {"y_name", sites.y_name},         {"in_degrees", sites.in_degrees},   {"depth_name", sites.depth_name},
          {"holes", sites.holes.names}};
}

Json describe_trail(const Session& session, const View& view) {
  Json steps = Json::array();
  for (const SharedView& step : session.trail())
    steps.push_back({{"name", step->part.name}, {"mapped", step->mapped_rows()}, {"current", step.get() == &view}});
  return steps;
}

Json describe_controls(const View& view) {
  if (!method_traits(view.model.method()).has_control_points) return nullptr;
  const Matrix& positions = view.controls.positions;
  Json list = Json::array();
  for (std::size_t i = 0; i < positions.rows(); ++i) list.push_back(std::vector(positions[i], positions[i + 1]));
  return {{"rows", view.controls.rows}, {"positions", list}};
}

Json describe_search(const View& view) {
  if (!view.search) return nullptr;
  Json bounds = Json::array(), generations = Json::array();
  for (const Parameter& parameter : view.search->objective().parameters)
    bounds.push_back(std::vector{parameter.low, parameter.high});
  std::map<std::size_t, std::vector<double>> values;
  for (const Minimum& minimum : view.search->minima()) values[minimum.generation].push_back(minimum.value);
  for (const auto& [generation, found] : values)
    generations.push_back({{"generation", generation}, {"minima", found.size()}, {"best", std::ranges::min(found)}});
  return {{"objective", view.data->title()}, {"bounds", bounds}, {"generations", generations}};
}

Json describe_abilities(const Session& session, const View& view) {
  const bool has_input = !view.search && view.data->problem().empty();
  return {{"inverse", view.has_inverse()},
          {"fit", has_input},
          {"drill", Classing::suits(view)},
          {"group", Classing::suits(view)},
          {"classify", Classing::suits(view)},
          {"match", session.classing().library() != nullptr},
          {"search", view.search && view.search->objective().evaluate},
          {"save", has_input},
          {"raster", view.data->schema().kind == Kind::scene}};
}

}  // namespace

Json describe_classes(const std::vector<std::string>& names) {
  Json classes = Json::array();
  for (const std::string& name : names) classes.push_back({{"name", name}, {"color", color_text(classes.size())}});
  return classes;
}

Json describe_groups(const Groups& groups) {
  Json classes = Json::array();
  for (const auto& [full, brief] : groups.names)
    classes.push_back({{"name", full}, {"tag", brief}, {"color", color_text(classes.size())}});
  return {{"classes", classes}, {"verdict", groups.report.verdict}, {"warnings", groups.report.warnings}};
}

Json describe_learnt(const LearntClasses& classes) {
  Json list = Json::array();
  for (const std::string& name : classes.map.labels.names) {
    const auto source = std::ranges::find(classes.selections, name, &Selection::name);
    list.push_back({{"name", name}, {"color", color_text(source == classes.selections.end() ? 0 : source->id - 1)}});
  }
  return {{"classes", list}, {"verdict", classes.map.report.verdict}, {"warnings", classes.map.report.warnings}};
}

std::vector<std::string> figures_in(const RunFolder& folder) {
  std::vector<std::string> names = {"map.png", "false-color.png", "mosaic.png"};
  if (folder.is_search()) names = {"report.html"};
  std::erase_if(names, [&](const std::string& name) { return !folder.has(name); });
  return names;
}

Json describe_run(const Session& session, const View& view) {
  const Dataset& data = *view.data;
  Settings settings = settings_to_repeat(view.model, view.report.asked);
  std::vector<std::string> warnings = session.warnings();
  warnings.insert(warnings.end(), view.report.warnings.begin(), view.report.warnings.end());
  Json run = {{"version", kApiVersion},
              {"title", data.title()},
              {"kind", data.schema().kind},
              {"rows", view.rows()},
              {"mapped", view.mapped_rows()},
              {"dims", view.coordinates.cols()},
              {"method", view.model.method()},
              {"settings", json_of(settings)},
              {"verdict", view.report.verdict},
              {"warnings", warnings},
              {"input_problem", data.problem().empty() ? Json() : Json(data.problem())},
              {"changed", view.source != View::Source::run},
              {"has_classes", session.classing().learnt() != nullptr},
              {"grid", describe_grid(data)},
              {"image", describe_images(data)},
              {"classes", describe_classes(data.input().labels.names)},
              {"scenes", describe_scenes(data)},
              {"sites", describe_sites(data.input().sites)},
              {"rgb", data.usual_bands()},
              {"trail", describe_trail(session, view)},
              {"layers", describe_layers(view)},
              {"controls", describe_controls(view)},
              {"search", describe_search(view)},
              {"can", describe_abilities(session, view)},
              {"figures", figures_in(session.folder())}};
  run.update(describe_columns(view));
  return run;
}

Json describe_selections(const std::vector<Selection>& selections, std::size_t rows) {
  Json list = Json::array();
  for (const auto& [id, name, mask] : selections) {
    list.push_back(
        {{"id", id}, {"name", name}, {"color", color_text(id - 1)}, {"count", rows_in_mask(mask, rows).size()}});
  }
  return list;
}

}  // namespace lowland::server
