#include "runs/files/row_figures.hpp"

#include "io/tables/table_writer.hpp"

namespace lowland::runs {

RowFigureFiles::RowFigureFiles(const std::filesystem::path& folder, const io::Input& input, const std::string& stem,
                               const std::vector<std::string>& titles)
    : array_(folder / (stem + ".npy"), input.source->rows(), titles.size(), titles.size() == 1) {
  if (!input.scenes.empty()) {
    scenes_.emplace(folder, input, stem, titles, true, titles.size() == 1);
  } else if (input.source->schema().kind == Kind::scene) {
    raster_.emplace(folder / (stem + ".tif"), input.source->grid(), titles.size(), input.georeference, titles);
  }
}

void RowFigureFiles::append(const Matrix& block) {
  array_.append(block);
  if (scenes_) scenes_->append(block);
  if (raster_) raster_->append(block);
}

void RowFigureFiles::close() {
  array_.close();
  if (raster_) raster_->close();
}

std::string row_name_cell(const io::Input& input, std::size_t row) {
  return input.row_names.empty() ? std::to_string(row + 1) : io::csv_cell(input.row_names[row]);
}

}  // namespace lowland::runs
