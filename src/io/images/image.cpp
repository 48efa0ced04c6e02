#include "io/images/image.hpp"

#include <algorithm>
#include <cmath>

#include "io/base/draft.hpp"

namespace lowland::io {
namespace {

/// Resamples the middle axis of (outer, from, inner) with a triangle filter: linear interpolation when enlarging, and
/// widened when shrinking so that thin lines do not vanish between samples.
std::vector<double> resample_axis(const std::vector<double>& values, std::size_t from, std::size_t to,
                                  std::size_t inner) {
  if (from == to) return values;
  const std::size_t outer = values.size() / from / inner;
  const double step = static_cast<double>(from) / static_cast<double>(to), reach = std::max(step, 1.0);
  std::vector<double> result(outer * to * inner);
  for (std::size_t target = 0; target < outer * to; ++target) {
    const double centre = (static_cast<double>(target % to) + 0.5) * step - 0.5;
    const auto begin = static_cast<std::size_t>(std::max(0.0, std::ceil(centre - reach)));
    const auto end = std::min(from, static_cast<std::size_t>(centre + reach) + 1);
    for (std::size_t i = 0; i < inner; ++i) {
      double sum = 0, total = 0;
      for (std::size_t source = begin; source < end; ++source) {
        const double value = values[(target / to * from + source) * inner + i];
        if (std::isnan(value)) continue;
        const double weight = 1 - std::abs(static_cast<double>(source) - centre) / reach;
        sum += weight * value;
        total += weight;
      }
      result[target * inner + i] = total > 0 ? sum / total : kMissing;
    }
  }
  return result;
}

std::vector<double> to_grey(const std::vector<double>& colour) {
  std::vector<double> grey(colour.size() / 3);
  for (std::size_t i = 0; i < grey.size(); ++i) {  // luma of ITU-R BT.601, exact for a pixel that is already grey
    const double* pixel = &colour[3 * i];
    grey[i] = pixel[1] + 0.299 * (pixel[0] - pixel[1]) + 0.114 * (pixel[2] - pixel[1]);
  }
  return grey;
}

std::vector<double> to_colour(const std::vector<double>& grey) {
  std::vector<double> colour(grey.size() * 3);
  for (std::size_t i = 0; i < colour.size(); ++i) colour[i] = grey[i / 3];
  return colour;
}

bool is_byte(double value) { return value >= 0 && value <= 255 && value == static_cast<int>(value); }

bool is_float(double value) {
  return std::isnan(value) || (std::abs(value) < 1e38 && value == static_cast<float>(value));
}

}  // namespace

Image::Image(ImageShape shape, std::span<const double> values) : shape_(shape) {
  if (std::ranges::all_of(values, is_byte)) {
    values_.emplace<0>(values.begin(), values.end());
  } else if (std::ranges::all_of(values, is_float)) {
    values_.emplace<1>(values.begin(), values.end());
  } else {
    values_.emplace<2>(values.begin(), values.end());
  }
}

std::size_t Image::bytes() const {
  return std::visit([](const auto& values) { return values.size() * sizeof values[0]; }, values_);
}

void Image::copy_to(double* out) const {
  std::visit([out](const auto& values) { std::ranges::copy(values, out); }, values_);
}

std::vector<double> Image::values() const {
  std::vector<double> values(shape_.size());
  copy_to(values.data());
  return values;
}

Image Image::fitted_to(ImageShape shape) const {
  if (shape == shape_) return *this;
  const bool greyed = shape_.channels == 3 && shape.channels == 1,
             coloured = shape_.channels == 1 && shape.channels == 3;
  if (shape.channels != shape_.channels && !greyed && !coloured) {
    refuse("it has {} bands where {} are needed; pick the same ones with --bands", shape_.channels, shape.channels);
  }
  const std::size_t channels = std::min(shape.channels, shape_.channels);
  std::vector<double> fitted =
      resample_axis(greyed ? to_grey(values()) : values(), shape_.width, shape.width, channels);
  fitted = resample_axis(fitted, shape_.height, shape.height, shape.width * channels);
  if (values_.index() == 0) {  // floats hold more than enough of what began as bytes
    for (double& value : fitted) value = static_cast<float>(value);
  }
  return {shape, coloured ? to_colour(fitted) : fitted};
}

Image Image::turned(Orientation orientation) const {
  const auto [height, width, channels] = shape_;
  const std::vector<double> stored = values();
  std::vector<double> upright(stored.size());
  for (std::size_t y = 0; y < height; ++y) {
    for (std::size_t x = 0; x < width; ++x) {
      const std::size_t line = orientation.mirrors_lines ? height - 1 - y : y;
      const std::size_t column = orientation.mirrors_columns ? width - 1 - x : x;
      const std::size_t pixel = orientation.transposes ? column * height + line : line * width + column;
      std::copy_n(&stored[(y * width + x) * channels], channels, &upright[pixel * channels]);
    }
  }
  return {orientation.transposes ? ImageShape{width, height, channels} : shape_, upright};
}

Image Image::rounded() const {
  std::vector<double> whole = values();
  for (double& value : whole) value = std::round(value);
  return {shape_, whole};
}

}  // namespace lowland::io
