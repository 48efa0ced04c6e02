#pragma once
// One file as one image.

#include <string>

#include "io/base/draft.hpp"
#include "io/images/image.hpp"

namespace lowland::io {

/// An image, and what was done to it.
struct LoadedImage {
  Image image;
  bool grey = false;       ///< It has one channel, or had three equal ones.
  bool rescaled = false;   ///< To the range of 8 bits.
  bool flattened = false;  ///< It had transparent parts.
  bool picture = false;    ///< It holds brightness, or may.
  bool measured = false;   ///< It is a picture of more than 8 bits that kept its values.
  bool laid_over = false;  ///< It was given a quarter turn, to lie as the wanted shape does.
};

class ImageFile {
 public:
  ImageFile(std::string path, const ReadOptions& options);

  const Draft& raster() const { return raster_; }
  /// Upright.
  Grid size() const;
  /// Whether its EXIF orientation turns or mirrors it.
  bool is_turned() const { return orientation_ != Orientation(); }
  /// Whether it is a picture of so many pixels that it should be read by `load_reduced`.
  bool is_large_picture() const;

  /// Upright, at its own size.
  LoadedImage load() const { return load(raster_, {1, 1}); }
  /// Upright, at this size. It is reduced line by line, and never held whole.
  LoadedImage load_reduced(Grid wanted) const;

 private:
  /// Each `box` of stored pixels becomes one.
  LoadedImage load(const Draft& raster, Grid box) const;

  std::string path_;
  const ReadOptions& options_;
  Draft raster_;
  Orientation orientation_;
};

/// The pixels of an image cannot be skipped one by one, so unwanted bands are taken out beforehand.
void drop_unwanted_bands(Draft& raster, const ReadOptions& options);

}  // namespace lowland::io
