#include "runs/files/embedding_files.hpp"

#include "core/rows.hpp"
#include "io/tables/table_writer.hpp"
#include "model/questions.hpp"
#include "runs/files/novelty_files.hpp"

namespace lowland::runs {

void append_rows(Matrix& matrix, const Matrix& block) {
  matrix.resize_rows(matrix.rows() + block.rows());
  std::ranges::copy(block.values(), matrix[matrix.rows() - block.rows()]);
}

std::vector<std::string> coordinate_names(std::size_t dims) {
  std::vector<std::string> names;
  for (std::size_t m = 1; m <= dims; ++m) names.push_back("x" + std::to_string(m));
  return names;
}

EmbeddingFiles::EmbeddingFiles(const std::filesystem::path& folder, const io::Input& input, std::size_t dims)
    : folder_(folder), input_(input), array_(folder / "embedding.npy", input.source->rows(), dims), table_(0, dims) {
  if (input.source->schema().kind != Kind::scene) return;
  if (!input.scenes.empty()) {
    scenes_.emplace(folder, input, "embedding", coordinate_names(dims), true);
    return;
  }
  raster_.emplace(folder / "embedding.tif", input.source->grid(), dims, input.georeference, coordinate_names(dims));
}

void EmbeddingFiles::append(const Matrix& block) {
  array_.append(block);
  if (scenes_) {
    scenes_->append(block);
  } else if (raster_) {
    raster_->append(block);
  } else {
    append_rows(table_, block);
  }
}

void EmbeddingFiles::close() {
  array_.close();
  if (scenes_) return;
  if (raster_) {
    raster_->close();
  } else {
    io::write_embedding_csv(folder_ / "embedding.csv", input_, table_);
  }
}

void write_row_values(const std::filesystem::path& folder, const io::Input& input, const Report& report) {
  Matrix values(0, input.source->rows());
  std::vector<std::string> names;
  for (const RowValues& column : report.row_values) {
    if (column.key == kNoveltyKey) {
      NoveltyFiles files(folder, input);
      files.append(transposed(as_row(column.values)));
      files.close();
    } else {
      append_rows(values, as_row(column.values));
      names.push_back(column.key);
    }
  }
  if (names.empty()) return;
  values = transposed(values);
  if (!input.scenes.empty()) return SceneRasters(folder, input, "diagnostics", names, false).append(values);
  if (input.source->schema().kind == Kind::scene) {
    io::RasterWriter raster(folder / "diagnostics.tif", input.source->grid(), names.size(), input.georeference, names);
    raster.append(values);
    raster.close();
    return;
  }
  std::vector<io::TextColumn> text;
  if (!input.row_names.empty()) text.push_back({"name", input.row_names});
  io::write_csv(folder / "diagnostics.csv", names, convert<double>(values), text);
}

}  // namespace lowland::runs
