#pragma once

// The columns of a table that were not compared, as something to colour a map by.

#include "io/input.hpp"

namespace lowland::server {

struct CarriedColumn {
  std::string name;
  std::vector<float> numbers;  ///< For a column of numbers; otherwise it has `words`.
  Labels words;
};

/// Leaves out columns of text with too many different words to tell apart by colour.
std::vector<CarriedColumn> colorable_columns(const std::vector<io::TextColumn>& carried);

}  // namespace lowland::server
