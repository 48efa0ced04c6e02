#pragma once

// The best matches of every row, written block by block.

#include "derive/classes/classifier.hpp"
#include "derive/library/matching.hpp"
#include "io/input.hpp"

namespace lowland::runs {

/// Writes the three best materials of each row, by their numbers from 1, with their scores: matches.npy, and
/// matches.tif for a scene or row-matches.csv for a table. `take` is given the best as classes.
void write_row_matches(const std::filesystem::path& folder, const io::Input& input, const Model& model,
                       const SpectralLibrary& library, const std::function<void(const ClassBlock&)>& take);

}  // namespace lowland::runs
