#include "runs/apply.hpp"

#include <fmt/core.h>

#include "core/rows.hpp"
#include "core/stage.hpp"
#include "figures/run_figures.hpp"
#include "io/scenes/band_resampling.hpp"
#include "lowland/model_file.hpp"
#include "model/far_columns.hpp"
#include "model/questions.hpp"
#include "prepare/columns.hpp"
#include "runs/files/embedding_files.hpp"
#include "runs/files/novelty_files.hpp"
#include "runs/files/table_files.hpp"
#include "runs/reading.hpp"
#include "runs/several_scenes.hpp"

namespace lowland::runs {
namespace {

/// Figures need every coordinate at once. Beyond this many there are none, so that memory stays bounded.
constexpr std::size_t kMostDrawnValues = 1 << 24;

/// The model's schema, in which the bands or columns that the fit dropped are bad too. New rows need not have them.
Schema compared_schema(const Model& model) {
  Schema schema = model.schema();
  if (schema.wavelengths.empty() && schema.kind != Kind::table) return schema;
  schema.bad_columns.clear();
  for (std::size_t band = 0; band < schema.columns; ++band) {
    if (std::ranges::count(preparation_of(model).intake.columns, band) == 0) schema.bad_columns.push_back(band);
  }
  return schema;
}

/// Looks at the rows in the middle of the input.
void warn_of_other_units(const Model& model, io::Input& input) {
  const RowSource& source = *input.source;
  const std::size_t count = std::min(source.rows(), std::max<std::size_t>(256, source.grid().width));
  std::vector<double> values(count * source.columns());
  source.read((source.rows() - count) / 2, count, values.data());
  const Intake& intake = preparation_of(model).intake;
  const double own = io::typical_size(values), fitted = io::typical_size(take(intake.typical, intake.columns));
  if (io::seem_other_units(own, fitted)) {
    input.warnings.push_back(
        fmt::format("A typical value is {:.3g} here and {:.3g} in the model, so their units seem to differ, and these "
                    "places mean little. Scale the spectra to the model's units.",
                    own, fitted));
  }
}

}  // namespace

io::Input read_for_model(const Model& model, const NamedInput& named) {
  const Schema schema = compared_schema(model);
  io::Input input = read_input(named.paths, named.read_options, &schema);
  if (input.resampled) warn_of_other_units(model, input);
  if (const std::string far = far_columns_warning(model, *input.source); !far.empty()) input.warnings.push_back(far);
  return input;
}

Placement apply_to_folder(const std::filesystem::path& run, const NamedInput& named, const Settings& settings,
                          const Destination& destination, const Control& control) {
  const ControlScope scope(control);
  const Model model = load_model(run);
  io::Input input = read_for_model(model, named);
  input.files.push_back(std::filesystem::is_directory(run) ? run / "model.lowland" : run);
  OutputFolder folder(destination, input.files);

  const RowSource& source = *input.source;
  const std::string_view noun = row_noun(source.schema().kind);
  Report report;
  report.method = model.method();
  report.asked = report.used = settings;
  report.used.insert(model.settings().begin(), model.settings().end());
  report.rows = source.rows();
  report.fitted_rows = fitted_count(model);
  if (has_spatial_kernel(model)) {
    report.notes.emplace_back(
        "This map has a spatial kernel, and positions mean something only in the scene that it was fitted on. Pixels "
        "that the run mapped return to their places; any other is placed by its spectrum alone, beside the fitted "
        "pixel that is most like it.");
  }
  const bool draws = destination.figures && source.rows() * model.dims() <= kMostDrawnValues;
  if (!draws && destination.figures)
    report.notes.emplace_back("The input is too large for figures; style embedding.tif in a GIS.");

  Matrix drawn(0, model.dims());
  {
    const StageTimer timer(report, "placing rows");
    EmbeddingFiles files(folder.path(), input, model.dims());
    NoveltyFiles novelty_files(folder.path(), input);
    const auto take = [&](const Matrix& block, const Matrix& novelty) {
      files.append(block);
      novelty_files.append(novelty);
      for (std::size_t i = 0; i < block.rows(); ++i) report.mapped_rows += !std::isnan(block[i][0]);
      if (draws || !input.sites.x.empty()) append_rows(drawn, block);
    };
    place_with_novelty(model, source, settings, take);
    files.close();
    novelty_files.close();
  }
  write_site_map(folder.path(), input, drawn, model);
  if (report.mapped_rows < report.rows) {
    (source.schema().kind == Kind::scene && report.mapped_rows > 0 ? report.notes : report.warnings)
        .push_back(fmt::format("Left out {} of the {} {}, for missing values in what the model compares.",
                               report.rows - report.mapped_rows, report.rows, noun));
  }
  add_reading_notes(input, report);
  if (draws) {
    const StageTimer timer(report, "drawing");
    const std::vector<float> brightness = fitted_brightness(model);
    const Matrix fitted = fitted_coordinates(model);
    const figures::TableView table = table_view(input);
    const figures::RunView view{title_of(named.paths),
                                report,
                                drawn,
                                source,
                                input.labels,
                                input.row_names,
                                method_of(model).traits.on_sphere,
                                nullptr,
                                brightness,
                                nullptr,
                                &table,
                                stacked_scenes(input)};
    figures::write_placed_figures(view, fitted, folder.path());
    write_scene_figures(input, view, fitted, folder.path());
  }
  write_report(folder.path(), report, "lowland-placement", origin_of(named.paths, named.read_options, input));
  folder.commit();
  return {source.schema().kind, std::move(report)};
}

void apply_to_raster(const Model& model, const io::Input& scene, const Settings& settings,
                     const std::filesystem::path& file, const Control& control) {
  io::RasterWriter raster(file, scene.source->grid(), model.dims(), scene.georeference, coordinate_names(model.dims()));
  model.apply_blocks(
      *scene.source, [&](const Matrix& block) { raster.append(block); }, settings, control);
  raster.close();
}

}  // namespace lowland::runs
