#include "server/state/refit.hpp"

#include "core/parallel.hpp"
#include "io/arrays/npy.hpp"
#include "io/base/text_file.hpp"
#include "model/control_points.hpp"
#include "pipeline/automatic.hpp"
#include "runs/files/destination.hpp"
#include "runs/files/run_writer.hpp"
#include "runs/reading.hpp"

namespace lowland::server {
namespace {

/// A drill-down is waited for. This many rows outline a unit's varieties, and the rest are placed among them.
constexpr double kDrillFitRows = 10'000;

/// A map that was moved by hand has no report yet, so it is fitted once more from its control points.
Embedding embedding_to_save(const View& view, const Control& control) {
  if (view.source == View::Source::fit) return {view.coordinates, view.model, view.report};
  Settings settings = settings_to_repeat(view.model, view.report.asked);
  settings.erase("control-points");
  Embedding embedding =
      fit_lamp(*view.own_of(view.data->rows()), view.controls, settings, view.data->input().labels, control);
  runs::add_reading_notes(view.data->input(), embedding.report);
  return embedding;
}

/// The method of the map above, unless Lowland chose that: what suits the whole need not suit a part.
std::pair<std::string, Settings> way_to_drill(const View& above) {
  Settings settings = above.report.asked;
  const bool automatic = settings.contains("method") && settings.at("method") == Setting("auto");
  if (!automatic) settings = settings_to_repeat(above.model, settings);
  settings.erase("method");
  const double* const asked = std::get_if<double>(&above.model.settings().at("fit-rows"));
  settings["fit-rows"] = std::min(kDrillFitRows, asked ? *asked : kDrillFitRows);
  return {automatic ? "auto" : above.model.method(), settings};
}

}  // namespace

View fitted_view(const View& base, const std::string& method, const Settings& settings, const Control& control) {
  const Dataset& data = *base.data;
  const auto rows = base.own_of(base.part.mask.empty() || !data.is_at_hand() ? data.rows() : data.quick_rows());
  auto [coordinates, model, report] = fit(*rows, method, settings, data.input().labels, control);
  // The rows outside a part were left out on purpose.
  if (!base.part.mask.empty()) {
    for (std::vector<std::string>* messages : {&report.notes, &report.warnings})
      std::erase_if(*messages, [](const std::string& text) { return text.starts_with("Left out "); });
  }
  runs::add_reading_notes(data.input(), report);
  report_progress("finishing", 1);
  View view{base.data, model, std::move(coordinates), std::move(report), control_points_of(model)};
  view.source = View::Source::fit;
  view.part = base.part;
  return view;
}

View drilled_view(const View& above, const View::Part& part, const Control& control) {
  const auto [method, settings] = way_to_drill(above);
  return fitted_view({above.data, above.model, {}, {}, {}, {}, View::Source::fit, part}, method, settings, control);
}

void save_view(const View& view, const std::filesystem::path& target, const Control& control) {
  runs::OutputFolder staged({target}, {});
  Embedding embedding = embedding_to_save(view, control);
  io::Input input = view.data->input();
  Origin origin = view.data->origin();
  if (!view.part.mask.empty()) {
    std::string flags = io::npy_header("|u1", {view.rows()});
    for (std::size_t row = 0; row < view.rows(); ++row) flags += static_cast<char>(mask_holds(view.part.mask, row));
    io::write_text(staged.path() / "mask.npy", flags);
    origin.read_options["mask"] = (target / "mask.npy").string();
    input.source = masked(view.data->rows(), view.part.mask);
  }
  runs::write_run(staged.path(), input, origin, embedding, true);
  staged.commit();
}

}  // namespace lowland::server
