#pragma once

// A search for minima, from its options to its folder.

#include "lowland/control.hpp"
#include "lowland/methods.hpp"
#include "runs/files/destination.hpp"

namespace lowland::runs {

/// Those of the objective, and those that say where each generation starts.
std::vector<OptionInfo> search_options();

/// `words` name the objective, as for `choose_objective`. The report's first table has the generations.
/// If it throws after some minima have been found, they stay in a table beside the destination, and `kept` says so.
Report search_to_folder(const std::vector<std::string>& words, const Settings& asked, const Destination& destination,
                        const Control& control, std::string* kept = nullptr);

}  // namespace lowland::runs
