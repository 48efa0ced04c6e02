#include "io/scenes/several.hpp"

#include <algorithm>
#include <map>

#include "io/base/columns.hpp"
#include "io/base/encoding.hpp"
#include "io/base/file_list.hpp"
#include "io/base/words.hpp"
#include "io/products/products.hpp"
#include "io/rasters/raster.hpp"
#include "io/scenes/band_resampling.hpp"
#include "io/scenes/unstated.hpp"

namespace lowland::io {
namespace {

namespace fs = std::filesystem;

/// Empty lines between two scenes. No window of smoothing, and no block of the split by blocks, reaches across them.
constexpr std::size_t kLinesBetweenScenes = 24;

/// A product that has a sub-folder to itself goes by that folder, and not by its main file.
std::vector<std::string> product_paths(const FileList& products) {
  std::vector<std::string> paths;
  std::map<fs::path, std::size_t> counts;
  for (const ListedFile& product : products.files) ++counts[fs::path(product.path).parent_path()];
  for (const ListedFile& product : products.files) {
    const fs::path folder = fs::path(product.path).parent_path();
    const auto holds_it = [&](const std::string& outer) { return folder.parent_path() / "" == fs::path(outer) / ""; };
    const bool by_folder = counts[folder] == 1 && std::ranges::any_of(products.containers, holds_it);
    paths.push_back(by_folder ? folder.string() : product.path);
  }
  return paths;
}

/// A lone folder holds the scenes: its products, or else its sub-folders and rasters.
std::vector<std::string> scene_paths(std::vector<std::string> paths, const ReadOptions& options, Draft& whole) {
  if (const FileList products = list_products(paths, options); !products.files.empty()) {
    whole.files.assign(products.containers.begin(), products.containers.end());
    return product_paths(products);
  }
  if (paths.size() == 1 && !is_url(paths[0]) && fs::is_directory(paths[0]) && !is_zarr_store(paths[0])) {
    whole.files.emplace_back(paths[0]);
    std::vector<std::string> entries;
    for (const fs::directory_entry& entry : fs::directory_iterator(paths[0])) {
      if (!entry.path().filename().string().starts_with('.') && !fs::exists(entry.path() / ".lowland-files"))
        entries.push_back(entry.path().string());
    }
    if (entries.empty()) refuse("{} holds no scenes", paths[0]);
    std::ranges::sort(entries, natural_less);
    paths = std::move(entries);
  }
  const auto is_whole = [](const std::string& path) {
    return is_url(path) || fs::is_directory(path) || is_one_of(extension_of(path), "zip|tar");
  };
  std::vector<std::string> scenes, loose;
  for (const std::string& path : paths) (is_whole(path) ? scenes : loose).push_back(path);
  // Beside folders or archives, a lone note or table is no scene.
  if (!scenes.empty()) std::erase_if(loose, [](const std::string& path) { return format_of(path) == Format::text; });
  if (loose.empty()) return scenes;
  const FileList list = list_files(loose, true, options);
  for (const ListedFile& file : list.files) scenes.push_back(file.path);
  whole.notes = list.notes;
  return scenes;
}

/// Without its extension, and with its folder's name before it if another scene has the same.
std::vector<std::string> scene_names(const std::vector<std::string>& paths) {
  std::vector<fs::path> places;
  std::map<std::string, std::size_t> counts;
  for (const std::string& path : paths) {
    const fs::path place = fs::absolute(path).lexically_normal();
    places.push_back(place.has_filename() ? place : place.parent_path());
    // The dots in a folder's name may be those of a date.
    if (!fs::is_directory(place) || is_one_of(extension_of(places.back()), "safe|zarr"))
      places.back().replace_extension();
    ++counts[fold(places.back().filename().string())];
  }
  std::vector<std::string> names;
  std::map<std::string, std::string> owners;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    std::string name = places[i].filename().string();
    if (counts[fold(name)] > 1 || fold(name) == "figures")
      name.insert(0, places[i].parent_path().filename().string() + "_");
    if (const auto [owner, is_new] = owners.emplace(fold(name), paths[i]); !is_new)
      refuse("{} and {} would share the folder {}; give each scene once, under its own name", owner->second, paths[i],
             name);
    names.push_back(valid_utf8(name));
  }
  return names;
}

/// A reader keeps a slab of its file, so only the scene that was read last is kept open.
struct OpenScene {
  std::string path;
  RowReader read;
};

/// Takes over the scene's bands, or requires that it has those of the first.
void join_bands(Schema& all, Draft& scene, const ReadOptions& options) {
  if (options.model) follow_model(scene, *options.model);
  if (all.columns == 0) all = scene.schema;
  resample_to_bands(scene, all, "the first scene");
  if (scene.schema.columns != all.columns) {
    refuse("it has {} bands, but the first scene has {}; scenes need the same bands, or wavelengths to resample by",
           scene.schema.columns, all.columns);
  }
  flag_columns(all, scene.schema.bad_columns);
}

/// What every scene says is said once; the rest under each scene's name.
void merge_remarks(const std::vector<Draft>& parts, const std::vector<std::string>& names,
                   std::vector<std::string> Input::*remarks, Draft& whole) {
  std::map<std::string, std::vector<std::string>> speakers;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (const std::string& remark : parts[i].*remarks) speakers[remark].push_back(names[i]);
  }
  for (const auto& [remark, who] : speakers)
    (whole.*remarks).push_back(who.size() >= parts.size() ? remark : list_of(who, 5) + ": " + remark);
}

RowReader one_below_another(std::vector<Scene> scenes, std::vector<RowReader> readers, std::size_t width,
                            std::size_t bands) {
  return [scenes = std::move(scenes), readers = std::move(readers), width, bands](std::size_t first, std::size_t count,
                                                                                  double* out) {
    for (const std::size_t end = first + count; first < end;) {
      const std::size_t line = first / width, column = first % width;
      const auto scene = std::ranges::upper_bound(scenes, line, {}, &Scene::first_line) - 1;
      const auto [height, own_width] = scene->grid;
      const bool inside = line < scene->first_line + height && column < own_width;
      const std::size_t run = std::min(end - first, (inside ? own_width : width) - column);
      if (inside) {
        readers[scene - scenes.begin()]((line - scene->first_line) * own_width + column, run, out);
      } else {
        std::fill_n(out, run * bands, kMissing);
      }
      first += run;
      out += run * bands;
    }
  };
}

class SceneRows : public RowSource {
 public:
  SceneRows(std::shared_ptr<const RowSource> whole, const Scene& scene)
      : RowSource(whole->schema(), scene.grid.height * scene.grid.width, scene.grid),
        whole_(std::move(whole)),
        first_line_(scene.first_line) {}

  void read(std::size_t first, std::size_t count, double* out) const override {
    for (const std::size_t end = first + count, width = grid().width; first < end;) {
      const std::size_t run = std::min(end - first, width - first % width);
      whole_->read((first_line_ + first / width) * whole_->grid().width + first % width, run, out);
      first += run;
      out += run * columns();
    }
  }

 private:
  std::shared_ptr<const RowSource> whole_;
  std::size_t first_line_;
};

}  // namespace

Draft open_several_scenes(const std::vector<std::string>& given, const ReadOptions& options,
                          const std::function<Draft(const std::string&, const ReadOptions&)>& open) {
  if (options.tile_size > 0 || options.image_height > 0)
    refuse("--tiles and --image-shape make images, which --as contradicts");
  Draft whole;
  const std::vector<std::string> paths = scene_paths(given, options, whole), names = scene_names(paths);
  if (paths.size() < 2) refuse("--as scenes needs two or more scenes, and {} is one; leave the option out", paths[0]);
  // The readers outlive the caller's schema.
  const auto model = options.model ? std::make_shared<const Schema>(*options.model) : nullptr;
  const auto open_one = [open, options, model](const std::string& path) {
    ReadOptions own = options;
    own.model = model.get();
    own.several_scenes = false;
    return about(path, [&] { return open(path, own); });
  };
  const auto current = std::make_shared<OpenScene>();
  std::vector<Draft> parts;
  std::vector<RowReader> readers;
  double first_typical = kMissing;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    Draft& part = parts.emplace_back(open_one(paths[i]));
    const auto [has_border, typical] = find_unstated_faults(part, options);
    if (i == 0) first_typical = typical;
    if (seem_other_units(typical, first_typical)) {
      part.warnings.push_back(
          fmt::format("A typical value is {:.3g} here and {:.3g} in {}, so their units seem to differ, and the map may "
                      "show little else. Scale the scenes to one unit.",
                      typical, first_typical, names[0]));
    }
    part.read = [current, open_one, path = paths[i]](std::size_t first, std::size_t count, double* out) {
      if (current->path != path) *current = {path, open_one(path).read};
      current->read(first, count, out);
    };
    if (has_border) blank_zero_pixels(part);
    about(paths[i], [&] { join_bands(whole.schema, part, options); });
    readers.push_back(part.read);
    const std::size_t first_line = i == 0 ? 0 : whole.grid.height + kLinesBetweenScenes;
    whole.scenes.push_back({names[i], part.grid, part.georeference, first_line});
    whole.grid = {first_line + part.grid.height, std::max(whole.grid.width, part.grid.width)};
    whole.files.insert(whole.files.end(), part.files.begin(), part.files.end());
    whole.resampled |= part.resampled;
  }
  whole.rows = whole.grid.height * whole.grid.width;
  whole.read = one_below_another(whole.scenes, std::move(readers), whole.grid.width, whole.schema.columns);
  whole.notes.push_back(fmt::format("The {} scenes share one map: {}.", names.size(), list_of(names)));
  merge_remarks(parts, names, &Input::notes, whole);
  merge_remarks(parts, names, &Input::warnings, whole);
  return whole;
}

Labels labels_of_scene(const Labels& labels, Grid whole, const Scene& scene) {
  Labels part{{}, labels.names};
  for (std::size_t line = 0; line < scene.grid.height && !labels.classes.empty(); ++line) {
    const auto start = labels.classes.begin() + (scene.first_line + line) * whole.width;
    part.classes.insert(part.classes.end(), start, start + scene.grid.width);
  }
  return part;
}

Input input_of_scene(const Input& whole, const Scene& scene) {
  Input part;
  part.source = std::make_shared<SceneRows>(whole.source, scene);
  part.georeference = scene.georeference;
  part.labels = labels_of_scene(whole.labels, whole.source->grid(), scene);
  return part;
}

}  // namespace lowland::io
