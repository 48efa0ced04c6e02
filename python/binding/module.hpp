#pragma once

#include <nanobind/nanobind.h>

namespace lowland::python {

namespace nb = nanobind;

// Each adds its part of lowland._core, which _core.pyi describes.
void bind_rows(nb::module_& module);
void bind_files(nb::module_& module);
void bind_model(nb::module_& module);
void bind_pairs(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_classes(nb::module_& module);
void bind_scores(nb::module_& module);
void bind_plots(nb::module_& module);
void bind_library(nb::module_& module);
void bind_search(nb::module_& module);

}  // namespace lowland::python
