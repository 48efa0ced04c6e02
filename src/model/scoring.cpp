#include "model/scoring.hpp"

#include <fmt/core.h>

#include "core/stage.hpp"
#include "methods/linear/linear.hpp"
#include "model/inverter.hpp"
#include "model/model_data.hpp"
#include "model/questions.hpp"
#include "prepare/columns.hpp"
#include "prepare/repeats.hpp"
#include "quality/verdict.hpp"

namespace lowland {
namespace {

/// A baseline is measured from this many rows, unless the user says how many. That gives its recall to about 0.01.
constexpr std::size_t kBaselineAnchors = 256;
/// And its principal axes come from about this much work, rows × columns × the less of the two: a few hundredths of a
/// second. A few hundred rows fix the first axes well.
constexpr double kBaselineAxesWork = 2e8;
constexpr std::size_t kLeastBaselineAxesRows = 200;

/// The rows that are scored. Where a spatial kernel has kept equal spectra apart, the first stands for all. Rows that
/// were sought for their rarity are no fair sample, and are left out.
struct DistinctRows {
  explicit DistinctRows(const ModelData& model)
      : stored(model.stored), prepared(model.prepared), coordinates(model.fitted.coordinates) {
    std::vector<Index> firsts = model.kernel ? find_repeats(prepared).firsts : first_indices(prepared.size());
    std::erase_if(firsts, [&](Index i) { return model.problem.weights[i] < 1; });
    if (firsts.empty() || firsts.size() == prepared.size()) return;
    prepared = prepared.subset(firsts);
    stored = model.preparation.steps.empty() ? prepared : stored.subset(firsts);
    coordinates = take_rows(coordinates, firsts);
  }

  Space stored;
  Space prepared;
  Matrix coordinates;
};

bool is_prepared(const ModelData& model) {
  return model.preparation.name != "none" && !model.preparation.steps.empty();
}

/// Stored rows are centred, and a spectral angle is seen from the data's own zero.
Space about_zero(Matrix rows, const Intake& intake) {
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    for (std::size_t c = 0; c < rows.cols(); ++c) rows[i][c] += static_cast<float>(intake.origin[c] * intake.factor[c]);
  }
  return Space(std::move(rows));
}

ClassScores classify(const ModelData& model, const Labels& labels, const ScoreOptions& options, Report& report) {
  const FitSample& sample = model.sample;
  std::vector<std::size_t> labelled;
  for (std::size_t i = 0; i < labels.classes.size(); ++i) {
    if (labels.classes[i] != Labels::unlabelled) labelled.push_back(i);
  }
  if (labelled.empty()) return {};
  const std::vector<Index> rows = take(sample.fitted_rows, labelled);
  ClassificationTask task;
  task.data = model.stored.subset(rows);
  if (options.by_angle && !task.data.by_distances()) task.data = about_zero(task.data.rows(), model.preparation.intake);
  if (is_prepared(model)) {
    task.prepared = model.prepared.subset(rows);
  } else {
    task.data = model.preparation.through(task.data);
  }
  if (!model.problem.classes.empty()) {
    for (const Index row : rows) task.seen.push_back(model.problem.classes[row] != Labels::unlabelled);
  }
  task.coordinates = take_rows(model.fitted.coordinates, rows);
  task.classes = take(labels.classes, labelled);
  task.class_names = labels.names;
  task.by_angle = options.by_angle;
  task.seed = options.quality.seed;
  if (sample.grid.width > 0) task.pixels = pixel_positions(take(sample.input_rows, labelled), sample.grid);
  return score_classes(task, report);
}

Matrix pca_map(const Space& space, std::size_t dims, std::uint64_t seed) {
  if (space.by_distances())
    return principal_coordinates(space, std::vector<float>(space.size(), 1), std::min(dims, space.size() - 1));
  const auto columns = static_cast<double>(space.rows().cols());
  const auto affordable = static_cast<std::size_t>(
      std::max(kBaselineAxesWork / (columns * columns), std::sqrt(kBaselineAxesWork / columns)));
  const Matrix some =
      take_rows(space.rows(), random_rows(std::max(affordable, kLeastBaselineAxesRows), space.size(), seed));
  return principal_axes(some, {}, std::min({dims, some.rows(), some.cols()})).map(space.rows());
}

Scores measure_baseline(const Space& rows, const Matrix& coordinates, QualityOptions options) {
  if (options.sample_rows == 0 && rows.size() > 2 * kBaselineAnchors) options.sample_rows = kBaselineAnchors;
  return measure(rows, coordinates, options);
}

void look_for_ruler(const Model& of, std::uint64_t seed, Evidence& evidence) {
  const ModelData& model = of.data();
  const std::vector<Index>& columns = model.preparation.intake.columns;
  const Kind kind = model.schema.kind;
  // Where the columns are few, or the map is a line, one thing may well be all that there is to show.
  if (kind == Kind::distances || model.problem.dims() < 2 || columns.size() <= model.problem.dims()) return;
  const Matrix none;
  const Matrix pixels = kind == Kind::scene
                            ? pixel_positions(first_input_rows(model.sample, model.stored.size()), model.sample.grid)
                            : none;
  evidence.ruler = find_ruler(model.fitted.coordinates,
                              {kind == Kind::images ? none : model.stored.rows(), fitted_brightness(of), pixels}, seed);
  if (evidence.ruler) evidence.ruling_column = name_of_column(model.schema, columns[evidence.ruler->column]);
}

std::string scored_space(const ModelData& model) {
  const Kind kind = model.schema.kind;
  if (kind == Kind::distances) return "the distances given";
  const char* const rows = kind == Kind::scene ? "spectra" : kind == Kind::images ? "images" : "rows";
  std::string steps;
  for (const PlannedStep& planned : ChainSettings(model.problem.options).plan(model.schema))
    steps += (steps.empty() ? "" : ", ") + planned.step->name;
  return steps.empty() ? fmt::format("the raw {}", rows) : fmt::format("the prepared {} ({})", rows, steps);
}

}  // namespace

Scores pca_baseline(const Space& rows, std::size_t dims, const QualityOptions& options) {
  return measure_baseline(rows, pca_map(rows, dims, options.seed), options);
}

void score(const Model& of, const Labels& labels, const ScoreOptions& options, Report& report) {
  const StageTimer timer(report, "scoring");
  const MuteProgress one_bar;
  const ModelData& model = of.data();
  const DistinctRows rows(model);
  QualityOptions quality = options.quality;
  quality.unit = model.preparation.unit();
  quality.in_data_units = model.preparation.keeps_units() && !model.preparation.intake.scales_columns();
  const Scores scores = assess(rows.prepared, rows.coordinates, quality, report);

  Evidence evidence;
  evidence.kind = model.schema.kind;
  evidence.scored_space = scored_space(model);
  evidence.sampled = model.sample.input_rows.size() < model.sample.input_size &&
                     model.problem.options.given_count("fit-rows") == model.sample.input_rows.size();
  evidence.by_forces = model.method->force_law != nullptr;
  evidence.has_spatial_kernel = model.kernel.has_value();
  if (scores.neighbor_recall) {
    evidence.pca = pca_baseline(rows.prepared, rows.coordinates.cols(), quality);
    if (is_prepared(model)) evidence.raw = measure_baseline(rows.stored, rows.coordinates, quality);
    explain_baselines(*evidence.pca, evidence.raw, report);
    look_for_ruler(of, quality.seed, evidence);
  }
  if (!model.stored.by_distances()) model.inverter().report_held_out_error(report);
  evidence.classes = classify(model, labels, options, report);
  report.verdict = verdict_on(scores, evidence);
}

}  // namespace lowland
