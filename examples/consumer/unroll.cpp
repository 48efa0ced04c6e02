// Unrolls an arc with Isomap, places a new point on the map and walks back from there.
#include <cmath>
#include <cstdio>

#include "lowland/model.hpp"

namespace {

/// Points on the unit circle, `step` radians apart.
lowland::Matrix arc(std::size_t count, float first, float step) {
  lowland::Matrix points(count, 2);
  for (std::size_t i = 0; i < count; ++i) {
    points[i][0] = std::cos(first + step * static_cast<float>(i));
    points[i][1] = std::sin(first + step * static_cast<float>(i));
  }
  return points;
}

}  // namespace

int main() try {
  const lowland::Embedding map = lowland::fit(lowland::MatrixSource(arc(401, 0, 0.01F)), "isomap", {{"dims", 1.0}});
  const lowland::Matrix placed = map.model.apply(lowland::MatrixSource(arc(1, 3.005F, 0)));
  const lowland::DoubleMatrix back = map.model.invert(placed).rows;

  const double along = std::abs(placed[0][0] - map.coordinates[0][0]);
  const double angle = std::atan2(back[0][1], back[0][0]);
  std::printf("The point at 3.005 radians lies %.3f along the map, and comes back at %.3f.\n", along, angle);
  return std::abs(along - 3.005) < 0.01 && std::abs(angle - 3.005) < 0.01 ? 0 : 1;
} catch (const lowland::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
