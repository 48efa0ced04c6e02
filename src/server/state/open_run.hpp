#pragma once

// Opens a run folder for the explorer.

#include "derive/library/library.hpp"
#include "server/state/run_folder.hpp"
#include "server/view.hpp"

namespace lowland::server {

/// The run's own map. If its input is not to be had, the rows are those that its model holds.
/// `inputs`, unless empty, take the place of the recorded ones and must be readable.
View open_run(const RunFolder& folder, const std::vector<std::string>& inputs, std::vector<std::string>& warnings);

/// Nothing for an empty `path`.
std::optional<SpectralLibrary> open_library(const std::string& path, const View& view,
                                            std::vector<std::string>& warnings);

}  // namespace lowland::server
