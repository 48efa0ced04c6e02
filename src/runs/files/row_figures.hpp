#pragma once

// Figures for every row of an input, as an array and, for scenes, as a raster.

#include "runs/files/scene_folders.hpp"

namespace lowland::runs {

/// Writes STEM.npy, which has one axis if there is one title, and STEM.tif for a scene. Of several scenes, each has
/// both in its folder.
class RowFigureFiles {
 public:
  RowFigureFiles(const std::filesystem::path& folder, const io::Input& input, const std::string& stem,
                 const std::vector<std::string>& titles);
  /// The next rows, with a column for each title.
  void append(const Matrix& block);
  void close();

 private:
  io::NpyWriter array_;
  std::optional<io::RasterWriter> raster_;
  std::optional<SceneRasters> scenes_;
};

/// Its name, or its number from 1, for a CSV file.
std::string row_name_cell(const io::Input& input, std::size_t row);

}  // namespace lowland::runs
