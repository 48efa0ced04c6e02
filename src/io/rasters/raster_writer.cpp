#include "io/rasters/raster_writer.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/base/draft.hpp"
#include "io/base/numbers.hpp"
#include "io/base/text_file.hpp"
#include "io/base/words.hpp"
#include "io/gdal/gdal_access.hpp"
#include "io/rasters/ground_grid.hpp"
#include "io/rasters/place.hpp"
#include "io/rasters/side_files.hpp"

namespace lowland::io {
namespace {

/// A scope for writing one file, beside which GDAL itself puts nothing.
class Writing : public GdalScope {
 public:
  explicit Writing(std::filesystem::path path) : path_(std::move(path)) { set("GDAL_PAM_ENABLED", "NO"); }

  void check(bool succeeded) const {
    if (!succeeded || !failure().empty()) throw Error(fmt::format("cannot write {}: {}", path_.string(), failure()));
  }

  Dataset create(const char* driver, Grid grid, std::size_t bands, GDALDataType type) const {
    const char* const tiff_options[] = {"BIGTIFF=IF_SAFER", "PHOTOMETRIC=MINISBLACK", nullptr};
    for (const std::filesystem::path& stale : side_files_of(path_)) std::filesystem::remove(stale);
    Dataset dataset(GDALCreate(GDALGetDriverByName(driver), path_.c_str(), grid.width, grid.height, bands, type,
                               std::string_view(driver) == "GTiff" ? tiff_options : nullptr));
    check(dataset != nullptr);
    return dataset;
  }

  /// Stores whole lines, whose pixels have their bands side by side.
  void put(const Dataset& dataset, std::size_t line, std::size_t lines, const void* values, GDALDataType type) const {
    const int width = GDALGetRasterXSize(dataset.get()), bands = GDALGetRasterCount(dataset.get());
    const GSpacing size = GDALGetDataTypeSizeBytes(type);
    check(GDALDatasetRasterIOEx(dataset.get(), GF_Write, 0, line, width, lines, const_cast<void*>(values), width, lines,
                                type, bands, nullptr, size * bands, size * bands * width, size, nullptr) == CE_None);
    release_blocks(dataset.get());
    check(true);
  }

  void close(Dataset& dataset) const {
    GDALClose(dataset.release());
    check(true);
  }

 private:
  std::filesystem::path path_;
};

/// The pixel value of each class.
std::vector<std::uint32_t> class_values(const std::vector<std::string>& names) {
  std::vector<std::uint32_t> values;
  for (const std::string& name : names) {
    const std::int64_t number = parse_integer(name).value_or(0);
    if (number > 0 && number <= 65535) values.push_back(number);
  }
  if (std::set(values.begin(), values.end()).size() == names.size()) return values;
  values.resize(names.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = i + 1;
  return values;
}

/// A GeoTIFF has no tag for them. They join whatever its place has put into the auxiliary file.
void write_categories(const std::filesystem::path& raster, const std::vector<std::string>& names) {
  const std::filesystem::path file = auxiliary_file(raster);
  std::string xml = std::filesystem::exists(file) ? read_text(file) : "<PAMDataset>\n</PAMDataset>\n";
  std::string band = "  <PAMRasterBand band=\"1\">\n    <CategoryNames>\n";
  for (const std::string& name : names) {
    const std::unique_ptr<char, decltype(&VSIFree)> text(CPLEscapeString(name.c_str(), -1, CPLES_XML), VSIFree);
    band += fmt::format("      <Category>{}</Category>\n", text.get());
  }
  write_text(file, xml.insert(xml.rfind("</PAMDataset>"), band + "    </CategoryNames>\n  </PAMRasterBand>\n"));
}

std::vector<std::uint8_t> to_bytes(std::span<const double> values) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low > -0.5 && high < 255.5) {
    low = 0;
    high = high <= 1 ? 1 : 255;
  }
  std::vector<std::uint8_t> bytes(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double level = (values[i] - low) / (high - low) * 255;
    if (std::isfinite(level)) bytes[i] = std::lround(std::clamp(level, 0.0, 255.0));
  }
  return bytes;
}

/// In memory, because GDAL's PNG driver does not notice a full disk.
std::string encode_png(const Dataset& image, const Writing& writing) {
  const std::string name = fmt::format("/vsimem/lowland-{}.png", image.get());
  GDALClose(GDALCreateCopy(GDALGetDriverByName("PNG"), name.c_str(), image.get(), FALSE, nullptr, nullptr, nullptr));
  vsi_l_offset size = 0;
  const std::unique_ptr<GByte, decltype(&VSIFree)> bytes(VSIGetMemFileBuffer(name.c_str(), &size, TRUE), VSIFree);
  writing.check(bytes != nullptr);
  return {bytes.get(), bytes.get() + size};
}

}  // namespace

struct RasterWriter::State {
  std::filesystem::path path;
  Grid grid;
  std::size_t bands = 0;
  Dataset dataset;
  std::size_t lines_written = 0;
  std::vector<float> pending;  // less than a line
  Georeference place;
  std::vector<std::string> categories = {};  // the names of classes, by number
};

RasterWriter::RasterWriter(const std::filesystem::path& path, Grid grid, std::size_t bands,
                           const Georeference& georeference, const std::vector<std::string>& band_names,
                           const std::vector<double>& wavelengths) {
  const Writing writing(path);
  state_ = std::make_unique<State>(
      State{path, grid, bands, writing.create("GTiff", grid, bands, GDT_Float32), 0, {}, georeference});
  write_place(state_->dataset.get(), path, georeference);
  for (std::size_t i = 0; i < bands; ++i) {
    GDALRasterBandH band = GDALGetRasterBand(state_->dataset.get(), i + 1);
    GDALSetRasterNoDataValue(band, kMissing);
    if (i < band_names.size()) GDALSetDescription(band, band_names[i].c_str());
    if (i >= wavelengths.size()) continue;
    GDALSetMetadataItem(band, "wavelength", fmt::format("{}", wavelengths[i]).c_str(), nullptr);
    GDALSetMetadataItem(band, "wavelength_units", "Nanometers", nullptr);
  }
  writing.check(true);
}

RasterWriter::RasterWriter(const std::filesystem::path& path, Grid grid, const ClassKey& key,
                           const Georeference& georeference) {
  const std::uint32_t largest = key.empty() ? 0 : std::ranges::max(key, {}, &RasterClass::number).number;
  const Writing writing(path);
  state_ = std::make_unique<State>(State{
      path, grid, 1, writing.create("GTiff", grid, 1, GDALFindDataTypeForValue(largest, FALSE)), 0, {}, georeference});
  write_place(state_->dataset.get(), path, georeference);
  GDALRasterBandH band = GDALGetRasterBand(state_->dataset.get(), 1);
  GDALSetRasterNoDataValue(band, 0);
  GDALSetDescription(band, "class");
  for (const RasterClass& one : key)
    GDALSetMetadataItem(band, fmt::format("CLASS_{}", one.number).c_str(), one.name.c_str(), nullptr);
  if (largest <= kMostColoredClass) {
    const std::unique_ptr<void, decltype(&GDALDestroyColorTable)> table(GDALCreateColorTable(GPI_RGB),
                                                                        GDALDestroyColorTable);
    state_->categories.resize(largest + 1);
    state_->categories[0] = "No class";
    for (const auto& [number, name, color] : key) {
      const GDALColorEntry entry{color[0], color[1], color[2], 255};
      GDALSetColorEntry(table.get(), static_cast<int>(number), &entry);
      state_->categories[number] = name;
    }
    GDALSetRasterColorTable(band, table.get());
  }
  writing.check(true);
}

RasterWriter::~RasterWriter() = default;

void RasterWriter::append(const Matrix& pixels) {
  State& state = *state_;
  if (pixels.cols() != state.bands || !state.dataset) throw Error("a block does not fit the raster being written");
  state.pending.insert(state.pending.end(), pixels.values().begin(), pixels.values().end());
  const std::size_t line_size = state.grid.width * state.bands, lines = state.pending.size() / line_size;
  if (lines == 0) return;
  Writing(state.path).put(state.dataset, state.lines_written, lines, state.pending.data(), GDT_Float32);
  state.pending.erase(state.pending.begin(), state.pending.begin() + lines * line_size);
  state.lines_written += lines;
}

void RasterWriter::close() {
  if (state_->lines_written != state_->grid.height || !state_->pending.empty()) {
    throw Error(fmt::format("{} was closed with the wrong number of pixels", state_->path.string()));
  }
  if (!state_->dataset) return;
  Writing(state_->path).close(state_->dataset);
  write_on_ground_grid(state_->path, state_->place);
  if (state_->categories.empty()) return;
  write_categories(state_->path, state_->categories);
  if (std::filesystem::exists(ground_file(state_->path)))
    write_categories(ground_file(state_->path), state_->categories);
}

void write_class_raster(const std::filesystem::path& path, Grid grid, const Labels& labels,
                        const Georeference& georeference) {
  if (labels.classes.size() != grid.height * grid.width) throw Error("the labels do not fit the raster's grid");
  const std::vector<std::uint32_t> values = class_values(labels.names);
  const std::uint32_t largest = values.empty() ? 0 : std::ranges::max(values);
  const Writing writing(path);
  Dataset dataset = writing.create("GTiff", grid, 1, GDALFindDataTypeForValue(largest, FALSE));
  write_place(dataset.get(), path, georeference);
  GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
  GDALSetRasterNoDataValue(band, 0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    GDALSetMetadataItem(band, fmt::format("CLASS_{}", values[i]).c_str(), labels.names[i].c_str(), nullptr);
  }
  std::vector<std::uint32_t> pixels(labels.classes.size());
  std::ranges::transform(labels.classes, pixels.begin(),
                         [&](std::int32_t label) { return label == Labels::unlabelled ? 0 : values.at(label); });
  writing.put(dataset, 0, grid.height, pixels.data(), GDT_UInt32);
  writing.close(dataset);
  write_on_ground_grid(path, georeference);
}

void write_image(const std::filesystem::path& path, std::span<const double> values, std::size_t height,
                 std::size_t width, std::size_t channels) {
  if (values.size() != height * width * channels) throw Error("the values do not fit the image's shape");
  const bool png = extension_of(path) == "png";
  if (!png && !is_one_of(extension_of(path), "tif|tiff"))
    refuse("{}: images are written as .png or .tif", path.string());
  if (png && channels != 1 && channels != 3)
    refuse("{}: a .png cannot hold {} bands; use .tif", path.string(), channels);
  const Writing writing(path);
  Dataset dataset = writing.create(png ? "MEM" : "GTiff", {height, width}, channels, png ? GDT_Byte : GDT_Float32);
  if (png) {
    writing.put(dataset, 0, height, to_bytes(values).data(), GDT_Byte);
    write_text(path, encode_png(dataset, writing));
  } else {
    writing.put(dataset, 0, height, values.data(), GDT_Float64);
  }
  writing.close(dataset);
}

}  // namespace lowland::io
