#include "io/labels/labels.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/memory.hpp"
#include "io/arrays/array_file.hpp"
#include "io/arrays/array_rows.hpp"
#include "io/base/file_list.hpp"
#include "io/base/words.hpp"
#include "io/rasters/raster.hpp"
#include "io/scenes/shapes.hpp"

namespace lowland::io {
namespace {

/// One number a pixel: the band's value, or a colour as 0xRRGGBB.
std::vector<double> pixel_classes(Draft& raster) {
  const std::size_t bands = raster.schema.columns;
  if (bands != 1 && bands != 3)
    refuse("a label raster has one band or is a colour picture, but this has {} bands", bands);
  require_memory(8.0 * raster.rows * bands, "the label raster", "cut a window out of it and of the scene");
  std::vector<double> values(raster.rows * bands);
  raster.read(0, raster.rows, values.data());
  if (bands == 1) return values;
  for (std::size_t pixel = 0; pixel < raster.rows; ++pixel) {
    const double colour = (values[3 * pixel] * 256 + values[3 * pixel + 1]) * 256 + values[3 * pixel + 2];
    values[pixel] = colour;
    if (std::isnan(colour) || std::abs(colour) > 0x1p48) continue;
    const auto code = static_cast<std::int64_t>(colour);
    if (!raster.class_names.contains(code)) raster.class_names[code] = fmt::format("#{:06x}", code);
  }
  values.resize(raster.rows);
  return values;
}

/// The most common class in each tile.
std::vector<double> tile_classes(const std::vector<double>& pixels, const Input& input) {
  const std::size_t side = input.tile_size, width = input.tiled_grid.width;
  std::vector<double> classes(input.source->rows(), kMissing);
  for (std::size_t tile = 0; tile < classes.size(); ++tile) {
    const std::size_t corner =
        std::stoul(input.carried[0].values[tile]) * width + std::stoul(input.carried[1].values[tile]);
    std::map<double, std::size_t> counts;
    for (std::size_t i = 0; i < side * side; ++i) {
      if (const double value = pixels[corner + i / side * width + i % side]; !std::isnan(value)) ++counts[value];
    }
    if (!counts.empty())
      classes[tile] = std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
  }
  return classes;
}

/// What labels on the ground are laid over: the scene, or the raster that tiles were cut from.
Ground labelled_ground(const Input& input) {
  return {input, input.tile_size > 0 ? input.tiled_grid : input.source->grid()};
}

Labels labels_from_pixels(const std::vector<double>& pixels, const std::map<std::int64_t, std::string>& names,
                          const Input& input) {
  return labels_from_numbers(input.tile_size > 0 ? tile_classes(pixels, input) : pixels, names);
}

/// `open` gives the raster for one scene.
Labels labels_from_raster(const std::function<Draft(const Scene&)>& open, const Input& input, Input& log) {
  const Ground ground = labelled_ground(input);
  require_memory(16.0 * ground.grid.height * ground.grid.width, "the labels", "cut a window out of the scene");
  std::vector<double> values(ground.grid.height * ground.grid.width, kMissing);
  std::map<std::int64_t, std::string> names;
  bool overlaps = false;
  for (const Scene& scene : ground.scenes) {
    Draft raster = open(scene);
    const Grid own = raster.grid, grid = scene.grid;
    if (grid.width == 0) {
      refuse("it is a grid of {} x {} labels, but the input needs a list of {}", own.height, own.width,
             input.source->rows());
    }
    const std::shared_ptr<const bool> moved_onto = move_to_grid(raster, scene);
    const std::vector<double> classes = pixel_classes(raster);
    for (std::size_t line = 0; line < grid.height; ++line) {
      std::replace_copy(classes.begin() + line * grid.width, classes.begin() + (line + 1) * grid.width,
                        &values[(scene.first_line + line) * ground.grid.width], kBackground, kMissing);
    }
    for (const auto& [number, name] : raster.class_names) {
      if (raster.schema.columns == 1) log.label_numbers.emplace(name, number);
    }
    names.merge(raster.class_names);
    overlaps |= !moved_onto || *moved_onto;
    if (!moved_onto) continue;
    log.warnings.push_back(
        fmt::format("The labels ({} x {} pixels) are on another grid than the scene ({} x {}); each pixel took the "
                    "label under its centre.",
                    own.height, own.width, grid.height, grid.width));
  }
  if (!overlaps) refuse("the labels lie elsewhere than the {}; check where they lie, and their CRS", ground.noun());
  return labels_from_pixels(values, names, input);
}

Labels labels_from_shapes(const Shapes& shapes, const Input& input, Input& log) {
  const Ground ground = labelled_ground(input);
  if (ground.grid.width == 0) refuse("points and polygons label a scene, and this input is not read as one");
  require_memory(16.0 * ground.grid.height * ground.grid.width, "the labels", "cut a window out of the scene");
  const Labels own = labels_from_text(shapes.classes);
  const auto class_of = [&](double shape) { return own.classes[static_cast<std::size_t>(shape)]; };
  std::vector<double> values(ground.grid.height * ground.grid.width, kMissing);
  std::vector<bool> used(own.classes.size());
  std::size_t disputed = 0;
  for (const Scene& scene : ground.scenes) {
    PlacedShapes placed(shapes, scene, log);
    placed.drop_if([&](std::size_t shape) { return own.classes[shape] == Labels::unlabelled; });
    ground.for_each_line(scene, placed.numbers(), [&](std::size_t first, std::span<const double> last_shapes) {
      for (std::size_t i = 0; i < last_shapes.size(); ++i) {
        if (std::isnan(last_shapes[i])) continue;
        values[first + i] = class_of(last_shapes[i]);
        used[static_cast<std::size_t>(last_shapes[i])] = true;
      }
    });
    ground.for_each_line(scene, placed.numbers(true), [&](std::size_t first, std::span<const double> first_shapes) {
      for (std::size_t i = 0; i < first_shapes.size(); ++i) {
        if (std::isnan(first_shapes[i])) continue;
        disputed += values[first + i] != class_of(first_shapes[i]);
        used[static_cast<std::size_t>(first_shapes[i])] = true;
      }
    });
  }
  const auto count = std::ranges::count(used, true);
  if (own.names.empty()) refuse("the field is empty in every feature; name another with --label-field");
  if (count == 0) {
    refuse("none of its {} features holds a pixel of the {}; check where they lie, and their CRS", used.size(),
           ground.noun());
  }
  log.notes.push_back(fmt::format("{} of the {} features label pixels of the {}, {} in all.", count, used.size(),
                                  ground.noun(),
                                  std::ranges::count_if(values, [](double v) { return !std::isnan(v); })));
  if (disputed > 0) {
    log.warnings.push_back(fmt::format(
        "Features of different classes overlap in {} of the pixels, which took the class of the last in the file.",
        disputed));
  }
  std::map<std::int64_t, std::string> names;
  for (const std::string& name : own.names) names.emplace(names.size(), name);
  return labels_from_pixels(values, names, input);
}

Labels labels_from_array(const Array& array, const Input& input, Input& log) {
  const std::size_t rows = input.source->rows(), count = array.bytes() / array.type.size;
  const bool is_list = std::ranges::max(array.shape) == count;
  if (!is_list) return labels_from_raster([&](const Scene&) { return array_as_scene(array, {}); }, input, log);
  if (count != rows) refuse("it holds {} labels, but the input has {} rows", count, rows);
  std::vector<double> values(count);
  array_reader(array, array.shape.size())(0, count, values.data());
  if (input.source->schema().kind == Kind::scene) std::ranges::replace(values, kBackground, kMissing);
  return labels_from_numbers(values);
}

Labels labels_from_file(const std::string& path, const std::string& part, const Input& input,
                        const ReadOptions& options, Input& log) {
  log.files.emplace_back(path);
  if (const auto shapes = read_shapes(path, part, options.label_field, log))
    return labels_from_shapes(*shapes, input, log);
  const Format format = format_of(path);
  if (format == Format::text || format == Format::workbook) {
    ReadOptions text_options;
    text_options.encoding = options.encoding;
    return labels_from_sheet(path, part.empty() ? options.label_field : part, input, text_options, log);
  }
  if (!options.label_field.empty()) refuse("it has no fields for --label-field to pick from");
  if (format == Format::array) return labels_from_array(open_array(path, part, log.notes), input, log);
  return labels_from_raster(
      [&](const Scene& scene) { return open_raster(raster_for(scene, path), {.variable = part}, Purpose::labels); },
      input, log);
}

bool is_file(const std::string& path) {
  std::error_code ignored;
  return is_url(path) || (std::filesystem::exists(path, ignored) && !std::filesystem::is_directory(path, ignored));
}

}  // namespace

std::optional<NamedPart> find_named_part(const std::string& spec, const Input& input) {
  if (std::error_code ignored; is_file(spec) || (!input.scenes.empty() && std::filesystem::is_directory(spec, ignored)))
    return NamedPart{spec, ""};
  const std::size_t colon = spec.rfind(':');
  if (colon == std::string::npos || !is_file(spec.substr(0, colon))) return std::nullopt;
  return NamedPart{spec.substr(0, colon), spec.substr(colon + 1)};
}

Labels labels_from_folders(const std::vector<std::string>& row_names) {
  std::vector<std::string> folders;
  folders.reserve(row_names.size());
  for (const std::string& name : row_names) folders.push_back(std::filesystem::path(name).parent_path().string());
  return std::set(folders.begin(), folders.end()).size() > 1 ? labels_from_text(folders) : Labels{};
}

Labels load_labels(const std::string& spec, const Input& input, const ReadOptions& options, Input& log) {
  std::vector<std::string> columns;
  for (const TextColumn& column : input.carried) {
    if (fold(column.name) == fold(spec)) return labels_from_text(column.values);
    columns.push_back(column.name);
  }
  if (spec == "folders") {
    Labels labels = labels_from_folders(input.row_names);
    if (labels.classes.empty()) refuse("--labels folders needs images in two or more sub-folders");
    return labels;
  }
  if (const auto file = find_named_part(spec, input))
    return about(file->path, [&] { return labels_from_file(file->path, file->part, input, options, log); });
  const Schema& schema = input.source->schema();
  if (schema.kind != Kind::table) refuse("the labels {} do not exist", spec);
  columns.insert(columns.end(), schema.column_names.begin(), schema.column_names.end());
  refuse("--labels {} is neither a file nor a column{}{}", spec, columns.empty() ? "" : "; the columns are ",
         list_of(columns, 30));
}

Labels read_labels(const std::string& spec, const Input& input, const std::string& field) {
  Input log;
  return load_labels(spec, input, {.label_field = field}, log);
}

}  // namespace lowland::io
