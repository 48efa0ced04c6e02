#pragma once

// What a run writes and draws for a table whose rows have places.

#include "figures/tables/table_figures.hpp"
#include "io/input.hpp"
#include "lowland/model.hpp"

namespace lowland::runs {

/// Points into `input`.
figures::TableView table_view(const io::Input& input);

/// Writes embedding.gpkg if the rows have sites, with their coordinates on the map and their false colours.
void write_site_map(const std::filesystem::path& folder, const io::Input& input, const Matrix& coordinates,
                    const Model& model);

}  // namespace lowland::runs
