#include "io/scenes/mask.hpp"

#include <algorithm>
#include <cmath>

#include "io/arrays/array_file.hpp"
#include "io/base/words.hpp"
#include "io/labels/labels.hpp"
#include "io/rasters/raster.hpp"
#include "io/scenes/shapes.hpp"

namespace lowland::io {
namespace {

/// A bit for each pixel is all that is held.
std::vector<bool> pixels_in_mask(const NamedPart& mask, Draft& input) {
  const Ground ground(input, input.grid);
  const std::optional<Shapes> shapes = read_shapes(mask.path, mask.part, std::nullopt, input);
  if (shapes && !shapes->only_polygons)
    refuse("a mask needs polygons, but this holds points or lines; buffer them first");
  std::vector<bool> kept(input.rows);
  for (const Scene& scene : ground.scenes) {
    Draft cover;
    if (shapes) {
      cover.read = PlacedShapes(*shapes, scene, input).numbers();
    } else {
      cover = open_raster(raster_for(scene, mask.path), {.variable = mask.part}, Purpose::labels);
      if (cover.schema.columns != 1) refuse("a mask has one band, but this has {}", cover.schema.columns);
      if (move_to_grid(cover, scene))
        input.notes.emplace_back("The mask is on another grid; each pixel took the value under its centre.");
    }
    ground.for_each_line(scene, cover.read, [&](std::size_t first, std::span<const double> values) {
      for (const double value : values) kept[first++] = !std::isnan(value) && (shapes || value != 0);
    });
  }
  const auto count = std::ranges::count(kept, true);
  if (count == 0) refuse("the mask keeps no pixel of the {}; check where it lies, and its CRS", ground.noun());
  input.notes.push_back(fmt::format("The mask keeps {} pixels. The others count as missing.", count));
  return kept;
}

/// Nothing unless the mask is a .npy file with one axis.
std::optional<std::vector<bool>> flagged_rows(const NamedPart& mask, Draft& input) {
  if (extension_of(mask.path) != "npy") return std::nullopt;
  const Array array = open_array(mask.path, "", input.notes);
  if (array.shape.size() != 1) return std::nullopt;
  if (array.shape[0] != input.rows) refuse("the mask has {} flags for {} rows", array.shape[0], input.rows);
  const RowReader read = array_reader(array, 1);
  std::vector<bool> kept;
  for (std::vector<double> flags; kept.size() < input.rows;) {
    flags.resize(std::min<std::size_t>(1 << 16, input.rows - kept.size()));
    read(kept.size(), flags.size(), flags.data());
    for (const double flag : flags) kept.push_back(!std::isnan(flag) && flag != 0);
  }
  const auto count = std::ranges::count(kept, true);
  if (count == 0) refuse("the mask keeps no row; flag those to keep with 1");
  input.notes.push_back(fmt::format("The mask keeps {} rows. The others count as missing.", count));
  return kept;
}

std::vector<bool> rows_kept_by(const NamedPart& mask, Draft& input) {
  if (input.schema.kind == Kind::distances) refuse("--mask is not for distances; cut the matrix itself");
  if (std::optional<std::vector<bool>> flagged = flagged_rows(mask, input)) return std::move(*flagged);
  if (input.schema.kind != Kind::scene)
    refuse("--mask is for scenes, and this input is not read as one; give a .npy file with a flag for each row");
  return pixels_in_mask(mask, input);
}

}  // namespace

void keep_within_mask(Draft& scene, const std::string& spec) {
  const std::optional<NamedPart> mask = find_named_part(spec, scene);
  if (!mask) refuse("the mask {} does not exist", spec);
  const auto kept =
      std::make_shared<const std::vector<bool>>(about(mask->path, [&] { return rows_kept_by(*mask, scene); }));
  scene.files.emplace_back(mask->path);
  scene.read = [read = scene.read, kept, bands = scene.schema.columns](std::size_t first, std::size_t count,
                                                                       double* out) {
    const auto begin = kept->begin() + first;
    if (std::find(begin, begin + count, true) != begin + count) read(first, count, out);
    for (std::size_t i = 0; i < count; ++i) {
      if (!begin[i]) std::fill_n(out + i * bands, bands, kMissing);
    }
  };
}

}  // namespace lowland::io
