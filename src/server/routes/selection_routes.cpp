#include "io/base/text_file.hpp"
#include "io/rasters/geolocation.hpp"
#include "io/rasters/side_files.hpp"
#include "io/scenes/several.hpp"
#include "server/description.hpp"
#include "server/routes/call.hpp"

namespace lowland::server {
namespace {

Reply get_selections(const Call& call) {
  return json_reply(describe_selections(call.session.selections().all(call.view.rows()), call.view.rows()));
}

Reply get_selection(const Call& call) {
  const std::size_t id = call.number("selection");
  for (Selection& selection : call.session.selections().all(call.view.rows())) {
    if (selection.id == id) return {std::move(selection.mask)};
  }
  throw Refusal(Status::not_found, "there is no such selection");
}

Reply post_selection(const Call& call) {
  call.session.selections().put(call.text("name"), call.request.body, call.view.rows(),
                                call.request.count("replace", 1, 1) == 1);
  return get_selections(call);
}

Reply post_name(const Call& call) {
  call.session.selections().rename(call.number("selection"), call.text("name"));
  return get_selections(call);
}

Reply post_assignment(const Call& call) {
  const auto id = call.item == "none" ? std::nullopt : std::optional(call.number("selection"));
  call.session.selections().assign(id, call.request.body, call.view.rows());
  return get_selections(call);
}

Reply post_undo(const Call& call) {
  call.session.selections().undo();
  return get_selections(call);
}

Reply get_state(const Call& call) {
  Json stamps = Json::object();
  const std::vector<Selection> selections = call.session.selections().all(call.view.rows());
  const std::shared_ptr<const LearntClasses> learnt = call.session.classing().learnt();
  for (const Selection& selection : selections)
    stamps[std::to_string(selection.id)] = std::to_string(std::hash<std::string>()(selection.mask));
  return json_reply({{"change", call.session.selections().last_change()},
                     {"stamps", stamps},
                     {"outdated", learnt && learnt->selections != selections}});
}

Reply get_current(const Call& call) { return {call.session.page_selection(call.view.rows())}; }

Reply post_current(const Call& call) {
  std::string mask(mask_size(call.view.rows()), '\0');
  if (!call.request.body.empty()) {
    for (const std::size_t row : call.masked_rows()) add_to_mask(mask, row);
  }
  call.session.keep_page_selection(std::move(mask));
  return json_reply(Json::object());
}

Reply delete_selection(const Call& call) {
  call.session.selections().remove(call.number("selection"));
  return get_selections(call);
}

Reply post_raster(const Call& call) {
  if (call.data().schema().kind != Kind::scene) throw Refusal(Status::conflict, "only a scene has a class raster");
  const Labels classes = classes_of(call.session.selections().all(call.view.rows()), call.view.rows());
  if (classes.names.empty()) throw Refusal(Status::conflict, "name at least one selection first");
  const Georeference& place = call.data().input().georeference;
  Reply reply{"", "image/tiff", {}};
  const std::filesystem::path file = call.session.folder().replace("classes.tif", [&](const auto& path) {
    runs::write_classes_raster(path, classes, call.data().rows().grid(), place);
    // The download is one file, without those that lie beside the kept raster.
    const std::filesystem::path alone = path.parent_path() / "download.tif";
    runs::write_classes_raster(alone, classes, call.data().rows().grid(), io::without_geolocation(place));
    reply.body = io::read_text(alone);
  });
  for (const io::Scene& scene : call.data().input().scenes) {
    const Labels own = io::labels_of_scene(classes, call.data().rows().grid(), scene);
    call.session.folder().replace("classes-" + scene.name + ".tif", [&](const auto& path) {
      runs::write_classes_raster(path, own, scene.grid, scene.georeference);
    });
  }
  reply.headers = {{"X-Path", percent_encoded(file.string())},
                   {"X-Side-Files", std::to_string(io::side_files_of(file).size())}};
  return std::move(reply).as_download("classes.tif");
}

constexpr Route kSelectionRoutes[] = {
    {"GET", "api/selection", get_current},
    {"POST", "api/selection", post_current},
    {"GET", "api/selections/state", get_state},
    {"POST", "api/selections/undo", post_undo},
    {"POST", "api/selections/rename/*", post_name},
    {"POST", "api/selections/assign/*", post_assignment},
    {"GET", "api/selections", get_selections},
    {"POST", "api/selections", post_selection},
    {"POST", "api/selections/raster", post_raster},
    {"GET", "api/selections/*", get_selection},
    {"DELETE", "api/selections/*", delete_selection},
};

}  // namespace

std::span<const Route> selection_routes() { return kSelectionRoutes; }

}  // namespace lowland::server
