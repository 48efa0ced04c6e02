#pragma once

#include "methods/method.hpp"

namespace lowland {

/// The methods of Lunga and Ersoy's Table I, but for Laplacian eigenmaps.
std::vector<Method> force_methods();

/// What `fit_forces` fits with. It is not offered to users by name, but its models are saved and loaded like any other.
Method custom_forces_method();

inline constexpr std::string_view kCustomForces = "custom-forces";
inline constexpr std::string_view kSphericalSne = "spherical-sne";

}  // namespace lowland
