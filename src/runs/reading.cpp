#include "runs/reading.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "core/options.hpp"
#include "io/labels/labels.hpp"
#include "io/tables/control_points.hpp"
#include "lowland/error.hpp"
#include "runs/several_scenes.hpp"

namespace lowland::runs {
namespace {

OptionInfo text_option(std::string name, std::string help, std::vector<std::string> words = {}) {
  return {std::move(name), std::move(help), "", std::move(words)};
}

template <class Number>
bool parse(std::string_view text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

Kind kind_named(const std::string& name) {
  if (name == "scene" || name == "scenes") return Kind::scene;
  if (name == "images") return Kind::images;
  if (name == "table") return Kind::table;
  if (name == "distances") return Kind::distances;
  throw InputError(fmt::format("--as must be scene, scenes, images, table or distances, not \"{}\"", name));
}

io::ReadOptions read_options_of(const Settings& given) {
  const auto has = [&](const std::string& name) {
    return given.contains(declared_option(read_option_table(), name).name);
  };
  const auto text = [&](const std::string& name) { return has(name) ? to_text(given.at(name)) : ""; };
  const auto require = [&](bool sound, const std::string& name, std::string_view rule) {
    if (has(name) && !sound) throw InputError(fmt::format("--{} must be {}, not \"{}\"", name, rule, text(name)));
  };
  io::ReadOptions options{.variable = text("variable"),
                          .transpose = text("transpose") == "yes",
                          .labels = text("labels"),
                          .bands = text("bands"),
                          .columns = text("columns"),
                          .encoding = text("encoding"),
                          .delimiter = text("delimiter"),
                          .decimal = text("decimal"),
                          .header = text("header"),
                          .exclude = text("exclude"),
                          .mask = text("mask"),
                          .label_field = text("label-field"),
                          .keep_zeros = text("keep-zeros") == "yes",
                          .keep_noisy_bands = text("keep-noisy-bands") == "yes",
                          .several_scenes = text("as") == "scenes",
                          .color_by = text("color-by")};
  if (has("as")) options.kind = kind_named(text("as"));
  const std::string shape = text("image-shape");
  const std::size_t cross = shape.find_first_of("xX,");
  require(cross != std::string::npos && parse(shape.substr(0, cross), options.image_height) &&
              parse(shape.substr(cross + 1), options.image_width) && options.image_height > 0 &&
              options.image_width > 0,
          "image-shape", "a height and a width, such as 28x20");
  require(parse(text("tiles"), options.tile_size) && options.tile_size > 0, "tiles", "a number of pixels");
  if (has("nodata")) require(parse(text("nodata"), options.nodata.emplace()), "nodata", "a number");
  return options;
}

}  // namespace

const std::vector<OptionInfo>& read_option_table() {
  static const std::vector<OptionInfo> table = {
      text_option("as", "What the input is, if the guess is wrong. With scenes, several share one map.",
                  {"scene", "images", "table", "distances", "scenes"}),
      text_option("labels",
                  "Classes, for colours and scores: a raster, points or polygons, another file, a column's name or "
                  "number, or \"folders\"."),
      text_option("label-field", "The field of the labels' points or polygons that holds their classes."),
      text_option("color-by", "A table's column of numbers that colours the map."),
      text_option("mask",
                  "Map only the insides of these polygons, the non-zero pixels of this raster, or the rows that a .npy "
                  "file flags."),
      text_option("variable", "The array, sheet or layer to read from a file that holds several."),
      word_option("transpose", {"no", "yes"}, "Rows are stored as columns, or bands come first."),
      text_option("image-shape",
                  "The height and width of an image, such as 28x20. Files are resampled to it, and the rows of a table "
                  "are folded to it."),
      text_option("tiles", "Cut one raster into square images of this many pixels a side."),
      text_option("bands", "The bands to compare, such as 1-100,120 or 400nm-900nm."),
      text_option("columns", "The columns to compare, by name or number."),
      text_option("exclude", "Bands or columns not to compare, such as 1350nm-1450nm or depth,east."),
      word_option("keep-noisy-bands", {"no", "yes"}, "Compare also the bands that seem to hold only noise."),
      word_option("keep-zeros", {"no", "yes"},
                  "Map a scene's border of zeros or a table's rows of zeros, which otherwise count as missing."),
      text_option("nodata", "A value that means \"missing\", such as -9999."),
      text_option("encoding", "A text file's encoding, such as windows-1252."),
      text_option("delimiter", "What separates a table's cells: one character, tab or space."),
      text_option("decimal", "A table's decimal mark.", {"point", "comma"}),
      text_option("header", "Whether a table has a line of column names.", {"yes", "no"}),
  };
  return table;
}

io::Input read_input(const std::vector<std::string>& paths, const Settings& read_options, const Schema* model) {
  io::ReadOptions options = read_options_of(read_options);
  options.model = model;
  return io::read_input(paths, options);
}

io::Input read_positions(const std::vector<std::string>& paths, const Settings& read_options) {
  io::ReadOptions options = read_options_of(read_options);
  options.keep_zeros = options.keep_noisy_bands = true;  // coordinates are no spectra
  for (const std::string& path : paths) io::refuse_slip_in_first_line(path, options);
  return io::read_input(paths, options);
}

io::Input reopen_input(Origin& origin, const Schema& fitted) {
  const auto read = [&] {
    if (!origin.read_options.contains("labels")) origin.read_options.erase("label-field");
    io::ReadOptions options = read_options_of(origin.read_options);
    options.reading_rules = fitted.reading_rules;
    return io::read_input(origin.paths, options);
  };
  try {
    return read();
  } catch (const InputError&) {
    if (origin.read_options.erase("labels") == 0) throw;
  }
  return read();
}

void add_reading_notes(const io::Input& input, Report& report) {
  discount_padding(input, report);
  report.notes.insert(report.notes.begin(), input.notes.begin(), input.notes.end());
  const std::vector<std::string> warnings = input.warnings_so_far();
  report.warnings.insert(report.warnings.begin(), warnings.begin(), warnings.end());
}

Origin origin_of(const std::vector<std::string>& paths, const Settings& read_options, const io::Input& input) {
  Origin origin{input.source->schema().kind, paths, read_options};
  // Later commands may be run from another folder.
  const auto make_absolute = [](std::string& path) {
    if (std::error_code unknown; std::filesystem::exists(path, unknown))
      path = std::filesystem::absolute(path).lexically_normal();
  };
  for (std::string& path : origin.paths) make_absolute(path);
  for (const char* option : {"labels", "mask"}) {
    if (!origin.read_options.contains(option)) continue;
    auto& spec = std::get<std::string>(origin.read_options[option]);
    const std::optional<io::NamedPart> file = io::find_named_part(spec, input);
    if (!file) continue;
    spec = file->path;
    make_absolute(spec);
    if (!file->part.empty()) spec += ":" + file->part;
  }
  return origin;
}

std::string title_of(const std::vector<std::string>& paths) {
  if (paths.empty()) return "rows in memory";
  const std::filesystem::path first = std::filesystem::absolute(paths.front()).lexically_normal();
  const std::string name = (first.has_filename() ? first : first.parent_path()).filename();
  return paths.size() == 1 ? name : fmt::format("{} and {} more", name, paths.size() - 1);
}

std::vector<std::string> column_titles(const Schema& schema) {
  std::vector<std::string> titles = schema.column_names;
  titles.resize(schema.columns);
  for (std::size_t c = 0; c < titles.size(); ++c) {
    if (!schema.wavelengths.empty()) titles[c] = fmt::format("{:.7g} nm", schema.wavelengths[c]);
    if (titles[c].empty())
      titles[c] = fmt::format("{}{}",
                              schema.kind == Kind::scene    ? "band"
                              : schema.kind == Kind::images ? "pixel"
                                                            : "column",
                              c + 1);
  }
  return titles;
}

}  // namespace lowland::runs
