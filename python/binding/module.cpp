#include "module.hpp"

#include "convert.hpp"
#include "lowland/error.hpp"
#include "pipeline/method_table.hpp"
#include "pipeline/report_json.hpp"

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace lowland;
  using namespace lowland::python;
  nb::set_leak_warnings(false);  // a model that a notebook still holds at exit is no leak
  const nb::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  module.attr("version") = LOWLAND_VERSION;
  module.def("methods", [] { return methods_json(methods()); });
  module.def("method_traits", [](const std::string& name) {
    const MethodTraits& traits = method_traits(name);
    nb::dict fields;
    fields["takes_labels"] = traits.takes_labels;
    fields["spatial_on_scenes"] = traits.spatial == Spatial::on_scenes;
    fields["on_sphere"] = traits.on_sphere;
    fields["weighs_pairs"] = traits.weighs_pairs;
    fields["estimator"] = std::string(traits.estimator);
    return fields;
  });
  bind_rows(module);
  bind_files(module);
  bind_model(module);
  bind_pairs(module);
  bind_runs(module);
  bind_classes(module);
  bind_library(module);
  bind_scores(module);
  bind_plots(module);
  bind_search(module);
}
