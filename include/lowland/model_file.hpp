#pragma once

#include <filesystem>

#include "lowland/model.hpp"

namespace lowland {

// These two are in the library lowland_io.
void save_model(const Model& model, const std::filesystem::path& file);
/// Takes a model file, or the run folder that holds one.
Model load_model(const std::filesystem::path& path);

}  // namespace lowland
