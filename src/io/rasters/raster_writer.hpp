#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/georeference.hpp"
#include "lowland/data.hpp"

namespace lowland::io {

struct RasterClass {
  std::uint32_t number;  ///< From 1 to 2²⁴.
  std::string name;
  std::array<std::uint8_t, 3> color;
};
using ClassKey = std::vector<RasterClass>;

/// With a higher number, a GeoTIFF has no colour table.
inline constexpr std::uint32_t kMostColoredClass = 65535;

/// Writes a float32 GeoTIFF, with NaN as nodata, block by block. What its tags cannot hold of its place goes into
/// side files (side_files.hpp), here and for a class raster.
class RasterWriter {
 public:
  RasterWriter(const std::filesystem::path& path, Grid grid, std::size_t bands, const Georeference& georeference,
               const std::vector<std::string>& band_names = {}, const std::vector<double>& wavelengths = {});
  /// One band of whole numbers instead, with 0 as nodata, a colour table, and the names in the .aux.xml beside it.
  RasterWriter(const std::filesystem::path& path, Grid grid, const ClassKey& key, const Georeference& georeference);
  RasterWriter(const RasterWriter&) = delete;
  RasterWriter& operator=(const RasterWriter&) = delete;
  ~RasterWriter();

  /// The next pixels, one a row; they need not make whole lines.
  void append(const Matrix& pixels);
  /// Throws unless every pixel has been appended and stored.
  void close();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A one-band GeoTIFF in which 0 is "unlabelled". Classes named by positive whole numbers keep those numbers;
/// otherwise they count from 1 in the order of `labels.names`.
void write_class_raster(const std::filesystem::path& path, Grid grid, const Labels& labels,
                        const Georeference& georeference);

/// A .tif keeps the values as floats. A .png has 8 bits, and is stretched if the values are not within 0..255 (or are
/// all within 0..1, which would be black).
void write_image(const std::filesystem::path& path, std::span<const double> values, std::size_t height,
                 std::size_t width, std::size_t channels);

}  // namespace lowland::io
