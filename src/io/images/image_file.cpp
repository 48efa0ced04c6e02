#include "io/images/image_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/memory.hpp"
#include "io/base/columns.hpp"
#include "io/base/file_list.hpp"
#include "io/base/words.hpp"
#include "io/rasters/raster.hpp"

namespace lowland::io {
namespace {

constexpr std::size_t kMostPlainPixels = std::size_t{512} * 512;
/// Boxes are a crude filter, so they stop at this many times the wanted size, and a better one does the rest.
constexpr double kBoxMargin = 1.5;

/// Lays a line of a picture on white paper, and says whether any of it was transparent. Masking would lose a drawing
/// whose lines are all in its alpha.
bool flatten(std::span<double> values, std::size_t channels, double white) {
  bool transparent = false;
  for (std::size_t pixel = 0; pixel < values.size() / (channels + 1); ++pixel) {
    const double opacity = values[pixel * (channels + 1) + channels] / white;
    transparent |= opacity != 1;
    for (std::size_t i = 0; i < channels; ++i) {
      values[pixel * channels + i] =
          opacity > 0 ? opacity * values[pixel * (channels + 1) + i] + (1 - opacity) * white : white;
    }
  }
  return transparent;
}

bool is_grey(const std::vector<double>& colour) {
  for (std::size_t i = 0; i < colour.size(); i += 3) {
    if (colour[i] != colour[i + 1] || colour[i] != colour[i + 2]) return false;
  }
  return true;
}

/// The means of the boxes along one strip of lines. Missing values do not spread.
class BoxMeans {
 public:
  BoxMeans(ImageShape result, std::size_t own_width, std::size_t box_width)
      : channels_(result.channels),
        own_width_(own_width),
        box_width_(box_width),
        sums_(own_width * channels_),
        counts_(sums_.size()) {}

  void add(const double* line) {
    for (std::size_t i = 0; i < sums_.size(); ++i) {
      const bool present = !std::isnan(line[i]);
      sums_[i] += present ? line[i] : 0;
      counts_[i] += present ? 1.0 : 0.0;
    }
  }

  /// And starts the next strip.
  void write(double* out) {
    for (std::size_t left = 0; left < own_width_; left += box_width_) {
      for (std::size_t channel = 0; channel < channels_; ++channel) {
        double sum = 0, count = 0;
        for (std::size_t x = left; x < std::min(own_width_, left + box_width_); ++x) {
          sum += sums_[x * channels_ + channel];
          count += counts_[x * channels_ + channel];
        }
        *out++ = count > 0 ? sum / count : kMissing;
      }
    }
    std::ranges::fill(sums_, 0);
    std::ranges::fill(counts_, 0);
  }

 private:
  std::size_t channels_, own_width_, box_width_;
  std::vector<double> sums_, counts_;
};

Grid swapped_if(bool swap, Grid grid) { return swap ? Grid{grid.width, grid.height} : grid; }

std::size_t spare_factor(std::size_t own, std::size_t wanted) {
  return std::max<std::size_t>(1, static_cast<std::size_t>(static_cast<double>(own) / wanted / kBoxMargin));
}

}  // namespace

void drop_unwanted_bands(Draft& raster, const ReadOptions& options) {
  skip_unselected(raster.schema, options);
  std::set<std::size_t> unwanted(raster.schema.bad_columns.begin(), raster.schema.bad_columns.end());
  unwanted.insert(raster.schema.skipped_columns.begin(), raster.schema.skipped_columns.end());
  if (raster.has_alpha) unwanted.erase(raster.schema.columns - 1);
  if (unwanted.size() + raster.has_alpha == raster.schema.columns) refuse("no band is left to compare");
  if (!unwanted.empty()) drop_columns(raster, unwanted);
}

ImageFile::ImageFile(std::string path, const ReadOptions& options)
    : path_(std::move(path)), options_(options), raster_(open_raster(path_, options, Purpose::image)) {
  drop_unwanted_bands(raster_, options);
  if (raster_.white > 0 && !options.as_released()) orientation_ = orientation_of(path_);
}

Grid ImageFile::size() const { return swapped_if(orientation_.transposes, raster_.grid); }

bool ImageFile::is_large_picture() const {
  return raster_.white > 0 && raster_.rows > kMostPlainPixels && !options_.as_released() &&
         is_one_of(extension_of(path_), "jpg|jpeg|jp2|png|tif|tiff|webp|heic|avif|bmp|gif|pgm|ppm|pnm");
}

LoadedImage ImageFile::load(const Draft& raster, Grid box) const {
  const auto [height, width] = raster.grid;
  const ImageShape shape{(height + box.height - 1) / box.height, (width + box.width - 1) / box.width,
                         raster.schema.columns - raster.has_alpha};
  require_memory(24.0 * static_cast<double>(shape.size()), "reading the image", "cut it up with --tiles");
  std::vector<double> values(shape.size());
  bool flattened = false;
  if (shape.height == height && shape.width == width && !raster.has_alpha) {
    raster.read(0, raster.rows, values.data());
  } else {
    std::vector<double> line(width * raster.schema.columns);
    BoxMeans means(shape, width, box.width);
    for (std::size_t y = 0; y < height; ++y) {
      raster.read(y * width, width, line.data());
      if (raster.has_alpha) flattened |= flatten(line, shape.channels, raster.white);
      means.add(line.data());
      if ((y + 1) % box.height == 0 || y + 1 == height)
        means.write(&values[y / box.height * shape.width * shape.channels]);
    }
  }
  // A 16-bit TIFF is as likely to hold measurements as brightness.
  const bool measured = raster.white > 255 && !is_one_of(extension_of(path_), "png|pgm|ppm|pnm");
  const bool rescaled = raster.white > 0 && raster.white != 255 && !measured;
  if (rescaled) {
    for (double& value : values) value = static_cast<float>(value * 255 / raster.white);
  }
  const bool grey = shape.channels == 1 || (shape.channels == 3 && is_grey(values));
  Image image(shape, values);
  if (grey) image = image.fitted_to({shape.height, shape.width, 1});
  if (is_turned()) image = image.turned(orientation_);
  return {std::move(image), grey, rescaled, flattened, raster.white > 0, measured};
}

LoadedImage ImageFile::load_reduced(Grid wanted) const {
  const Grid own = size();
  if (own.height == wanted.height && own.width == wanted.width) return load();
  // Stretching an upright photograph to fit one that lies on its side would change the shape of its grains.
  const bool lays_over =
      raster_.rows > 4 * wanted.height * wanted.width && ((own.height > own.width && wanted.height < wanted.width) ||
                                                          (own.height < own.width && wanted.height > wanted.width));
  const Grid stored = swapped_if(lays_over != orientation_.transposes, wanted);
  const auto boxes_for = [&](const Draft& raster) {
    return Grid{spare_factor(raster.grid.height, stored.height), spare_factor(raster.grid.width, stored.width)};
  };
  std::optional<Draft> coarse =
      open_coarse_jpeg(path_, options_, std::min(boxes_for(raster_).height, boxes_for(raster_).width));
  if (coarse) drop_unwanted_bands(*coarse, options_);
  const Draft& raster = coarse ? *coarse : raster_;
  LoadedImage loaded = load(raster, boxes_for(raster));
  if (lays_over) loaded.image = loaded.image.turned(kQuarterTurn);
  loaded.laid_over = lays_over;
  loaded.image = loaded.image.fitted_to({wanted.height, wanted.width, loaded.image.shape().channels});
  if (!loaded.rescaled) loaded.image = loaded.image.rounded();  // to its own levels, which take a quarter of the memory
  return loaded;
}

}  // namespace lowland::io
