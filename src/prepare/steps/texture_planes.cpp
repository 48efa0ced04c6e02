#include "prepare/steps/texture_planes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

namespace lowland {

Matrix blurred_plane(const Matrix& plane) {
  const std::size_t height = plane.rows(), width = plane.cols();
  Matrix result(height, width);
  std::vector<float> line(width + 4);
  for (std::size_t y = 0; y < height; ++y) {
    const auto near = [&](std::size_t tap) { return plane[std::clamp<std::size_t>(y + tap, 2, height + 1) - 2]; };
    const float *a = near(0), *b = near(1), *c = near(2), *d = near(3), *e = near(4);
    for (std::size_t x = 0; x < width; ++x) line[x + 2] = (a[x] + e[x]) + 4 * (b[x] + d[x]) + 6 * c[x];
    line[0] = line[1] = line[2];
    line[width + 3] = line[width + 2] = line[width + 1];
    float* out = result[y];
    for (std::size_t x = 0; x < width; ++x)
      out[x] = ((line[x] + line[x + 4]) + 4 * (line[x + 1] + line[x + 3]) + 6 * line[x + 2]) / 256;
  }
  return result;
}

Matrix halved_plane(const Matrix& plane) {
  Matrix result(plane.rows() / 2, plane.cols() / 2);
  for (std::size_t y = 0; y < result.rows(); ++y) {
    const float *upper = plane[2 * y], *lower = plane[2 * y + 1];
    for (std::size_t x = 0; x < result.cols(); ++x)
      result[y][x] = ((upper[2 * x] + lower[2 * x + 1]) + (upper[2 * x + 1] + lower[2 * x])) / 4;
  }
  return result;
}

DetailMoments detail_moments(const Matrix& plane, const Matrix& blurred) {
  double sizes = 0, squares = 0, signed_squares = 0;
  for (std::size_t i = 0; i < plane.size(); ++i) {
    const double detail = plane.data()[i] - blurred.data()[i];
    sizes += std::abs(detail);
    squares += detail * detail;
    signed_squares += detail * std::abs(detail);
  }
  if (squares == 0) return {};
  const auto count = static_cast<double>(plane.size());
  return {std::sqrt(squares / count), sizes / std::sqrt(squares * count), signed_squares / squares};
}

EdgeAlignment edge_alignment(const Matrix& plane) {
  if (plane.rows() < 3 || plane.cols() < 3) return {};
  // A gradient (x, y) as the complex number (x + iy)², so that opposite ones add up, and its length.
  Matrix real(plane.rows() - 2, plane.cols() - 2), imaginary = real;
  double length = 0, real_sum = 0, imaginary_sum = 0;
  for (std::size_t y = 0; y < real.rows(); ++y) {
    const float *a = plane[y], *b = plane[y + 1], *c = plane[y + 2];
    for (std::size_t x = 0; x < real.cols(); ++x) {  // Scharr's weights, which favour no direction
      const float across = 3 * ((a[x + 2] - a[x]) + (c[x + 2] - c[x])) + 10 * (b[x + 2] - b[x]);
      const float down = 3 * ((c[x] - a[x]) + (c[x + 2] - a[x + 2])) + 10 * (c[x + 1] - a[x + 1]);
      real_sum += real[y][x] = across * across - down * down;
      imaginary_sum += imaginary[y][x] = 2 * across * down;
      length += across * across + down * down;
    }
  }
  if (length == 0) return {};
  real = blurred_plane(blurred_plane(real));
  imaginary = blurred_plane(blurred_plane(imaginary));
  double local = 0;
  for (std::size_t i = 0; i < real.size(); ++i) {
    const double x = real.data()[i], y = imaginary.data()[i];
    local += std::sqrt(x * x + y * y);
  }
  return {std::hypot(real_sum, imaginary_sum) / length, local / length};
}

std::array<double, 10> binary_patterns(const Matrix& plane, float tolerance) {
  std::array<double, 10> shares{};
  if (plane.rows() < 3 || plane.cols() < 3) return shares;
  std::array<std::size_t, 256> counts{};
  std::vector<std::uint32_t> codes(plane.cols() - 2);
  for (std::size_t y = 0; y + 2 < plane.rows(); ++y) {
    const float *a = plane[y], *b = plane[y + 1], *c = plane[y + 2];
    for (std::size_t x = 0; x < codes.size(); ++x) {
      const float own = b[x + 1], up = a[x + 1] - own, down = c[x + 1] - own, left = b[x] - own, right = b[x + 2] - own;
      // The neighbours lie on a circle, so the diagonal ones are interpolated.
      const auto diagonal = [own](float corner, float sides) { return 0.5F * (corner - own) + 0.2071068F * sides; };
      const auto bit = [tolerance](float step, std::uint32_t value) { return step > tolerance ? value : 0; };
      codes[x] = bit(up, 1) | bit(diagonal(a[x + 2], up + right), 2) | bit(right, 4) |
                 bit(diagonal(c[x + 2], down + right), 8) | bit(down, 16) | bit(diagonal(c[x], down + left), 32) |
                 bit(left, 64) | bit(diagonal(a[x], up + left), 128);
    }
    for (const std::uint32_t code : codes) ++counts[code];
  }
  const auto total = static_cast<double>((plane.rows() - 2) * codes.size());
  for (unsigned code = 0; code < counts.size(); ++code) {
    const unsigned changes = code ^ std::rotl(static_cast<std::uint8_t>(code), 1);
    shares[std::popcount(changes) <= 2 ? std::popcount(code) : 9] += static_cast<double>(counts[code]) / total;
  }
  return shares;
}

}  // namespace lowland
