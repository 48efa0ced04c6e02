#pragma once
// Which way up a camera was held.

#include <string>

namespace lowland::io {

/// What is done to the stored pixels to stand a picture upright: they are mirrored first, and then transposed.
struct Orientation {
  bool mirrors_columns = false;
  bool mirrors_lines = false;
  bool transposes = false;

  bool operator==(const Orientation&) const = default;
};

inline constexpr Orientation kQuarterTurn{false, true, true};

/// From the EXIF tag of a JPEG, TIFF, PNG or WebP file. A file without a sound one is upright as it is.
Orientation orientation_of(const std::string& path);

}  // namespace lowland::io
