#include "pipeline/automatic.hpp"

#include <set>

#include "core/stage.hpp"
#include "model/scoring.hpp"
#include "pipeline/method_table.hpp"

namespace lowland {
namespace {

/// Pulls t-SNE this share of the way to Sammon's map at each step. docs/measured/default-map.md shows what it gains in
/// long distances and costs in neighbours.
constexpr double kUsualTie = 0.02;
/// More rows than this give a map no finer than a screen shows, and the time grows in step with them.
constexpr double kUsualFitRows = 50'000;

/// t-SNE evens out the spacing of the rows, and so keeps only about 85% of the neighbours even of a flat sheet. Where
/// PCA alone keeps this share, Sammon's mapping keeps about as many, and the distances as well.
constexpr double kFlatRecall = 0.8;
/// Among more rows, a glance from a few of them comes first, and mostly shows that they are far from flat.
constexpr std::size_t kLeastGlancedRows = 10'000;

bool has_option(const std::vector<OptionInfo>& options, const std::string& name) {
  return std::ranges::count(options, name, &OptionInfo::name) > 0;
}

bool has_all(const std::vector<OptionInfo>& options, const Settings& asked) {
  return std::ranges::all_of(asked, [&](const auto& setting) { return has_option(options, setting.first); });
}

std::vector<MethodChoice> choices_in_order(Kind kind, const Settings& asked) {
  const bool images = kind == Kind::images;
  const bool few_dims =
      !asked.contains("dims") || std::set<std::string>{"1", "2", "3"}.contains(to_text(asked.at("dims")));
  const MethodChoice tied{"tsne",
                          "it keeps like rows together, and its tie to Sammon's mapping keeps their broad arrangement",
                          {{"tie", kUsualTie}, {"fit-rows", kUsualFitRows}}};
  std::vector<MethodChoice> choices;
  if ((asked.contains("neighbors") || asked.contains("radius")) && !asked.contains("distance")) {
    choices.push_back({images ? "lle" : "isomap", "it works on the neighbourhoods asked for"});
  } else {
    // An option that both have, such as --iterations, goes to sammon, except for images.
    if (few_dims && (images || has_all(common_options(), asked))) choices.emplace_back(tied).provisional = !images;
    choices.push_back({"sammon", "it keeps distances"});
  }
  choices.push_back({"lle", "it has the options given"});
  if (!asked.contains("neighbors") || asked.contains("perplexity") || asked.contains("tie")) choices.push_back(tied);
  for (const MethodInfo& method : methods()) choices.push_back({method.name, "it has the options given"});
  return choices;
}

}  // namespace

MethodChoice choose_method(const RowSource& input, const Settings& asked) {
  const Kind kind = input.schema().kind;
  for (MethodChoice& choice : choices_in_order(kind, asked)) {
    const MethodInfo& method = method_info(choice.method);
    if ((kind == Kind::distances && !method.takes_distances) || !has_all(method.options, asked)) continue;
    if (!asked.contains("scale") && !asked.contains("metric")) choice.settings["prepare"] = "auto";
    // With this many rows the searches take most of the time. The few neighbours that an approximate one misses hardly
    // move a row, and half as many links give as good a map.
    if (choice.provisional && static_cast<double>(input.rows()) > 2 * kUsualFitRows)
      choice.settings.insert({{"search", "approximate"}, {"perplexity", 15.0}});
    for (const auto& [name, value] : asked) choice.settings[name] = value;
    return choice;
  }
  throw InputError("no one method has all the options given; name one with --method, and see `lowland methods NAME`");
}

void reconsider(MethodChoice& choice, const Problem& problem, Report& report) {
  if (!choice.provisional) return;
  const StageTimer timer(report, "choosing");
  const MuteProgress one_bar;
  if (problem.size() > kLeastGlancedRows) {
    const Scores glance = pca_baseline(problem.space, problem.dims(), {.sample_rows = 32, .seed = problem.seed()});
    if (glance.neighbor_recall && glance.neighbor_recall->value < kFlatRecall / 2) return;
  }
  if (problem.size() > problem.dims() + 1) {
    const Scores flat = pca_baseline(problem.space, problem.dims(), {.seed = problem.seed()});
    if (flat.neighbor_recall && flat.neighbor_recall->value < kFlatRecall) return;
  }
  choice.method = "sammon";
  choice.reason = "the rows lie nearly flat, so it can keep their distances as well as their neighbours";
  choice.settings.erase("tie");
  choice.settings.erase("perplexity");
}

Settings settings_to_repeat(const Model& model, Settings asked) {
  asked.erase("method");
  for (const OptionInfo& option : method_info(model.method()).options) {
    const bool may_be_added =
        std::set<std::string>{"prepare", "tie", "fit-rows", "search", "perplexity"}.contains(option.name);
    const Setting& used = model.settings().at(option.name);
    if (may_be_added && used != option.default_value) asked.emplace(option.name, used);
  }
  return asked;
}

}  // namespace lowland
