#pragma once

// What a library adds to a folder of classes: the classes themselves, or their names and matches.

#include "figures/pages/matches_section.hpp"
#include "runs/classes/class_folder.hpp"
#include "runs/stored_run.hpp"

namespace lowland::runs {

/// Reads it onto the run's bands. What there is to say of it goes into the report, and its files among the input's.
SpectralLibrary open_library(const std::string& path, StoredRun& run, Report& report);

/// Writes the folder, but for its model, in which each row's class is its best material. Returns their number.
std::size_t write_materials_as_classes(const ClassOutput& output, const SpectralLibrary& library, Report& report);

/// The same for new data, by the spectra that the folder `classes` keeps.
std::size_t apply_materials(const ClassOutput& output, const std::filesystem::path& classes, Report& report);

/// Writes the matches of every row and of each class, and returns what the page should show. Groups that match a
/// material are named after it.
figures::LibraryView match_classifier(const ClassOutput& output, const SpectralLibrary& library,
                                      const PreparedInput& rows, Classifier& classifier, Report& report);

}  // namespace lowland::runs
