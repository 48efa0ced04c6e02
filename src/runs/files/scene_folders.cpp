#include "runs/files/scene_folders.hpp"

#include "io/scenes/several.hpp"

namespace lowland::runs {
namespace {

/// Of rows that start at `first` on a grid of this `width`, those that are pixels of `scene`.
Matrix pixels_of_scene(const io::Scene& scene, std::size_t width, const Matrix& rows, std::size_t first) {
  const std::size_t begin = std::max(first, scene.first_line * width);
  const std::size_t end = std::min(first + rows.rows(), (scene.first_line + scene.grid.height) * width);
  Matrix pixels(std::max(begin, end) - begin, rows.cols());
  std::size_t count = 0;
  for (std::size_t row = begin; row < end; ++row) {
    if (row % width < scene.grid.width) std::ranges::copy(rows.row(row - first), pixels[count++]);
  }
  pixels.resize_rows(count);
  return pixels;
}

}  // namespace

SceneRasters::SceneRasters(std::filesystem::path folder, const io::Input& input, std::string stem,
                           std::vector<std::string> bands, bool with_arrays, bool flat_arrays)
    : folder_(std::move(folder)),
      input_(input),
      stem_(std::move(stem)),
      bands_(std::move(bands)),
      with_arrays_(with_arrays),
      flat_arrays_(flat_arrays) {}

void SceneRasters::append(const Matrix& block) {
  const std::size_t width = input_.source->grid().width, first = next_row_;
  next_row_ += block.rows();
  for (const io::Scene& scene : input_.scenes) {
    const Matrix pixels = pixels_of_scene(scene, width, block, first);
    const std::size_t end = (scene.first_line + scene.grid.height - 1) * width + scene.grid.width;
    if (pixels.rows() > 0) append_to_scene(scene, pixels, next_row_ >= end);
  }
}

void SceneRasters::append_to_scene(const io::Scene& scene, const Matrix& pixels, bool is_last) {
  if (!raster_) {
    const std::filesystem::path home = folder_ / scene.name;
    std::filesystem::create_directory(home);
    raster_.emplace(home / (stem_ + ".tif"), scene.grid, bands_.size(), scene.georeference, bands_);
    if (with_arrays_)
      array_.emplace(home / (stem_ + ".npy"), scene.grid.height * scene.grid.width, bands_.size(), flat_arrays_);
  }
  raster_->append(pixels);
  if (array_) array_->append(pixels);
  if (!is_last) return;
  raster_->close();
  raster_.reset();
  if (array_) array_->close();
  array_.reset();
}

void write_scene_figures(const io::Input& input, const figures::RunView& whole, const Matrix& fitted,
                         const std::filesystem::path& folder) {
  Report report;  // the run's own has values for the rows of all scenes
  report.method = whole.report.method;
  for (const io::Scene& scene : input.scenes) {
    const io::Input part = io::input_of_scene(input, scene);
    const Matrix coordinates = pixels_of_scene(scene, input.source->grid().width, whole.coordinates, 0);
    figures::write_placed_figures({scene.name, report, coordinates, *part.source, part.labels, part.row_names,
                                   whole.on_sphere, nullptr, whole.fitted_brightness},
                                  fitted, folder / scene.name);
  }
}

}  // namespace lowland::runs
