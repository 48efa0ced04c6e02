#pragma once

// The folder of a class map, for whichever front end made it.

#include "figures/pages/matches_section.hpp"
#include "pipeline/report_json.hpp"
#include "runs/classes/class_map.hpp"

namespace lowland::runs {

inline constexpr const char* kClassifierFile = "classifier.lowland";
/// In place of the classifier, where the classes are the materials of a library.
inline constexpr const char* kLibraryFile = "library.lowland";
inline constexpr const char* kClassModelFile = "model.lowland";

struct ClassOutput {
  std::filesystem::path folder;  ///< It must exist.
  const io::Input& input;
  const Origin& origin;
  const Model& model;
  bool with_figures = true;
  bool is_fitted_input = true;  ///< The model was fitted on this input.
  const figures::LibraryView* library = nullptr;
};

using TakeClasses = std::function<void(const ClassBlock&)>;

/// Writes the arrays, rasters, tables and report of the classes that `pass_rows` hands over, and adds to the report. Of
/// the classifier, only the names and numbers are read.
void write_classes(const ClassOutput& output, const Classifier& classifier, Report& report,
                   const std::function<void(const TakeClasses&)>& pass_rows);

/// The whole folder that `lowland classify` would write, for a map that is held in memory.
void write_class_folder(const ClassOutput& output, const ClassMap& map);

struct StoredClassifier {
  Model model;
  Classifier classifier;
};

/// Writes the two files that `lowland apply` needs.
void save_classifier(const Model& model, const Classifier& classifier, const std::filesystem::path& folder);
/// For both, `path` is such a folder or the classifier in one.
bool holds_classifier(const std::filesystem::path& path);
StoredClassifier load_classifier(const std::filesystem::path& path);

}  // namespace lowland::runs
