#include "runs/compare.hpp"

#include "core/parallel.hpp"
#include "figures/pages/comparison_page.hpp"
#include "io/arrays/npy.hpp"
#include "pipeline/method_table.hpp"
#include "runs/reading.hpp"
#include "runs/several_scenes.hpp"

namespace lowland::runs {
namespace {

std::string file_stem(const std::string& name) {
  std::string stem;
  for (const char letter : name) {
    if (letter != ' ' && letter != '=') stem += letter == ',' || letter == ':' ? '_' : letter;
  }
  return stem;
}

}  // namespace

Report compare_to_folder(const NamedInput& named, const ComparisonPlan& plan, const Destination& destination,
                         const Control& control) {
  const ControlScope scope(control);
  const io::Input input = read_input(named.paths, named.read_options);
  OutputFolder folder(destination, input.files);

  Comparison comparison = compare(*input.source, plan, input.labels, control);
  Report& summary = comparison.summary;
  add_reading_notes(input, summary);
  warn_of_shared_ground(input, summary);
  if (!input.scenes.empty()) {
    summary.warnings.emplace_back(
        "A method that weighs where pixels lie, such as mafe-br, sees the scenes one below another, and parts them.");
  }
  const Origin origin = origin_of(named.paths, named.read_options, input);
  std::vector<figures::RunView> maps;
  for (const Trial& trial : comparison.trials) {
    if (!trial.shown || !trial.failure.empty()) continue;
    maps.push_back({trial.name, trial.report, trial.coordinates, *input.source, input.labels, input.row_names,
                    method_traits(trial.report.method).on_sphere});
    maps.back().scenes = stacked_scenes(input);
    io::write_npy(folder.path() / (file_stem(trial.name) + ".npy"), trial.coordinates);
    io::write_text(folder.path() / (file_stem(trial.name) + ".json"),
                   report_json(trial.report, "lowland-trial", origin));
  }
  io::write_text(folder.path() / "report.html",
                 figures::comparison_page(title_of(named.paths), summary, maps, destination.figures));
  write_report(folder.path(), summary, "lowland-comparison", origin);
  folder.commit();
  return std::move(summary);
}

}  // namespace lowland::runs
