#include "runs/info.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/options.hpp"
#include "io/base/columns.hpp"
#include "io/base/words.hpp"
#include "io/scenes/ground.hpp"
#include "pipeline/automatic.hpp"

namespace lowland::runs {
namespace {

// Rounded from the default map's times and peaks in docs/measured/benchmarks.md, with as much again for scores and
// figures.
constexpr double kSecondsPerFittedRow = 1e-4;
constexpr double kSecondsPerValue = 1.2e-8;
constexpr double kSecondsPerPlacedRow = 2e-6;
constexpr double kBytesAtRest = 100e6;
constexpr double kBytesPerFittedRow = 2500;
/// A fitted row is held as it was stored, as it was prepared, and in the neighbour search.
constexpr double kBytesPerFittedValue = 12;
/// Its coordinates, diagnostics and colours.
constexpr double kBytesPerRow = 60;
constexpr double kLargestSlab = 256e6;

std::string size_in_words(const io::Input& input) {
  const RowSource& source = *input.source;
  const Schema& schema = source.schema();
  if (!input.scenes.empty()) return fmt::format("{} scenes of {} bands", input.scenes.size(), schema.columns);
  if (schema.kind == Kind::scene) {
    return fmt::format("a scene of {} lines, {} columns and {} bands", source.grid().height, source.grid().width,
                       schema.columns);
  }
  if (schema.kind == Kind::images) {
    return fmt::format("{} images of {} x {} pixels, {}", source.rows(), schema.image_height, schema.image_width,
                       schema.image_channels == 1 ? "grey" : fmt::format("in {} channels", schema.image_channels));
  }
  if (schema.kind == Kind::distances) return fmt::format("the distances between {} objects", source.rows());
  return fmt::format("a table of {} rows and {} columns", source.rows(), schema.columns);
}

std::string place_in_words(const Georeference& place) {
  const std::string title = io::crs_title(place.crs), crs = title.empty() ? "no CRS" : title;
  if (const auto& t = place.transform) {
    return fmt::format("{}; pixels of {:.6g} x {:.6g}, from the corner {:.10g}, {:.10g}", crs,
                       std::hypot((*t)[1], (*t)[4]), std::hypot((*t)[2], (*t)[5]), (*t)[0], (*t)[3]);
  }
  if (!place.control_points.empty()) return fmt::format("{}; {} control points", crs, place.control_points.size());
  if (!place.geolocation.empty()) return "a swath, with coordinates for each pixel";
  return place.rpc.empty() ? "not georeferenced" : "rational polynomial coefficients";
}

std::string columns_in_words(const Schema& schema, const std::vector<std::size_t>& columns) {
  if (schema.kind == Kind::scene || schema.column_names.empty()) return io::band_list(schema, columns);
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::size_t column : columns) names.push_back(schema.column_names[column]);
  return io::list_of(names);
}

/// For the default method, which fits a sample and places the other rows.
std::string cost_in_words(const RowSource& source) {
  const Settings settings = choose_method(source, {}).settings;
  const auto rows = static_cast<double>(source.rows()), columns = static_cast<double>(source.columns());
  const double fitted =
      settings.contains("fit-rows") ? std::min(rows, std::get<double>(settings.at("fit-rows"))) : rows;
  const double seconds =
      fitted * kSecondsPerFittedRow + (rows - fitted) * kSecondsPerPlacedRow + rows * columns * kSecondsPerValue;
  const double bytes = kBytesAtRest + fitted * (kBytesPerFittedRow + columns * kBytesPerFittedValue) +
                       rows * kBytesPerRow + std::min(kLargestSlab, 4 * rows * columns);
  return fmt::format("{} and {}, as a rough guess for the default map on two cores",
                     seconds < 20   ? "some seconds"
                     : seconds < 90 ? "about a minute"
                                    : fmt::format("about {:.0f} minutes", seconds / 60),
                     fmt::format("{:.1f} GB", std::ceil(bytes / 1e8) / 10));
}

}  // namespace

std::string describe_input(const io::Input& input) {
  const Schema& schema = input.source->schema();
  std::string text;
  const auto say = [&](std::string_view heading, const std::string& words) {
    text += fmt::format("{:<13}{}\n", heading, words);
  };
  say("Read as", size_in_words(input));
  for (const io::Scene& scene : input.scenes) {
    say("Scene", fmt::format("{}: {} lines, {} columns; {}", scene.name, scene.grid.height, scene.grid.width,
                             place_in_words(scene.georeference)));
  }
  if (!schema.wavelengths.empty()) {
    const auto [least, most] = std::ranges::minmax(schema.wavelengths);
    say("Wavelengths",
        fmt::format("{:g} to {:g} nm{}", least, most, schema.band_widths.empty() ? "" : ", with widths"));
  } else if (schema.kind == Kind::scene) {
    say("Wavelengths", "not stated");
  }
  if (schema.wavelengths.empty() && !schema.column_names.empty())
    say(schema.kind == Kind::scene ? "Bands" : "Columns", io::list_of(schema.column_names));
  if (!schema.bad_columns.empty()) say("Left out", columns_in_words(schema, schema.bad_columns) + ": marked as bad");
  if (!schema.skipped_columns.empty())
    say("Left out", columns_in_words(schema, schema.skipped_columns) + ": not among those asked for");
  if (schema.kind == Kind::scene && input.scenes.empty()) say("Place", place_in_words(input.georeference));
  if (const io::Sites& sites = input.sites; !sites.x.empty()) {
    const std::string crs = !sites.crs.empty() ? io::crs_title(sites.crs) : sites.in_degrees ? "degrees" : "no CRS";
    say("Place", fmt::format("{} and {}; {}", sites.x_name, sites.y_name, crs));
  }
  if (!input.sites.holes.names.empty()) say("Holes", io::list_of(input.sites.holes.names));
  if (const Labels& labels = input.labels; !labels.names.empty()) {
    say("Labels", fmt::format("{} in {} classes: {}",
                              std::ssize(labels.classes) - std::ranges::count(labels.classes, Labels::unlabelled),
                              labels.names.size(), io::list_of(labels.names)));
  }
  say("Expect", cost_in_words(*input.source));
  for (const std::string& note : input.notes) say("Note", note);
  for (const std::string& warning : input.warnings_so_far()) say("Warning", warning);
  return text;
}

}  // namespace lowland::runs
