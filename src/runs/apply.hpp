#pragma once

// New rows, placed on a stored map.

#include "lowland/model.hpp"
#include "runs/files/destination.hpp"
#include "runs/reading.hpp"

namespace lowland::runs {

struct Placement {
  Kind kind = Kind::table;  ///< Of the rows that were placed.
  Report report;
};

/// Reads rows that are to follow a model's schema.
io::Input read_for_model(const Model& model, const NamedInput& named);

/// `run` is a run folder or a model file. Memory does not follow the size of a scene.
Placement apply_to_folder(const std::filesystem::path& run, const NamedInput& named, const Settings& settings,
                          const Destination& destination, const Control& control);

/// Writes the raster of coordinates alone, as an archive job does for each of its scenes.
void apply_to_raster(const Model& model, const io::Input& scene, const Settings& settings,
                     const std::filesystem::path& file, const Control& control);

}  // namespace lowland::runs
