#pragma once

// The inverse for a page that has no server: answers that were worked out beforehand.

#include "server/message.hpp"
#include "server/view.hpp"

namespace lowland::server {

/// The answers on a grid over the first two axes, which reaches a little beyond the map's bulk. The bytes are the
/// number of positions and that of neighbours (uint32); the positions (float32); for each its distance, its remoteness
/// and, unless it is a picture, its row (float32); and any pictures (RGBA, at the size of a thumbnail).
std::string inverse_grid(const View& view, const Control& control);

}  // namespace lowland::server
