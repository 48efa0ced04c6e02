#include "lowland/model.hpp"

#include "convert.hpp"
#include "interruptible.hpp"
#include "lowland/model_file.hpp"
#include "model/data_units.hpp"
#include "model/far_columns.hpp"
#include "model/questions.hpp"
#include "model/storage.hpp"
#include "pipeline/given_graphs.hpp"
#include "pipeline/guided_fit.hpp"
#include "pipeline/method_table.hpp"
#include "pipeline/report_json.hpp"

namespace lowland::python {
namespace {

using ControlView = std::pair<std::vector<std::size_t>, MatrixView<float>>;

/// From a dictionary with some of its fields.
Guidance guidance_from(const nb::dict& fields) {
  Guidance guidance;
  const auto take_matrix = [&](const char* key, Matrix& to) {
    if (fields.contains(key)) to = matrix_from(nb::cast<MatrixView<float>>(fields[key]));
  };
  const auto take_number = [&]<class Number>(const char* key, Number& to) {
    if (fields.contains(key)) to = nb::cast<Number>(fields[key]);
  };
  take_matrix("start", guidance.start);
  take_matrix("pair_weights", guidance.pair_weights);
  take_number("pace", guidance.pace);
  take_number("patience", guidance.patience);
  take_number("repulsion", guidance.repulsion);
  take_number("spread", guidance.spread);
  return guidance;
}

nb::tuple parts_of(Embedding map, Kind kind) {
  nb::dict diagnostics;
  for (RowValues& each : map.report.row_values) diagnostics[each.key.c_str()] = to_numpy(std::move(each.values));
  return nb::make_tuple(std::move(map.model), to_numpy(std::move(map.coordinates)),
                        report_json(map.report, "lowland-run", {kind, {}, {}}), diagnostics);
}

nb::tuple fit_rows(const RowSource& rows, const std::string& method, const Settings& settings,
                   const std::optional<LabelView>& label_view, const std::optional<ControlView>& controls,
                   const nb::dict& guidance_fields, int threads, nb::handle on_stage) {
  const Labels labels = labels_from(label_view);
  Guidance guidance = guidance_from(guidance_fields);
  const auto work = [&](const Control& control) {
    if (!controls) return fit_guided(rows, method, settings, labels, std::move(guidance));
    return fit_lamp(rows, {controls->first, matrix_from(controls->second)}, settings, labels, control);
  };
  return parts_of(compute_interruptibly(threads, work, on_stage), rows.schema().kind);
}

nb::tuple fit_graph(const GraphView& view, const std::string& method, const Settings& settings,
                    const nb::dict& guidance_fields, int threads, nb::handle on_stage) {
  const Graph graph = graph_from(view, std::get<0>(view).size() - 1);
  Guidance guidance = guidance_from(guidance_fields);
  const auto work = [&](const Control& /*control*/) {
    return fit_on_given_graph(graph, method, settings, std::move(guidance));
  };
  return parts_of(compute_interruptibly(threads, work, on_stage), Kind::distances);
}

nb::object linear_view_of(const Model& model) {
  std::optional<LinearView> view = linear_view(model);
  if (!view) return nb::none();
  return nb::make_tuple(to_numpy(std::move(view->mean)), to_numpy(std::move(view->axes)),
                        to_numpy(std::move(view->variances)), view->total_variance, view->sample_size);
}

nb::object prepare_rows(const Model& model, const RowSource& rows, int threads) {
  return to_numpy(
      compute_interruptibly(threads, [&](const Control& /*control*/) { return in_prepared_units(model, rows); }));
}

nb::object apply_model(const Model& model, const RowSource& rows, const Settings& settings, int threads) {
  return to_numpy(
      compute_interruptibly(threads, [&](const Control& control) { return model.apply(rows, settings, control); }));
}

nb::tuple invert_model(const Model& model, const MatrixView<float>& positions, const Settings& settings, int threads) {
  Inversion back = compute_interruptibly(
      threads, [&](const Control& control) { return model.invert(matrix_from(positions), settings, control); });
  const auto far = std::ranges::count_if(back.remoteness, [](double value) { return value > Inversion::kFar; });
  return nb::make_tuple(to_numpy(std::move(back.rows)), far);
}

/// A place for each row of the model's input: NaN for those outside the fitted sample.
nb::object sampled_coordinates(const Model& model) {
  return to_numpy(spread_over_input(sample_of(model), fitted_coordinates(model)));
}

/// What the model file holds, so a pickle has that file's version and checks.
nb::tuple state_of(const Model& model) { return to_state(to_stored(model)); }

void restore_state(Model& blank, const nb::tuple& state) {
  new (&blank) Model(from_stored(stored_from(state), method_named));
}

}  // namespace

void bind_model(nb::module_& module) {
  using Unlocked = nb::call_guard<nb::gil_scoped_release>;
  nb::class_<Model>(module, "Model")
      .def_prop_ro("method", &Model::method)
      .def_prop_ro("settings", &Model::settings)
      .def_prop_ro("dims", &Model::dims)
      .def_prop_ro("schema", [](const Model& model) { return to_dict(model.schema()); })
      .def_prop_ro("grid",
                   [](const Model& model) {
                     const Grid grid = sample_of(model).grid;
                     return std::pair(grid.height, grid.width);
                   })
      .def_prop_ro("margin", [](const Model& model) { return preparation_of(model).margin(); })
      .def("sampled_coordinates", sampled_coordinates)
      .def("unrounded_coordinates", [](const Model& model) { return to_numpy(unrounded_coordinates(model)); })
      .def("fitted_rows", [](const Model& model) { return to_numpy(sample_of(model).fitted_rows); })
      .def("sampled_input", [](const Model& model) { return to_numpy(sampled_input(model)); })
      .def("linear_view", linear_view_of)
      .def("prepared_columns", [](const Model& model) { return prepared_columns(model); })
      .def("prepare", prepare_rows)
      .def("apply", apply_model)
      .def("far_columns_warning", far_columns_warning, Unlocked())
      .def("invert", invert_model)
      .def(
          "save", [](const Model& model, const std::string& file) { save_model(model, file); }, Unlocked())
      .def("__getstate__", state_of)
      .def("__setstate__", restore_state);
  module.def(
      "load", [](const std::string& path) { return load_model(path); }, Unlocked());
  module.def("fit", fit_rows, nb::arg("rows"), nb::arg("method"), nb::arg("settings"), nb::arg("labels").none(),
             nb::arg("controls").none(), nb::arg("guidance"), nb::arg("threads"), nb::arg("on_stage").none());
  module.def("fit_graph", fit_graph, nb::arg("graph"), nb::arg("method"), nb::arg("settings"), nb::arg("guidance"),
             nb::arg("threads"), nb::arg("on_stage").none());
}

}  // namespace lowland::python
