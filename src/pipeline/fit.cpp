#include "pipeline/fit.hpp"

#include <fmt/core.h>

#include "core/frames.hpp"
#include "core/stage.hpp"
#include "methods/interpolation.hpp"
#include "model/placing.hpp"
#include "model/questions.hpp"
#include "model/scoring.hpp"
#include "pipeline/automatic.hpp"
#include "pipeline/distance_gaps.hpp"
#include "pipeline/driving_columns.hpp"
#include "pipeline/guided_fit.hpp"
#include "pipeline/method_table.hpp"
#include "pipeline/shown_labels.hpp"
#include "prepare/columns.hpp"
#include "quality/distortion.hpp"

namespace lowland {
namespace {

constexpr std::size_t kWorstShown = 6;

/// So few rows fit in the map without any distortion, and other methods have nothing to work with.
void fall_back_to_scaling(ModelData& model, Report& report) {
  const std::size_t rows = model.problem.size();
  const Method& scaling = method_named("classical-mds");
  if (rows == 1) report.warnings.emplace_back("All rows are equal, so they all lie at one point.");
  if (model.method->traits.maps_fewest_rows) return;
  report.warnings.push_back(fmt::format("{} needs more than the {} distinct row{} here, so classical-mds was used.",
                                        report.method, rows, rows == 1 ? "" : "s"));
  Settings shared;
  for (const OptionInfo& option : common_options()) shared[option.name] = model.problem.options.all().at(option.name);
  model.method = &scaling;
  model.problem.options = Options(scaling.info, shared);
  report.method = scaling.info.name;
}

/// Equal spectra at different positions are no longer repeats, so every sampled pixel becomes a row of the problem.
void use_spatial_kernel(ModelData& model, Report& report) {
  const StageTimer timer(report, "spatial kernel");
  FitSample& sample = model.sample;
  SpatialKernel kernel = fit_spatial_kernel(model.problem.space.rows(), pixel_positions(sample.input_rows, sample.grid),
                                            model.problem.options, report);
  if (model.stored.size() < sample.fitted_rows.size()) {
    model.stored = model.stored.subset(sample.fitted_rows);
    model.prepared = model.preparation.steps.empty() ? model.stored : model.prepared.subset(sample.fitted_rows);
  }
  sample.fitted_rows = first_indices(model.stored.size());
  model.problem.weights.assign(model.stored.size(), 1);
  kernel.fingerprints.resize(sample.input_size);
  for (const Index i : sample.fitted_rows)
    kernel.fingerprints[sample.input_rows[i]] = fingerprint(model.prepared.rows().row(i));
  model.kernel = std::move(kernel);
  model.set_space();
}

/// Gives the problem what its method and options call for.
void pose_problem(ModelData& model, Report& report) {
  Problem& problem = model.problem;
  const Spatial spatial = model.method->traits.spatial;
  const bool bilateral = spatial != Spatial::never && settle_kernel(model.method->info, spatial == Spatial::on_scenes,
                                                                    model.schema.kind, problem.options);
  if (problem.size() <= std::min<std::size_t>(3, problem.dims() + 1)) {
    fall_back_to_scaling(model, report);
  } else if (bilateral) {
    use_spatial_kernel(model, report);
  }
  report.fitted_rows = problem.size();
  if (problem.size() < model.sample.input_rows.size()) {
    report.notes.push_back(
        fmt::format("Of {} {}, {} are distinct. Repeats were merged and weighted, and share a place.",
                    model.sample.input_rows.size(), row_noun(model.schema.kind), problem.size()));
  }
  if (model.method->traits.takes_labels) show_labels(model.sample, problem, report);
}

/// Guidance for the rows of the problem, from that for the input's. The start is centred and brought to a size near 1.
Guidance guidance_for(const ModelData& model, Guidance guidance) {
  if (guidance.start.empty() && guidance.pair_weights.empty()) return guidance;
  const std::vector<std::size_t> rows = first_input_rows(model.sample, model.problem.size());
  if (Matrix& weights = guidance.pair_weights; !weights.empty())
    weights = take_rows(transposed(take_rows(weights, rows)), rows);
  Matrix& start = guidance.start;
  if (start.empty()) return guidance;
  if (start.rows() != model.sample.input_size || start.cols() != model.problem.dims()) {
    throw InputError(fmt::format("--start must have {} rows of {} coordinates, and has {} of {}",
                                 model.sample.input_size, model.problem.dims(), start.rows(), start.cols()));
  }
  start = take_rows(start, rows);
  const std::vector<double> mean = mean_row(start, model.problem.weights);
  if (!std::isfinite(std::accumulate(mean.begin(), mean.end(), 0.0)))
    throw InputError("--start must give every row that is mapped a finite place");
  double reach = 1e-300;
  for (std::size_t v = 0; v < start.size(); ++v)
    reach = std::max(reach, std::abs(start.data()[v] - mean[v % mean.size()]));
  for (std::size_t v = 0; v < start.size(); ++v)
    start.data()[v] = static_cast<float>((start.data()[v] - mean[v % mean.size()]) / reach);
  return guidance;
}

/// Frames are passed on with a row for each input row. Those of a part, such as the control points, are empty.
Fitted fit_method(ModelData& model, Report& report) {
  const FrameScope frames([&](const MakeFrame& make) {
    offer_frame([&] {
      const Matrix frame = make();
      return frame.rows() == model.problem.size() ? spread_over_input(model.sample, frame) : Matrix();
    });
  });
  return model.method->fit(model.problem, report);
}

Matrix coordinates_of_all(ModelData& model, const RowSource& source, const ReadyInput& ready,
                          std::vector<float>& novelty, Report& report) {
  novelty = ready.novelty;
  novelty.resize(source.rows(), NAN);
  Matrix all(source.rows(), model.problem.dims(), NAN);
  if (model.sample.input_rows.size() < report.mapped_rows) {
    const StageTimer timer(report, "placing rows");
    float* next = all.data();
    auto next_novelty = novelty.begin();
    const NoveltyDetector* detector = ready.novelty.empty() ? &model.detector() : nullptr;
    place_unfitted_rows(model, source, ready.unfitted, detector, [&](const Matrix& block, const Matrix& theirs) {
      next = std::ranges::copy(block.values(), next).out;
      next_novelty = std::ranges::copy(theirs.values(), next_novelty).out;
    });
  }
  const Matrix fitted = model.coordinates();
  for (std::size_t i = 0; i < model.sample.input_rows.size(); ++i) {
    std::ranges::copy(fitted.row(model.sample.fitted_rows[i]), all[model.sample.input_rows[i]]);
  }
  if (static_cast<std::size_t>(std::ranges::count_if(all.values(), [](float value) { return std::isfinite(value); })) !=
      report.mapped_rows * all.cols()) {
    throw Error(
        fmt::format("{} gave coordinates that are not finite; try other settings, --scale robust or another method",
                    report.method));
  }
  return all;
}

RowValues for_input_rows(const FitSample& sample, RowValues of_fitted) {
  std::vector<float> values(sample.input_size, NAN);
  for (std::size_t i = 0; i < sample.input_rows.size(); ++i)
    values[sample.input_rows[i]] = of_fitted.values[sample.fitted_rows[i]];
  of_fitted.values = std::move(values);
  return of_fitted;
}

RowValues with_fitted_novelty(const Model& model, std::vector<float> novelty, Report& report) {
  const StageTimer timer(report, "novelty");
  const std::vector<float> fitted = fitted_novelty(model);
  const FitSample& sample = sample_of(model);
  for (std::size_t i = 0; i < sample.input_rows.size(); ++i)
    novelty[sample.input_rows[i]] = fitted[sample.fitted_rows[i]];
  return {std::string(kNoveltyKey), "Novelty",
          "How unlike the bulk of the data each point is. A typical one has 1, and one with over 3 is worth a look.",
          std::move(novelty)};
}

std::vector<Reconstruction> worst_reconstructions(const ModelData& model) {
  const Graph& weights = model.fitted.reconstruction;
  if (weights.size() == 0 || model.stored.by_distances()) return {};
  const std::vector<float>& errors = model.fitted.row_values.front().values;
  std::vector<Index> order = first_indices(errors.size());
  std::ranges::stable_sort(order, std::greater(), [&](Index row) { return errors[row]; });
  order.resize(std::min(order.size(), kWorstShown));
  std::vector<Reconstruction> worst;
  for (const Index row : order) {
    const auto place = std::ranges::find(model.sample.fitted_rows, row) - model.sample.fitted_rows.begin();
    const std::vector<double> blank(model.schema.columns);
    Reconstruction& shown =
        worst.emplace_back(Reconstruction{model.sample.input_rows[place], errors[row], blank, blank});
    std::vector<float> rebuilt(model.stored.rows().cols());
    const std::vector<double> shares(weights.values_of(row).begin(), weights.values_of(row).end());
    add_weighted_rows(model.stored.rows(), weights.targets_of(row), shares, rebuilt.data());
    model.preparation.intake.restore(model.stored.rows()[row], shown.original.data());
    model.preparation.intake.restore(rebuilt.data(), shown.rebuilt.data());
  }
  return worst;
}

}  // namespace

Embedding fit_ready(const RowSource& source, const ReadyInput& ready, const Method& method, const Settings& asked) {
  const auto model = std::make_shared<ModelData>();
  static_cast<FitData&>(*model) = ready.data;
  model->method = &method;
  model->problem.options = Options(method.info, asked);
  model->problem.options.use("prepare", model->preparation.name);
  Report report = ready.report;
  report.method = method.info.name;
  report.asked = asked;
  pose_problem(*model, report);

  model->problem.guidance = guidance_for(*model, ready.guidance);
  model->fitted = fit_method(*model, report);
  model->problem.guidance = {};
  report.used = model->problem.options.all();
  std::vector<float> novelty;
  Matrix coordinates = coordinates_of_all(*model, source, ready, novelty, report);
  report.worst_reconstructions = worst_reconstructions(*model);
  if (model->problem.options.is("quality", "yes")) {
    const StageTimer timer(report, "scoring");
    score(Model(model), model->sample.labels, {{.seed = model->problem.seed()}}, report);
    report_driving_columns(*model, report);
    std::ranges::move(distortions(model->prepared, model->fitted.coordinates, model->problem.seed()),
                      std::back_inserter(model->fitted.row_values));
  }
  for (RowValues& values : model->fitted.row_values)
    report.row_values.push_back(for_input_rows(model->sample, std::move(values)));
  report.row_values.push_back(with_fitted_novelty(Model(model), std::move(novelty), report));
  model->fitted.row_values.clear();
  model->fitted.reconstruction = {};
  return {std::move(coordinates), Model(model), std::move(report)};
}

Embedding fit(const RowSource& rows, std::string_view method, const Settings& settings, const Labels& labels,
              const Control& control) {
  const ControlScope scope(control);
  return fit_guided(rows, method, settings, labels, {});
}

Embedding fit_guided(const RowSource& given, std::string_view method, const Settings& settings, const Labels& labels,
                     Guidance guidance) {
  const FilledDistances filled = fill_distance_gaps(given, guidance);
  const RowSource& rows = filled.rows ? *filled.rows : given;
  const bool weighted = !guidance.pair_weights.empty();
  MethodChoice choice = method != "auto" ? MethodChoice{std::string(method), {}, settings}
                        : weighted ? MethodChoice{"mds", "it can do without the distances that are missing", settings}
                                   : choose_method(rows, settings);
  const Method& chosen = method_named(choice.method);
  if (weighted && !chosen.traits.weighs_pairs)
    throw InputError(fmt::format("some distances are missing, and {} needs them all; use mds or nmds", choice.method));
  if (rows.schema().kind == Kind::distances && !chosen.info.takes_distances) {
    throw InputError(
        fmt::format("{} needs the data itself, not distances; use classical-mds or isomap", choice.method));
  }
  ReadyInput ready = make_ready(rows, labels, Options(chosen.info, choice.settings));
  ready.guidance = std::move(guidance);
  filled.describe(ready.data.problem.dims(), ready.report);
  reconsider(choice, ready.data.problem, ready.report);
  if (!choice.reason.empty()) {
    ready.report.notes.insert(ready.report.notes.begin(),
                              fmt::format("Chose {}: {}. --method picks another.", choice.method, choice.reason));
  }
  Embedding embedding = fit_ready(rows, ready, method_named(choice.method), choice.settings);
  embedding.report.asked = settings;
  embedding.report.asked["method"] = std::string(method);
  return embedding;
}

}  // namespace lowland
