// Maps a coil with a pair of forces that Lowland does not have, and fails unless the map unwinds it.
#include <cmath>
#include <cstdio>

#include "lowland/forces.hpp"

namespace {

lowland::Matrix coil(std::size_t rows) {
  lowland::Matrix points(rows, 3);
  for (std::size_t i = 0; i < rows; ++i) {
    const float angle = 20 * static_cast<float>(i) / static_cast<float>(rows);
    points[i][0] = std::cos(angle);
    points[i][1] = std::sin(angle);
    points[i][2] = angle / 4;
  }
  return points;
}

}  // namespace

int main() {
  constexpr std::size_t kRows = 400;
  const lowland::MatrixSource rows(coil(kRows));

  const lowland::Forces forces{.attraction = [](double r) { return std::sqrt(1 + r * r); },
                               .repulsion = [](double r) { return -std::log(0.1 + r); }};
  const lowland::Embedding map = lowland::fit_forces(rows, forces, {{"perplexity", 5.0}});

  const auto distance = [&z = map.coordinates](std::size_t a, std::size_t b) {
    return std::hypot(z[a][0] - z[b][0], z[a][1] - z[b][1]);
  };
  double length = 0;
  for (std::size_t i = 1; i < kRows; ++i) length += distance(i - 1, i);
  const double straightness = distance(0, kRows - 1) / length;
  std::printf("The ends lie %.0f%% of the wire's length apart; in the coil it is 25%%.\n", 100 * straightness);
  return straightness > 0.75 ? 0 : 1;
}
