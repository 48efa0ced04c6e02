#include <fmt/core.h>

#include "cli/commands.hpp"

#include "cli/embedding_files.hpp"
#include "cli/reading.hpp"
#include "cli/terminal.hpp"
#include "cli/trace_file.hpp"
#include "core/stage.hpp"
#include "figures/run_figures.hpp"
#include "io/control_points.hpp"
#include "io/staged_folder.hpp"
#include "lowland/model_file.hpp"
#include "methods/forces/forces.hpp"
#include "pipeline/columns.hpp"
#include "pipeline/control_points.hpp"
#include "pipeline/model_data.hpp"

namespace lowland::cli {
namespace {

void write_run(const Arguments& arguments, const io::Input& input, Embedding& embedding,
               const std::filesystem::path& folder) {
  Report& report = embedding.report;
  {
    const StageTimer timer(report, "writing");
    EmbeddingFiles files(folder, input, embedding.model.dims());
    files.append(embedding.coordinates);
    files.close();
    write_row_values(folder, input, report);
    write_trace(folder, embedding.model);
    if (report.method == "lamp")
      io::write_control_points(folder / "controls.csv", control_points_of(embedding.model), input);
    save_model(embedding.model, folder / "model.lowland");
  }
  {
    const StageTimer timer(report, "drawing");
    const Matrix fitted = embedding.model.data().coordinates();
    const figures::RunView view{title_of(arguments.inputs),
                                report,
                                embedding.coordinates,
                                *input.source,
                                input.labels,
                                input.row_names,
                                embedding.model.method() == kSphericalSne,
                                &fitted};
    (arguments.no_figures ? figures::write_plain_report : figures::write_run_figures)(view, folder);
  }
  io::write_text(folder / "report.json", report_json(report, "lowland-run", origin_of(arguments, input)));
}

}  // namespace

int embed_command(const Arguments& arguments) {
  const Control control = control_for(arguments);
  const ControlScope scope(control);
  Settings settings = arguments.settings;
  const auto control_file = settings.extract("controls");
  if (control_file && arguments.method != "auto" && arguments.method != "lamp")
    throw InputError("--controls is for --method lamp");
  if (arguments.method != "auto") Options(method_info(arguments.method), settings);  // before any slow reading

  Report reading;
  const io::Input input = [&] {
    const StageTimer timer(reading, "opening");
    return read_input(arguments.inputs, arguments.read_options);
  }();
  std::vector<std::filesystem::path> read = input.files;
  if (control_file) read.emplace_back(to_text(control_file.mapped()));
  io::StagedFolder folder(arguments.output, arguments.force, read);
  remove_if_interrupted(folder.path());

  Embedding embedding = control_file
                            ? fit_lamp(*input.source, io::read_control_points(to_text(control_file.mapped()), input),
                                       settings, input.labels, control)
                            : fit(*input.source, arguments.method, settings, input.labels, control);
  Report& report = embedding.report;
  report.stages.insert(report.stages.begin(), reading.stages.front());
  add_reading_notes(input, report);
  write_run(arguments, input, embedding, folder.path());
  report_progress("writing", 1);
  folder.commit();

  print_warnings(report.warnings);
  double seconds = 0;
  for (const Report::Stage& stage : report.stages) seconds += stage.seconds;
  print_line(arguments,
             fmt::format("Mapped {} {} to {}-D with {} in {:.1f} s.", report.mapped_rows,
                         row_noun(input.source->schema().kind), embedding.model.dims(), report.method, seconds));
  for (const std::string& note : report.notes) print_line(arguments, wrapped(note, 2));
  if (!report.verdict.empty()) print_line(arguments, wrapped(report.verdict, 0));
  print_line(arguments, "Report: " + (std::filesystem::path(arguments.output) / "report.html").string());
  return 0;
}

}  // namespace lowland::cli
