#include "runs/classes/class_folder.hpp"
#include "runs/several_scenes.hpp"

#include <fmt/core.h>

#include "core/stage.hpp"
#include "io/arrays/model_zip.hpp"
#include "io/tables/table_writer.hpp"
#include "lowland/model_file.hpp"
#include "runs/classes/class_files.hpp"
#include "runs/classes/class_pictures.hpp"
#include "runs/classes/class_summary.hpp"
#include "runs/files/destination.hpp"
#include "runs/reading.hpp"

namespace lowland::runs {
namespace {

/// With the place of each pixel's centre, so that a GIS can show them as points.
void write_next_labels(const std::filesystem::path& file, const Table& table, const io::Input& input) {
  const bool on_ground = table.columns.size() == 3;
  std::string text = on_ground ? "scene,line,column,x,y,confidence\n" : "row,name,confidence\n";
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const std::span<const double> values = table.values.row(i);
    const auto place = static_cast<std::size_t>(values[0]);
    if (!on_ground) {
      text += fmt::format("{},{},{}\n", place, input.row_names.empty() ? "" : io::csv_cell(input.row_names[place - 1]),
                          values[1]);
      continue;
    }
    io::Scene scene{"", {}, input.georeference};
    for (const io::Scene& one : input.scenes) scene = one.first_line < place ? one : scene;
    const double line = static_cast<double>(place - scene.first_line) - 0.5, column = values[1] - 0.5;
    const auto& t = scene.georeference.transform;
    text += fmt::format("{},{},{},{},{}\n", io::csv_cell(scene.name), place - scene.first_line, values[1],
                        t ? fmt::format("{:.12g},{:.12g}", (*t)[0] + column * (*t)[1] + line * (*t)[2],
                                        (*t)[3] + column * (*t)[4] + line * (*t)[5])
                          : ",",
                        values[2]);
  }
  io::write_text(file, text);
}

std::filesystem::path folder_of_classifier(const std::filesystem::path& path) {
  return path.filename() == kClassifierFile ? std::filesystem::absolute(path).parent_path() : path;
}

}  // namespace

void write_classes(const ClassOutput& output, const Classifier& classifier, Report& report,
                   const std::function<void(const TakeClasses&)>& pass_rows) {
  const io::Input& input = output.input;
  const io::ClassKey key = class_key(classifier.names, classifier.numbers);
  ClassFiles files(output.folder, input, key);
  ClassSummary summary(input, key);
  ClassPictures pictures(output.model, *input.source, classifier.names, output.is_fitted_input && output.with_figures);
  pass_rows([&](const ClassBlock& block) {
    const StageTimer timer(report, "writing");
    files.append(block);
    summary.add(block);
    if (output.with_figures) pictures.add(block);
  });
  files.close();
  summary.write(output.folder / "classes.csv");
  summary.report(output.model, report);
  if (const auto next = std::ranges::find(report.tables, "next_labels", &Table::key); next != report.tables.end())
    write_next_labels(output.folder / "next-labels.csv", *next, input);
  const auto is_uncolored = [](std::uint32_t number) { return number > io::kMostColoredClass; };
  if (input.source->schema().kind == Kind::scene && std::ranges::any_of(classifier.numbers, is_uncolored)) {
    report.warnings.push_back(
        fmt::format("A GeoTIFF's colour table ends at {}, and a class has a higher number, so classes.tif has none.",
                    io::kMostColoredClass));
  }
  add_reading_notes(input, report);
  {
    const StageTimer timer(report, "drawing");
    const figures::ClassesPage page =
        figures::classes_page(title_of(output.origin.paths), report, *input.source, stacked_scenes(input),
                              output.with_figures ? &pictures.view() : nullptr, output.library);
    io::write_text(output.folder / "report.html", page.html);
    for (const auto& [name, png] : page.pictures) io::write_text(output.folder / name, png);
  }
  write_report(output.folder, report, output.is_fitted_input ? "lowland-classes" : "lowland-applied-classes",
               output.origin);
}

void write_class_folder(const ClassOutput& output, const ClassMap& map) {
  save_classifier(output.model, map.classifier, output.folder);
  Report report = map.report;
  write_classes(output, map.classifier, report, [&](const TakeClasses& take) {
    take({map.labels.classes, map.confidence});
  });
}

void save_classifier(const Model& model, const Classifier& classifier, const std::filesystem::path& folder) {
  // The model that is there may share its bytes with a run's.
  std::filesystem::remove(folder / kClassModelFile);
  save_model(model, folder / kClassModelFile);
  io::write_model_zip(folder / kClassifierFile, to_stored(classifier));
}

bool holds_classifier(const std::filesystem::path& path) {
  std::error_code absent;
  return std::filesystem::exists(folder_of_classifier(path) / kClassifierFile, absent) ||
         std::filesystem::exists(path / kLibraryFile, absent);
}

StoredClassifier load_classifier(const std::filesystem::path& path) {
  const std::filesystem::path folder = folder_of_classifier(path);
  if (!std::filesystem::exists(folder / kClassifierFile) && std::filesystem::exists(folder / kLibraryFile))
    throw InputError("these classes are a library's materials, and have no classifier; use `lowland apply` with them");
  Model model = load_model(folder / kClassModelFile);
  Classifier classifier = classifier_from_stored(io::read_model_zip(folder / kClassifierFile), model);
  return {std::move(model), std::move(classifier)};
}

}  // namespace lowland::runs
