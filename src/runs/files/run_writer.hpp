#pragma once

// The files of a run, for whichever front end fitted it.

#include "io/input.hpp"
#include "lowland/model.hpp"
#include "pipeline/report_json.hpp"

namespace lowland::runs {

/// Writes every file of a run into `folder`, and adds the time that this takes to the report. `command` repeats the
/// run, if one does.
void write_run(const std::filesystem::path& folder, const io::Input& input, const Origin& origin, Embedding& embedding,
               bool with_figures, const std::string& command = {});

/// For a fit whose `report` is left only as JSON, as in a Python estimator: every file but the page and its figures.
/// Of `embedding.report`, only the method and the values for each row are read.
void write_run_without_page(const std::filesystem::path& folder, Origin origin, const Embedding& embedding,
                            const std::string& report);

}  // namespace lowland::runs
