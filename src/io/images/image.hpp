#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "io/images/orientation.hpp"

namespace lowland::io {

struct ImageShape {
  std::size_t height = 0;
  std::size_t width = 0;
  std::size_t channels = 0;

  std::size_t size() const { return height * width * channels; }
  bool operator==(const ImageShape&) const = default;
};

/// An image in the smallest type that holds its values exactly.
class Image {
 public:
  Image(ImageShape shape, std::span<const double> values);

  ImageShape shape() const { return shape_; }
  std::size_t bytes() const;
  void copy_to(double* out) const;
  std::vector<double> values() const;

  /// Resampled, and turned from grey to colour or back. Missing values do not spread.
  Image fitted_to(ImageShape shape) const;
  Image turned(Orientation orientation) const;
  /// To whole numbers.
  Image rounded() const;

 private:
  ImageShape shape_;
  std::variant<std::vector<std::uint8_t>, std::vector<float>, std::vector<double>> values_;
};

}  // namespace lowland::io
