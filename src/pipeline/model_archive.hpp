#pragma once

#include "core/archive.hpp"
#include "lowland/model.hpp"

namespace lowland {

/// The layout is described in docs/runs.md.
Archive to_archive(const Model& model);

/// Checks every size and index, so that a damaged file gives an InputError and nothing worse.
Model from_archive(Archive archive);

}  // namespace lowland
