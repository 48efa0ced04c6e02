#include "io/images/images.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "io/gdal/gdal_warnings.hpp"
#include "io/images/image_file.hpp"
#include "io/rasters/raster.hpp"

namespace lowland::io {
namespace {

constexpr std::string_view kMakeSmaller = "make the images smaller with --image-shape HxW";

/// Zero where neither the model nor the user says.
ImageShape wanted_shape(const ReadOptions& options) {
  if (const Schema* model = options.model; model && model->kind == Kind::images) {
    return {model->image_height, model->image_width, model->image_channels};
  }
  require_memory(8.0 * options.image_height * options.image_width, "one image", kMakeSmaller);
  return {options.image_height, options.image_width, 0};
}

ImageShape completed(ImageShape wanted, ImageShape own) {
  return {wanted.height ? wanted.height : own.height, wanted.width ? wanted.width : own.width,
          wanted.channels ? wanted.channels : own.channels};
}

void set_shape(Schema& schema, ImageShape shape) {
  schema = {};
  schema.kind = Kind::images;
  schema.columns = shape.size();
  schema.image_height = shape.height;
  schema.image_width = shape.width;
  schema.image_channels = shape.channels;
}

void hold_images(Draft& draft, std::vector<Image> images) {
  set_shape(draft.schema, images[0].shape());
  draft.rows = images.size();
  draft.grid = {};
  draft.read = [held = std::make_shared<std::vector<Image>>(std::move(images)), size = draft.schema.columns](
                   std::size_t first, std::size_t count, double* out) {
    for (std::size_t i = 0; i < count; ++i) (*held)[first + i].copy_to(out + i * size);
  };
}

/// The size that large pictures are compared at. Texture needs some 50,000 pixels, and the fit holds several copies
/// of the whole collection in floats.
ImageShape affordable(ImageShape own, std::size_t count) {
  constexpr double kMostKeptPixels = 1 << 20, kUsualPixels = 256 * 192, kLeastPixels = 96 * 72;
  constexpr double kMostPixelsInAll = 250 * kUsualPixels;
  const auto pixels = static_cast<double>(own.height * own.width),
             share = kMostPixelsInAll / static_cast<double>(count);
  if (pixels <= std::min(kMostKeptPixels, share)) return own;
  const double scale = std::sqrt(std::clamp(share, kLeastPixels, kUsualPixels) / pixels);
  const auto side = [scale](std::size_t size) { return std::max<std::size_t>(1, std::lround(scale * size)); };
  return {side(own.height), side(own.width), own.channels};
}

/// Gathers the images of a collection, and what was done to them.
class Collection {
 public:
  Collection(const std::vector<ListedFile>& files, const ReadOptions& options)
      : files_(files), options_(options), wanted_(wanted_shape(options)), images_(files.size()) {}

  Draft read() {
    for (std::size_t i = 0; i < files_.size(); ++i) {
      report_progress("reading images", static_cast<double>(i) / static_cast<double>(files_.size()));
      about(files_[i].path, [&] { add(i); });
    }
    const auto size = std::ranges::max_element(sizes_, {}, [](const auto& entry) { return entry.second; })->first;
    ImageShape shape{size.first, size.second, 1};  // the most common, and the smallest of equally common ones
    if (large_sizes_.contains(size) || 2 * large_.size() > files_.size()) shape = affordable(shape, files_.size());
    shape = completed(wanted_, shape);
    read_large(shape);
    for (const auto& loaded : images_) {
      if (wanted_.channels == 0) shape.channels = std::max(shape.channels, loaded->image.shape().channels);
    }
    describe(shape);
    std::vector<Image> images;
    for (std::size_t i = 0; i < files_.size(); ++i) {
      images.push_back(about(files_[i].name, [&] { return images_[i]->image.fitted_to(shape); }));
      images_[i].reset();
    }
    hold_images(draft_, std::move(images));
    return std::move(draft_);
  }

 private:
  /// A large picture is only measured, since the size to read it at depends on the others.
  void add(std::size_t index) {
    const ImageFile file(files_[index].path, options_);
    const std::pair size{file.size().height, file.size().width};
    ++sizes_[size];
    turned_ += file.is_turned();
    draft_.row_names.push_back(files_[index].name);
    const Draft& raster = file.raster();
    draft_.files.insert(draft_.files.end(), raster.files.begin(), raster.files.end());
    draft_.warnings.insert(draft_.warnings.end(), raster.warnings.begin(), raster.warnings.end());
    if (file.is_large_picture()) {
      large_.push_back(index);
      ++large_sizes_[size];
      return;
    }
    Image& image = images_[index].emplace(file.load()).image;
    if (wanted_.height) image = image.fitted_to(completed(wanted_, image.shape()));
    bytes_ += static_cast<double>(image.bytes());
    require_memory(bytes_ / (index + 1) * files_.size(), fmt::format("holding {} images", files_.size()), kMakeSmaller);
  }

  void read_large(ImageShape shape) {
    require_memory(3.0 * large_.size() * shape.height * shape.width, fmt::format("holding {} images", files_.size()),
                   kMakeSmaller);
    GdalWarnings log;
    const auto read_some = [&](std::size_t begin, std::size_t end) {
      const GdalWarnings::Listener listener(log);
      for (const std::size_t index : std::span(large_).subspan(begin, end - begin)) {
        const std::string& path = files_[index].path;
        images_[index] = about(path, [&] {
          return ImageFile(path, options_).load_reduced({shape.height, shape.width});
        });
      }
    };
    // A picture that is kept large is held whole in doubles for a moment, which many threads must not do at once.
    const bool one_by_one = shape.height * shape.width > std::size_t{1} << 18;
    parallel_for(large_.size(), one_by_one ? large_.size() + 1 : 1, read_some, "reading images");
    std::ranges::move(log.lines(), std::back_inserter(draft_.warnings));
  }

  void describe(ImageShape shape) {
    const auto count = [&](bool LoadedImage::*flag) {
      return static_cast<std::size_t>(std::ranges::count_if(images_, [&](const auto& one) { return (*one).*flag; }));
    };
    std::size_t reduced = 0;
    for (const auto& [size, files] : large_sizes_)
      reduced += !wanted_.height && size.first * size.second > shape.height * shape.width ? files : 0;
    note(turned_, "were turned or mirrored as their EXIF orientation says");
    note(reduced, fmt::format("were reduced to {} x {} pixels as they were read; --image-shape HxW sets another size",
                              shape.height, shape.width));
    note(count(&LoadedImage::laid_over), "were given a quarter turn, so as not to be stretched to that shape");
    note(images_.size() - sizes_[{shape.height, shape.width}] - reduced,
         fmt::format("had another size and were resampled to {} x {}", shape.height, shape.width));
    const std::size_t grey = count(&LoadedImage::grey), wide_tiffs = count(&LoadedImage::measured);
    note(shape.channels == 3 ? grey : 0, "are grey and were given three equal channels, to be compared with colour");
    note(shape.channels == 1 ? images_.size() - grey : 0, "are in colour and were turned grey, as the model's are");
    note(count(&LoadedImage::rescaled), "are not 8-bit and were scaled to 0..255");
    note(count(&LoadedImage::flattened), "have transparent parts, which were taken as white");
    if (wide_tiffs > 0 && wide_tiffs < count(&LoadedImage::picture)) {
      draft_.warnings.push_back(
          fmt::format("{} of the images are TIFFs of more than 8 bits, which keep their values, and the others "
                      "run to 255; save them all at one depth.",
                      wide_tiffs));
    }
  }

  void note(std::size_t count, const std::string& what) {
    if (count > 0) draft_.notes.push_back(fmt::format("{} of the {} images {}.", count, images_.size(), what));
  }

  const std::vector<ListedFile>& files_;
  const ReadOptions& options_;
  ImageShape wanted_;
  Draft draft_;
  std::vector<std::optional<LoadedImage>> images_;
  std::vector<std::size_t> large_;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> sizes_, large_sizes_;
  double bytes_ = 0;
  std::size_t turned_ = 0;
};

/// The steps of a simulation in one netCDF or multi-band file.
Draft bands_as_images(Draft raster, const ReadOptions& options) {
  drop_unwanted_bands(raster, options);
  const std::size_t bands = raster.schema.columns;
  require_memory(16.0 * raster.rows * bands, "holding the images", "pick fewer with --bands");
  std::vector<double> pixels(raster.rows * bands), values(raster.rows);
  raster.read(0, raster.rows, pixels.data());
  const ImageShape shape{raster.grid.height, raster.grid.width, 1};
  std::vector<Image> images;
  for (std::size_t band = 0; band < bands; ++band) {
    for (std::size_t pixel = 0; pixel < values.size(); ++pixel) values[pixel] = pixels[pixel * bands + band];
    images.push_back(Image(shape, values).fitted_to(completed(wanted_shape(options), shape)));
  }
  raster.row_names = raster.schema.column_names;
  raster.notes.push_back(fmt::format("Each of the {} bands was taken as an image.", bands));
  hold_images(raster, std::move(images));
  return raster;
}

void record_tile(Draft& raster, std::size_t line, std::size_t column, std::size_t side) {
  raster.row_names.push_back(fmt::format("tile_{}_{}", line, column));
  raster.carried[0].values.push_back(std::to_string(line));
  raster.carried[1].values.push_back(std::to_string(column));
  if (!raster.georeference.transform) return;
  const std::array<double, 6>& t = *raster.georeference.transform;
  const double across = column + 0.5 * side, down = line + 0.5 * side;
  raster.carried[2].values.push_back(fmt::format("{:.12g}", t[0] + across * t[1] + down * t[2]));
  raster.carried[3].values.push_back(fmt::format("{:.12g}", t[3] + across * t[4] + down * t[5]));
}

}  // namespace

Draft read_images(const std::vector<ListedFile>& files, const ReadOptions& options) {
  if (files.size() == 1 && wanted_shape(options).channels <= 1) {
    Draft raster = open_raster(files[0].path, options, Purpose::image);
    if (raster.white == 0 && raster.schema.columns > 1) return bands_as_images(std::move(raster), options);
  }
  return Collection(files, options).read();
}

Draft cut_tiles(Draft raster, const ReadOptions& options) {
  const std::size_t side = options.tile_size;
  const auto [height, width] = raster.grid;
  if (side > height || side > width)
    refuse("--tiles {} is larger than the raster of {} x {} pixels", side, height, width);
  drop_unwanted_bands(raster, options);
  const ImageShape shape{side, side, raster.schema.columns}, fitted = completed(wanted_shape(options), shape);
  const std::size_t count = (height / side) * (width / side), line_size = side * shape.channels;
  require_memory(4.0 * count * fitted.size() + 8.0 * width * line_size, "holding the tiles",
                 "use fewer --bands, or shrink the tiles with --image-shape HxW");
  raster.carried = {{"line", {}}, {"column", {}}, {"map_x", {}}, {"map_y", {}}};
  raster.carried.resize(raster.georeference.transform ? 4 : 2);
  std::vector<Image> tiles;
  std::vector<double> strip(width * line_size), tile(shape.size());
  for (std::size_t top = 0; top + side <= height; top += side) {
    report_progress("cutting tiles", static_cast<double>(top) / static_cast<double>(height));
    raster.read(top * width, side * width, strip.data());
    for (std::size_t left = 0; left + side <= width; left += side) {
      for (std::size_t line = 0; line < side; ++line) {
        std::copy_n(&strip[(line * width + left) * shape.channels], line_size, &tile[line * line_size]);
      }
      if (2 * std::ranges::count_if(tile, [](double value) { return std::isnan(value); }) > std::ssize(tile)) continue;
      tiles.push_back(Image(shape, tile).fitted_to(fitted));
      record_tile(raster, top, left, side);
    }
  }
  if (tiles.empty()) refuse("every tile is mostly nodata; try smaller --tiles");
  raster.notes.push_back(fmt::format(
      "The raster of {} x {} pixels was cut into {} whole tiles of {} x {}{}.", height, width, count, side, side,
      tiles.size() < count ? fmt::format("; {} of them are mostly nodata and were left out", count - tiles.size())
                           : ""));
  raster.tiled_grid = raster.grid;
  raster.tile_size = side;
  hold_images(raster, std::move(tiles));
  return raster;
}

void shape_rows(Draft& table, const ReadOptions& options) {
  ImageShape shape =
      options.image_height ? ImageShape{options.image_height, options.image_width} : wanted_shape(options);
  if (shape.height == 0 || shape.width == 0)
    refuse("to take the rows as images, give their size with --image-shape HxW");
  const std::size_t columns = table.schema.columns;
  shape.channels = columns / shape.height / shape.width;
  const bool channels_expected =
      shape.channels == 1 || shape.channels == 3 || (options.model && shape.channels == options.model->image_channels);
  if (shape.size() != columns || !channels_expected) {
    refuse("a row has {} values, which is not an image of {} x {}; {}", columns, shape.height, shape.width,
           table.rows == shape.height * shape.width    ? "the images seem to be columns, so add --transpose"
           : columns == shape.height * shape.width + 1 ? "if one column is the class, name it with --labels"
                                                       : "check --image-shape");
  }
  set_shape(table.schema, shape);
}

void fit_images(Draft& images, const ReadOptions& options) {
  const ImageShape own{images.schema.image_height, images.schema.image_width, images.schema.image_channels};
  const ImageShape shape = completed(wanted_shape(options), own);
  if (shape == own) return;
  require_memory(8.0 * images.rows * shape.size(), "holding the images", kMakeSmaller);
  std::vector<Image> fitted;
  std::vector<double> values(own.size());
  for (std::size_t row = 0; row < images.rows; ++row) {
    images.read(row, 1, values.data());
    fitted.push_back(Image(own, values).fitted_to(shape));
  }
  images.notes.push_back(fmt::format("The images were resampled to {} x {}.", shape.height, shape.width));
  hold_images(images, std::move(fitted));
}

}  // namespace lowland::io
