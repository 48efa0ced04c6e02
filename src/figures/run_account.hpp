#pragma once

// What a run's page says that only its model and its files can tell.

#include "derive/strange/strange_places.hpp"

namespace lowland::figures {

struct ListedPlace : StrangePlace {
  std::string where;   ///< Such as "Line 12, column 40", or the name of a row.
  std::string ground;  ///< Its coordinates; empty if they are not known.
};

struct RunAccount {
  bool in_data_units = false;  ///< Distances on the map stand for those between the rows as they were read.
  std::vector<ListedPlace> places;
  bool has_novelty = false;
  std::string methods;  ///< A paragraph for a paper.
  std::vector<std::string> citations;
  std::string command;  ///< Empty if none repeats the run.
};

}  // namespace lowland::figures
