#pragma once
// The files that belong to a raster and lie beside it, under its name with a suffix.

#include <filesystem>
#include <vector>

namespace lowland::io {

/// Holds a CRS that GeoTIFF's keys cannot, and the names of classes.
std::filesystem::path auxiliary_file(const std::filesystem::path& raster);
/// Holds the coordinates of a swath's pixels. The raster names it, so neither can be renamed alone.
std::filesystem::path geolocation_file(const std::filesystem::path& raster);
/// Holds a swath again, on the map's grid that came with it.
std::filesystem::path ground_file(const std::filesystem::path& raster);

/// Those of the three, and of the overviews and masks that a GIS adds, which exist.
std::vector<std::filesystem::path> side_files_of(const std::filesystem::path& raster);

/// Moves a finished file to the same name in another folder, after its side files. Those of a file that it replaces
/// would describe the old pixels, and are removed.
void move_with_side_files(const std::filesystem::path& file, const std::filesystem::path& folder);

}  // namespace lowland::io
