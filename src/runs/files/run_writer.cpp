#include "runs/files/run_writer.hpp"

#include "core/stage.hpp"
#include "figures/run_figures.hpp"
#include "io/tables/control_points.hpp"
#include "lowland/error.hpp"
#include "lowland/model_file.hpp"
#include "model/control_points.hpp"
#include "model/questions.hpp"
#include "runs/account/methods_text.hpp"
#include "runs/account/places.hpp"
#include "runs/files/destination.hpp"
#include "runs/files/embedding_files.hpp"
#include "runs/files/scene_folders.hpp"
#include "runs/files/table_files.hpp"
#include "runs/files/trace_file.hpp"
#include "runs/reading.hpp"
#include "runs/several_scenes.hpp"

namespace lowland::runs {
namespace {

/// Returns what the page should say of them.
figures::RunAccount write_map_files(const std::filesystem::path& folder, const io::Input& input,
                                    const Embedding& embedding) {
  const Report& report = embedding.report;
  EmbeddingFiles files(folder, input, embedding.model.dims());
  files.append(embedding.coordinates);
  files.close();
  write_site_map(folder, input, embedding.coordinates, embedding.model);
  write_row_values(folder, input, report);
  write_trace(folder, embedding.model);
  if (method_of(embedding.model).traits.has_control_points)
    io::write_control_points(folder / "controls.csv", control_points_of(embedding.model), input);
  save_model(embedding.model, folder / "model.lowland");
  figures::RunAccount account;
  const auto novelty = std::ranges::find(report.row_values, kNoveltyKey, &RowValues::key);
  account.has_novelty = novelty != report.row_values.end();
  if (account.has_novelty) account.places = write_strangest(folder, input, embedding.model, novelty->values);
  return account;
}

}  // namespace

void write_run(const std::filesystem::path& folder, const io::Input& input, const Origin& origin, Embedding& embedding,
               bool with_figures, const std::string& command) {
  Report& report = embedding.report;
  figures::RunAccount account;
  {
    const StageTimer timer(report, "writing");
    account = write_map_files(folder, input, embedding);
  }
  describe_methods(embedding.model, report, account);
  account.command = command;
  {
    const StageTimer timer(report, "drawing");
    const Matrix fitted = fitted_coordinates(embedding.model);
    const std::vector<float> brightness = fitted_brightness(embedding.model);
    const figures::TableView table = table_view(input);
    const figures::RunView view{title_of(origin.paths),
                                report,
                                embedding.coordinates,
                                *input.source,
                                input.labels,
                                input.row_names,
                                method_of(embedding.model).traits.on_sphere,
                                &fitted,
                                brightness,
                                &account,
                                &table,
                                stacked_scenes(input)};
    (with_figures ? figures::write_run_figures : figures::write_plain_report)(view, folder);
    if (with_figures) write_scene_figures(input, view, fitted, folder);
  }
  write_report(folder, report, "lowland-run", origin);
}

void write_run_without_page(const std::filesystem::path& folder, Origin origin, const Embedding& embedding,
                            const std::string& report) {
  const io::Input input = reopen_input(origin, embedding.model.schema());
  if (input.source->rows() != embedding.coordinates.rows())
    throw InputError(origin.paths.front() + " does not hold the values that were mapped");
  write_map_files(folder, input, embedding);
  io::write_text(folder / "report.json", with_origin(report, origin));
}

}  // namespace lowland::runs
