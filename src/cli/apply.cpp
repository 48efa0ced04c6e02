#include "runs/apply.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "prepare/columns.hpp"
#include "runs/classes/class_folder.hpp"

namespace lowland::cli {

int apply_command(const Arguments& arguments) {
  if (runs::holds_classifier(arguments.subject)) return apply_classes_command(arguments);
  const auto [kind, report] =
      runs::apply_to_folder(arguments.subject, {arguments.inputs, arguments.read_options}, arguments.settings,
                            destination_for(arguments), control_for(arguments));
  print_warnings(report.warnings);
  print_line(arguments, fmt::format("Placed {} {} on the {} map: {}", report.mapped_rows, row_noun(kind), report.method,
                                    arguments.output));
  for (const std::string& note : report.notes) print_line(arguments, wrapped(note, 2));
  return 0;
}

}  // namespace lowland::cli
