// The command line's figures, one at a time.
#include "convert.hpp"
#include "figures/album.hpp"
#include "figures/false_color.hpp"
#include "figures/map_figure.hpp"
#include "figures/scenes/scene_figure.hpp"
#include "interruptible.hpp"
#include "model/questions.hpp"

namespace lowland::python {
namespace {

using figures::Coloring;
using figures::Drawing;

/// By classes, by values or, with neither, by each row's own place: on a model's map, in the colours of its run.
Coloring coloring_from(const Matrix& coordinates, const std::optional<LabelView>& labels,
                       const std::optional<VectorView<float>>& values, const Model* model) {
  if (labels) return figures::color_by_class(labels_from(labels), coordinates);
  if (values) return figures::color_by_value(vector_from(*values));
  if (!model) return figures::color_each(figures::false_colors(coordinates, coordinates));
  return figures::color_each(figures::false_colors(coordinates, fitted_coordinates(*model), fitted_brightness(*model)));
}

Drawing plot_map(const MatrixView<float>& view, const Coloring& coloring, const std::string& title, bool on_sphere,
                 const RowSource* images) {
  return compute_interruptibly(0, [&](const Control& /*control*/) {
    const Matrix coordinates = matrix_from(view);
    const auto album = images ? std::make_unique<figures::Album>(*images) : nullptr;
    return figures::draw_map({.coordinates = coordinates,
                              .coloring = coloring,
                              .title = title,
                              .on_sphere = on_sphere,
                              .album = album.get()});
  });
}

Drawing plot_scene(const MatrixView<float>& view, const Coloring& coloring, const std::string& title,
                   std::pair<std::size_t, std::size_t> shape) {
  const Grid grid{shape.first, shape.second};
  const nb::gil_scoped_release unlocked;
  return figures::draw_scene(figures::scene_picture(coloring, matrix_from(view), grid), {grid}, coloring, title);
}

}  // namespace

void bind_plots(nb::module_& module) {
  const nb::class_<Coloring> coloring(module, "Coloring");
  nb::class_<Drawing>(module, "Drawing")
      .def_ro("width", &Drawing::width)
      .def("svg", figures::to_svg)
      .def("png", [](const Drawing& drawing) {
        const std::string bytes = figures::to_png(drawing);
        return nb::bytes(bytes.data(), bytes.size());
      });
  module.def(
      "coloring",
      [](const MatrixView<float>& view, const std::optional<LabelView>& labels,
         const std::optional<VectorView<float>>& values,
         const Model* model) { return coloring_from(matrix_from(view), labels, values, model); },
      nb::arg("coordinates"), nb::arg("labels").none(), nb::arg("values").none(), nb::arg("model").none());
  module.def("plot_map", plot_map, nb::arg("coordinates"), nb::arg("coloring"), nb::arg("title"), nb::arg("on_sphere"),
             nb::arg("images").none());
  module.def("plot_scene", plot_scene);
}

}  // namespace lowland::python
