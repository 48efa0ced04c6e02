// What the names and units of a table's columns say that they measure.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lowland/data.hpp"

namespace lowland {

struct Quantity {
  bool concentration = false;
  /// It is positive and spans orders of magnitude by nature, as concentrations and resistivities do.
  bool spans_decades = false;
  double ppm = 0;  ///< Its unit in parts per million, if that is known.
};

/// One for each column. A symbol such as K or V is an element only among other elements.
std::vector<Quantity> quantities_of(const Schema& schema);

/// A unit of concentration by mass, such as "wt %" or "mg/kg", in parts per million; 0 for any other text.
double ppm_in(std::string_view unit);

/// The runs of letters and digits in a name, in lower case. A percent sign is the word "pct".
std::vector<std::string> words_of(std::string_view name);

/// Those words without anything between them.
std::string squeezed(std::string_view name);

}  // namespace lowland
