// The upper convex hull of a spectrum, which is its continuum.
#pragma once

#include "core/rows.hpp"

namespace lowland {

/// Fills `hull` with its corners. `x` rises, and `y(i)` is the value at `x[i]`.
template <class Values>
void find_upper_hull(std::span<const double> x, const Values& y, std::vector<Index>& hull) {
  // Andrew's monotone chain: a corner is dropped when it lies on or under the line from the one before it to the next.
  hull.clear();
  for (Index i = 0; i < x.size(); ++i) {
    while (hull.size() >= 2) {
      const Index a = hull[hull.size() - 2], b = hull.back();
      if ((y(b) - y(a)) * (x[i] - x[a]) > (y(i) - y(a)) * (x[b] - x[a])) break;
      hull.pop_back();
    }
    hull.push_back(i);
  }
}

}  // namespace lowland
