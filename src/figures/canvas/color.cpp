#include "figures/canvas/color.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/statistics/ranks.hpp"

namespace lowland::figures {
namespace {

std::uint8_t gamma_encoded(double linear) {
  static const auto table = [] {
    std::array<std::uint8_t, 4096> levels{};
    for (std::size_t i = 0; i < levels.size(); ++i) {
      const double value = i / 4095.0;
      levels[i] = std::lround(255 * (value < 0.0031308 ? 12.92 * value : 1.055 * std::pow(value, 1 / 2.4) - 0.055));
    }
    return levels;
  }();
  return table[static_cast<std::size_t>(std::clamp(linear * 4095 + 0.5, 0.0, 4095.0))];
}

using RampTable = std::array<Color, 256>;

RampTable through(const std::array<Lab, 5>& stops) {
  RampTable table;
  for (std::size_t level = 0; level < table.size(); ++level) {
    const std::size_t stop = level / 64;
    Lab lab;
    for (std::size_t i = 0; i < 3; ++i) lab[i] = std::lerp(stops[stop][i], stops[stop + 1][i], level % 64 / 64.0);
    table[level] = to_color(lab);
  }
  return table;
}

Color on_ramp(Ramp ramp, std::uint8_t level) {
  static const RampTable field = through({{{15, 32, -36}, {34, 6, -34}, {53, -28, -9}, {72, -45, 40}, {91, -9, 80}}});
  // It starts well short of white, because its points lie on white paper.
  static const RampTable heat = through({{{87, 2, 48}, {69, 27, 52}, {51, 54, 20}, {33, 48, -22}, {14, 22, -32}}});
  if (ramp == Ramp::grey) return {level, level, level, 255};
  return ramp == Ramp::field ? field[level] : heat[level];
}

}  // namespace

std::array<double, 3> linear_rgb(const Lab& lab) {
  const auto expand = [](double t) { return t > 6.0 / 29 ? t * t * t : 108.0 / 841 * (t - 4.0 / 29); };
  const double level = (lab[0] + 16) * (1.0 / 116);
  const double x = 0.95047 * expand(level + lab[1] * 0.002);
  const double y = expand(level);
  const double z = 1.08883 * expand(level - lab[2] * 0.005);
  return {3.2406 * x - 1.5372 * y - 0.4986 * z, -0.9689 * x + 1.8758 * y + 0.0415 * z,
          0.0557 * x - 0.2040 * y + 1.0570 * z};
}

Color to_color(const Lab& lab) {
  const auto [red, green, blue] = linear_rgb(lab);
  return {gamma_encoded(red), gamma_encoded(green), gamma_encoded(blue), 255};
}

Color class_color(std::size_t index) {
  // Okabe and Ito's palette, with a yellow that shows on white, then colours from Paul Tol's schemes.
  constexpr std::array<std::uint32_t, 16> codes{0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00,
                                                0x222222, 0xe3d534, 0x882255, 0x77d4c0, 0x332288, 0x999933,
                                                0xffaabb, 0x225522, 0xaa4499, 0x8a5a2b};
  if (index < codes.size()) return rgb(codes[index]);
  // Hues a golden angle apart, on three levels of lightness.
  const double hue = 2.399963 * static_cast<double>(index);
  return to_color({42 + 19 * static_cast<double>(index % 3), 48 * std::cos(hue), 48 * std::sin(hue)});
}

ColorScale ColorScale::spanning(std::span<const float> values, double tail, Ramp ramp) {
  std::vector<float> finite;
  // Where tails are cut off, a sample places the ends well enough. An odd stride does not follow a scene's columns.
  const auto is_finite = [](float value) { return std::isfinite(value); };
  const std::size_t stride =
      tail > 0 ? static_cast<std::size_t>(std::ranges::count_if(values, is_finite)) >> 17 | 1 : 1;
  for (std::size_t i = 0; i < values.size(); i += stride) {
    if (is_finite(values[i])) finite.push_back(values[i]);
  }
  if (finite.empty()) return {0, 1, ramp};
  for (const std::size_t skipped : {static_cast<std::size_t>(tail * finite.size()), std::size_t{0}}) {
    const ColorScale scale{value_at_rank(finite, skipped), value_at_rank(finite, finite.size() - 1 - skipped), ramp};
    if (scale.high > scale.low) return scale;
  }
  return {finite[0], finite[0] + std::max(1.0, std::abs(static_cast<double>(finite[0]))), ramp};
}

Color ColorScale::operator()(double value) const {
  if (std::isnan(value)) return {};
  return on_ramp(ramp, static_cast<std::uint8_t>(std::clamp((value - low) / (high - low) * 255 + 0.5, 0.0, 255.0)));
}

}  // namespace lowland::figures
