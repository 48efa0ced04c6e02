#include "runs/search.hpp"

#include "cli/commands.hpp"
#include "cli/terminal.hpp"

namespace lowland::cli {

int search_command(const Arguments& arguments) {
  Report report;
  std::string kept;
  try {
    report = runs::search_to_folder(arguments.inputs, arguments.settings, destination_for(arguments),
                                    control_for(arguments), &kept);
  } catch (...) {
    if (!kept.empty()) print_warnings({kept});
    throw;
  }
  print_warnings(report.warnings);
  print_table(arguments, report.tables.front());
  print_line(arguments, "\nReport: " + (std::filesystem::path(arguments.output) / "report.html").string());
  return 0;
}

}  // namespace lowland::cli
