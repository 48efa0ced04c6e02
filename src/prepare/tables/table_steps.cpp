#include "prepare/tables/table_steps.hpp"

#include <fmt/core.h>

#include <set>

#include "prepare/columns.hpp"
#include "prepare/tables/logarithms.hpp"

namespace lowland {
namespace {

/// The lengths of a flower's parts, or the three axes of a shape, differ less than this in spread.
constexpr double kLikeSpreads = 5;
/// Parts that make up this much of the whole, in parts per million, cannot rise but at each other's cost.
constexpr double kMostOfTheWhole = 5e5;
/// The log-ratios of fewer parts lose too much: those of three lie in a plane.
constexpr std::size_t kLeastParts = 5;

/// Names such as PC1 and PC2, or x, y and z, stand for values of one kind, whose spreads mean something.
bool are_a_series(const Schema& schema, std::span<const Index> columns) {
  std::set<std::string> stems;
  for (const Index c : columns) {
    std::string stem = squeezed(schema.column_names[c]);
    std::erase_if(stem, [](char letter) { return letter >= '0' && letter <= '9'; });
    stems.insert(stem == "y" || stem == "z" ? "x" : stem);
  }
  return stems.size() == 1;
}

/// A reader of files sets places aside, but a program's own table is compared whole.
void warn_of_places(const Schema& schema, std::span<const Index> columns, Report& report) {
  std::vector<Index> places;
  std::ranges::copy_if(columns, std::back_inserter(places), [&](Index c) {
    return std::ranges::any_of(words_of(schema.column_names[c]), [](const std::string& word) {
      return std::set<std::string>{"easting", "northing", "latitude", "longitude", "lat", "lon", "elevation"}.contains(
          word);
    });
  });
  if (!schema.readings.empty() || places.empty() || places.size() == columns.size()) return;
  report.warnings.push_back(
      fmt::format("Places are compared as if they were measurements: {}. Leave them out, or the map will partly be one "
                  "of where the samples were taken.",
                  some_columns(schema, places)));
}

}  // namespace

bool holds_assays(const Schema& schema, std::span<const Index> columns) {
  return 2 * std::ranges::count_if(take(quantities_of(schema), columns), &Quantity::concentration) >=
         std::ssize(columns);
}

std::string table_steps(const Schema& schema, const Survey& found, std::span<const Index> columns, Report& report) {
  if (columns.size() < 2 || schema.column_names.empty() || !schema.wavelengths.empty()) return "none";
  warn_of_places(schema, columns, report);
  const std::vector<Quantity> quantities = quantities_of(schema);
  if (std::ranges::none_of(quantities, &Quantity::spans_decades) && are_a_series(schema, columns)) return "none";
  std::size_t logged = 0, parts = 0;
  double whole = 0, narrowest = HUGE_VAL, widest = 0;
  std::set<std::string> units;
  for (const Index c : columns) {
    const std::vector<double> sorted = sorted_column(found.probe, c);
    if (sorted.empty()) continue;
    // The probe may have missed a negative value.
    const bool suits = suits_logarithms(sorted, quantities[c]) && (quantities[c].spans_decades || found.least[c] >= 0);
    logged += suits;
    parts += suits && quantities[c].concentration;
    if (quantities[c].concentration) whole += quantities[c].ppm * sorted[sorted.size() / 2];
    if (!schema.readings.empty()) units.insert(squeezed(schema.readings[c].unit));
    const double spread = sorted[sorted.size() * 19 / 20] - sorted[sorted.size() / 20];
    if (spread > 0) narrowest = std::min(narrowest, spread);
    widest = std::max(widest, spread);
  }
  units.erase("");
  if (logged == 0 && units.size() < 2 && widest <= kLikeSpreads * narrowest) return "none";
  const bool closed = parts >= kLeastParts && whole >= kMostOfTheWhole;
  std::string steps = closed ? "clr,standard" : logged > 0 ? "autolog,standard" : "standard";
  report.notes.push_back(
      fmt::format("The table was prepared with {}, since {}; --prepare none compares its values as they are.", steps,
                  closed       ? "its concentrations are parts of a whole"
                  : logged > 0 ? "it has columns whose ratios mean more than their differences"
                               : "its columns seem to be in different units"));
  return steps;
}

}  // namespace lowland
