// Sentinel-2 Levels 1C and 2A in the SAFE format (ESA, "Sentinel-2 Products Specification Document"). Reflectance is
// (stored number + offset) / quantification value, with an offset since processing baseline 04.00.
#include <algorithm>

#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/products/delivery.hpp"
#include "io/products/product.hpp"
#include "io/rasters/place.hpp"
#include "io/scenes/sentinel_bands.hpp"

namespace lowland::io {
namespace {

constexpr std::size_t kFirstBandOf20Metres = 4;

std::optional<std::string> safe_file(const std::vector<std::string>& files, const std::string& pattern) {
  std::vector<std::string> found = files;
  std::erase_if(found, [&](const std::string& file) { return !matches(name_of_file(file), pattern); });
  if (found.size() > 1) refuse("it holds {} tiles; fetch the product of one tile", found.size());
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

std::string sentinel_band_file(const std::vector<std::string>& files, const SentinelBand& band, bool surface) {
  for (const std::string_view size : split(band.files, '|')) {
    if (const auto file =
            safe_file(files, fmt::format("*_{}{}{}.jp2", band.name, surface ? "_" : "", surface ? size : "")))
      return *file;
  }
  refuse("its band {}{} is missing from IMG_DATA; fetch it, or name the band files that you have, with --as scene",
         band.name, surface ? " at " + in_words(band.files) : "");
}

std::optional<XmlElement> element_of_band(const std::vector<XmlElement>& elements, const char* key, int id) {
  const auto found =
      std::ranges::find(elements, std::to_string(id), [&](const XmlElement& one) { return one.attribute(key); });
  return found == elements.end() ? std::nullopt : std::optional(*found);
}

/// For images that do not carry their place themselves.
Georeference sentinel_tile_place(const std::vector<std::string>& files) {
  const auto file = safe_file(files, "MTD_TL.xml");
  if (!file) refuse("its images have no place on Earth, and MTD_TL.xml is missing");
  const XmlElement tile(*file);
  const std::string code = tile.text("HORIZONTAL_CS_CODE");
  Georeference place;
  place.transform = {tile.number("ULX"), 20, 0, tile.number("ULY"), 0, -20};
  place.crs = wkt_of_epsg(parse_plain(code.substr(code.find(':') + 1)).value_or(0));
  return place;
}

void add_sentinel_mask(Product& product, const std::vector<std::string>& files, bool surface) {
  if (const auto classes = safe_file(files, "*_SCL_20m.jp2")) {
    // 0 is fill, 1 saturated or defective, 3 cloud shadow, 8 and 9 cloud, and 10 cirrus.
    product.masks.push_back(
        {raster_cube(*classes), "the fill, defects, cloud, cirrus and shadow of SCL",
         [](auto pixel) { return pixel[0] <= 1 || pixel[0] == 3 || (pixel[0] >= 8 && pixel[0] <= 10); }});
  } else if (const auto flags = safe_file(files, "MSK_CLASSI_B00.jp2"); flags && !surface) {
    product.masks.push_back({raster_cube(*flags), "the cloud and cirrus of MSK_CLASSI",
                             [](auto pixel) { return pixel[0] > 0 || (pixel.size() > 1 && pixel[1] > 0); }});
  } else {
    product.warnings.push_back(
        fmt::format("Clouds are kept, since there is no {}.", surface ? "SCL_20m.jp2" : "MSK_CLASSI_B00.jp2"));
  }
}

Product describe_sentinel2(const std::string& path) {
  const XmlElement metadata(path);
  const bool surface = matches(name_of_file(path), "*L2A*");
  const std::string folder = std::filesystem::path(path).parent_path();
  std::vector<std::string> files = delivered_files(folder.empty() ? "." : folder), images = files;
  std::erase_if(images, [](const std::string& file) { return file.find("/IMG_DATA/") == std::string::npos; });
  const double steps = metadata.number(surface ? "*BOA_QUANTIFICATION_VALUE" : "QUANTIFICATION_VALUE");
  const char* offset_name = surface ? "BOA_ADD_OFFSET" : "RADIO_ADD_OFFSET";
  const std::vector<XmlElement> offsets = metadata.all(offset_name), spectra = metadata.all("Spectral_Information");
  const bool has_offsets = !offsets.empty() || metadata.number("PROCESSING_BASELINE") >= 4;
  Product product{surface ? "Sentinel-2 L2A" : "Sentinel-2 L1C",
                  surface ? "surface reflectance" : "reflectance at the top of the atmosphere"};
  for (const SentinelBand& band : kSentinelBands) {
    if (!band.files) continue;
    const auto id = static_cast<int>(&band - kSentinelBands);
    const auto offset = element_of_band(offsets, "band_id", id), spectrum = element_of_band(spectra, "bandId", id);
    const std::optional<double> added = offset ? parse_plain(offset->text()) : std::nullopt;
    if (has_offsets && !added)
      refuse("{} has no {} for {}, which it has since baseline 04.00", name_of_file(path), offset_name, band.name);
    Cube& cube = product.cubes.emplace_back(raster_cube(sentinel_band_file(images, band, surface)));
    if (cube.schema.columns != 1) refuse("its band {} has {} layers", band.name, cube.schema.columns);
    calibrate(cube, {0, 1 / steps, added.value_or(0) / steps});
    cube.schema.column_names = {band.name};
    cube.schema.wavelengths = {parse_plain(spectrum ? spectrum->text("CENTRAL") : "").value_or(band.wavelength)};
    cube.schema.band_widths = {band.width};
  }
  product.leading_cube = kFirstBandOf20Metres;
  product.mixed_resolutions = true;
  Georeference& place = product.cubes[product.leading_cube].georeference;
  if (!place.transform || place.crs.empty()) place = sentinel_tile_place(files);
  add_sentinel_mask(product, files, surface);
  product.files = {path};
  product.notes.push_back(
      fmt::format("The stored numbers were {}divided by {:g}. On the 20 m grid, finer bands are averaged and coarser "
                  "ones repeated.",
                  has_offsets ? fmt::format("shifted by {} and ", offset_name) : "", steps));
  return product;
}

}  // namespace

ProductKind sentinel2_product() {
  return {.name = "a Sentinel-2 product",
          .main_file = "MTD_MSIL{1C,2A}.xml|S2?_{OPER,USER}_MTD_SAFL{1C,2A}_*.xml",
          .from_files = describe_sentinel2,
          .parts = "{IMG_DATA,R10m,R20m}/*_B0#*.jp2"};
}

}  // namespace lowland::io
