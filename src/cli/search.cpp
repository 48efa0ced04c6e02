#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "core/parallel.hpp"
#include "figures/search_page.hpp"
#include "io/staged_folder.hpp"
#include "io/text_file.hpp"
#include "lowland/error.hpp"
#include "methods/options.hpp"
#include "pipeline/report_json.hpp"
#include "runs/search_files.hpp"
#include "search/program.hpp"
#include "search/summary.hpp"

namespace lowland::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kPromoted = 3;

/// The options that hold free text, which `Options` does not check.
struct Texts {
  std::optional<std::string> bounds, from, positions, rectangle;
};

Texts take_texts(Settings& settings) {
  const auto take_text = [&](const std::string& name) {
    const auto given = settings.extract(name);
    return given ? std::optional(to_text(given.mapped())) : std::nullopt;
  };
  return {take_text("bounds"), take_text("from"), take_text("positions"), take_text("rectangle")};
}

MapRegion parse_rectangle(const std::string& text) {
  const std::vector<Parameter> sides = runs::parse_ranges("rectangle", text);
  const auto is_modest = [](const Parameter& side) { return std::hypot(side.low, side.high) < 1e15; };
  if (sides.size() != 2 || !std::ranges::all_of(sides, is_modest))
    throw InputError("--rectangle must be a finite range of x1 and one of x2, such as -0.2:0.1,0:0.3");
  return {{sides[0].low, sides[1].low}, {sides[0].high, sides[1].high}};
}

Objective built_in_objective(const Arguments& arguments, Options& options) {
  const std::string& name = arguments.inputs.front();
  if (arguments.inputs.size() > 1 || (name != "bird" && name != "gravity"))
    throw InputError("the built-in objectives are bird and gravity; a program of your own needs --bounds");
  if (arguments.settings.contains("residuals") || arguments.settings.contains("timeout"))
    throw InputError("--residuals and --timeout are for a program of your own; leave them out");
  const auto count = static_cast<std::size_t>(options.settle("parameters", name == "bird" ? 20 : 8));
  Objective objective = name == "bird" ? bird_objective(count) : gravity_objective(count);
  options.use("residuals", objective.residuals ? "yes" : "no");
  return objective;
}

Objective program_objective(const Arguments& arguments, const std::string& bounds, Options& options,
                            const Control& control) {
  if (options.given("parameters")) throw InputError("--bounds sets the number of parameters; leave --parameters out");
  const std::vector<Parameter> parameters = runs::parse_ranges("bounds", bounds);
  for (const Parameter& parameter : parameters) runs::check_parameter_name(parameter.name);
  options.use("parameters", static_cast<double>(parameters.size()));
  return {parameters, Program{arguments.inputs, options.number("timeout"), control.cancel},
          options.is("residuals", "yes")};
}

/// Everything that the user gave is read before the first evaluation, which may be dear.
Search run_search(const Objective& objective, const Texts& texts, Options& options) {
  if (texts.positions && texts.rectangle) throw InputError("give either --positions or --rectangle, not both");
  const Matrix positions = texts.positions ? runs::read_positions(*texts.positions) : Matrix();
  const MapRegion region = texts.rectangle ? parse_rectangle(*texts.rectangle) : MapRegion();
  const double usual_evaluations = 250 * static_cast<double>(objective.parameters.size() + 1);
  const SearchOptions how{static_cast<std::size_t>(options.settle("evaluations", usual_evaluations)),
                          options.count("seed")};
  const std::size_t starts = options.count("starts");
  const auto rounds = static_cast<std::size_t>(options.settle("rounds", texts.positions || texts.rectangle ? 0 : 3));

  Search search = texts.from ? Search(objective, runs::read_minima(*texts.from, objective.parameters), how)
                             : Search(objective, starts, how);
  const auto explore = [&search](const Matrix& chosen) {
    search.explore(chosen);
    search.promote_best(kPromoted);
  };
  if (texts.positions) explore(positions);
  if (texts.rectangle) explore(search.positions_in(region, starts));
  for (std::size_t round = 0; round < rounds; ++round) explore(search.positions_around_best(starts));
  return search;
}

std::vector<fs::path> files_read(const Texts& texts) {
  std::vector<fs::path> files;
  if (texts.from) files.emplace_back(*texts.from);
  if (texts.positions) files.emplace_back(*texts.positions);
  return files;
}

}  // namespace

std::vector<OptionInfo> search_options() {
  return {
      {"bounds", "The range of each parameter of your program, such as depth=0:500,dip=-90:90.", ""},
      word_option("residuals", {"no", "yes"}, "Your program prints residuals, whose sum of squares is minimised."),
      real_option("timeout", 60.0, 0.001, 1e7, "Seconds that one run of your program may take. The default is 60."),
      whole_option("parameters", "auto", 1, 1000, "Of a built-in objective: 20 for bird and 8 for gravity by default."),
      {"from", "Start from an earlier search's folder, or from a table of known minima, and not at random.", ""},
      {"positions", "A table of positions on the map to descend from.", ""},
      {"rectangle", "A range of x1 and one of x2 on the map to descend from, such as -0.2:0.1,0:0.3.", ""},
      whole_option("rounds", "auto", 0, 1000,
                   "Generations around the best minima: 3, or 0 after --positions or --rectangle."),
      whole_option("starts", 100.0, 1, 1e4, "In each generation. The default is 100."),
      whole_option("evaluations", "auto", 2, 1e9, "The most for one start. The default is 250 × (parameters + 1)."),
      whole_option("seed", 0.0, 0, 4294967295.0, "Starts every random choice.")};
}

int search_command(const Arguments& arguments) {
  if (arguments.inputs.empty()) throw InputError("name an objective: bird, gravity or, after --, your own program");
  const Control control = control_for(arguments);
  const ControlScope scope(control);
  Settings settings = arguments.settings;
  const Texts texts = take_texts(settings);
  Options options({"search", "", search_options()}, settings);
  const Objective objective = texts.bounds ? program_objective(arguments, *texts.bounds, options, control)
                                           : built_in_objective(arguments, options);
  const std::vector<fs::path> files = files_read(texts);
  io::StagedFolder folder(arguments.output, arguments.force, files);
  remove_if_interrupted(folder.path());

  const Search search = run_search(objective, texts, options);
  const Descents baseline = search.random_baseline();
  const std::string title = fmt::format("{}", fmt::join(arguments.inputs, " "));
  Report report = summarize(search, baseline);
  report.asked = report.used = arguments.settings;
  for (const auto& [name, value] : options.all()) {
    if (value != Setting("")) report.used[name] = value;
  }
  report.used["objective"] = title;

  runs::write_minima(folder.path() / "minima.csv", search.minima(), objective.parameters);
  runs::write_minima(folder.path() / "baseline.csv", baseline.minima, objective.parameters);
  io::write_text(folder.path() / "report.html",
                 figures::search_page(title, report, search.minima(), !arguments.no_figures));
  io::write_text(folder.path() / "report.json",
                 report_json(report, "lowland-search", {Kind::table, {files.begin(), files.end()}, {}}));
  report_progress("writing", 1);
  folder.commit();

  print_warnings(report.warnings);
  print_table(arguments, report.tables.front());
  print_line(arguments, "\nReport: " + (fs::path(arguments.output) / "report.html").string());
  return 0;
}

}  // namespace lowland::cli
