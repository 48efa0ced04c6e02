#pragma once

// With --as scenes, what belongs to one scene goes into a folder under its name.

#include <optional>

#include "figures/run_figures.hpp"
#include "io/arrays/npy.hpp"
#include "io/input.hpp"
#include "io/rasters/raster_writer.hpp"

namespace lowland::runs {

/// Deals the rows of an input out to a raster STEM.tif for each of its scenes, and if asked to an array STEM.npy too.
class SceneRasters {
 public:
  SceneRasters(std::filesystem::path folder, const io::Input& input, std::string stem, std::vector<std::string> bands,
               bool with_arrays, bool flat_arrays = false);

  /// The next rows of the whole input. A scene's files are closed with its last pixel.
  void append(const Matrix& block);

 private:
  void append_to_scene(const io::Scene& scene, const Matrix& pixels, bool is_last);

  std::filesystem::path folder_;
  const io::Input& input_;
  std::string stem_;
  std::vector<std::string> bands_;
  bool with_arrays_;
  bool flat_arrays_;
  std::size_t next_row_ = 0;
  std::optional<io::RasterWriter> raster_;
  std::optional<io::NpyWriter> array_;
};

/// Writes each scene's map.png and false-color.png, all on the scale of the `fitted` coordinates.
void write_scene_figures(const io::Input& input, const figures::RunView& whole, const Matrix& fitted,
                         const std::filesystem::path& folder);

}  // namespace lowland::runs
