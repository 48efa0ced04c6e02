#include "pipeline/control_points.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "pipeline/fit.hpp"
#include "pipeline/method_table.hpp"
#include "pipeline/repeats.hpp"

namespace lowland {
namespace {

Space control_rows(const RowSource& source, const FitData& data, std::span<const std::size_t> rows) {
  Matrix stored(rows.size(), data.preparation.columns.size());
  std::vector<double> values(source.columns());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] >= source.rows())
      throw InputError(fmt::format("a control point is row {} of only {}", rows[i] + 1, source.rows()));
    source.read(rows[i], 1, values.data());
    if (!data.preparation.store(values.data(), stored[i]))
      throw InputError(fmt::format("row {} cannot be a control point, since it has missing values", rows[i] + 1));
  }
  return data.features(Space(std::move(stored)));
}

void set_controls(FitData& data, const RowSource& source, const ControlPoints& controls) {
  const Space rows = control_rows(source, data, controls.rows);
  const Repeats repeats = find_repeats(rows);
  data.problem.control_rows = take_rows(rows.rows(), repeats.firsts);
  if (controls.positions.empty()) return;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Index first = repeats.firsts[repeats.kind_of[i]];
    if (std::ranges::equal(controls.positions.row(i), controls.positions.row(first))) continue;
    if (controls.rows[first] == controls.rows[i])
      throw InputError(
          fmt::format("row {} has two control points that lie apart; leave one out", controls.rows[i] + 1));
    throw InputError(fmt::format("rows {} and {} are equal, but their control points lie apart; leave one out",
                                 controls.rows[first] + 1, controls.rows[i] + 1));
  }
  data.problem.control_positions = take_rows(controls.positions, repeats.firsts);
  for (float& value : data.problem.control_positions.values()) value = static_cast<float>(value / data.problem.unit);
}

}  // namespace

Embedding fit_lamp(const RowSource& rows, const ControlPoints& controls, const Settings& settings, const Labels& labels,
                   const Control& control) {
  const ControlScope scope(control);
  const Method& lamp = method_named("lamp");
  const Matrix& positions = controls.positions;
  Settings asked = settings;
  if (!positions.empty()) asked.emplace("dims", static_cast<double>(positions.cols()));
  const Options options(lamp.info, asked);
  if (rows.schema().kind == Kind::distances) throw InputError("lamp needs the data itself, not distances; use sammon");
  if (controls.rows.empty()) throw InputError("no control points were given; --method lamp alone chooses some");
  if (!positions.empty() &&
      (positions.rows() != controls.rows.size() || positions.cols() != options.count("dims") ||
       !std::ranges::all_of(positions.values(), [](float value) { return std::isfinite(value); }))) {
    throw InputError(fmt::format("each of the {} control points needs {} finite coordinates", controls.rows.size(),
                                 options.count("dims")));
  }
  ReadyInput ready = make_ready(rows, labels, options);
  set_controls(ready.data, rows, controls);
  return fit_ready(rows, ready, lamp, asked);
}

ControlPoints control_points_of(const Model& model) {
  if (model.method() != "lamp") return {};
  const ModelData& data = model.data();
  const auto& controls = data.fitted.stored<Matrix>("controls", 0, data.problem.space.rows().cols());
  const Neighbors nearest = data.problem.search->index().nearest(controls, 1);
  std::vector<std::size_t> first_input(data.problem.size());
  for (std::size_t i = data.sample.input_rows.size(); i-- > 0;)
    first_input[data.sample.fitted_rows[i]] = data.sample.input_rows[i];
  std::vector<Index> fitted;
  for (std::size_t j = 0; j < controls.rows(); ++j) {
    if (nearest.distance[j][0] == 0) fitted.push_back(nearest.index[j][0]);
  }
  return {take(first_input, fitted), take_rows(data.coordinates(), fitted)};
}

}  // namespace lowland
