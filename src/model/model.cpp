// The public class, and what a model makes only when it is needed.
#include <fmt/core.h>

#include "core/parallel.hpp"
#include "model/model_data.hpp"
#include "model/placing.hpp"
#include "model/questions.hpp"
#include "prepare/novelty/detector.hpp"

namespace lowland {
namespace {

Problem with_overrides(const ModelData& model, const Settings& overrides) {
  const MethodInfo& method = model.method->info;
  const Options checked(method, overrides);
  Problem problem = model.problem;
  for (const OptionInfo& option : method.options) {
    if (!overrides.contains(option.name)) continue;
    if (!option.at_apply)
      throw InputError(fmt::format("--{} was settled by the fit; fit again to change it", option.name));
    problem.options.use(option.name, checked.all().at(option.name));
  }
  return problem;
}

void place_new_rows(const Model& of, const RowSource& rows, const Settings& settings, const NoveltyDetector* detector,
                    const TakePlaced& take) {
  const ModelData& model = of.data();
  if (rows.columns() != model.schema.columns) {
    throw InputError(fmt::format("the model was fitted on rows of {} values, and these have {}", model.schema.columns,
                                 rows.columns()));
  }
  if (settings.empty()) return place_rows(model, model.placer(), rows, detector, take);
  const Problem problem = with_overrides(model, settings);
  place_rows(model, model.method->placer(problem, model.fitted), rows, detector, take);
}

}  // namespace

void FitData::set_space() {
  problem.unit = kernel ? 1 : preparation.unit();
  const auto accuracy = problem.options.pick<Accuracy>(
      "search", {{"auto", Accuracy::automatic}, {"exact", Accuracy::exact}, {"approximate", Accuracy::approximate}});
  if (!kernel) {
    problem.space = prepared;
    problem.search = std::make_shared<SharedSearch>(problem.space, accuracy);
    return;
  }
  const Space spectra(kernel->spectral(prepared.rows()));
  spectral_search = std::make_shared<SharedSearch>(spectra, accuracy);
  problem.space = Space(kernel->joint_rows(spectra.rows(), pixel_positions(sample.input_rows, sample.grid)));
  problem.search = std::make_shared<SharedSearch>(
      problem.space, accuracy == Accuracy::approximate ? accuracy : Accuracy::exact_by_grid);
}

Matrix ModelData::coordinates() const {
  Matrix scaled = fitted.coordinates;
  for (float& value : scaled.values()) value *= map_unit();
  return scaled;
}

const Placer& ModelData::placer() const {
  std::call_once(placer_made, [&] { default_placer = method->placer(problem, fitted); });
  return default_placer;
}

const NoveltyDetector& ModelData::detector() const {
  std::call_once(detector_made, [&] {
    const std::vector<Index> bulk =
        sample.bulk.empty() ? bulk_rows(preparation, problem.weights) : take(sample.fitted_rows, sample.bulk);
    made_detector = std::make_shared<const NoveltyDetector>(preparation, schema, take_rows(stored.rows(), bulk));
  });
  return *made_detector;
}

void place_with_novelty(const Model& model, const RowSource& rows, const Settings& settings, const TakePlaced& take) {
  place_new_rows(model, rows, settings, &model.data().detector(), take);
}

const std::string& Model::method() const { return data_->method->info.name; }
const Settings& Model::settings() const { return data_->problem.options.all(); }
const Schema& Model::schema() const { return data_->schema; }
std::size_t Model::dims() const { return data_->problem.dims(); }

void Model::apply_blocks(const RowSource& rows, const std::function<void(const Matrix&)>& take,
                         const Settings& settings, const Control& control) const {
  const ControlScope scope(control);
  place_new_rows(*this, rows, settings, nullptr, [&](const Matrix& placed, const Matrix&) { take(placed); });
}

Matrix Model::apply(const RowSource& rows, const Settings& settings, const Control& control) const {
  Matrix placed(rows.rows(), dims());
  float* next = placed.data();
  apply_blocks(
      rows, [&](const Matrix& block) { next = std::ranges::copy(block.values(), next).out; }, settings, control);
  return placed;
}

}  // namespace lowland
