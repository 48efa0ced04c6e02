#pragma once

// Which rows of a crowded map are worth drawing.

#include "figures/coloring.hpp"

namespace lowland::figures {

/// From this many rows on, most markers lie hidden under others.
inline constexpr std::size_t kCrowd = 300'000;

/// A fair sample of each layer, and every row that would otherwise leave its spot on the first two axes empty. Rising.
std::vector<std::size_t> visible_rows(const Matrix& coordinates, const Coloring& coloring);

}  // namespace lowland::figures
