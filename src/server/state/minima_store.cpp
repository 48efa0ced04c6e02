#include "server/state/minima_store.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include "io/base/text_file.hpp"
#include "minima/minima_model.hpp"
#include "runs/files/minima_files.hpp"

namespace lowland::server {
namespace {

constexpr const char* kSearchState = "search";

std::string checksum_of(const std::filesystem::path& file) {
  const std::string bytes = io::read_text(file);
  return fmt::format("{:08x}", crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// What the command line says, and for the rest what the search was made with.
runs::ChosenObjective objective_for(const Settings& recorded, const std::string& recorded_title,
                                    const ExploreOptions& options, const std::atomic<bool>* cancel) {
  const bool given = !options.objective.empty();
  const bool by_program = recorded.contains("bounds");
  Settings settings = options.objective_settings;
  std::vector<std::string> inherited = {"evaluations", "seed"};
  if (by_program) inherited.insert(inherited.end(), {"bounds", "residuals", "timeout"});
  if (!by_program && !settings.contains("bounds")) inherited.emplace_back("parameters");
  for (const std::string& name : inherited) {
    if (recorded.contains(name)) settings.emplace(name, recorded.at(name));
  }
  if (given) return runs::choose_objective(options.objective, settings, cancel);
  if (!settings.contains("bounds")) return runs::choose_objective({recorded_title}, settings, cancel);
  runs::ChosenObjective bounds_alone;
  bounds_alone.objective.parameters = runs::parse_ranges("bounds", to_text(settings.at("bounds")));
  return bounds_alone;
}

io::Input table_of_minima(const MinimaSearch& search, const Schema& schema) {
  const std::vector<Minimum>& minima = search.minima();
  DoubleMatrix parameters(minima.size(), schema.columns);
  io::Input input;
  input.carried = {{"value", {}}, {"generation", {}}};
  for (std::size_t i = 0; i < minima.size(); ++i) {
    std::ranges::copy(minima[i].parameters, parameters[i]);
    input.carried[0].values.push_back(fmt::format("{}", minima[i].value));
    input.carried[1].values.push_back(std::to_string(minima[i].generation));
  }
  input.source = std::make_shared<MatrixSource<double>>(std::move(parameters), schema);
  return input;
}

}  // namespace

MinimaStore::MinimaStore(const RunFolder& folder, const ExploreOptions& options, const std::atomic<bool>* cancel)
    : folder_(folder), subject_("search " + checksum_of(folder.file("minima.csv"))) {
  if (!options.inputs.empty()) throw InputError("a search has no input; leave --input out");
  const Json& used = folder.report().at("settings").at("used");
  used.at("objective").get_to(recorded_title_);
  title_ = options.objective.empty() ? recorded_title_ : fmt::format("{}", fmt::join(options.objective, " "));
  chosen_ = objective_for(settings_in(used), recorded_title_, options, cancel);
}

View MinimaStore::open(std::vector<std::string>& warnings) const {
  std::filesystem::path file = folder_.file("minima.csv");
  try {
    if (!folder_.read_state(kSearchState, subject_).is_null() && folder_.has("explorer/minima.csv"))
      file = folder_.file("explorer/minima.csv");
  } catch (const Refusal& refusal) {
    warnings.emplace_back(refusal.what());
  }
  if (!chosen_.objective.evaluate) {
    warnings.emplace_back(
        "A program named in a folder is never run. To search on, give it again: lowland explore FOLDER -- PROGRAM.");
  } else if (title_ != recorded_title_) {
    warnings.push_back(fmt::format(
        "The known minima keep their values from \"{}\". If this objective differs, use `lowland search --from` first.",
        recorded_title_));
  }
  const std::vector<Minimum> minima = runs::read_minima(file.parent_path(), chosen_.objective.parameters);
  return view_of(MinimaSearch::restored(chosen_.objective, minima, chosen_.how));
}

View MinimaStore::view_of(MinimaSearch search) const {
  const Model model = model_of(search);
  const std::vector<Minimum>& minima = search.minima();
  View view{std::make_shared<Dataset>(table_of_minima(search, model.schema()), Origin{}, title_), model,
            positions_of(minima), Report{}};
  for (std::size_t i = 0; i < minima.size(); ++i) {
    if (minima[i].control) view.controls.rows.push_back(i);
  }
  view.controls.positions = take_rows(view.coordinates, view.controls.rows);
  view.report.verdict =
      fmt::format("{} of the {} minima are distinct, and the least value is {:.6g}.", fitted_count(model),
                  minima.size(), std::ranges::min(minima, {}, &Minimum::value).value);
  if (const Effort& last = search.efforts().back(); last.failed_evaluations > 0) {
    view.report.warnings.push_back(fmt::format("{} of the last {} evaluations failed. The first: {}.",
                                               last.failed_evaluations, last.evaluations, last.first_failure));
  }
  view.search = std::make_shared<MinimaSearch>(std::move(search));
  return view;
}

void MinimaStore::require_writable() const {
  const FolderLock lock(folder_.root());
  claim_state();
}

void MinimaStore::claim_state() const {
  if (!folder_.read_state(kSearchState, subject_).is_null()) return;
  // Minima without their state file are those of some other search, and must not pass for this one's.
  if (folder_.has("explorer/minima.csv"))
    std::filesystem::rename(folder_.file("explorer/minima.csv"), folder_.root() / "explorer/minima-earlier.csv");
  folder_.write_state(kSearchState, subject_, Json::object());
}

MinimaSearch MinimaStore::change(const MinimaSearch& known, const std::function<void(MinimaSearch&)>& edit) const {
  const FolderLock lock(folder_.root());
  claim_state();
  MinimaSearch search = known;
  if (folder_.has("explorer/minima.csv")) {
    std::vector<Minimum> saved = runs::read_minima(folder_.root() / "explorer", chosen_.objective.parameters);
    // Minima are only ever appended, so the rows that the page knows keep their numbers.
    if (saved.size() > known.minima().size())
      search = MinimaSearch::restored(chosen_.objective, std::move(saved), chosen_.how);
  }
  edit(search);
  folder_.replace("minima.csv", [&](const std::filesystem::path& path) {
    runs::write_minima(path, search.minima(), search.objective().parameters);
  });
  return search;
}

}  // namespace lowland::server
