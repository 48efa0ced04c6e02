#pragma once

// The classes of a model's input, in memory. They are those that `lowland classify` writes.

#include <filesystem>

#include "derive/classes/classifier.hpp"
#include "derive/classes/prepared_input.hpp"
#include "io/input.hpp"
#include "lowland/methods.hpp"

namespace lowland::runs {

struct ClassMap {
  Labels labels;                  ///< A class for each input row; `Labels::unlabelled` for none.
  std::vector<float> confidence;  ///< From 0 to 1; NaN for a row that cannot be compared.
  Classifier classifier;          ///< Its `numbers` stand for the classes in classes.npy and classes.tif.
  Report report;                  ///< With a verdict, notes and warnings, and for labels the table "confusion".
};

/// --classes, --method, --smooth, --min-size, --neighbors and --seed.
const std::vector<OptionInfo>& class_options();

ClassMap find_groups(const PreparedInput& input, const Settings& settings = {}, const Control& control = {});

/// `labels` has a class for each input row, most of them unlabelled.
ClassMap learn_classes(const PreparedInput& input, const Labels& labels, const Settings& settings = {},
                       const Control& control = {});

/// The same classes for other rows, which follow the model's schema.
ClassMap apply_classes(const Model& model, const Classifier& classifier, const RowSource& rows,
                       const Control& control = {});

// The two halves of those, for a caller that does not keep every row. Without `labels`, groups are found.
Classifier fit_classifier(const PreparedInput& input, const Labels* labels, const io::LabelNumbers& numbers,
                          const Settings& settings, Report& report);
void classify_rows(const Classifier& classifier, const PreparedInput& input, Report& report,
                   const std::function<void(const ClassBlock&)>& take);

/// Writes a classes.tif with its colour table, and beside it the .aux.xml that holds its names. `labels` are those of a
/// class map, or their part on one of several scenes.
void write_classes_raster(const std::filesystem::path& path, const Classifier& classifier, const Labels& labels,
                          Grid grid, const Georeference& georeference);
/// The same for labels that no classifier made, numbered as `learn_classes` would.
void write_classes_raster(const std::filesystem::path& path, const Labels& labels, Grid grid,
                          const Georeference& georeference);

}  // namespace lowland::runs
