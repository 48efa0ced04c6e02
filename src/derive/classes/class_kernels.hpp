// The vector kernels of classifiers: means over a pixel's window, and Gaussians of distances.
#pragma once

#include <cstddef>

namespace lowland {

/// Pixels to each side of a window's own, as for --prepare smooth.
inline constexpr std::size_t kWindowReach = 3;
/// Room for the weights of a window, in whole vectors.
inline constexpr std::size_t kWindowRoom = 64;
/// The kernels may read this many values past a window's last pixel.
inline constexpr std::size_t kWindowSlack = 64;

/// The values of the pixels around one, as far as the scene reaches.
struct Window {
  const float* own;
  const float* corner;  ///< The top left one.
  std::size_t lines, columns;
  std::size_t values;       ///< Of each pixel.
  std::size_t line_values;  ///< From one line to the next.
};

/// A weight for each pixel, line by line, that falls as exp(−s / 2 contrast) with its squared distance s from the own
/// one, which is not NaN. They sum to 1. A pixel that is NaN weighs 0.
void window_weights(const Window& window, float contrast, float* weights);

void window_mean(const Window& window, const float* weights, float* mean);

/// Replaces each product p of a row with a centre by exp(−s), where s = norm + norms − 2p is their squared distance,
/// and returns the least s of the first `counted`. `count` is a multiple of 16.
float to_gaussians(float* products, const float* norms, float norm, std::size_t count, std::size_t counted);

/// Adds each of a row's values to its sum, or if it is not finite, 1 to its count of those that are `missing`.
void add_finite(const double* row, std::size_t count, double* sums, double* missing);

/// A point and the corners of a box are padded with zeros to a multiple of this.
inline constexpr std::size_t kBoxPadding = 16;
/// The squared distance from a point to the nearest in a box.
float squared_gap(const float* point, const float* low, const float* high, std::size_t padded);

}  // namespace lowland
