// Gives rows their places on a fitted map.
#pragma once

#include "model/model_data.hpp"
#include "model/questions.hpp"

namespace lowland {

/// Passes `take` the coordinates of every row of `source`, block by block, and with a `detector` their novelty. Rows
/// that are not usable get NaN.
///
/// With a spatial kernel, a pixel's position counts only if the grid has the fitted scene's shape and the fit met that
/// very spectrum there. Any other row borrows the position of the fitted pixel whose spectrum is nearest.
void place_rows(const ModelData& model, const Placer& placer, const RowSource& source, const NoveltyDetector* detector,
                const TakePlaced& take);

/// The same for the `unfitted` rows of the model's own input; the others get NaN. A kernel gains their fingerprints.
void place_unfitted_rows(ModelData& model, const RowSource& source, const std::vector<bool>& unfitted,
                         const NoveltyDetector* detector, const TakePlaced& take);

}  // namespace lowland
