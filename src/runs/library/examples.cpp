#include "runs/library/examples.hpp"

#include <fmt/core.h>

#include <cmath>

#include "derive/library/materials.hpp"
#include "derive/strange/strangeness.hpp"
#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/labels/labels.hpp"
#include "io/library/library_file.hpp"
#include "io/scenes/mask.hpp"
#include "lowland/error.hpp"
#include "runs/apply.hpp"

namespace lowland::runs {
namespace {

template <class File>
void log_reading(const File& file, StoredRun& run, Report& report) {
  std::ranges::copy(file.files, std::back_inserter(run.input.files));
  std::ranges::copy(file.notes, std::back_inserter(report.notes));
  std::ranges::copy(file.warnings, std::back_inserter(report.warnings));
}

Examples from_library(const std::string& name, const std::string& path, StoredRun& run, Report& report) {
  const io::LibraryFile file = io::read_library(path, run.model.schema());
  log_reading(file, run, report);
  const ReferenceSpectra& all = file.spectra;
  const std::vector<std::string> materials = materials_in(all.names);
  std::vector<std::size_t> found;
  std::vector<std::string> near;
  for (std::size_t i = 0; i < all.names.size(); ++i) {
    if (io::fold(all.names[i]) == io::fold(name) || io::fold(materials[i]) == io::fold(name)) found.push_back(i);
    if (io::fold(all.names[i]).find(io::fold(name)) != std::string::npos) near.push_back(all.names[i]);
  }
  if (found.empty()) {
    throw InputError(fmt::format("the library has no material or spectrum called {}; it has {}", io::excerpt(name),
                                 io::list_of(near.empty() ? all.names : near, 6)));
  }
  return {{}, {take(all.names, found), take_rows(all.values, found), all.wavelengths}, materials[found[0]]};
}

std::vector<std::size_t> rows_of_class(const Labels& labels, const std::string& name) {
  const auto named = std::ranges::find(labels.names, name) - labels.names.begin();
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < labels.classes.size(); ++row) {
    if (labels.classes[row] == named) rows.push_back(row);
  }
  return rows;
}

/// Those that --mask would keep.
std::vector<std::size_t> rows_in_mask(const std::string& spec, StoredRun& run, Report& report) {
  io::Draft ground;
  ground.schema.kind = Kind::scene;
  ground.schema.columns = 1;
  ground.rows = run.input.source->rows();
  ground.grid = run.input.source->grid();
  ground.georeference = run.input.georeference;
  ground.scenes = run.input.scenes;
  ground.read = [](std::size_t /*first*/, std::size_t count, double* out) { std::fill_n(out, count, 1); };
  io::keep_within_mask(ground, spec);
  ground.notes.clear();  // they speak of a mask
  log_reading(ground, run, report);
  std::vector<std::size_t> rows;
  std::vector<double> line(ground.grid.width);
  for (std::size_t row = 0; row < ground.rows; ++row) {
    if (row % line.size() == 0) ground.read(row, line.size(), line.data());
    if (line[row % line.size()] == 1) rows.push_back(row);
  }
  return rows;
}

Examples from_file(const std::string& spec, StoredRun& run, Report& report) {
  const Schema& schema = run.model.schema();
  const std::string title = std::filesystem::path(spec).filename();
  if (!holds_spectra(schema)) {
    const io::Input other = read_for_model(run.model, {{spec}, {}});
    log_reading(other, run, report);
    DoubleMatrix values(other.source->rows(), schema.columns);
    other.source->read(0, values.rows(), values.data());
    return {{}, {{}, std::move(values), {}}, title};
  }
  std::string as_places;
  if (schema.kind == Kind::scene) {
    try {
      return {rows_in_mask(spec, run, report), {}, "the pixels that " + title + " marks"};
    } catch (const InputError& error) {
      as_places = error.what();
    }
  }
  try {
    io::LibraryFile file = io::read_library(spec, schema);
    log_reading(file, run, report);
    return {{}, std::move(file.spectra), title};
  } catch (const InputError& error) {
    if (as_places.empty()) throw;
    throw InputError(fmt::format("--like takes spectra, or places on the scene. As spectra: {}. As places: {}",
                                 error.what(), as_places));
  }
}

/// From "LINE,COLUMN" or "x=X,y=Y", with the fraction of a pixel from the outer corner.
std::optional<std::pair<double, double>> place_in(std::string_view text, const Georeference& place) {
  const std::vector<std::string_view> parts = io::split(text, ',');
  if (parts.size() != 2) return std::nullopt;
  if (const auto line = io::parse_integer(parts[0]), column = io::parse_integer(parts[1]); line && column)
    return std::pair(static_cast<double>(*line - 1), static_cast<double>(*column - 1));
  if (!io::matches(parts[0], "x=*") || !io::matches(parts[1], "y=*")) return std::nullopt;
  const auto x = io::parse_plain(io::trim(parts[0].substr(2))), y = io::parse_plain(io::trim(parts[1].substr(2)));
  if (!x || !y) return std::nullopt;
  if (!place.transform) throw InputError("the scene lies on no map's grid; give --like LINE,COLUMN");
  const auto& t = *place.transform;
  const double east = *x - t[0], north = *y - t[3], area = t[1] * t[5] - t[2] * t[4];
  return std::pair((north * t[1] - east * t[4]) / area, (east * t[5] - north * t[2]) / area);
}

std::optional<Examples> from_pixel(const std::string& like, const io::Input& input) {
  io::Scene scene{"", input.source->grid(), input.georeference};
  std::string_view text = like;
  for (const io::Scene& one : input.scenes) {
    if (!like.starts_with(one.name + ":")) continue;
    scene = one;
    text = std::string_view(like).substr(one.name.size() + 1);
  }
  const auto place = place_in(text, scene.georeference);
  if (!place) return std::nullopt;
  if (!input.scenes.empty() && scene.name.empty())
    throw InputError(
        fmt::format("the run has several scenes; name one, as in --like {}:{}", input.scenes[0].name, like));
  const auto [height, width] = scene.grid;
  const auto is_within = [](double at, std::size_t size) { return at >= 0 && at < static_cast<double>(size); };
  if (!is_within(place->first, height) || !is_within(place->second, width)) {
    throw InputError(
        fmt::format("--like {} lies off the scene, which has the lines 1 to {} and the columns 1 to {}; "
                    "give LINE,COLUMN, or x=X,y=Y in the scene's CRS",
                    like, height, width));
  }
  const auto line = static_cast<std::size_t>(place->first), column = static_cast<std::size_t>(place->second);
  return Examples{{(scene.first_line + line) * input.source->grid().width + column},
                  {},
                  fmt::format("the pixel on line {}, column {}", line + 1, column + 1)};
}

std::optional<Examples> from_row(const std::string& like, const io::Input& input) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < input.row_names.size(); ++row) {
    if (input.row_names[row] == like) rows.push_back(row);
  }
  if (!rows.empty()) return Examples{std::move(rows), {}, like};
  const std::optional<std::int64_t> number = io::parse_integer(like);
  if (!number || *number < 1) return std::nullopt;
  return Examples{{static_cast<std::size_t>(*number - 1)}, {}, "row " + like};
}

}  // namespace

Examples find_examples(const std::string& like, const std::string& library, StoredRun& run, Report& report) {
  if (!library.empty()) return from_library(like, library, run, report);
  const bool scene = run.model.schema().kind == Kind::scene;
  if (auto found = scene ? from_pixel(like, run.input) : from_row(like, run.input)) return std::move(*found);
  if (auto rows = selected_rows(run, like); !rows.empty()) return {std::move(rows), {}, "the selection " + like};
  if (auto rows = rows_of_class(run.input.labels, like); !rows.empty())
    return {std::move(rows), {}, "the class " + like};
  if (io::find_named_part(like, run.input)) return from_file(like, run, report);
  throw InputError(
      fmt::format("--like {} names nothing; give {}, a selection from the explorer, a class of the run's "
                  "labels, a file, or with --library one of its materials",
                  io::excerpt(like), scene ? "LINE,COLUMN or x=X,y=Y" : "a row's name or number"));
}

}  // namespace lowland::runs
