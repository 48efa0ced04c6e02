#pragma once

// What --like names.

#include "derive/library/library.hpp"
#include "runs/stored_run.hpp"

namespace lowland::runs {

struct Examples {
  std::vector<std::size_t> rows;  ///< Of the run's input. If there are none, `spectra` are the examples.
  ReferenceSpectra spectra;
  std::string in_words;
};

/// `like` is read as docs/reference/library.md says. `library` is a file, or empty. The files that are read are added
/// to the input's, and what their readers say to the report.
Examples find_examples(const std::string& like, const std::string& library, StoredRun& run, Report& report);

}  // namespace lowland::runs
