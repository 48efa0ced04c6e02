// Scores a map that came from anywhere.
#include <fmt/core.h>

#include "convert.hpp"
#include "interruptible.hpp"
#include "pipeline/fit.hpp"
#include "pipeline/method_table.hpp"
#include "pipeline/report_json.hpp"
#include "pipeline/scoring.hpp"

namespace lowland::python {
namespace {

/// Of rows that are equal, the last stands for all.
Matrix places_of_distinct(const FitData& data, const Matrix& coordinates) {
  const FitSample& sample = data.sample;
  Matrix places(data.problem.size(), coordinates.cols());
  for (std::size_t i = 0; i < sample.input_rows.size(); ++i) {
    const auto place = coordinates.row(sample.input_rows[i]);
    if (!std::ranges::all_of(place, [](float value) { return std::isfinite(value); })) {
      throw InputError(fmt::format("the map has no finite place for row {}; leave that row out of the data as well",
                                   sample.input_rows[i]));
    }
    std::ranges::copy(place, places[sample.fitted_rows[i]]);
  }
  return places;
}

Report score_map(const RowSource& rows, const Matrix& coordinates, const Labels& labels, Settings settings,
                 std::size_t neighbors) {
  if (coordinates.rows() != rows.rows())
    throw InputError(fmt::format("the map has {} rows and the data {}", coordinates.rows(), rows.rows()));
  settings["dims"] = static_cast<double>(coordinates.cols());
  // Scoring asks nothing of the method; this one lends the shared options, and samples as late as any.
  const Method& stand_in = method_named("classical-mds");
  ReadyInput ready = make_ready(rows, labels, Options(stand_in.info, settings));
  ModelData model;
  static_cast<FitData&>(model) = std::move(ready.data);
  model.method = &stand_in;
  model.fitted.coordinates = places_of_distinct(model, coordinates);
  ready.report.asked = ready.report.used = settings;
  score(model, model.sample.labels, {{.neighbors = neighbors, .seed = model.problem.seed()}}, ready.report);
  return std::move(ready.report);
}

std::string score_as_json(const RowSource& rows, const MatrixView<float>& coordinates,
                          const std::optional<LabelView>& labels, const Settings& settings, std::size_t neighbors,
                          int threads) {
  const Report report = compute_interruptibly(threads, [&](const Control& /*control*/) {
    return score_map(rows, matrix_from(coordinates), labels_from(labels), settings, neighbors);
  });
  return report_json(report, "lowland-score", {rows.schema().kind, {}, {}});
}

}  // namespace

void bind_scores(nb::module_& module) {
  module.def("score", score_as_json, nb::arg("rows"), nb::arg("coordinates"), nb::arg("labels").none(),
             nb::arg("settings"), nb::arg("neighbors"), nb::arg("threads"));
}

}  // namespace lowland::python
