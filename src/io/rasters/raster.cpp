#include "io/rasters/raster.hpp"

#include <algorithm>
#include <cmath>

#include "core/memory.hpp"
#include "io/arrays/array_file.hpp"
#include "io/arrays/array_rows.hpp"
#include "io/base/file_list.hpp"
#include "io/base/words.hpp"
#include "io/products/products.hpp"

namespace lowland::io {
namespace {

template <class T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

void require_same_grid(const Draft& a, const std::string& a_name, const Draft& b, const std::string& b_name) {
  if (a.grid.height != b.grid.height || a.grid.width != b.grid.width) {
    refuse("{} is {} x {} pixels but {} is {} x {}; resample the bands to one grid (gdalwarp), or use --as images",
           a_name, a.grid.height, a.grid.width, b_name, b.grid.height, b.grid.width);
  }
  const auto &first = a.georeference.transform, &second = b.georeference.transform;
  if (first && second && !same_place(*first, *second, a.grid)) {
    refuse("{} and {} do not cover the same ground; resample them to one grid (gdalwarp)", a_name, b_name);
  }
}

RowReader side_by_side(std::vector<Draft> layers, std::size_t columns) {
  return [layers = std::move(layers), columns](std::size_t first, std::size_t count, double* out) {
    std::vector<double> block;
    for (const Draft& layer : layers) {
      const std::size_t bands = layer.schema.columns;
      block.resize(count * bands);
      layer.read(first, count, block.data());
      for (std::size_t row = 0; row < count; ++row) std::copy_n(&block[row * bands], bands, out + row * columns);
      out += bands;
    }
  };
}

}  // namespace

Draft raster_draft(Grid grid, std::size_t bands, RowReader read) {
  constexpr std::size_t kMostPixels = std::size_t{1} << 36;
  if (grid.width == 0 || grid.height > kMostPixels / grid.width) {
    refuse("a size of {} x {} pixels cannot be right; cut a window out of it (gdal_translate)", grid.height,
           grid.width);
  }
  Draft raster;
  raster.schema.kind = Kind::scene;
  raster.schema.columns = bands;
  raster.rows = grid.height * grid.width;
  raster.grid = grid;
  raster.read = std::move(read);
  return raster;
}

std::size_t slab_lines(std::size_t block_lines, std::size_t line_bytes) {
  require_memory(static_cast<double>(line_bytes), "one line of the raster", "check the sizes in its header");
  const std::size_t block = std::max<std::size_t>(block_lines, 1);
  const std::size_t blocks = std::max<std::size_t>(1, (1 << 21) / line_bytes / block);
  return std::clamp<std::size_t>((1 << 28) / line_bytes, 1, blocks * block);
}

std::string axes_note(Grid grid, std::size_t bands) {
  return fmt::format(
      "The variable was read as {} lines, {} columns and {} bands; --transpose switches between bands first and bands "
      "last.",
      grid.height, grid.width, bands);
}

static Draft open_plain_raster(const std::string& path, const ReadOptions& options, Purpose purpose) {
  const Format format = format_of(path);
  if (format == Format::envi) return open_envi(path, options, purpose);
  if (format == Format::geosoft) return open_geosoft(path, options);
  if (is_zarr_store(path)) return open_zarr(path, options);
  if (format != Format::array) return open_gdal(path, options, purpose);
  std::vector<std::string> notes;
  Draft raster = array_as_scene(open_input_array(path, options, notes), options);
  append(raster.notes, notes);
  raster.files = {path};
  return raster;
}

Draft open_raster(const std::string& path, const ReadOptions& options, Purpose purpose) {
  return about(path, [&] {
    std::vector<std::string> warnings;
    if (purpose == Purpose::scene && reads_products(options)) {
      if (std::optional<Draft> product = open_product(path, options, warnings)) return std::move(*product);
    }
    Draft raster = open_plain_raster(path, options, purpose);
    append(raster.warnings, warnings);
    return raster;
  });
}

Draft stack_rasters(std::vector<Draft> layers, const std::vector<std::string>& names) {
  Draft stack = raster_draft(layers[0].grid, 0, {});
  stack.georeference = layers[0].georeference;
  Schema& schema = stack.schema;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const Draft& layer = layers[i];
    require_same_grid(layers[0], names[0], layer, names[i]);
    for (const std::size_t band : layer.schema.bad_columns) schema.bad_columns.push_back(schema.columns + band);
    for (std::size_t band = 1; band <= layer.schema.columns; ++band) {
      schema.column_names.push_back(layer.schema.columns == 1 ? names[i] : fmt::format("{} band {}", names[i], band));
    }
    schema.columns += layer.schema.columns;
    append(schema.wavelengths, layer.schema.wavelengths);
    append(schema.band_widths, layer.schema.band_widths);
    append(stack.files, layer.files);
    append(stack.notes, layer.notes);
    append(stack.warnings, layer.warnings);
  }
  if (schema.wavelengths.size() != schema.columns) schema.wavelengths.clear();
  if (schema.band_widths.size() != schema.columns) schema.band_widths.clear();
  stack.notes.push_back(fmt::format("The bands were stacked in this order: {}.", list_of(differing_parts(names))));
  stack.read = side_by_side(std::move(layers), schema.columns);
  return stack;
}

void set_wavelengths(Draft& raster, std::vector<double> values, std::string_view unit, std::vector<double> widths) {
  if (values.empty()) return;
  if (values.size() != raster.schema.columns ||
      !std::ranges::all_of(values, [](double v) { return v > 0 && v < 1e15; })) {
    raster.warnings.emplace_back("The wavelengths in the header are not one positive number a band, and were ignored.");
    return;
  }
  const std::string name = fold(unit);
  const auto is = [&](std::string_view stem, std::string_view symbols) {
    return name.starts_with(stem) || is_one_of(name, symbols);
  };
  double factor = is("nano", "nm") ? 1 : is("micro", "um|\u03bcm") ? 1e3 : is("milli", "mm") ? 1e6 : 0;
  if (is("angstrom", "")) factor = 0.1;
  if (name.empty() || name == "unknown") {
    factor = std::ranges::max(values) < 100 ? 1e3 : 1;
    raster.notes.push_back(fmt::format("The wavelengths have no unit; by their size they were taken as {}.",
                                       factor == 1 ? "nanometres" : "micrometres"));
  }
  const bool wavenumbers = is("wavenumber", "cm-1");
  if (factor == 0 && !wavenumbers) return;
  for (double& value : values) value = std::round((wavenumbers ? 1e7 / value : value * factor) * 1e6) / 1e6;
  const bool has_widths = !wavenumbers && widths.size() == values.size() &&
                          std::ranges::all_of(widths, [](double width) { return width > 0 && width < 1e15; });
  for (double& width : widths) width = std::round(width * factor * 1e6) / 1e6;
  raster.schema.band_widths = has_widths ? std::move(widths) : std::vector<double>();
  raster.schema.wavelengths = std::move(values);
}

bool same_place(const std::array<double, 6>& a, const std::array<double, 6>& b, Grid grid) {
  const double pixel = std::min(std::hypot(a[1], a[4]), std::hypot(a[2], a[5]));
  const auto drift = [&](int at) {
    return std::abs(a[at] - b[at]) + std::abs(a[at + 1] - b[at + 1]) * grid.width +
           std::abs(a[at + 2] - b[at + 2]) * grid.height;
  };
  return std::max(drift(0), drift(3)) <= 0.1 * pixel;
}

}  // namespace lowland::io
