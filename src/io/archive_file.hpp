#pragma once

#include <filesystem>

#include "core/archive.hpp"

namespace lowland::io {

/// Writes a zip of model.json and NAME.npy. Equal archives give equal bytes.
void write_archive(const std::filesystem::path& path, const Archive& archive);

/// Throws InputError for a file that is missing, cut short, damaged or not a model.
Archive read_archive(const std::filesystem::path& path);

}  // namespace lowland::io
