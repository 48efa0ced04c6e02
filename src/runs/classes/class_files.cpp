#include "runs/classes/class_files.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "figures/canvas/color.hpp"
#include "io/arrays/npy.hpp"
#include "io/base/words.hpp"
#include "io/tables/point_writer.hpp"
#include "io/tables/table_writer.hpp"

namespace lowland::runs {
namespace {

template <class T>
void write_values(io::OutputFile& file, const std::vector<T>& values) {
  file.write({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
}

std::string heading_of_rows(const io::Input& input) {
  std::set<std::string> taken{"name", "class", "class_name", "confidence"};
  std::string line = "name,class,class_name,confidence";
  for (const io::TextColumn& column : input.carried) {
    std::string name = column.name;
    while (!taken.insert(io::fold(name)).second) name += "_input";
    line += "," + io::csv_cell(name);
  }
  return line + "\n";
}

}  // namespace

io::ClassKey class_key(const std::vector<std::string>& names, const std::vector<std::uint32_t>& numbers) {
  io::ClassKey key;
  for (std::size_t c = 0; c < names.size(); ++c) {
    const figures::Color color = figures::class_color(c);
    key.push_back({numbers[c], names[c], {color.red, color.green, color.blue}});
  }
  return key;
}

Matrix numbers_of(std::span<const std::int32_t> classes, const io::ClassKey& key) {
  Matrix numbers(classes.size(), 1);
  for (std::size_t i = 0; i < classes.size(); ++i)
    numbers[i][0] = classes[i] == Labels::unlabelled ? 0 : static_cast<float>(key[classes[i]].number);
  return numbers;
}

ClassFiles::Sheet::Sheet(const std::filesystem::path& folder, std::size_t rows)
    : classes(folder / "classes.npy"), confidence(folder / "confidence.npy") {
  classes.write(io::npy_header("<i4", {rows}));
  confidence.write(io::npy_header("<f4", {rows}));
}

void ClassFiles::Sheet::add_rasters(const std::filesystem::path& folder, Grid grid, const io::ClassKey& key,
                                    const Georeference& place) {
  class_raster.emplace(folder / "classes.tif", grid, key, place);
  confidence_raster.emplace(folder / "confidence.tif", grid, 1, place, std::vector<std::string>{"confidence"});
}

void ClassFiles::Sheet::append(const ClassBlock& block, const io::ClassKey& key) {
  Matrix column = numbers_of(block.classes, key);
  write_values(classes, std::vector<std::int32_t>(column.values().begin(), column.values().end()));
  write_values(confidence, block.confidence);
  if (!class_raster || !confidence_raster) return;
  class_raster->append(column);
  std::ranges::copy(block.confidence, column.data());
  confidence_raster->append(column);
}

void ClassFiles::Sheet::close() {
  classes.close();
  confidence.close();
  if (class_raster) class_raster->close();
  if (confidence_raster) confidence_raster->close();
}

ClassFiles::ClassFiles(std::filesystem::path folder, const io::Input& input, io::ClassKey key)
    : folder_(std::move(folder)), input_(input), key_(std::move(key)), whole_(folder_, input.source->rows()) {
  if (input.source->schema().kind != Kind::scene) {
    table_.emplace(folder_ / "rows.csv").write(heading_of_rows(input));
  } else if (input.scenes.empty()) {
    whole_.add_rasters(folder_, input.source->grid(), key_, input.georeference);
  }
}

void ClassFiles::append(const ClassBlock& block) {
  whole_.append(block, key_);
  append_to_scenes(block);
  append_to_table(block);
  next_row_ += block.classes.size();
}

void ClassFiles::append_to_scenes(const ClassBlock& block) {
  const std::size_t width = input_.source->grid().width, end = next_row_ + block.classes.size();
  for (const io::Scene& scene : input_.scenes) {
    const auto [height, own_width] = scene.grid;
    const std::size_t first = scene.first_line * width, last = first + (height - 1) * width + own_width;
    ClassBlock part;
    for (std::size_t row = std::max(first, next_row_); row < std::min(last, end); ++row) {
      if (row % width >= own_width) continue;
      part.classes.push_back(block.classes[row - next_row_]);
      part.confidence.push_back(block.confidence[row - next_row_]);
    }
    if (part.classes.empty()) continue;
    if (!scene_) {
      const std::filesystem::path home = folder_ / scene.name;
      std::filesystem::create_directory(home);
      scene_.emplace(home, height * own_width).add_rasters(home, scene.grid, key_, scene.georeference);
    }
    scene_->append(part, key_);
    if (end < last) continue;
    scene_->close();
    scene_.reset();
  }
}

void ClassFiles::append_to_table(const ClassBlock& block) {
  if (!table_) return;
  for (std::size_t i = 0, row = next_row_; i < block.classes.size(); ++i, ++row) {
    std::string line = input_.row_names.empty() ? std::to_string(row + 1) : io::csv_cell(input_.row_names[row]);
    const std::int32_t own = block.classes[i];
    line += own == Labels::unlabelled ? ",0,," : fmt::format(",{},{},", key_[own].number, io::csv_cell(key_[own].name));
    if (!std::isnan(block.confidence[i])) line += fmt::format("{:.3f}", block.confidence[i]);
    for (const io::TextColumn& column : input_.carried) line += "," + io::csv_cell(column.values[row]);
    table_->write(line + "\n");
  }
  if (input_.sites.x.empty()) return;
  at_sites_.classes.insert(at_sites_.classes.end(), block.classes.begin(), block.classes.end());
  at_sites_.confidence.insert(at_sites_.confidence.end(), block.confidence.begin(), block.confidence.end());
}

void ClassFiles::write_sites() const {
  const auto of_class = [this](auto none, auto value) {
    return [=, this](std::size_t row) {
      return at_sites_.classes[row] == Labels::unlabelled ? none : value(key_[at_sites_.classes[row]]);
    };
  };
  io::write_points(folder_ / "classes.gpkg", input_,
                   {{"class", of_class(0.0, [](const auto& entry) { return 1.0 * entry.number; })},
                    {"class_name", {}, of_class(std::string(), [](const auto& entry) { return entry.name; })},
                    {"confidence", [this](std::size_t row) { return at_sites_.confidence[row]; }}});
}

void ClassFiles::close() {
  whole_.close();
  if (table_) table_->close();
  if (!at_sites_.classes.empty()) write_sites();
}

}  // namespace lowland::runs
