#include "runs/files/novelty_files.hpp"

namespace lowland::runs {

NoveltyFiles::NoveltyFiles(const std::filesystem::path& folder, const io::Input& input)
    : array_(folder / "novelty.npy", input.source->rows(), 1, true) {
  const std::vector<std::string> bands = {"novelty"};
  if (!input.scenes.empty()) {
    scenes_.emplace(folder, input, "novelty", bands, true, true);
  } else if (input.source->schema().kind == Kind::scene) {
    raster_.emplace(folder / "novelty.tif", input.source->grid(), 1, input.georeference, bands);
  }
}

void NoveltyFiles::append(const Matrix& block) {
  array_.append(block);
  if (scenes_) scenes_->append(block);
  if (raster_) raster_->append(block);
}

void NoveltyFiles::close() {
  array_.close();
  if (raster_) raster_->close();
}

}  // namespace lowland::runs
