#pragma once
// Formats of tables that state their own columns. Each becomes a sheet, and then follows the rules of any table.

#include <optional>
#include <string>
#include <vector>

#include "io/base/draft.hpp"
#include "io/tables/sheet.hpp"

namespace lowland::io {

/// Nothing if the `paths` are in none of these formats. Adds what it reads to `files`.
std::optional<Sheet> read_stated_table(const std::vector<std::string>& paths, const ReadOptions& options,
                                       std::vector<std::filesystem::path>& files);

/// Each of these judges the decoded start of a file.
bool is_las(std::string_view start);
bool is_geosoft_xyz(std::string_view start);
bool is_gslib(std::string_view start);

/// One well for each file, below one another.
Sheet read_las(const std::vector<std::string>& paths, const ReadOptions& options);
Sheet read_geosoft_xyz(const std::string& path, const ReadOptions& options);
Sheet read_gslib(const std::string& path, const ReadOptions& options);
/// The attributes of a GIS layer, and where its features lie. Nothing if the file is to be read as a raster.
std::optional<Sheet> read_features(const std::string& path, const ReadOptions& options);
Sheet read_parquet(const std::string& path);

/// A row for each seismic trace. They are streamed, and make no sheet.
Draft read_segy(const std::string& path);

/// The two columns that stand for a feature's geometry. `geometry` is OGR's, and may be null. A line or a polygon lies
/// at the middle of its extent.
void add_point_names(Sheet::Stated& stated);
void add_point_cells(Sheet& part, void* geometry);

}  // namespace lowland::io
