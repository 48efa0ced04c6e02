#include "runs/search.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/options.hpp"
#include "core/parallel.hpp"
#include "figures/pages/minima_page.hpp"
#include "io/base/text_file.hpp"
#include "lowland/error.hpp"
#include "minima/summary.hpp"
#include "runs/files/minima_files.hpp"
#include "runs/objective.hpp"

namespace lowland::runs {
namespace {

namespace fs = std::filesystem;

/// The options that hold free text, which `Options` does not check.
struct Texts {
  std::optional<std::string> from, positions, rectangle;
};

Texts take_texts(Settings& settings) {
  const auto take_text = [&](const std::string& name) {
    const auto given = settings.extract(name);
    return given ? std::optional(to_text(given.mapped())) : std::nullopt;
  };
  return {take_text("from"), take_text("positions"), take_text("rectangle")};
}

MapRegion parse_rectangle(const std::string& text) {
  const std::vector<Parameter> sides = parse_ranges("rectangle", text);
  const auto is_modest = [](const Parameter& side) { return std::hypot(side.low, side.high) < 1e15; };
  if (sides.size() != 2 || !std::ranges::all_of(sides, is_modest))
    throw InputError("--rectangle must be a finite range of x1 and one of x2, such as -0.2:0.1,0:0.3");
  return {{sides[0].low, sides[1].low}, {sides[0].high, sides[1].high}};
}

std::vector<OptionInfo> generation_options() {
  return {{"from", "Start from an earlier search's folder, or from a table of known minima, and not at random.", ""},
          {"positions", "A table of positions on the map to descend from.", ""},
          {"rectangle", "A range of x1 and one of x2 on the map to descend from, such as -0.2:0.1,0:0.3.", ""},
          whole_option("rounds", "auto", 0, 1000,
                       "Generations around the best minima: 3, or 0 after --positions or --rectangle."),
          whole_option("starts", 100.0, 1, 1e4, "In each generation. The default is 100.")};
}

struct Generations {
  Generations(Options& options, const Texts& texts)
      : starts(options.count("starts")),
        rounds(static_cast<std::size_t>(options.settle("rounds", texts.positions || texts.rectangle ? 0 : 3))) {}

  std::size_t starts;
  std::size_t rounds;
};

/// Everything that the user gave is read before the first evaluation, which may be dear.
MinimaSearch run_search(const Objective& objective, const MinimaOptions& how, const Texts& texts,
                        Generations generations) {
  if (texts.positions && texts.rectangle) throw InputError("give either --positions or --rectangle, not both");
  const Matrix positions = texts.positions ? read_positions(*texts.positions) : Matrix();
  const MapRegion region = texts.rectangle ? parse_rectangle(*texts.rectangle) : MapRegion();
  const auto [starts, rounds] = generations;

  MinimaSearch search = texts.from ? MinimaSearch(objective, read_minima(*texts.from, objective.parameters), how)
                                   : MinimaSearch(objective, starts, how);
  const auto explore = [&search](const Matrix& chosen) {
    search.explore(chosen);
    search.promote_best(MinimaSearch::kPromoted);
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
  std::vector<OptionInfo> options = objective_options();
  std::ranges::move(generation_options(), std::back_inserter(options));
  return options;
}

Report search_to_folder(const std::vector<std::string>& words, const Settings& asked, const Destination& destination,
                        const Control& control, std::string* kept) {
  const ControlScope scope(control);
  Settings settings = asked;
  const Texts texts = take_texts(settings);
  Settings own;
  for (const OptionInfo& option : generation_options()) own.insert(settings.extract(option.name));
  Options options({"search", "", generation_options()}, own);
  auto [objective, how, used] = choose_objective(words, settings, control.cancel);
  const std::vector<fs::path> files = files_read(texts);
  OutputFolder folder(destination, files);

  const fs::path target = fs::absolute(destination.path).lexically_normal();
  MinimaJournal journal(target.has_filename() ? target : target.parent_path(), objective.parameters);
  how.on_found = [&](const Minimum& minimum) {
    journal.add(minimum);
    if (kept) *kept = journal.advice();
  };
  const MinimaSearch search = run_search(objective, how, texts, Generations(options, texts));
  const Descents baseline = search.random_baseline();
  const std::string title = fmt::format("{}", fmt::join(words, " "));
  Report report = summarize(search, baseline);
  report.asked = report.used = asked;
  used.insert(options.all().begin(), options.all().end());
  for (const auto& [name, value] : used) {
    if (value != Setting("")) report.used[name] = value;
  }
  report.used["objective"] = title;

  write_minima(folder.path() / "minima.csv", search.minima(), objective.parameters);
  write_minima(folder.path() / "baseline.csv", baseline.minima, objective.parameters);
  io::write_text(folder.path() / "report.html",
                 figures::search_page(title, report, search.minima(), destination.figures));
  write_report(folder.path(), report, "lowland-search", {Kind::table, {files.begin(), files.end()}, {}});
  folder.commit();
  journal.discard();
  return report;
}

}  // namespace lowland::runs
