#pragma once

// The novelty of every row of an input, as an array and, for scenes, as a raster.

#include "runs/files/scene_folders.hpp"

namespace lowland::runs {

/// Writes novelty.npy, and novelty.tif for a scene, block by block. Of several scenes, each has both in its folder.
class NoveltyFiles {
 public:
  NoveltyFiles(const std::filesystem::path& folder, const io::Input& input);
  /// `block` has one column.
  void append(const Matrix& block);
  void close();

 private:
  io::NpyWriter array_;
  std::optional<io::RasterWriter> raster_;
  std::optional<SceneRasters> scenes_;
};

}  // namespace lowland::runs
