// Groups, and classes from labels.
#include "convert.hpp"
#include "derive/classes/class_kernels.hpp"
#include "interruptible.hpp"
#include "model/questions.hpp"
#include "runs/classes/class_folder.hpp"
#include "runs/stored_run.hpp"

namespace lowland::python {
namespace {

/// The class of each row, its confidence, and the report.
nb::tuple class_arrays(runs::ClassMap& map, const RowSource& rows) {
  return nb::make_tuple(to_numpy(std::move(map.labels.classes)), to_numpy(std::move(map.confidence)),
                        report_json(map.report, "lowland-classes", {rows.schema().kind, {}, {}}));
}

nb::tuple fit_class_map(const Model& model, const RowSource& rows, const std::optional<LabelView>& label_view,
                        const Settings& settings, int threads) {
  const Labels labels = labels_from(label_view);
  runs::ClassMap map = compute_interruptibly(threads, [&](const Control& control) {
    if (!is_input_of(model, rows)) throw InputError("X is not what the model was fitted on; give that, or no model");
    const PreparedInput input(model, rows);
    return label_view ? runs::learn_classes(input, labels, settings, control)
                      : runs::find_groups(input, settings, control);
  });
  return nb::make_tuple(runs::StoredClassifier{model, std::move(map.classifier)}, class_arrays(map, rows));
}

nb::tuple apply_class_map(const runs::StoredClassifier& own, const RowSource& rows, int threads) {
  runs::ClassMap map = compute_interruptibly(
      threads, [&](const Control& control) { return runs::apply_classes(own.model, own.classifier, rows, control); });
  return class_arrays(map, rows);
}

/// How many pixels away another pixel can be, and still bear on a class.
std::size_t class_margin(const runs::StoredClassifier& own) {
  const Smoothing& smoothing = own.classifier.smoothing;
  return preparation_of(own.model).margin() + kWindowReach * (smoothing.of_rows + smoothing.of_scores);
}

/// What the two files hold, so a pickle has their versions and checks.
nb::tuple classifier_state(const runs::StoredClassifier& own) {
  return nb::make_tuple(own.model, to_state(to_stored(own.classifier)));
}

void restore_classifier(runs::StoredClassifier& blank, const nb::tuple& state) {
  const auto model = nb::cast<Model>(state[0]);
  new (&blank) runs::StoredClassifier{model, classifier_from_stored(stored_from(nb::cast<nb::tuple>(state[1])), model)};
}

nb::tuple reopen_run(const std::string& folder) {
  runs::StoredRun run =
      compute_interruptibly(0, [&](const Control& /*control*/) { return runs::open_stored_run(folder, {}); });
  return nb::make_tuple(std::move(run.model), std::move(run.input));
}

}  // namespace

void bind_classes(nb::module_& module) {
  using Stored = runs::StoredClassifier;
  nb::class_<Stored>(module, "Classifier")
      .def_ro("model", &Stored::model)
      .def_prop_ro("method", [](const Stored& own) { return own.classifier.method; })
      .def_prop_ro("names", [](const Stored& own) { return own.classifier.names; })
      .def_prop_ro("numbers", [](const Stored& own) { return own.classifier.numbers; })
      .def_prop_ro("margin", class_margin)
      .def("apply", apply_class_map)
      .def("save", [](const Stored& own,
                      const std::string& folder) { runs::save_classifier(own.model, own.classifier, folder); })
      .def("__getstate__", classifier_state)
      .def("__setstate__", restore_classifier);
  module.def("classify", fit_class_map, nb::arg("model"), nb::arg("rows"), nb::arg("labels").none(),
             nb::arg("settings"), nb::arg("threads"));
  module.def("class_options", [] { return methods_json({{"classify", "", runs::class_options()}}); });
  module.def("load_classifier", [](const std::string& path) {
    return runs::holds_classifier(path) ? std::optional(runs::load_classifier(path)) : std::nullopt;
  });
  module.def("open_run", reopen_run);
}

}  // namespace lowland::python
