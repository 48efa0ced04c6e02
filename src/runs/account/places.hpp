#pragma once

// Where the strangest places of a run lie, and their file.

#include "figures/run_account.hpp"
#include "io/input.hpp"

namespace lowland::runs {

/// Finds them by the `novelty` of every input row, and writes strangest.csv.
std::vector<figures::ListedPlace> write_strangest(const std::filesystem::path& folder, const io::Input& input,
                                                  const Model& model, std::span<const float> novelty);

}  // namespace lowland::runs
