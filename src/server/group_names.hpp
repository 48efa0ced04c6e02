#pragma once

// A few words for each group of a map, by which a user can tell them apart.

#include "derive/library/library.hpp"
#include "server/view.hpp"

namespace lowland::server {

struct GroupName {
  std::string full;
  std::string brief;  ///< For the map itself.
};

/// By the material of the library that a group's mean matches, or else by how that mean differs from the map's.
std::vector<GroupName> name_groups(const View& view, const Labels& groups, const SpectralLibrary* library);

}  // namespace lowland::server
