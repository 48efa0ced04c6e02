#include "derive/library/matching.hpp"
#include "derive/likeness.hpp"
#include "io/base/text_file.hpp"
#include "server/description.hpp"
#include "server/novelty.hpp"
#include "server/routes/call.hpp"
#include "server/tables.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kShownMatches = 3;
constexpr std::size_t kShownLandmarks = 12;
constexpr std::size_t kValuesToMatch = 1 << 19;

void require_classing(const View& view) {
  if (!view.data->problem().empty()) throw Refusal(Status::conflict, view.data->problem());
  if (!Classing::suits(view)) throw Refusal(Status::conflict, "this needs a run of a scene, a table or images");
}

std::shared_ptr<const Groups> asked_groups(const Call& call) {
  require_classing(call.view);
  const std::size_t count = call.request.count("count", 0, kMostClasses);
  return call.session.classing().groups(call.shared_view, count, call.session.control());
}

std::shared_ptr<const LearntClasses> learnt_classes(const Call& call) {
  std::shared_ptr<const LearntClasses> classes = call.session.classing().learnt();
  if (!classes) throw Refusal(Status::conflict, "no classes have been learnt; name two selections and classify");
  return classes;
}

Reply post_classify(const Call& call) {
  require_classing(call.view);
  std::vector<Selection> selections = call.session.selections().all(call.view.rows());
  if (selections.size() < 2) throw Refusal(Status::conflict, "name at least two selections first");
  call.session.start_job("classify", [&classing = call.session.classing(), selections](const Control& control) {
    classing.learn(selections, control);
    return "";
  });
  return json_reply(call.session.job().status());
}

Reply post_save_classes(const Call& call) {
  call.session.start_job("save-classes", [&session = call.session, classes = learnt_classes(call)](const Control&) {
    const std::filesystem::path target = session.folder().new_run("classes");
    session.classing().save(*classes, target);
    return target.string();
  });
  return json_reply(call.session.job().status());
}

Reply get_class_file(const Call& call) {
  const RunFolder& run = call.session.folder();
  const std::filesystem::path folder = call.session.classing().saved();
  if (folder.empty()) throw Refusal(Status::conflict, "save the classes first");
  if (!call.data().input().scenes.empty()) throw Refusal(Status::conflict, "each scene has a raster of its own");
  const bool scene = call.data().schema().kind == Kind::scene;
  const std::string name = scene ? "classes.tif" : "rows.csv";
  return Reply{io::read_text(run.file(folder.lexically_relative(run.root()) / name)), scene ? "image/tiff" : "text/csv"}
      .as_download(name);
}

const SpectralLibrary& library_in(const Call& call) {
  if (const SpectralLibrary* library = call.session.classing().library()) return *library;
  throw Refusal(Status::conflict, "there is no library; start `lowland explore` with --library FILE");
}

Reply post_library(const Call& call) {
  const SpectralLibrary& library = library_in(call);
  const std::vector<double> mean = moments_of(call.view, call.masked_rows(), kValuesToMatch).moments.mean;
  const std::vector<LibraryMatch> best = library.best(mean, kShownMatches);
  Json matches = Json::array();
  for (const LibraryMatch& match : best) {
    matches.push_back({{"material", library.material_name(match.spectrum)},
                       {"name", library.spectra().names[match.spectrum]},
                       {"score", match.score},
                       {"angle", match.angle},
                       {"values", library.scaled_to(match.spectrum, mean)}});
  }
  return json_reply({{"matches", matches}, {"verdict", library.verdict(best)}});
}

Reply get_landmarks(const Call& call) {
  const SpectralLibrary& library = library_in(call);
  Json landmarks = Json::array();
  for (const Landmark& landmark : library_landmarks(library, call.view.model, kShownLandmarks))
    landmarks.push_back({{"material", library.material_name(landmark.spectrum)}, {"position", landmark.position}});
  return json_reply(landmarks);
}

Reply post_similarity(const Call& call) {
  require_classing(call.view);
  const std::vector<std::size_t> examples = call.masked_rows();
  return {bytes_of(similarity_to_rows(call.view.model, *call.view.own_of(call.data().quick_rows()), examples))};
}

constexpr Route kClassRoutes[] = {
    {"GET", "api/groups", [](const Call& call) { return json_reply(describe_groups(*asked_groups(call))); }},
    {"GET", "api/groups/rows", [](const Call& call) { return Reply{bytes_of(asked_groups(call)->of_rows)}; }},
    {"POST", "api/job/classify", post_classify},
    {"POST", "api/job/save-classes", post_save_classes},
    {"GET", "api/classes", [](const Call& call) { return json_reply(describe_learnt(*learnt_classes(call))); }},
    {"GET", "api/classes/rows",
     [](const Call& call) { return Reply{bytes_of(learnt_classes(call)->map.labels.classes)}; }},
    {"GET", "api/classes/confidence",
     [](const Call& call) { return Reply{bytes_of(learnt_classes(call)->map.confidence)}; }},
    {"GET", "api/classes/file", get_class_file},
    {"POST", "api/library", post_library},
    {"GET", "api/landmarks", get_landmarks},
    {"POST", "api/similarity", post_similarity},
    {"GET", "api/novel", [](const Call& call) { return json_reply(novel_places(call.view)); }},
};

}  // namespace

std::span<const Route> class_routes() { return kClassRoutes; }

}  // namespace lowland::server
