#pragma once

#include "lowland/model.hpp"

namespace lowland {

/// The control points of a lamp model, as far as they are among its fitted rows. Empty for other methods.
ControlPoints control_points_of(const Model& model);

}  // namespace lowland
