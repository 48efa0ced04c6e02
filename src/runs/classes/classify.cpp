#include "runs/classes/classify.hpp"

#include <fmt/core.h>

#include "core/options.hpp"
#include "core/parallel.hpp"
#include "io/arrays/model_zip.hpp"
#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/labels/labels.hpp"
#include "lowland/model_file.hpp"
#include "runs/apply.hpp"
#include "runs/classes/class_folder.hpp"
#include "runs/library/library_classes.hpp"
#include "runs/library/like.hpp"
#include "runs/stored_run.hpp"

namespace lowland::runs {
namespace {

/// Takes an option out of the settings; empty if it is not there.
std::string take_text(Settings& settings, const std::string& name) {
  const auto entry = settings.extract(name);
  if (entry && to_text(entry.mapped()).empty()) throw InputError(fmt::format("--{} is empty; leave it out", name));
  return entry ? to_text(entry.mapped()) : "";
}

/// What the readers say of them goes into `log`.
Labels labels_to_learn(const StoredRun& run, const std::string& spec, const std::string& field, io::Input& log) {
  const bool is_file = io::find_named_part(spec, run.input).has_value();
  const Settings& recorded = run.origin.read_options;
  if (!is_file && recorded.contains("labels") && io::fold(to_text(recorded.at("labels"))) == io::fold(spec))
    return run.input.labels;
  const bool is_selections =
      is_file ? std::filesystem::path(spec).filename() == "selections.json" &&
                    std::filesystem::equivalent(std::filesystem::absolute(spec).parent_path() / "..", run.folder)
              : spec == "selections";
  if (is_selections) return read_selections(run);
  const Schema& schema = run.input.source->schema();
  const auto is_named = [&](const std::string& name) { return io::fold(name) == io::fold(spec); };
  const bool is_carried = std::ranges::any_of(run.input.carried, is_named, &io::TextColumn::name);
  if (!is_file && !is_carried && schema.kind == Kind::table &&
      (io::parse_integer(spec) || std::ranges::any_of(schema.column_names, is_named))) {
    throw InputError(fmt::format(
        "the run took the column {0} for a measurement, so it cannot be learnt; embed again with --labels {0}", spec));
  }
  return io::load_labels(spec, run.input, {.label_field = field}, log);
}

/// A model never changes, so where the file system allows it the two folders share its bytes.
void link_or_copy(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::error_code refused;
  std::filesystem::create_hard_link(std::filesystem::canonical(from), to, refused);
  if (refused) std::filesystem::copy_file(from, to);
}

WrittenClasses apply_materials_to_folder(const std::filesystem::path& classes, const NamedInput& named,
                                         const Destination& destination) {
  const Model model = load_model(classes / kClassModelFile);
  io::Input input = read_for_model(model, named);
  input.files.push_back(classes / kLibraryFile);
  OutputFolder folder(destination, input.files);
  Report report;
  const Origin origin = origin_of(named.paths, named.read_options, input);
  const std::size_t materials =
      apply_materials({folder.path(), input, origin, model, destination.figures, false}, classes, report);
  folder.commit();
  return {origin.kind, materials, std::move(report)};
}

}  // namespace

std::vector<OptionInfo> classify_options() {
  std::vector<OptionInfo> options = {
      {"labels",
       "Learn classes from a raster, points or polygons, a column, or \"selections\", those named in the explorer.",
       ""},
      {"label-field", "The field of the labels' points or polygons that holds their classes.", ""},
      {"library",
       "Name each spectrum from an ENVI spectral library or a table of spectra. With --classes, name the groups.", ""},
      {"like",
       "In place of classes, measure the likeness to a pixel (LINE,COLUMN or x=X,y=Y), a row, a selection, a file of "
       "polygons or spectra, or a material of --library.",
       ""}};
  std::ranges::copy(class_options(), std::back_inserter(options));
  return options;
}

WrittenClasses classify_to_folder(const std::filesystem::path& run, const std::vector<std::string>& moved_inputs,
                                  const Settings& settings, const Destination& destination, const Control& control) {
  const ControlScope scope(control);
  Settings own = settings;
  const std::string spec = take_text(own, "labels"), field = take_text(own, "label-field");
  if (spec.empty() && !field.empty()) throw InputError("--label-field needs --labels");
  const std::string library_file = take_text(own, "library"), like = take_text(own, "like");
  const bool fits_classifier = !spec.empty() || !own.empty();
  if (!like.empty() && fits_classifier) {
    throw InputError(fmt::format("--like makes no classes; leave out either it or --{}",
                                 spec.empty() ? own.begin()->first : "labels"));
  }
  StoredRun stored = open_stored_run(run, moved_inputs);
  if (!like.empty()) return {stored.origin.kind, 0, like_to_folder(stored, like, library_file, destination)};
  io::Input& input = stored.input;
  Report report;
  const auto library = library_file.empty() ? std::nullopt : std::optional(open_library(library_file, stored, report));
  io::Input log;
  const Labels labels = spec.empty() ? Labels() : labels_to_learn(stored, spec, field, log);
  input.notes = log.notes;  // the run's report has those of its input
  input.warnings.insert(input.warnings.end(), log.warnings.begin(), log.warnings.end());
  input.files.insert(input.files.end(), log.files.begin(), log.files.end());
  OutputFolder folder(destination, input.files);

  link_or_copy(stored.folder / kClassModelFile, folder.path() / kClassModelFile);
  ClassOutput output{folder.path(), input, stored.origin, stored.model, destination.figures};
  if (library && !fits_classifier) {
    report.asked = report.used = settings;
    const std::size_t materials = write_materials_as_classes(output, *library, report);
    folder.commit();
    return {stored.origin.kind, materials, std::move(report)};
  }
  const PreparedInput rows(stored.model, *input.source);
  Classifier classifier = fit_classifier(rows, spec.empty() ? nullptr : &labels, log.label_numbers, own, report);
  report.asked = settings;
  const auto matches = library ? match_classifier(output, *library, rows, classifier, report) : figures::LibraryView();
  output.library = &matches;
  io::write_model_zip(folder.path() / kClassifierFile, to_stored(classifier));
  write_classes(output, classifier, report,
                [&](const TakeClasses& take) { classify_rows(classifier, rows, report, take); });
  folder.commit();
  return {stored.origin.kind, classifier.names.size(), std::move(report)};
}

WrittenClasses apply_classes_to_folder(const std::filesystem::path& classes, const NamedInput& named,
                                       const Destination& destination, const Control& control) {
  const ControlScope scope(control);
  if (std::error_code absent; std::filesystem::exists(classes / kLibraryFile, absent) &&
                              !std::filesystem::exists(classes / kClassifierFile, absent))
    return apply_materials_to_folder(classes, named, destination);
  const StoredClassifier stored = load_classifier(classes);
  io::Input input = read_for_model(stored.model, named);
  input.files.push_back(std::filesystem::is_directory(classes) ? classes / kClassifierFile : classes);
  OutputFolder folder(destination, input.files);
  Report report;
  const Origin origin = origin_of(named.paths, named.read_options, input);
  const PreparedInput rows(stored.model, *input.source, stored.classifier.reduction);
  write_classes({folder.path(), input, origin, stored.model, destination.figures, false}, stored.classifier, report,
                [&](const TakeClasses& take) { classify_rows(stored.classifier, rows, report, take); });
  folder.commit();
  return {origin.kind, stored.classifier.names.size(), std::move(report)};
}

}  // namespace lowland::runs
