#pragma once

// Finds room for names and pictures beside the points of a map.

#include <cstddef>
#include <vector>

#include "figures/canvas/drawing.hpp"

namespace lowland::figures {

/// A row where it lies in a panel.
struct Spot {
  std::size_t row;
  Point point;
};

/// A name or a picture that belongs to a spot.
struct Callout {
  Spot spot;
  Box box;  ///< On the way in, only its size counts.
};

/// Places as many of `wanted` as fit in `frame` without touching each other, each close to its spot and clear of
/// all `spots` by `clearance`. With `may_cover`, a few go on top of spots in crowds that would otherwise get none.
std::vector<Callout> place_callouts(std::vector<Callout> wanted, const std::vector<Spot>& spots, const Box& frame,
                                    double clearance, bool may_cover);

/// Ties a boxed text to each spot that there is room for. A spot's `row` is its place in `texts`.
void add_tags(Drawing& drawing, const std::vector<Spot>& spots, const std::vector<std::string>& texts,
              const Box& frame);

/// The point of the box that is nearest to the spot.
Point nearest_edge(const Callout& callout);

}  // namespace lowland::figures
