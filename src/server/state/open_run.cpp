#include "server/state/open_run.hpp"

#include <fmt/core.h>

#include "derive/library/matching.hpp"
#include "io/arrays/array_file.hpp"
#include "io/base/text_file.hpp"
#include "io/library/library_file.hpp"
#include "io/rasters/raster.hpp"
#include "io/tables/sheet.hpp"
#include "lowland/model_file.hpp"
#include "model/control_points.hpp"
#include "model/questions.hpp"
#include "runs/stored_run.hpp"

namespace lowland::server {
namespace {

namespace fs = std::filesystem;

Matrix read_coordinates(const RunFolder& folder, const Model& model) {
  const fs::path file = folder.file("embedding.npy");
  std::vector<std::string> notes;
  const io::Array array = io::about(file.string(), [&] { return io::open_array(file, "", notes); });
  const FitSample& sample = sample_of(model);
  const auto [height, width] = sample.grid;
  const bool fills_grid = width > 0 && sample.input_size % width == 0 && sample.input_size / width == height;
  if (array.shape != std::vector{sample.input_size, model.dims()} ||
      (model.schema().kind == Kind::scene && !fills_grid))
    throw InputError(file.string() + " does not belong to the model beside it; embed again");
  DoubleMatrix coordinates(sample.input_size, model.dims());
  io::array_reader(array, 1)(0, coordinates.rows(), coordinates.data());
  return convert<float>(coordinates);
}

/// Empty for a run that is older than novelty, or whose file is not of its rows.
std::vector<float> read_novelty(const RunFolder& folder, std::size_t rows) {
  if (!folder.has("novelty.npy")) return {};
  const fs::path file = folder.file("novelty.npy");
  std::vector<std::string> notes;
  const io::Array array = io::about(file.string(), [&] { return io::open_array(file, "", notes); });
  if (array.shape != std::vector{rows}) return {};
  std::vector<double> values(rows);
  io::array_reader(array, 1)(0, rows, values.data());
  return {values.begin(), values.end()};
}

bool has_labels_of(const FitSample& sample, const Labels& labels) {
  if (labels.classes.empty() || sample.labels.classes.empty()) return labels.names == sample.labels.names;
  return labels.names == sample.labels.names && take(labels.classes, sample.input_rows) == sample.labels.classes;
}

/// Whatever a recorded path names, it is shown only if it holds what the model was fitted on.
io::Input read_own_input(Origin& origin, const Model& model, std::vector<std::string>& warnings) {
  io::Input input = runs::reopen_input(origin, model.schema());
  if (!is_input_of(model, *input.source))
    throw InputError(origin.paths.front() + " does not hold the values that were mapped");
  if (!has_labels_of(sample_of(model), input.labels)) {
    input.labels = labels_of_input(sample_of(model));
    warnings.emplace_back("The labels have moved or changed, so only the fitted rows have theirs, from the model.");
  }
  if (!input.scenes.empty()) {
    warnings.emplace_back(
        "A method that weighs where pixels lie sees the scenes one below another. A raster that you download is laid "
        "out so too, and has no place on the ground; use those of each scene, which are kept in the run.");
  }
  return input;
}

std::vector<std::string> names_in_embedding(const RunFolder& folder, std::size_t rows) {
  const io::Sheet sheet = io::parse_sheet(io::read_text(folder.file("embedding.csv")), ",");
  std::vector<std::string> names;
  for (std::size_t i = 1; i < sheet.records.size(); ++i) names.emplace_back(sheet.cell(sheet.records[i], 0));
  if (names.size() != rows) throw InputError("embedding.csv does not have a line for each row");
  return names;
}

Georeference georeference_of_embedding(const RunFolder& folder) {
  const fs::path file = folder.file("embedding.tif");
  const std::string start = io::read_text(file, 3);
  if (start != "II*" && start != "II+") throw InputError("embedding.tif is not the GeoTIFF that Lowland wrote");
  return io::open_gdal(file, {}, io::Purpose::scene).georeference;
}

io::Input input_within_run(const RunFolder& folder, const Model& model, std::vector<std::string>& warnings) {
  io::Input input;
  input.source = std::make_shared<FittedRows>(model);
  input.labels = labels_of_input(sample_of(model));
  const bool scene = model.schema().kind == Kind::scene;
  try {
    if (scene) {
      input.georeference = georeference_of_embedding(folder);
    } else {
      input.row_names = names_in_embedding(folder, input.source->rows());
    }
  } catch (const InputError& error) {
    warnings.push_back(fmt::format("The {} not known: {}.",
                                   scene ? "scene's place on the ground is" : "rows' names are", error.what()));
  }
  return input;
}

std::shared_ptr<const Dataset> open_dataset(const RunFolder& folder, const Model& model,
                                            const std::vector<std::string>& inputs,
                                            std::vector<std::string>& warnings) {
  const Json& recorded = folder.report().at("input");
  Origin origin{model.schema().kind, inputs, settings_in(recorded.at("options"))};
  for (auto& [name, value] : origin.read_options) value = to_text(value);
  if (!runs::names_safe_file(origin.read_options, "labels")) origin.read_options.erase("labels");
  if (inputs.empty()) recorded.at("paths").get_to(origin.paths);
  const std::string title = runs::title_of(origin.paths);
  try {
    if (inputs.empty()) runs::require_local_files(origin.paths);
    if (!runs::names_safe_file(origin.read_options, "mask"))
      throw InputError("its mask is not an ordinary file on this machine, and is not opened unasked");
    io::Input input = read_own_input(origin, model, warnings);
    origin = runs::origin_of(origin.paths, origin.read_options, input);
    return std::make_shared<Dataset>(std::move(input), origin, title);
  } catch (const InputError& error) {
    if (!inputs.empty()) throw;
    const std::string problem = fmt::format(
        "The input cannot be used: {}. The map still works, with the values of the {} rows that the model holds. To "
        "re-fit or save, start `lowland explore` with --input PATH.",
        error.what(), sample_of(model).input_rows.size());
    return std::make_shared<Dataset>(input_within_run(folder, model, warnings), origin, title, problem);
  }
}

/// Those that the model's method has, with numbers as numbers, though the command line gave them as text.
Settings asked_of_method(const Settings& asked, const Model& model) {
  Settings own;
  for (const auto& [name, value] : asked) {
    if (model.settings().contains(name)) own[name] = value;
  }
  const Options checked(method_of(model).info, own);
  for (auto& [name, value] : own) value = checked.all().at(name);
  return own;
}

}  // namespace

View open_run(const RunFolder& folder, const std::vector<std::string>& inputs, std::vector<std::string>& warnings) {
  const Model model = load_model(folder.file("model.lowland"));
  Matrix coordinates = read_coordinates(folder, model);
  Report report;
  const Settings asked = settings_in(folder.report().at("settings").at("asked"));
  report.asked = asked_of_method(asked, model);
  if (asked.contains("method")) report.asked["method"] = asked.at("method");
  folder.report().at("verdict").get_to(report.verdict);
  folder.report().at("warnings").get_to(report.warnings);
  report.row_values.push_back({std::string(kNoveltyKey), "", "", read_novelty(folder, coordinates.rows())});
  return {open_dataset(folder, model, inputs, warnings), model, std::move(coordinates), std::move(report),
          control_points_of(model)};
}

std::optional<SpectralLibrary> open_library(const std::string& path, const View& view,
                                            std::vector<std::string>& warnings) {
  if (path.empty()) return std::nullopt;
  if (view.search || !view.data->has_values()) throw InputError("--library is for a scene or a table of spectra");
  const io::LibraryFile file = io::read_library(path, view.model.schema());
  SpectralLibrary library = library_for(view.model, file.spectra);
  std::ranges::copy(file.warnings, std::back_inserter(warnings));
  std::ranges::copy(library.warnings(), std::back_inserter(warnings));
  if (std::string warning = radiance_warning(library, view.model); !warning.empty())
    warnings.push_back(std::move(warning));
  return library;
}

}  // namespace lowland::server
