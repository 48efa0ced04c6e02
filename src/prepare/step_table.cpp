#include "prepare/step_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

#include "lowland/error.hpp"

// Declares the function that returns a step's entry, and calls it, so that a step needs no header.
#define LOWLAND_STEP(entry) \
  extern Step entry();      \
  all.push_back((entry)())

namespace lowland {

static std::vector<Step> step_entries() {
  std::vector<Step> all;
  LOWLAND_STEP(mnf_step);
  LOWLAND_STEP(pca_step);
  LOWLAND_STEP(standard_step);
  LOWLAND_STEP(brightness_step);
  LOWLAND_STEP(continuum_step);
  LOWLAND_STEP(derivative_step);
  LOWLAND_STEP(smooth_step);
  LOWLAND_STEP(texture_step);
  LOWLAND_STEP(log_step);
  LOWLAND_STEP(autolog_step);
  LOWLAND_STEP(clr_step);
  LOWLAND_STEP(range_step);
  LOWLAND_STEP(robust_step);
  LOWLAND_STEP(angle_step);
  LOWLAND_STEP(correlation_step);
  LOWLAND_STEP(multiscale_step);
  return all;
}

namespace {

const Step* step_named(std::string_view name) {
  const auto found = std::ranges::find(step_table(), name, &Step::name);
  return found == step_table().end() ? nullptr : &*found;
}

std::string listed_steps() {
  std::vector<std::string> names;
  for (const Step& step : step_table()) {
    if (step.traits.listed) names.push_back(step.name + (step.traits.takes_count ? "[:N]" : ""));
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

PlannedStep parse_step(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  const std::size_t colon = text.find(':');
  const Step* const step = step_named(text.substr(0, colon));
  if (!step || !step->traits.listed) {
    throw InputError(fmt::format(
        "--prepare has no step \"{}\"; give auto, none, or some of {} with commas between them", text, listed_steps()));
  }
  if (colon == std::string_view::npos) return {step};
  if (!step->traits.takes_count) throw InputError(fmt::format("the step {} of --prepare takes no number", step->name));
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(text.data() + colon + 1, text.data() + text.size(), count);
  if (error != std::errc() || end != text.data() + text.size() || count == 0) {
    throw InputError(fmt::format("in --prepare {}:N, N must be a whole number of 1 or more, not \"{}\"", step->name,
                                 text.substr(colon + 1)));
  }
  return {step, count};
}

void require_kind(const Step& step, Kind kind) {
  using enum StepTraits::Needs;
  const StepTraits::Needs needs = step.traits.needs;
  if (kind == Kind::distances)
    throw InputError("--prepare, --metric and --scale do not apply to a matrix of distances; leave them out");
  if (needs == images && kind != Kind::images) {
    throw InputError(fmt::format("--{} {} compares images; give a folder of them, --tiles or --image-shape",
                                 step.traits.listed ? "prepare" : "metric", step.name));
  }
  if (needs == scene && kind != Kind::scene) {
    throw InputError(fmt::format(
        "--prepare {} works on the ground, and needs the pixel positions of a scene; leave it out", step.name));
  }
  if (needs == spectra && kind == Kind::images)
    throw InputError(fmt::format("--prepare {} is for spectra, and these are images; leave it out", step.name));
}

void require_order(const Step& earlier, const Step& later) {
  using enum StepTraits::Needs;
  const bool needs_columns = later.traits.needs == spectra || later.traits.needs == images;
  // A metric takes the rows as it finds them.
  const bool needs_zero = later.traits.uses_zero && later.traits.listed;
  if ((needs_columns && !earlier.traits.keeps_columns) || (needs_zero && !earlier.traits.keeps_zero)) {
    throw InputError(
        fmt::format("{0} cannot follow {1}, which {2}; {3}", later.name, earlier.name,
                    needs_columns && !earlier.traits.keeps_columns ? "mixes the columns" : "moves their zero",
                    later.traits.listed ? "change their order in --prepare" : "leave one of them out"));
  }
  if (earlier.traits.on_ground && later.traits.on_ground)
    throw InputError(fmt::format("--prepare can work on the ground only once; leave out the second {}", later.name));
}

}  // namespace

const std::vector<Step>& step_table() {
  static const std::vector<Step> all = step_entries();
  return all;
}

OptionInfo prepare_option() {
  return {
      "prepare",
      fmt::format("What is done to the rows before they are compared: none, auto, or some of {} with commas between "
                  "them. Without --method, --scale and --metric the default is auto.",
                  listed_steps()),
      "none"};
}

ChainSettings::ChainSettings(const Options& options)
    : prepare(options.text("prepare")), scale(options.text("scale")), metric(options.text("metric")) {}

std::vector<PlannedStep> ChainSettings::plan(const Schema& schema) const {
  std::vector<PlannedStep> steps;
  for (std::size_t begin = 0; prepare != "none" && !automatic() && begin <= prepare.size();) {
    const std::size_t end = std::min(prepare.find(',', begin), prepare.size());
    steps.push_back(parse_step(std::string_view(prepare).substr(begin, end - begin)));
    begin = end + 1;
  }
  for (const std::string& word : {scale, metric}) {
    if (const Step* const step = step_named(word)) steps.push_back({step});  // none and euclidean change nothing
  }
  for (std::size_t later = 0; later < steps.size(); ++later) {
    require_kind(*steps[later].step, schema.kind);
    for (std::size_t earlier = 0; earlier < later; ++earlier) require_order(*steps[earlier].step, *steps[later].step);
  }
  return steps;
}

}  // namespace lowland
