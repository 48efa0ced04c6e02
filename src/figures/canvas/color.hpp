#pragma once

// Colours, and the palettes and ramps of the figures.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace lowland::figures {

/// sRGB, not premultiplied. The default is transparent.
struct Color {
  std::uint8_t red = 0, green = 0, blue = 0, alpha = 0;
  bool operator==(const Color&) const = default;
};

constexpr Color rgb(std::uint32_t code, std::uint8_t alpha = 255) {
  return {static_cast<std::uint8_t>(code >> 16), static_cast<std::uint8_t>(code >> 8), static_cast<std::uint8_t>(code),
          alpha};
}

inline constexpr Color kPaper = rgb(0xffffff);
inline constexpr Color kInk = rgb(0x1d2733);
inline constexpr Color kMutedInk = rgb(0x5b6673);
inline constexpr Color kRule = rgb(0x9aa3ad);
inline constexpr Color kFaintRule = rgb(0xe9ecef);
inline constexpr Color kUnlabelled = rgb(0xc9cdd2);

/// CIELAB under D65: lightness from 0 to 100, then a* and b*.
using Lab = std::array<double, 3>;

/// Between 0 and 1 for the colours that a screen can show.
std::array<double, 3> linear_rgb(const Lab& lab);

/// Clips what a screen cannot show.
Color to_color(const Lab& lab);

/// The first eight stay apart under the common colour blindnesses. No two are the same.
Color class_color(std::size_t index);

enum class Ramp : std::uint8_t { grey, field, heat };

/// Colours for numbers, with lightness that changes evenly from `low` to `high`.
struct ColorScale {
  double low = 0;
  double high = 1;
  Ramp ramp = Ramp::field;
  bool logarithmic = false;  ///< Then `low`, `high` and the values are powers of ten.

  /// Spans `values` except for the share `tail` at each end, so that a few extremes do not take up the scale.
  static ColorScale spanning(std::span<const float> values, double tail, Ramp ramp);

  /// Transparent for NaN.
  Color operator()(double value) const;
};

}  // namespace lowland::figures
