#pragma once

// A map's coordinates, and the figures for each of its rows, as arrays, rasters and tables.

#include <optional>

#include "io/arrays/npy.hpp"
#include "io/input.hpp"
#include "io/rasters/raster_writer.hpp"
#include "lowland/report.hpp"
#include "runs/files/scene_folders.hpp"

namespace lowland::runs {

/// x1, x2 and so on.
std::vector<std::string> coordinate_names(std::size_t dims);

/// Writes embedding.npy, and embedding.tif for a scene or embedding.csv for anything else, block by block.
/// Of several scenes, each has its raster and its own array in its folder.
class EmbeddingFiles {
 public:
  EmbeddingFiles(const std::filesystem::path& folder, const io::Input& input, std::size_t dims);
  void append(const Matrix& block);
  void close();

 private:
  std::filesystem::path folder_;
  const io::Input& input_;
  io::NpyWriter array_;
  std::optional<io::RasterWriter> raster_;
  std::optional<SceneRasters> scenes_;
  Matrix table_;
};

/// Writes the report's values for each row: the novelty's own files, and the others as diagnostics.tif for a scene, or
/// else diagnostics.csv.
void write_row_values(const std::filesystem::path& folder, const io::Input& input, const Report& report);

void append_rows(Matrix& matrix, const Matrix& block);

}  // namespace lowland::runs
