#include "runs/invert.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "lowland/model_file.hpp"
#include "runs/reading.hpp"

namespace lowland::cli {

int invert_command(const Arguments& arguments) {
  const Model model = load_model(arguments.subject);
  const io::Input positions = runs::read_positions(arguments.inputs, arguments.read_options);
  const auto [answer, files] =
      runs::invert_to_files(model, positions, arguments.settings, destination_for(arguments), control_for(arguments));
  print_warnings(positions.warnings_so_far());
  print_written(arguments, files);
  if (files.empty()) print_line(arguments, "Wrote the images and distances.csv to " + arguments.output);

  if (const auto far = std::ranges::count_if(answer.remoteness, [](double value) { return value > Inversion::kFar; });
      far > 0) {
    print_warnings(
        {fmt::format("{} of the {} answers lie far from the data (remoteness over {}), and are extrapolations.", far,
                     answer.remoteness.size(), Inversion::kFar)});
  }
  print_line(arguments, fmt::format("Each answer was made from {} fitted rows.", to_text(answer.used.at("neighbors"))));
  return 0;
}

}  // namespace lowland::cli
