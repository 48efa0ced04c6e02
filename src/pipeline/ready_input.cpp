// The first half of a fit: from an input to the distinct, prepared rows of its sample.
#include <fmt/core.h>

#include "core/memory.hpp"
#include "core/random.hpp"
#include "core/stage.hpp"
#include "pipeline/fit.hpp"
#include "prepare/columns.hpp"
#include "prepare/novelty/rare_rows.hpp"
#include "prepare/repeats.hpp"

namespace lowland {
namespace {

/// The options that say which rows are mapped, and which of them are fitted.
struct SampleSettings {
  explicit SampleSettings(const Options& options)
      : dims(options.count("dims")),
        labelled_only(options.is("labelled-only", "yes")),
        gaps(options.pick<GapRule>("missing",
                                   {{"auto", GapRule::automatic}, {"skip", GapRule::skip}, {"fill", GapRule::fill}})),
        most_rows(options.given_count("fit-rows").value_or(SIZE_MAX)),
        seed(options.count("seed")) {}

  std::size_t dims;
  bool labelled_only;
  GapRule gaps;
  std::size_t most_rows;
  std::uint64_t seed;
};

void check_input(const RowSource& source, const Labels& labels, const SampleSettings& settings) {
  if (source.rows() == 0 || source.columns() == 0) throw InputError("the input has no values");
  require_memory(static_cast<double>(source.rows()) * (8 * static_cast<double>(settings.dims) + 16),
                 fmt::format("a map of {} rows", source.rows()),
                 "fit on a part of the input, and place the rest with `lowland apply`");
  if (source.schema().kind == Kind::distances && source.rows() != source.columns()) {
    throw InputError(
        fmt::format("a matrix of distances must be square, and this one is {} × {}", source.rows(), source.columns()));
  }
  if (source.schema().kind == Kind::scene && source.grid().height * source.grid().width != source.rows()) {
    throw InputError("a scene's height × width must be its number of rows");
  }
  if (!labels.classes.empty() && labels.classes.size() != source.rows()) {
    throw InputError(fmt::format("there are {} labels for {} rows", labels.classes.size(), source.rows()));
  }
  const auto unnamed = [&](std::int32_t label) {
    return label < Labels::unlabelled || label >= std::ssize(labels.names);
  };
  if (std::ranges::any_of(labels.classes, unnamed))
    throw InputError("a label is neither unlabelled nor the number of a class name");
}

std::vector<bool> wanted_rows(std::size_t rows, const Labels& labels, const SampleSettings& settings) {
  if (!settings.labelled_only) return std::vector(rows, true);
  std::vector<bool> wanted;
  wanted.reserve(rows);
  for (const std::int32_t label : labels.classes) wanted.push_back(label != Labels::unlabelled);
  if (std::ranges::count(wanted, true) == 0)
    throw InputError("--labelled-only needs --labels, with at least one labelled row");
  return wanted;
}

/// Labelled rows that would fill no more than this share of the sample are all taken into it. A random sample of a
/// large scene would miss nearly all of a few dozen points, and so few do not tilt the map.
constexpr double kMostReservedShare = 0.05;

/// Moves a few labelled rows out of `usable`, and returns them.
std::vector<std::size_t> reserve_labelled(std::vector<bool>& usable, const Labels& labels, std::size_t sample_size) {
  std::vector<std::size_t> labelled;
  for (std::size_t row = 0; row < labels.classes.size(); ++row) {
    if (usable[row] && labels.classes[row] != Labels::unlabelled) labelled.push_back(row);
    if (static_cast<double>(labelled.size()) > kMostReservedShare * static_cast<double>(sample_size)) return {};
  }
  for (const std::size_t row : labelled) usable[row] = false;
  return labelled;
}

/// With a preparation, one row in so many of a sample is sought for its rarity.
constexpr std::size_t kRowsPerRareRow = 100;

/// Moves a random sample out of `usable`, and returns it.
std::vector<std::size_t> draw_sample(std::vector<bool>& usable, const Labels& labels, const SampleSettings& settings) {
  const std::vector<std::size_t> reserved = reserve_labelled(usable, labels, settings.most_rows);
  const auto count = static_cast<std::size_t>(std::ranges::count(usable, true));
  std::vector<std::size_t> drawn = Random(settings.seed).choose(settings.most_rows - reserved.size(), count);
  for (std::size_t row = 0, rank = 0, next = 0; next < drawn.size(); ++row) {
    if (!usable[row] || rank++ != drawn[next]) continue;
    drawn[next++] = row;
    usable[row] = false;
  }
  std::vector<std::size_t> sample(drawn.size() + reserved.size());
  std::ranges::merge(drawn, reserved, sample.begin());
  return sample;
}

}  // namespace

ReadyInput make_ready(const RowSource& source, const Labels& labels, const Options& options) {
  SampleSettings settings(options);
  check_input(source, labels, settings);
  ReadyInput ready;
  FitData& data = ready.data;
  Report& report = ready.report;
  const StageTimer timer(report, "preparing");
  data.schema = source.schema();
  data.problem.options = options;
  SurveyedInput surveyed =
      plan_intake(source, wanted_rows(source.rows(), labels, settings), ChainSettings(options), settings.gaps, report);
  Preparation& preparation = data.preparation = {surveyed.chain.prepare, std::move(surveyed.intake), {}};
  // The reader of new rows learns from the schema which columns they need not have.
  for (std::size_t c = 0; data.schema.kind == Kind::table && c < data.schema.readings.size(); ++c) {
    const bool unused = std::ranges::count(preparation.intake.columns, c) == 0;
    if (unused && std::ranges::count(data.schema.bad_columns, c) == 0) data.schema.bad_columns.push_back(c);
  }
  ready.unfitted = std::move(surveyed.usable);
  report.rows = source.rows();
  report.mapped_rows = static_cast<std::size_t>(std::ranges::count(ready.unfitted, true));

  const bool by_distances = data.schema.kind == Kind::distances;
  const std::vector<PlannedStep> plan = surveyed.chain.plan(data.schema);
  const bool seeks_rare = preparation.name != "none" && !by_distances && report.mapped_rows > settings.most_rows;
  const std::size_t sought = seeks_rare ? settings.most_rows / kRowsPerRareRow : 0;
  settings.most_rows -= sought;
  DrawnRows drawn{draw_sample(ready.unfitted, labels, settings), {}};
  std::vector<bool> sampled(source.rows());
  for (const std::size_t row : drawn.input_rows) sampled[row] = true;
  if (by_distances) preparation.intake.keep(std::vector<Index>(drawn.input_rows.begin(), drawn.input_rows.end()));
  drawn.stored = gather(source, preparation.intake, sampled);
  if (sought > 0) add_rare_rows(drawn, sought, source, ready.unfitted, preparation, plan);

  FitSample& sample = data.sample;
  sample = {source.rows(), source.grid(), drawn.input_rows, {}, {}, drawn.bulk};
  ready.novelty = std::move(drawn.novelty);
  if (!labels.classes.empty()) sample.labels = {take(labels.classes, sample.input_rows), labels.names};
  if (preparation.name == "none")
    warn_of_dominant_column(data.schema, preparation.intake.columns, drawn.stored, report);
  if (drawn.rare.empty()) {
    data.stored = Space(std::move(drawn.stored), by_distances);
    data.prepared = fit_steps(preparation, plan, {source, sample.input_rows, data.stored}, report);
  } else {
    const auto stored = std::make_shared<Matrix>(std::move(drawn.stored));
    data.prepared = fit_steps_with_rare_rows(preparation, plan, source, drawn, stored, report);
    data.stored = Space(stored);
  }

  Repeats repeats = find_repeats(data.prepared);
  if (repeats.firsts.size() < data.prepared.size()) {
    data.stored = data.stored.subset(repeats.firsts);
    data.prepared = preparation.steps.empty() ? data.stored : data.prepared.subset(repeats.firsts);
    if (by_distances) preparation.intake.keep(repeats.firsts);
  }
  if (sample.input_rows.size() < report.mapped_rows) {
    const std::string rare = sought > 0 ? fmt::format(" and on the {} rarest of the others", sought) : "";
    report.notes.push_back(
        fmt::format("Fitted on a random {} of the {} {}{}, and placed the rest on that map; --fit-rows changes this.",
                    sample.input_rows.size() - sought, report.mapped_rows, row_noun(data.schema.kind), rare));
  }
  sample.fitted_rows = std::move(repeats.kind_of);
  for (const Index place : drawn.rare) --repeats.counts[sample.fitted_rows[place]];
  for (const Index place : drawn.rare) repeats.counts[sample.fitted_rows[place]] += drawn.rare_weight;
  data.problem.weights = std::move(repeats.counts);
  data.set_space();
  report.fitted_rows = data.problem.size();
  return ready;
}

}  // namespace lowland
