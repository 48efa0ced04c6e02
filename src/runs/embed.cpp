#include "runs/embed.hpp"

#include "core/options.hpp"
#include "core/stage.hpp"
#include "io/tables/control_points.hpp"
#include "runs/account/methods_text.hpp"
#include "runs/files/run_writer.hpp"
#include "runs/several_scenes.hpp"

namespace lowland::runs {

Embedding embed_to_folder(const NamedInput& named, const std::string& method, Settings settings,
                          const Destination& destination, const Control& control) {
  const ControlScope scope(control);
  const Settings asked = settings;
  const auto control_file = settings.extract("controls");
  if (control_file && method != "auto" && method != "lamp") throw InputError("--controls is for --method lamp");
  if (method != "auto") Options(method_info(method), settings);  // before any slow reading

  Report reading;
  const io::Input input = [&] {
    const StageTimer timer(reading, "opening");
    return read_input(named.paths, named.read_options);
  }();
  refuse_spatial_kernel_over_scenes(input, method, settings);
  std::vector<std::filesystem::path> read = input.files;
  if (control_file) read.emplace_back(to_text(control_file.mapped()));
  OutputFolder folder(destination, read);

  Embedding embedding = control_file
                            ? fit_lamp(*input.source, io::read_control_points(to_text(control_file.mapped()), input),
                                       settings, input.labels, control)
                            : fit(*input.source, method, settings, input.labels, control);
  Report& report = embedding.report;
  report.stages.insert(report.stages.begin(), reading.stages.front());
  add_reading_notes(input, report);
  warn_of_shared_ground(input, report);
  const Origin origin = origin_of(named.paths, named.read_options, input);
  write_run(folder.path(), input, origin, embedding, destination.figures, embed_command_line(origin, method, asked));
  folder.commit();
  return embedding;
}

}  // namespace lowland::runs
