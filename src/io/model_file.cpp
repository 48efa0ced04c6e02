#include "lowland/model_file.hpp"

#include "io/archive_file.hpp"
#include "pipeline/model_archive.hpp"

namespace lowland {

void save_model(const Model& model, const std::filesystem::path& file) { io::write_archive(file, to_archive(model)); }

Model load_model(const std::filesystem::path& path) {
  std::error_code not_a_folder;
  return from_archive(
      io::read_archive(std::filesystem::is_directory(path, not_a_folder) ? path / "model.lowland" : path));
}

}  // namespace lowland
