#pragma once

// How like some examples every row of a run is, as a folder.

#include "runs/files/destination.hpp"
#include "runs/stored_run.hpp"

namespace lowland::runs {

/// `like` and `library` are as for `find_examples`.
Report like_to_folder(StoredRun& run, const std::string& like, const std::string& library,
                      const Destination& destination);

}  // namespace lowland::runs
