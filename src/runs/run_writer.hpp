#pragma once

#include "io/input.hpp"
#include "lowland/model.hpp"
#include "pipeline/report_json.hpp"

namespace lowland::runs {

/// Writes every file of a run into `folder`, and adds the time that this takes to the report.
void write_run(const std::filesystem::path& folder, const io::Input& input, const Origin& origin, Embedding& embedding,
               bool with_figures);

}  // namespace lowland::runs
