#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "io/input.hpp"

namespace lowland::io {

/// A field of the points. It has one of the two functions of a row; NaN and empty text are nulls.
struct PointField {
  std::string name;
  std::function<double(std::size_t)> number = {};
  std::function<std::string(std::size_t)> text = {};
};

/// Writes a GeoPackage with a point for each row of a table that has `sites`. Its fields are the row's name, `fields`,
/// the label and the carried columns. Degrees without a CRS are taken as WGS 84.
void write_points(const std::filesystem::path& file, const Input& input, std::vector<PointField> fields);

}  // namespace lowland::io
