#pragma once

#include "io/input.hpp"
#include "lowland/model.hpp"

namespace lowland::io {

/// The places of x1, x2, … among the names of a table's columns.
std::vector<std::size_t> coordinate_columns(const std::vector<std::string>& names);

/// Reads a table whose first column holds names of the input's rows, or their numbers from 1, and whose other columns,
/// if any, hold positions.
ControlPoints read_control_points(const std::string& file, const Input& input);

/// Writes the same form, so that it can be edited and read again.
void write_control_points(const std::filesystem::path& file, const ControlPoints& controls, const Input& input);

/// Refuses a text file of positions whose first line is a position with a typing slip, which a table's reader would
/// take for a header or a title.
void refuse_slip_in_first_line(const std::string& file, const ReadOptions& options);

}  // namespace lowland::io
