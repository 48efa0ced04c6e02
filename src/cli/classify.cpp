#include "runs/classes/classify.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "prepare/columns.hpp"

namespace lowland::cli {
namespace {

int print_classes(const Arguments& arguments, const runs::WrittenClasses& written) {
  const Report& report = written.report;
  print_warnings(report.warnings);
  double seconds = 0;
  for (const Report::Stage& stage : report.stages) seconds += stage.seconds;
  if (report.method != "like")
    print_line(arguments, fmt::format("Put {} {} into {} {} in {:.1f} s.", report.mapped_rows, row_noun(written.kind),
                                      written.classes, written.classes == 1 ? "class" : "classes", seconds));
  for (const std::string& note : report.notes) print_line(arguments, wrapped(note, 2));
  if (!report.verdict.empty()) print_line(arguments, wrapped(report.verdict, 0));
  print_line(arguments, "Report: " + (std::filesystem::path(arguments.output) / "report.html").string());
  return 0;
}

}  // namespace

int classify_command(const Arguments& arguments) {
  return print_classes(arguments,
                       runs::classify_to_folder(arguments.subject, arguments.moved_inputs, arguments.settings,
                                                destination_for(arguments), control_for(arguments)));
}

int apply_classes_command(const Arguments& arguments) {
  if (!arguments.settings.empty()) {
    throw InputError(fmt::format("--{} is for placing rows on a map, and not for classes; leave it out",
                                 arguments.settings.begin()->first));
  }
  return print_classes(arguments,
                       runs::apply_classes_to_folder(arguments.subject, {arguments.inputs, arguments.read_options},
                                                     destination_for(arguments), control_for(arguments)));
}

}  // namespace lowland::cli
