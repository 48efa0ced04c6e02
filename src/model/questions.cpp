#include "model/questions.hpp"

#include "core/parallel.hpp"
#include "methods/forces/trace.hpp"
#include "methods/interpolation.hpp"
#include "model/inverter.hpp"
#include "model/model_data.hpp"
#include "prepare/novelty/detector.hpp"
#include "prepare/prepared_blocks.hpp"
#include "quality/distortion.hpp"

namespace lowland {

const Method& method_of(const Model& model) { return *model.data().method; }
const FitSample& sample_of(const Model& model) { return model.data().sample; }
const Preparation& preparation_of(const Model& model) { return model.data().preparation; }
bool has_spatial_kernel(const Model& model) { return model.data().kernel.has_value(); }

std::size_t fitted_count(const Model& model) { return model.data().stored.size(); }
Matrix fitted_coordinates(const Model& model) { return model.data().coordinates(); }
const Space& fitted_prepared(const Model& model) { return model.data().prepared; }

void read_fitted_row(const Model& model, Index fitted, double* out) {
  model.data().preparation.intake.restore(model.data().stored.rows()[fitted], out);
}

std::vector<float> fitted_brightness(const Model& model) {
  const Intake& intake = model.data().preparation.intake;
  const Matrix& rows = model.data().stored.rows();
  std::vector<double> shares(rows.cols());
  double level = 0;
  for (std::size_t c = 0; c < shares.size(); ++c) {
    shares[c] = 1 / (intake.factor[c] * static_cast<double>(shares.size()));
    level += intake.origin[c] / static_cast<double>(shares.size());
  }
  std::vector<float> brightness(rows.rows());
  parallel_for(rows.rows(), 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      brightness[i] = static_cast<float>(std::transform_reduce(shares.begin(), shares.end(), rows[i], level));
  });
  return brightness;
}

std::vector<RowValues> fitted_distortions(const Model& model) {
  return distortions(model.data().prepared, model.data().fitted.coordinates, model.data().problem.seed());
}

std::vector<float> fitted_novelty(const Model& of) {
  const ModelData& model = of.data();
  const std::size_t steps = model.preparation.whole_steps();
  const bool all = steps == model.preparation.steps.size();
  return model.detector()((all ? model.prepared : model.preparation.through(model.stored, 0, steps)).rows());
}

const std::vector<float>& fitted_weights(const Model& model) { return model.data().problem.weights; }

const Matrix* fitted_trace(const Model& model) {
  const Fitted& fitted = model.data().fitted;
  if (!fitted.state.contains(Trace::kStateName)) return nullptr;
  return &fitted.stored<Matrix>(Trace::kStateName, 0, fitted.coordinates.size());
}

bool is_input_of(const Model& model, const RowSource& source) {
  const ModelData& data = model.data();
  if (source.schema().kind != data.schema.kind || source.columns() != data.schema.columns ||
      source.rows() != data.sample.input_size || source.grid().width != data.sample.grid.width) {
    return false;
  }
  // Tables are the ones that get edited by hand, and their rows are cheap to reach.
  const std::size_t probes = data.schema.kind == Kind::table ? 20'000 : 16;
  const std::vector<std::size_t> firsts = first_input_rows(data.sample, data.stored.size());
  std::vector<double> row(source.columns());
  std::vector<float> stored(data.preparation.intake.columns.size());
  const auto is_close = [](float a, float b) { return std::abs(a - b) <= 1e-5F * (1 + std::abs(b)); };
  return std::ranges::all_of(random_rows(probes, firsts.size(), 0), [&](Index fitted) {
    source.read(firsts[fitted], 1, row.data());
    return data.preparation.intake.store(row.data(), stored.data()) &&
           std::ranges::equal(stored, data.stored.rows().row(fitted), is_close);
  });
}

void FittedRows::read(std::size_t first, std::size_t count, double* out) const {
  for (std::size_t row = first; row < first + count; ++row, out += columns()) {
    if (const std::optional<Index> fitted = fitted_row_of(sample_of(model_), row)) {
      read_fitted_row(model_, *fitted, out);
    } else {
      std::fill_n(out, columns(), NAN);
    }
  }
}

std::optional<Space> prepared_input_row(const Model& model, const RowSource& input, std::size_t row) {
  if (const auto fitted = fitted_row_of(sample_of(model), row))
    return Space(take_rows(fitted_prepared(model).rows(), std::array{*fitted}));
  Matrix prepared = prepared_rows(preparation_of(model), input, std::array{row});
  if (std::isnan(prepared[0][0])) return std::nullopt;
  return Space(std::move(prepared));
}

Surroundings surroundings_of(const Model& of, const RowSource& input, std::size_t row, std::size_t count) {
  const ModelData& model = of.data();
  const std::optional<Space> query = prepared_input_row(of, input, row);
  if (!query) return {};
  const Space& fitted = model.prepared;
  const Neighbors found = nearest_by_comparison(fitted, query->rows(), std::min(count + 1, fitted.size()));
  const std::optional<Index> itself = fitted_row_of(model.sample, row);
  Surroundings around;
  std::vector<Index> nearest;
  for (std::size_t j = 0; j < found.count() && nearest.size() < count; ++j) {
    if (found.index[0][j] == itself) continue;
    nearest.push_back(found.index[0][j]);
    around.distances.push_back(found.distance[0][j] * model.preparation.unit());
  }
  around.rows = take(first_input_rows(model.sample, fitted.size()), nearest);
  if (nearest.empty() || fitted.by_distances()) return around;

  std::vector<float> sum(model.stored.rows().cols());
  add_weighted_rows(model.stored.rows(), nearest,
                    reconstruction_weights(local_gram(fitted, query->rows().data(), nearest), 1e-3), sum.data());
  std::vector<double> values(input.columns());
  input.read(row, 1, values.data());
  around.rebuilt.resize(values.size());
  model.preparation.intake.restore(sum.data(), around.rebuilt.data());
  around.error = compared_error(model.preparation.intake, values, around.rebuilt);
  return around;
}

}  // namespace lowland
