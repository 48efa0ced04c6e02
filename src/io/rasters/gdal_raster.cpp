#include <cpl_string.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <sstream>

#include "core/memory.hpp"
#include "io/arrays/array.hpp"
#include "io/base/encoding.hpp"
#include "io/base/file_list.hpp"
#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/cubes/cube.hpp"
#include "io/gdal/gdal_access.hpp"
#include "io/gdal/local_sources.hpp"
#include "io/rasters/geolocation.hpp"
#include "io/rasters/place.hpp"
#include "io/rasters/raster.hpp"
#include "io/rasters/subdatasets.hpp"

namespace lowland::io {
namespace {

/// An open raster, and the bands of it that hold data.
struct Raster {
  std::string path;
  std::shared_ptr<void> dataset;
  Grid grid;
  std::vector<int> bands;
  std::string name = {};  ///< Under which GDAL opened it.

  GDALRasterBandH band(std::size_t index) const { return GDALGetRasterBand(dataset.get(), bands[index]); }
};

std::string metadata(GDALMajorObjectH object, const std::string& key, const char* domain = nullptr) {
  const char* value = GDALGetMetadataItem(object, key.c_str(), domain);
  return value ? valid_utf8(value) : "";
}

std::string driver_of(GDALDatasetH dataset) { return GDALGetDriverShortName(GDALGetDatasetDriver(dataset)); }

Raster whole_raster(const std::string& path, const std::string& name, Dataset dataset) {
  const Grid grid{static_cast<std::size_t>(GDALGetRasterYSize(dataset.get())),
                  static_cast<std::size_t>(GDALGetRasterXSize(dataset.get()))};
  std::vector<int> bands(GDALGetRasterCount(dataset.get()));
  if (bands.empty()) refuse("the raster has no bands");
  std::iota(bands.begin(), bands.end(), 1);
  return {path, std::move(dataset), grid, std::move(bands), name};
}

Raster open_variable(const std::string& path, const std::string& variable, GdalScope& scope,
                     std::vector<std::string>& notes) {
  std::string name = gdal_name(path);
  require_local_sources(name);
  Dataset dataset = open_dataset(name, scope);
  if (driver_of(dataset.get()) == "Zarr") return {path, std::move(dataset), {}, {}};
  const bool is_container = CSLCount(GDALGetMetadata(dataset.get(), "SUBDATASETS")) > 0;
  if (GDALGetRasterCount(dataset.get()) == 0 || (is_container && !variable.empty())) {
    name = choose_subdataset(dataset.get(), variable, notes);
    dataset = open_dataset(name, scope);
  } else if (subdatasets_of(dataset.get()).size() > 1) {
    notes.emplace_back(
        "The file holds several pages or variables, of which the first was read; --variable picks another.");
  }
  return whole_raster(path, name, std::move(dataset));
}

GDALDataType stored_type(const Raster& raster) {
  GDALDataType type = GDALGetRasterDataType(raster.band(0));
  for (std::size_t i = 1; i < raster.bands.size(); ++i)
    type = GDALDataTypeUnion(type, GDALGetRasterDataType(raster.band(i)));
  if (GDALDataTypeIsComplex(type)) refuse("the raster holds complex numbers; convert it to amplitude or phase first");
  return type;
}

ElementType element_type(const Raster& raster, GDALDataType type) {
  // From GDAL 3.7 signed bytes have a type of their own, and to ask for this item raises a warning.
  constexpr bool kMarksSignedBytes = GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 7, 0);
  const bool is_signed =
      GDALDataTypeIsSigned(type) ||
      (kMarksSignedBytes && metadata(raster.band(0), "PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE");
  return {GDALDataTypeIsFloating(type) ? 'f'
          : is_signed                  ? 'i'
                                       : 'u',
          static_cast<std::size_t>(GDALGetDataTypeSizeBytes(type))};
}

std::size_t block_lines(GDALRasterBandH band) {
  int width = 0, height = 0;
  GDALGetBlockSize(band, &width, &height);
  return height;
}

/// Reads a window of lines and bands into `buffer`, as (band, line, column).
Array read_window(const Raster& raster, std::size_t line, std::size_t lines, std::vector<int> bands,
                  std::vector<char>& buffer) {
  GdalScope scope(raster.path);
  scope.set("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");  // or a file that is cut short reads as grey
  const GDALDataType type = stored_type(raster);
  Array window = Array::dense(element_type(raster, type), {bands.size(), lines, raster.grid.width});
  buffer.resize(window.bytes());
  if (GDALDatasetRasterIOEx(raster.dataset.get(), GF_Read, 0, line, raster.grid.width, lines, buffer.data(),
                            raster.grid.width, lines, type, bands.size(), bands.data(), 0, 0, 0, nullptr) != CE_None ||
      !scope.loss().empty()) {
    refuse("{} is damaged or cut short: {}", raster.path, scope.failure().empty() ? scope.loss() : scope.failure());
  }
  release_blocks(raster.dataset.get());
  return window;
}

RowReader pixel_reader(const Raster& raster) {
  const Array line = Array::dense(element_type(raster, stored_type(raster)), {raster.grid.width, raster.bands.size()});
  return slab_reader({raster.grid.height, raster.grid.width, raster.bands.size()}, 2,
                     slab_lines(block_lines(raster.band(0)), line.bytes()),
                     [raster](std::size_t first, std::size_t count, std::vector<char>& buffer) {
                       return read_window(raster, first, count, raster.bands, buffer).permuted({1, 2, 0});
                     });
}

/// Whether the file has a mask for this band or for all, and not just one that GDAL makes of nodata values or alpha.
bool has_stored_mask(GDALRasterBandH band) {
  return (GDALGetMaskFlags(band) & (GMF_ALL_VALID | GMF_NODATA | GMF_ALPHA)) == 0;
}

Calibration calibration_of(GDALRasterBandH band) {
  int declared = 0;
  const double nodata = GDALGetRasterNoDataValue(band, &declared);
  const bool only_in_all_bands = (GDALGetMaskFlags(band) & GMF_PER_DATASET) && (GDALGetMaskFlags(band) & GMF_NODATA);
  // In GDAL a stored mask overrules the nodata value. That holds here for a value that could be data, as a -9999 which
  // the mask has missed could not.
  const bool overruled = has_stored_mask(band) && (nodata == 0 || GDALGetRasterDataType(band) == GDT_Byte);
  const double scale = GDALGetRasterScale(band, nullptr);
  return {declared && !only_in_all_bands && !overruled ? nodata : kMissing, scale == 0 ? 1 : scale,
          GDALGetRasterOffset(band, nullptr)};
}

/// Reads lines of a mask into `buffer`.
void read_mask(const Raster& raster, GDALRasterBandH mask, std::size_t first, std::size_t count,
               std::vector<char>& buffer) {
  const GdalScope scope(raster.path);
  const std::size_t width = raster.grid.width;
  buffer.resize(count * width);
  if (GDALRasterIO(mask, GF_Read, 0, first, width, count, buffer.data(), width, count, GDT_Byte, 0, 0) != CE_None) {
    refuse("{} has a damaged mask: {}", raster.path, scope.failure());
  }
  GDALFlushRasterCache(mask);
}

/// Makes `masked` bands from `first_band` on NaN where `mask` is zero.
void apply_mask(Draft& draft, const Raster& raster, GDALRasterBandH mask, std::size_t first_band, std::size_t masked) {
  const std::size_t width = raster.grid.width;
  const auto load = [raster, mask, width](std::size_t first, std::size_t count, std::vector<char>& buffer) {
    read_mask(raster, mask, first, count, buffer);
    return Array::dense({}, {count, width});
  };
  // Where each band has a mask of its own, their slabs share the memory of one.
  const std::size_t lines = slab_lines(block_lines(mask), width * (draft.schema.columns / masked));
  draft.read = [read = draft.read, bands = draft.schema.columns, first_band, masked,
                read_valid = slab_reader({raster.grid.height, width}, 2, lines, load)](std::size_t first,
                                                                                       std::size_t count, double* out) {
    std::vector<double> valid(count);
    read(first, count, out);
    read_valid(first, count, valid.data());
    for (std::size_t row = 0; row < count; ++row) {
      if (valid[row] == 0) std::fill_n(out + row * bands + first_band, masked, kMissing);
    }
  };
}

/// Each band says for itself whether it has its own mask or shares the dataset's. Alpha is left to the caller.
void apply_band_masks(Draft& draft, const Raster& raster) {
  const std::size_t bands = raster.bands.size();
  const auto shares = [&](std::size_t band) {
    return (GDALGetMaskFlags(raster.band(band)) & (GMF_PER_DATASET | GMF_ALPHA)) == GMF_PER_DATASET;
  };
  for (std::size_t band = 0, end = 1; band < bands; band = end++) {
    while (shares(band) && end < bands && shares(end)) ++end;
    if (shares(band) || has_stored_mask(raster.band(band)))
      apply_mask(draft, raster, GDALGetMaskBand(raster.band(band)), band, end - band);
  }
}

/// GDAL takes the first axis of a 3-D variable for the bands, which is wrong for (line, column, band).
Draft bands_last_draft(const Raster& raster, const ReadOptions& options) {
  require_memory(8.0 * raster.grid.height * raster.grid.width, "one line of the raster", "leave out --transpose");
  const std::vector<std::size_t> shape{raster.bands.size(), raster.grid.height, raster.grid.width};
  const RowReader read = slab_reader(shape, 2, 1, [raster](std::size_t line, std::size_t, std::vector<char>& buffer) {
    return read_window(raster, 0, raster.grid.height, {raster.bands[line]}, buffer);
  });
  return raster_draft({shape[0], shape[1]}, shape[2],
                      calibrated(read, std::vector(shape[2], calibration_of(raster.band(0))), options.nodata));
}

/// GDAL marks the fourth band of an 8-bit GeoTIFF as alpha by default, even when it is near infrared.
bool is_really_a_mask(GDALRasterBandH band, Grid grid) {
  constexpr int kSide = 32;
  std::vector<float> sample(std::size_t{kSide} * kSide);
  if (GDALRasterIO(band, GF_Read, 0, 0, grid.width, grid.height, sample.data(), kSide, kSide, GDT_Float32, 0, 0) !=
      CE_None)
    return true;
  const float opaque = std::ranges::max(sample);
  return std::ranges::count_if(sample, [&](float value) { return value == 0 || value == opaque; }) > kSide * kSide / 2;
}

void expand_palette(Draft& draft, GDALColorTableH palette, bool with_alpha) {
  std::vector<std::array<double, 4>> colours(GDALGetColorEntryCount(palette));
  for (std::size_t i = 0; i < colours.size(); ++i) {
    GDALColorEntry entry{};
    GDALGetColorEntryAsRGB(palette, i, &entry);
    colours[i] = {1.0 * entry.c1, 1.0 * entry.c2, 1.0 * entry.c3, 1.0 * entry.c4};
    if (entry.c4 == 0 && !with_alpha) colours[i].fill(kMissing);
  }
  draft.schema.columns = with_alpha ? 4 : 3;
  draft.schema.column_names.clear();
  draft.schema.wavelengths.clear();
  draft.schema.band_widths.clear();
  draft.has_alpha = with_alpha;
  draft.white = 255;
  draft.read = [read = draft.read, colours, bands = draft.schema.columns](std::size_t first, std::size_t count,
                                                                          double* out) {
    std::vector<double> indices(count);
    read(first, count, indices.data());
    for (const double index : indices) {
      const bool known = index >= 0 && index < static_cast<double>(colours.size());
      for (std::size_t band = 0; band < bands; ++band) {
        *out++ = known ? colours[static_cast<std::size_t>(index)][band] : band == 3 ? 0 : kMissing;
      }
    }
  };
}

void describe_bands(Draft& draft, const Raster& raster) {
  std::vector<double> wavelengths, widths;
  std::string unit = metadata(raster.band(0), "wavelength_units");
  if (unit.empty()) unit = metadata(raster.dataset.get(), "wavelength#units");
  for (std::size_t i = 0; i < raster.bands.size(); ++i) {
    GDALRasterBandH band = raster.band(i);
    if (const std::string name = valid_utf8(GDALGetDescription(band)); !name.empty())
      draft.schema.column_names.push_back(name);
    if (parse_plain(metadata(band, "bbl")) == 0.0) draft.schema.bad_columns.push_back(i);
    auto wavelength = parse_plain(metadata(band, "wavelength"));
    if (!wavelength) wavelength = parse_plain(metadata(band, "NETCDF_DIM_wavelength"));
    auto width = parse_plain(metadata(band, "fwhm"));
    if (!wavelength) {
      width = parse_plain(metadata(band, "FWHM_UM", "IMAGERY"));
      wavelength = parse_plain(metadata(band, "CENTRAL_WAVELENGTH_UM", "IMAGERY"));
      unit = "um";
    }
    if (wavelength) wavelengths.push_back(*wavelength);
    if (width) widths.push_back(*width);
  }
  if (draft.schema.column_names.size() != raster.bands.size()) draft.schema.column_names.clear();
  set_wavelengths(draft, wavelengths, unit, widths);
}

void describe_classes(Draft& draft, GDALRasterBandH band) {
  CSLConstList names = GDALGetRasterCategoryNames(band);
  for (int value = 0; names && names[value]; ++value) draft.class_names[value] = valid_utf8(names[value]);
  for (CSLConstList item = GDALGetMetadata(band, nullptr); item && *item;
       ++item) {  // as write_class_raster leaves them
    const std::string_view text = *item;
    const std::size_t equals = text.find('=');
    if (!text.starts_with("CLASS_") || equals == std::string_view::npos) continue;
    if (const auto value = parse_integer(text.substr(6, equals - 6)))
      draft.class_names[*value] = valid_utf8(*item + equals + 1);
  }
}

/// The value that a PGM or PPM header gives to white, which may be any up to 65535. GDAL does not pass it on.
std::optional<std::int64_t> netpbm_white(const std::string& path) {
  std::istringstream header(first_bytes(gdal_name(path), 1 << 12));
  std::vector<std::string> words;
  for (std::string line; words.size() < 4 && std::getline(header, line);) {
    std::istringstream uncommented(line.substr(0, line.find('#')));
    for (std::string word; words.size() < 4 && uncommented >> word;) words.push_back(word);
  }
  return words.size() == 4 ? parse_integer(words[3]) : std::nullopt;  // after the type, the width and the height
}

/// The level of white if the raster is a picture: unsigned, with few bands, unscaled and not placed on the ground.
double white_level(const Raster& raster, const Georeference& place, const ReadOptions& options) {
  const GDALDataType type = stored_type(raster);
  if (place.transform || raster.bands.size() > 4 || (type != GDT_Byte && type != GDT_UInt16)) return 0;
  if (GDALGetRasterScale(raster.band(0), nullptr) != 1) return 0;
  if (driver_of(raster.dataset.get()) == "PNM" && !options.as_released()) {
    if (const auto white = netpbm_white(raster.path); white > 0) return static_cast<double>(*white);
  }
  const auto bits = parse_integer(metadata(raster.band(0), "NBITS", "IMAGE_STRUCTURE"));
  return std::exp2(bits.value_or(GDALGetDataTypeSizeBits(type))) - 1;
}

Draft bands_first_draft(Raster raster, const ReadOptions& options, Purpose purpose) {
  const Georeference place = georeference_of(raster.dataset.get());
  const double white = white_level(raster, place, options);
  const bool picture = purpose == Purpose::image && white > 0;
  GDALRasterBandH last = raster.band(raster.bands.size() - 1);
  const bool alpha = raster.bands.size() > 1 && GDALGetRasterColorInterpretation(last) == GCI_AlphaBand;
  const bool alpha_masks = alpha && !picture && is_really_a_mask(last, raster.grid);
  if (alpha_masks) raster.bands.pop_back();

  std::vector<Calibration> calibrations(raster.bands.size());
  for (std::size_t i = 0; i < calibrations.size(); ++i) calibrations[i] = calibration_of(raster.band(i));
  Draft draft =
      raster_draft(raster.grid, raster.bands.size(), calibrated(pixel_reader(raster), calibrations, options.nodata));
  draft.georeference = place;
  draft.white = white;
  draft.has_alpha = alpha && picture;
  describe_bands(draft, raster);
  describe_classes(draft, raster.band(0));
  if (alpha && !picture) {
    draft.notes.emplace_back(alpha_masks
                                 ? "The alpha band was used as a mask."
                                 : "The last band is marked as alpha but varies like data, and was kept as data.");
  }
  if (alpha_masks) apply_mask(draft, raster, last, 0, raster.bands.size());
  apply_band_masks(draft, raster);
  if (purpose == Purpose::scene) {
    draft.georeference.rpc = rpc_of(raster.dataset.get());
    // Beside a transform and a CRS, arrays of coordinates only say the same again.
    if (!place.transform || place.crs.empty())
      draft.georeference.geolocation = geolocation_of(raster.dataset.get(), raster.path, draft.warnings);
  }
  GDALColorTableH palette = GDALGetRasterColorTable(raster.band(0));
  if (palette && raster.bands.size() == 1 && purpose != Purpose::labels) expand_palette(draft, palette, picture);
  return draft;
}

/// The pages of a TIFF file as bands, if each has one band and the size of the first. Smaller ones are previews.
std::optional<Draft> pages_draft(const Raster& first, const ReadOptions& options, GdalScope& scope) {
  std::vector<Draft> pages;
  std::vector<std::string> names;
  for (const std::string& name : subdatasets_of(first.dataset.get())) {
    const Raster page = whole_raster(first.path, name, open_dataset(name, scope));
    if (page.grid.height < first.grid.height && page.grid.width < first.grid.width) continue;
    if (page.grid.height != first.grid.height || page.grid.width != first.grid.width) return std::nullopt;
    pages.push_back(bands_first_draft(page, options, Purpose::scene));
    if (pages.back().schema.columns != 1) return std::nullopt;
    names.push_back("page " + variable_in(name, gdal_name(first.path)));
  }
  if (pages.size() < 2) return std::nullopt;
  pages[0] = bands_first_draft(first, options, Purpose::scene);  // which knows the file's side files too
  return stack_rasters(std::move(pages), names);
}

/// GDAL's raster is kept where it has the axes right, since it knows most about the file's conventions.
Draft variable_draft(Raster raster, Cube cube, const ReadOptions& options, Purpose purpose, GdalScope& scope) {
  const std::vector<std::size_t>& order = cube.axes.order;
  const bool placed = georeference_of(raster.dataset.get()).transform.has_value();
  const bool same_axes = order[0] < order[1] && (order.size() == 2 || order[2] < order[0]) &&
                         raster.grid.height == cube.grid.height && raster.grid.width == cube.grid.width;
  if (cube.schema.columns > 1 && !(same_axes && placed)) cube.notes.insert(cube.notes.begin(), axes_note(cube));
  if (!same_axes || (!placed && cube.georeference.transform)) {
    scope.forget();  // its complaints of the axes
    return calibrated_scene(std::move(cube), options);
  }
  // GDAL turns a netCDF grid without coordinates upside down, which is right only for the files that it wrote so.
  const bool as_stored = !placed && !cube.south_first && driver_of(raster.dataset.get()) == "netCDF" &&
                         metadata(raster.dataset.get(), "NC_GLOBAL#GDAL").empty();
  if (as_stored) {
    scope.set("GDAL_NETCDF_BOTTOMUP", "NO");
    raster.dataset = open_dataset(raster.name, scope);
  }
  Draft draft = bands_first_draft(raster, options, purpose);
  Georeference::Items& geolocation = draft.georeference.geolocation;
  if (as_stored && !geolocation.empty()) geolocation[kLinesAsStored] = "YES";
  if (!placed && geolocation.empty() && (as_stored || driver_of(raster.dataset.get()) != "netCDF"))
    geolocation = cube.georeference.geolocation;
  if (draft.schema.columns == cube.schema.columns && !cube.schema.wavelengths.empty()) {
    draft.schema.wavelengths = cube.schema.wavelengths;
    draft.schema.band_widths = cube.schema.band_widths;
    draft.schema.bad_columns = cube.schema.bad_columns;
  }
  draft.notes.insert(draft.notes.end(), cube.notes.begin(), cube.notes.end());
  return draft;
}

Draft gdal_draft(const Raster& raster, const ReadOptions& options, Purpose purpose, GdalScope& scope,
                 std::vector<std::string>& notes) {
  const std::string driver = driver_of(raster.dataset.get()), file = gdal_name(raster.path);
  if (is_one_of(driver, "netCDF|HDF5Image") && !options.as_released()) {
    const std::string variable =
        raster.name == file ? metadata(raster.band(0), "NETCDF_VARNAME") : variable_in(raster.name, file);
    if (std::optional<Cube> cube = cube_in_file(raster.path, variable, options.transpose))
      return variable_draft(raster, std::move(*cube), options, purpose, scope);
  }
  const bool cube = raster.bands.size() > 1 && is_one_of(driver, "netCDF|HDF5Image|HDF4Image");
  if (options.transpose && !cube)
    refuse("--transpose is for tables and arrays; a {} file says which axis is which", driver);
  if (driver == "GTiff" && purpose == Purpose::scene && options.variable.empty() && !options.as_released()) {
    if (std::optional<Draft> pages = pages_draft(raster, options, scope)) {
      notes = {"Each page of the file was read as a band; --variable picks pages by their numbers."};
      return std::move(*pages);
    }
  }
  Draft draft = options.transpose ? bands_last_draft(raster, options) : bands_first_draft(raster, options, purpose);
  if (cube && !draft.georeference.transform) notes.push_back(axes_note(draft.grid, draft.schema.columns));
  return draft;
}

}  // namespace

Draft open_gdal(const std::string& path, const ReadOptions& options, Purpose purpose) {
  GdalScope scope(path);
  // Listing the folder again for each of its thousands of images would take longer than reading them.
  if (purpose == Purpose::image || is_url(path)) scope.set("GDAL_DISABLE_READDIR_ON_OPEN", "TRUE");
  std::vector<std::string> notes;
  const Raster raster = open_variable(path, options.variable, scope, notes);
  if (driver_of(raster.dataset.get()) == "Zarr") return open_zarr(path, options);
  Draft draft = gdal_draft(raster, options, purpose, scope, notes);
  draft.notes.insert(draft.notes.begin(), notes.begin(), notes.end());
  if (is_url(path)) return draft;
  draft.files = {path};
  if (purpose == Purpose::image) return draft;
  const CPLStringList files(GDALGetFileList(raster.dataset.get()));
  for (int i = 1; i < files.size(); ++i) draft.files.emplace_back(files[i]);
  return draft;
}

std::optional<Draft> open_coarse_jpeg(const std::string& path, const ReadOptions& options, std::size_t most_factor) {
  if (most_factor < 2 || !is_one_of(extension_of(path), "jpg|jpeg")) return std::nullopt;
  GdalScope scope(path);
  scope.set("GDAL_DISABLE_READDIR_ON_OPEN", "TRUE");
  std::vector<std::string> notes;
  Raster raster = open_variable(path, "", scope, notes);
  if (driver_of(raster.dataset.get()) != "JPEG" || GDALGetMaskFlags(raster.band(0)) != GMF_ALL_VALID)
    return std::nullopt;
  for (int level = std::min(GDALGetOverviewCount(raster.band(0)), 3); level > 0; --level) {
    const std::size_t factor = std::size_t{1} << level;
    const Grid grid{(raster.grid.height + factor - 1) / factor, (raster.grid.width + factor - 1) / factor};
    GDALRasterBandH overview = GDALGetOverview(raster.band(0), level - 1);
    GDALDatasetH coarse = overview ? GDALGetBandDataset(overview) : nullptr;
    // GDAL also offers the camera's thumbnail, which may show something else.
    if (factor > most_factor || !coarse || static_cast<std::size_t>(GDALGetRasterXSize(coarse)) != grid.width ||
        static_cast<std::size_t>(GDALGetRasterYSize(coarse)) != grid.height) {
      continue;
    }
    const double white = white_level(raster, {}, options);
    raster.dataset = std::shared_ptr<void>(raster.dataset, coarse);
    raster.grid = grid;
    Draft draft =
        raster_draft(grid, raster.bands.size(),
                     calibrated(pixel_reader(raster), std::vector<Calibration>(raster.bands.size()), options.nodata));
    draft.white = white;
    return draft;
  }
  return std::nullopt;
}

std::string gdal_driver_of(const std::string& path) {
  GdalScope scope;
  scope.set("GDAL_DISABLE_READDIR_ON_OPEN", "TRUE");
  GDALDriverH driver = GDALIdentifyDriverEx(path.c_str(), GDAL_OF_RASTER, file_drivers().data(), nullptr);
  return driver ? GDALGetDriverShortName(driver) : "";
}

bool gdal_recognises(const std::string& path) {
  const std::string driver = gdal_driver_of(path);
  return !driver.empty() && driver != "XYZ";  // which takes any three columns of numbers for a grid
}

}  // namespace lowland::io
