#pragma once

// What is most unlike the rest on a map.

#include "server/message.hpp"
#include "server/view.hpp"

namespace lowland::server {

/// One for each input row; empty if the map has none.
std::span<const float> novelty_of(const View& view);

/// The places that a run's report lists as its strangest, in the same order.
Json novel_places(const View& view);

}  // namespace lowland::server
