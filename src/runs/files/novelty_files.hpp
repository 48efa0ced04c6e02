#pragma once

// The novelty of every row of an input, as an array and, for scenes, as a raster.

#include "runs/files/row_figures.hpp"

namespace lowland::runs {

/// Writes novelty.npy, and novelty.tif for a scene, block by block. Of several scenes, each has both in its folder.
struct NoveltyFiles : RowFigureFiles {
  NoveltyFiles(const std::filesystem::path& folder, const io::Input& input)
      : RowFigureFiles(folder, input, "novelty", {"novelty"}) {}
};

}  // namespace lowland::runs
