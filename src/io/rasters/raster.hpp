#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/base/draft.hpp"

namespace lowland::io {

/// A palette gives colours unless the raster is read as labels, and alpha masks pixels unless it is read as an image.
enum class Purpose : std::uint8_t { scene, image, labels };

/// Any file that holds a grid, as a draft whose rows are pixels and whose columns are bands.
Draft open_raster(const std::string& path, const ReadOptions& options, Purpose purpose);

/// The bands of several rasters on one grid, side by side.
Draft stack_rasters(std::vector<Draft> layers, const std::vector<std::string>& names);

Draft open_gdal(const std::string& path, const ReadOptions& options, Purpose purpose);
/// A JPEG picture at a half, a quarter or an eighth of its size, which its decoder makes with little work. It is
/// smaller by at most `most_factor`. Nothing for another file.
std::optional<Draft> open_coarse_jpeg(const std::string& path, const ReadOptions& options, std::size_t most_factor);
bool gdal_recognises(const std::string& path);
/// The short name of the driver that would read a raster; empty if there is none.
std::string gdal_driver_of(const std::string& path);

Draft open_zarr(const std::string& path, const ReadOptions& options);
bool is_zarr_store(const std::filesystem::path& folder);

/// `path` is the header or the binary.
Draft open_envi(const std::filesystem::path& path, const ReadOptions& options, Purpose purpose);
/// The spectra of an ENVI spectral library, as a table; nothing for an ENVI file of another type.
std::optional<Draft> open_envi_library(const std::filesystem::path& path, const ReadOptions& options);
/// A field of the header, whose `key` is in lower case; empty if there is none.
std::string envi_field(const std::filesystem::path& path, const std::string& key);
/// The ENVI header that describes a binary, or that `path` is.
std::optional<std::filesystem::path> envi_header_of(const std::filesystem::path& path);

Draft open_geosoft(const std::filesystem::path& path, const ReadOptions& options);
bool is_geosoft(std::string_view first_bytes);

Draft raster_draft(Grid grid, std::size_t bands, RowReader read);

/// How many lines to read at a time: a whole number of the file's blocks, so that none is decoded twice, as long as
/// that fits in 256 MB.
std::size_t slab_lines(std::size_t block_lines, std::size_t line_bytes);

/// Tells the user how the axes of a cube were guessed.
std::string axes_note(Grid grid, std::size_t bands);

/// Stores wavelengths in nanometres, unless they are not one for each band or `unit` is not a length. The
/// `widths` at half maximum are in the same unit.
void set_wavelengths(Draft& raster, std::vector<double> values, std::string_view unit, std::vector<double> widths = {});

/// Whether two transforms put every pixel of `grid` within a tenth of a pixel of each other.
bool same_place(const std::array<double, 6>& a, const std::array<double, 6>& b, Grid grid);

/// True also if either is unknown.
bool same_crs(const std::string& a, const std::string& b);

}  // namespace lowland::io
