#include "model/data_units.hpp"

#include "model/model_data.hpp"
#include "prepare/prepared_blocks.hpp"

namespace lowland {
namespace {

std::vector<double> column_variances(const Matrix& rows, const Problem& problem, double unit) {
  const std::vector<double> mean = mean_row(rows, problem.weights);
  std::vector<double> variances(rows.cols());
  const double factor = unit * unit / problem.total_weight();
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    for (std::size_t c = 0; c < rows.cols(); ++c)
      variances[c] += factor * problem.weights[i] * (rows[i][c] - mean[c]) * (rows[i][c] - mean[c]);
  }
  return variances;
}

}  // namespace

std::optional<LinearView> linear_view(const Model& of) {
  const ModelData& model = of.data();
  if (!model.fitted.state.contains("axes") || !model.preparation.steps.empty()) return std::nullopt;
  const Intake& intake = model.preparation.intake;
  const std::size_t kept = intake.columns.size(), dims = model.problem.dims();
  const auto& mean = model.fitted.stored<DoubleMatrix>("mean", 1, kept);
  const auto& axes = model.fitted.stored<DoubleMatrix>("axes", dims, kept);
  const std::vector<double> all = column_variances(model.prepared.rows(), model.problem, model.map_unit());
  LinearView view{intake.typical, DoubleMatrix(dims, model.schema.columns),
                  column_variances(model.fitted.coordinates, model.problem, model.map_unit()),
                  std::accumulate(all.begin(), all.end(), 0.0), model.problem.total_weight()};
  for (std::size_t c = 0; c < kept; ++c) {
    view.mean[intake.columns[c]] = intake.origin[c] + mean[0][c] / intake.factor[c];
    for (std::size_t m = 0; m < dims; ++m)
      view.axes[m][intake.columns[c]] = axes[m][c] * intake.factor[c] * model.map_unit();
  }
  return view;
}

DoubleMatrix unrounded_coordinates(const Model& of) {
  const ModelData& model = of.data();
  if (model.fitted.unrounded.empty()) return convert<double>(model.coordinates());
  DoubleMatrix places = model.fitted.unrounded;
  for (double& value : places.values()) value *= model.map_unit();
  return places;
}

DoubleMatrix sampled_input(const Model& of) {
  const ModelData& model = of.data();
  const std::vector<Index>& rows = model.sample.fitted_rows;
  const Intake& intake = model.preparation.intake;
  if (model.stored.by_distances()) {
    DoubleMatrix distances = convert<double>(model.stored.subset(rows).rows());
    for (double& distance : distances.values()) distance *= intake.unit;
    return distances;
  }
  DoubleMatrix values(rows.size(), model.schema.columns);
  for (std::size_t i = 0; i < rows.size(); ++i) intake.restore(model.stored.rows()[rows[i]], values[i]);
  return values;
}

Matrix in_prepared_units(const Model& model, const RowSource& rows) {
  if (rows.columns() != model.schema().columns) throw InputError("the rows do not have the columns of the fit");
  const Preparation& preparation = model.data().preparation;
  const Intake& intake = preparation.intake;
  // Steps that keep units and zero are linear, so what the intake took off can be taken through them and put back.
  const auto is_linear = [](const FittedStep& one) {
    return one.step->traits.keeps_units && one.step->traits.keeps_zero;
  };
  Matrix offset(1, preparation.columns());
  if (!intake.scales_columns() && std::ranges::all_of(preparation.steps, is_linear)) {
    Matrix origin(1, intake.columns.size());
    for (std::size_t c = 0; c < origin.cols(); ++c)
      origin[0][c] = static_cast<float>(intake.origin[c] * intake.factor[c]);
    offset = preparation.through(Space(std::move(origin))).rows();
  }
  const auto unit = static_cast<float>(preparation.unit());
  Matrix all(rows.rows(), preparation.columns());
  for_each_prepared_block(preparation, rows, {}, "preparing", [&](const PreparedBlock& block) {
    const Matrix values = block.spread(block.rows.rows());
    for (std::size_t i = 0; i < values.rows(); ++i) {
      std::ranges::transform(values.row(i), offset.row(0), all[block.first + i],
                             [unit](float value, float lost) { return (value + lost) * unit; });
    }
  });
  return all;
}

std::vector<std::int64_t> prepared_columns(const Model& model) {
  const Preparation& preparation = model.data().preparation;
  if (std::ranges::all_of(preparation.steps, [](const FittedStep& one) { return one.step->traits.keeps_columns; }))
    return {preparation.intake.columns.begin(), preparation.intake.columns.end()};
  return std::vector<std::int64_t>(preparation.columns(), -1);
}

}  // namespace lowland
