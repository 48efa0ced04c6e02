#pragma once

// The arrays that the page can colour a map by.

#include "server/message.hpp"
#include "server/view.hpp"

namespace lowland::server {

/// A way to colour the rows.
struct Layer {
  std::string key;
  std::string title;
  std::string type;  ///< "classes" (int32), "values" (float32) or "colors" (RGBA).
  std::string meaning;
  std::function<std::string(const View&)> bytes;
  std::vector<std::string> classes = {};  ///< Their names, unless they are the input's labels.
};

std::vector<Layer> layers_of(const View& view);

/// For each row of a table, as float64: its x and y; or the number of its hole, its top and its bottom.
std::string place_bytes(const io::Sites& sites);
std::string depth_bytes(const io::Sites& sites);

std::vector<float> column_of(const RowSource& rows, std::size_t column);

}  // namespace lowland::server
