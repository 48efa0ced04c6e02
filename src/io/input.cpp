#include "io/input.hpp"

#include <algorithm>
#include <set>

#include "io/arrays/array_file.hpp"
#include "io/arrays/array_rows.hpp"
#include "io/base/columns.hpp"
#include "io/base/file_list.hpp"
#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/gdal/gdal_warnings.hpp"
#include "io/images/images.hpp"
#include "io/labels/labels.hpp"
#include "io/rasters/raster.hpp"
#include "io/scenes/band_resampling.hpp"
#include "io/scenes/ground.hpp"
#include "io/scenes/mask.hpp"
#include "io/scenes/sentinel_bands.hpp"
#include "io/scenes/several.hpp"
#include "io/scenes/unstated.hpp"
#include "io/tables/distances.hpp"
#include "io/tables/formats/formats.hpp"
#include "io/tables/table.hpp"

namespace lowland::io {
namespace {

class DraftSource : public RowSource {
 public:
  explicit DraftSource(const Draft& draft)
      : RowSource(draft.schema, draft.rows, draft.grid), read_(draft.read), log_(draft.gdal_warnings) {}

  void read(std::size_t first, std::size_t count, double* out) const override {
    if (first > rows() || count > rows() - first) throw Error("rows were asked for beyond the end of the input");
    const GdalWarnings::Listener listener(*log_);
    if (count > 0) read_(first, count, out);
  }

 private:
  RowReader read_;
  std::shared_ptr<GdalWarnings> log_;
};

/// What the user, their other options or the model say the input is.
std::optional<Kind> asked_kind(const ReadOptions& options) {
  const bool images = options.tile_size > 0 || options.image_height > 0;
  if (images && options.kind && options.kind != Kind::images)
    refuse("--tiles and --image-shape make images, which --as contradicts");
  if (options.kind) return options.kind;
  if (images) return Kind::images;
  return options.model ? std::optional(options.model->kind) : std::nullopt;
}

/// Takes the column that --labels names out of an array. --columns counts it, as the user does.
void take_label_column(Draft& table, const ReadOptions& options) {
  const auto column =
      parse_integer(options.labels) ? find_column({}, table.schema.columns, options.labels) : std::nullopt;
  if (!column) return;
  if (table.schema.columns == 1) refuse("the only column cannot be the labels");
  std::vector<double> values(table.rows), row(table.schema.columns);
  for (std::size_t i = 0; i < table.rows; ++i) {
    table.read(i, 1, row.data());
    values[i] = row[*column];
  }
  table.labels = labels_from_numbers(values);
  drop_columns(table, {*column});
}

/// Pixels become records. One band, such as a 2-D variable in an HDF file, is a table already.
void flatten_to_table(Draft& raster) {
  if (raster.schema.columns == 1) {
    raster.read = [read = raster.read, width = raster.grid.width](std::size_t first, std::size_t count, double* out) {
      read(first * width, count * width, out);
    };
    raster.rows = raster.grid.height;
    raster.schema = {};
    raster.schema.columns = raster.grid.width;
  }
  raster.schema.kind = Kind::table;
  raster.grid = {};
}

/// With --tiles the raster is cut up; otherwise it stays a scene.
Draft finish_raster(Draft raster, const ReadOptions& options) {
  if (options.tile_size > 0) return cut_tiles(std::move(raster), options);
  if (options.kind == Kind::table) flatten_to_table(raster);
  skip_unselected(raster.schema, options);
  return raster;
}

Draft finish_rows(Draft table, const ReadOptions& options) {
  if (asked_kind(options) != Kind::images) return table;
  if (!table.schema.skipped_columns.empty()) refuse("--bands and --columns cannot pick among the pixels of an image");
  shape_rows(table, options);
  fit_images(table, options);
  return table;
}

/// A text table with nothing but numbers can also be one band of a scene.
Draft sheet_as_grid(const Sheet& sheet, ReadOptions options) {
  options.model = nullptr;
  options.labels = options.columns = options.exclude = options.color_by = "";
  const Draft table = read_table(sheet, options);
  DoubleMatrix values(table.rows * table.schema.columns, 1);
  table.read(0, table.rows, values.data());
  Draft raster = raster_draft({table.rows, table.schema.columns}, 1, {});
  hold_values(raster, std::move(values));
  raster.warnings = table.warnings;
  return raster;
}

Draft from_sheet(const Sheet& sheet, const ReadOptions& options) {
  if (asked_kind(options) == Kind::distances) return distances_from_sheet(sheet, options);
  if (options.kind == Kind::scene || options.tile_size > 0)
    return finish_raster(sheet_as_grid(sheet, options), options);
  Draft table = read_table(sheet, options);
  ReadOptions only_bands;
  only_bands.bands = options.bands;
  skip_unselected(table.schema, only_bands);
  return finish_rows(std::move(table), options);
}

Draft from_array(const Array& array, const ReadOptions& options) {
  const std::optional<Kind> kind = asked_kind(options);
  const std::size_t axes = array.shape.size();
  if (kind == Kind::distances) return distances_from_rows(array_as_table(array, options), options);
  const bool one_band_model =
      kind == Kind::scene && options.model && options.model->columns == 1 && axes == 2 && array.shape[1] > 1;
  if (options.tile_size > 0 || options.kind == Kind::scene || one_band_model ||
      (axes == 3 && kind != Kind::images && options.kind != Kind::table)) {
    return finish_raster(array_as_scene(array, options), options);
  }
  if (axes > 3 || (axes == 3 && kind == Kind::images)) {
    if (!options.bands.empty() || !options.columns.empty())
      refuse("--bands and --columns cannot pick among the pixels of an image");
    Draft images = array_as_images(array, options);
    fit_images(images, options);
    return images;
  }
  Draft table = array_as_table(array, options);
  skip_unselected(table.schema, options);
  take_label_column(table, options);
  return finish_rows(std::move(table), options);
}

/// Whether a lone array that is given to a model of images is one image, rather than rows or a stack of them.
bool is_one_image(const Array& array, const ReadOptions& options) {
  const Schema* model = options.model;
  if (!model || model->kind != Kind::images || options.tile_size > 0 || options.image_height > 0) return false;
  const std::vector<std::size_t>& shape = array.shape;
  if (shape.size() == 3) return model->image_channels > 1 && shape[2] == model->image_channels;
  if (shape.size() != 2) return false;
  const auto is_row = [&](std::size_t size) { return size == model->columns || size == model->columns + 1; };
  return !is_row(shape[0]) && !is_row(shape[1]) && !options.transpose;
}

/// "--variable red,green,nir" stacks several variables of one container.
Draft open_scene(std::vector<ListedFile> files, ReadOptions options) {
  if (!options.as_released()) place_band_8a(files);
  std::vector<Draft> layers;
  std::vector<std::string> names;
  const std::string variables = options.variable;
  for (const ListedFile& file : files) {
    for (const std::string_view variable : split(variables, ',')) {
      options.variable = variable;
      layers.push_back(open_raster(file.path, options, Purpose::scene));
      names.push_back(variable == variables ? file.name
                      : files.size() == 1   ? options.variable
                                            : file.name + ":" + options.variable);
    }
  }
  move_to_finest_grid(layers, names);
  if (layers.size() == 1) return std::move(layers[0]);
  Draft stack = stack_rasters(std::move(layers), names);
  if (!options.as_released() && add_sentinel_wavelengths(files, stack.schema))
    stack.notes.emplace_back("By their names the files are bands of Sentinel-2, and were given its wavelengths.");
  return stack;
}

Draft from_rasters(const std::vector<ListedFile>& files, const ReadOptions& options) {
  const bool one_scene = files.size() == 1 || (!options.as_released() && are_sentinel_bands(files));
  const Kind kind = asked_kind(options).value_or(one_scene ? Kind::scene : Kind::images);
  if (kind == Kind::distances) refuse("distances come in one text file, workbook, .npy or .mat file");
  if (kind == Kind::images && options.tile_size == 0) return read_images(files, options);
  Draft scene = open_scene(files, options);
  if (scene.holds_classes && !asked_kind(options)) {
    refuse(
        "it is an ENVI classification, whose numbers name classes; give it to --labels beside a scene, or add --as "
        "scene to map the numbers");
  }
  return finish_raster(std::move(scene), options);
}

Draft from_one_file(const ListedFile& file, const ReadOptions& options) {
  if (file.is_product) return from_rasters({file}, options);
  const Format format = format_of(file.path);
  if (is_one_of(extension_of(file.path), "sgy|segy") && !is_url(file.path)) {
    if (options.kind.value_or(Kind::table) != Kind::table) refuse("seismic traces can be read only as a table");
    Draft traces = read_segy(file.path);
    skip_unselected(traces.schema, options);
    traces.files = {file.path};
    return traces;
  }
  if (format == Format::envi && options.kind != Kind::scene && options.tile_size == 0) {
    if (std::optional<Draft> library = open_envi_library(file.path, options)) {
      if (asked_kind(options) == Kind::distances) refuse("it is an ENVI spectral library, and holds no distances");
      skip_unselected(library->schema, options);
      return finish_rows(std::move(*library), options);
    }
  }
  Draft draft;
  if (format == Format::text || format == Format::workbook) {
    const bool whole = asked_kind(options) == Kind::distances;
    draft = from_sheet((whole ? read_sheet : read_sheet_in_parts)(file.path, options), options);
  } else if (format == Format::array && options.variable.find(',') == std::string::npos) {
    std::vector<std::string> notes;
    const Array array = open_input_array(file.path, options, notes);
    if (is_one_image(array, options)) return read_images({file}, options);
    draft = from_array(array, options);
    draft.notes.insert(draft.notes.begin(), notes.begin(), notes.end());
  } else {
    return from_rasters({file}, options);
  }
  draft.files = {file.path};
  return draft;
}

void add_labels(Draft& draft, const ReadOptions& options) {
  if (!draft.labels.classes.empty()) return;
  if (!options.labels.empty()) {
    draft.labels = load_labels(options.labels, draft, options, draft);
    if (draft.labels.names.empty()) draft.warnings.emplace_back("No row has a label.");
  } else if (draft.schema.kind == Kind::images && draft.files.size() > 1) {
    draft.labels = labels_from_folders(draft.row_names);
    if (!draft.labels.classes.empty()) draft.notes.emplace_back("The names of the sub-folders were taken as labels.");
  }
}

void drop_repeats(std::vector<std::string>& lines) {
  std::set<std::string> seen;
  std::erase_if(lines, [&](const std::string& line) { return !seen.insert(line).second; });
}

/// One scene, table or collection, as its files have it.
Draft open_paths(const std::vector<std::string>& paths, const ReadOptions& options) {
  // A model of scenes can place a table of spectra.
  const bool may_be_table = !options.as_released() && options.kind.value_or(Kind::table) == Kind::table &&
                            options.tile_size == 0 && asked_kind(options) != Kind::distances;
  std::vector<std::filesystem::path> files;
  if (const std::optional<Sheet> sheet = may_be_table ? read_stated_table(paths, options, files) : std::nullopt) {
    Draft table =
        about(files.size() == 1 ? files[0].string() : "the wells", [&] { return from_sheet(*sheet, options); });
    table.files = files;
    return table;
  }
  const FileList list = list_files(paths, asked_kind(options) == Kind::scene || options.tile_size > 0, options);
  const ListedFile& first = list.files[0];
  Draft draft = list.files.size() == 1 ? about(first.path, [&] { return from_one_file(first, options); })
                                       : from_rasters(list.files, options);
  draft.files.insert(draft.files.end(), list.containers.begin(), list.containers.end());
  draft.notes.insert(draft.notes.end(), list.notes.begin(), list.notes.end());
  return draft;
}

Input read_files(const std::vector<std::string>& paths, const ReadOptions& options) {
  const auto log = std::make_shared<GdalWarnings>();
  const GdalWarnings::Listener listener(*log);
  if (!options.label_field.empty() && options.labels.empty()) refuse("--label-field needs --labels");
  const auto open_one = [](const std::string& path, const ReadOptions& own) { return open_paths({path}, own); };
  Draft draft = options.several_scenes ? open_several_scenes(paths, options, open_one) : open_paths(paths, options);
  if (!options.exclude.empty() && (draft.schema.kind == Kind::images || draft.schema.kind == Kind::distances))
    refuse("--exclude is for the bands of a scene and the columns of a table");
  if (!options.color_by.empty() && draft.coloring.values.empty())
    refuse("--color-by is for a column of a table, and this input has no named columns");
  if (!options.several_scenes) {
    if (find_unstated_faults(draft, options).has_border) blank_zero_pixels(draft);
    const auto follow = [&] { follow_model(draft, *options.model); };
    if (options.model) paths.size() == 1 ? about(paths[0], follow) : follow();
  }
  if (!options.mask.empty()) keep_within_mask(draft, options.mask);
  draft.schema.reading_rules = options.reading_rules;
  draft.schema.nodata = options.nodata;
  draft.schema.keeps_zeros |= options.keep_zeros;
  draft.gdal_warnings = log;
  draft.source = std::make_shared<DraftSource>(draft);
  add_labels(draft, options);
  drop_repeats(draft.notes);
  draft.warnings = draft.warnings_so_far();
  return std::move(static_cast<Input&>(draft));
}

}  // namespace

std::vector<std::string> Input::warnings_so_far() const {
  std::vector<std::string> all = warnings;
  if (gdal_warnings) std::ranges::move(gdal_warnings->lines(), std::back_inserter(all));
  drop_repeats(all);
  return all;
}

Input read_input(const std::vector<std::string>& paths, const ReadOptions& options) {
  if (paths.empty()) refuse("no input was given");
  try {
    ReadOptions as_fitted = options;
    if (options.model && !options.nodata) as_fitted.nodata = options.model->nodata;
    if (options.model) as_fitted.keep_zeros |= options.model->keeps_zeros;
    return read_files(paths, as_fitted);
  } catch (const std::filesystem::filesystem_error& error) {
    refuse("{} cannot be read: {}", error.path1().empty() ? paths[0] : error.path1().string(), error.code().message());
  }
}

}  // namespace lowland::io
