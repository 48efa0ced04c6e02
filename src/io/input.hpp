#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/georeference.hpp"
#include "lowland/data.hpp"

namespace lowland::io {

/// What the user says about their files. An empty or zero field leaves the matter to the reader.
struct ReadOptions {
  std::optional<Kind> kind = {};  ///< --as
  std::string variable = {};      ///< --variable: an array in a container, or a sheet in a workbook.
  bool transpose = false;         ///< --transpose: rows are stored as columns, or bands come first in a cube.
  std::size_t image_height = 0;   ///< --image-shape HxW
  std::size_t image_width = 0;
  std::size_t tile_size = 0;  ///< --tiles
  /// --labels: a file (FILE:NAME picks an array or column in it), a column's name or number (-1 is the last), or
  /// "folders".
  std::string labels = {};
  std::string bands = {};             ///< --bands: "1-100,120" or "400nm-900nm".
  std::string columns = {};           ///< --columns: names, numbers or ranges of numbers.
  std::optional<double> nodata = {};  ///< --nodata: a stored value that means "missing".
  std::string encoding = {};          ///< --encoding: any name that iconv knows.
  std::string delimiter = {};         ///< --delimiter: one character, "tab" or "space".
  std::string decimal = {};           ///< --decimal: "point" or "comma".
  std::string header = {};            ///< --header: "yes" or "no".
  const Schema* model = nullptr;      ///< The schema that the rows must follow, when they are for a fitted model.
  std::string exclude = {};           ///< --exclude: bands or columns, written as for --bands.
  std::string mask = {};              ///< --mask: a raster or a file of polygons, or FILE:NAME.
  std::string label_field = {};       ///< --label-field
  bool keep_zeros = false;            ///< --keep-zeros
  bool keep_noisy_bands = false;      ///< --keep-noisy-bands
  bool several_scenes = false;        ///< --as scenes, with `kind` a scene.
  /// Those of the run whose input is being opened again. A `model` brings its own.
  std::size_t reading_rules = Schema().reading_rules;
  std::string color_by = {};  ///< --color-by: a column of numbers.

  /// Whether files must become the rows that release 0.1 made of them.
  bool as_released() const { return (model ? model->reading_rules : reading_rules) < 2; }
};

/// One of several scenes that lie below one another on an input's grid, each at its left edge.
struct Scene {
  std::string name;
  Grid grid;
  Georeference georeference;
  std::size_t first_line = 0;
};

struct TextColumn {
  std::string name;
  std::vector<std::string> values;
};

struct NumberColumn {
  std::string name;
  std::vector<float> values;
};

/// Where the rows of a table were sampled. Each list is empty or has a value for each row, NaN where it is not known.
struct Sites {
  std::vector<double> x, y;  ///< To the east and to the north.
  std::string x_name, y_name;
  std::string crs;  ///< Empty if the file does not say.
  bool in_degrees = false;
  std::vector<float> top, bottom;  ///< Depths. Samples at a point have no `bottom`.
  std::string depth_name;
  Labels holes;  ///< The hole or well of each row, in the order of the file; empty if no column names it.
};

/// The values that stand for classes in a raster which also names them, by name.
using LabelNumbers = std::map<std::string, std::int64_t>;

class GdalWarnings;

/// The rows in the user's files, with everything that travels beside them.
struct Input {
  std::shared_ptr<RowSource> source;
  Labels labels;
  std::vector<std::string> row_names;  ///< Empty, or one per row.
  std::vector<TextColumn> carried;     ///< Columns that are written out again but not compared.
  Georeference georeference;
  Grid tiled_grid;                           ///< For tiles, the size of the raster that they were cut from.
  std::size_t tile_size = 0;                 ///< And their side in its pixels.
  std::vector<std::filesystem::path> files;  ///< Everything that was read.
  std::vector<std::string> notes;            ///< What was assumed or repaired.
  std::vector<std::string> warnings;         ///< What the user should act on, as known on opening.
  std::shared_ptr<GdalWarnings> gdal_warnings;
  std::vector<Scene> scenes;  ///< Empty without --as scenes. With it, the whole has no `georeference`.
  bool resampled = false;     ///< The bands were made from those of another instrument.
  LabelNumbers label_numbers;
  Sites sites;
  NumberColumn coloring;  ///< Empty, or the column of a table whose values colour the map.

  /// `warnings`, and those that reading rows has raised since. Ask after the rows have been read.
  std::vector<std::string> warnings_so_far() const;
};

/// Reads files, folders or URLs by the rules in docs/reference/formats.md. Throws InputError for what it cannot
/// read for sure.
Input read_input(const std::vector<std::string>& paths, const ReadOptions& options);

/// Labels for the rows of `input` from a file (or FILE:NAME), a carried column or "folders". `field` is as
/// --label-field.
Labels read_labels(const std::string& spec, const Input& input, const std::string& field = {});

}  // namespace lowland::io
