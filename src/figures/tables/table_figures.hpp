#pragma once

// The figures of a table: its rows on the ground and down their holes, and the columns that drive its map.

#include <span>
#include <string>
#include <vector>

#include "figures/coloring.hpp"
#include "figures/run_figures.hpp"

namespace lowland::figures {

/// What a table has beside its compared columns. Each list is empty or has a value for each row, NaN where none is
/// known.
struct TableView {
  std::span<const double> east, north;
  std::string east_name, north_name;
  bool in_degrees;
  std::span<const float> top, bottom;
  std::string depth_name;
  const Labels& holes;
  std::string color_name;  ///< Of the column that colours the map.
  std::span<const float> color_values;
};

/// On a logarithmic scale if the values span decades.
Coloring color_by_column(std::span<const float> values);

/// Whether the rows follow each other down holes, and whether they lie at more than one place.
bool has_holes(const TableView& table);
bool has_ground(const TableView& table);

Drawing draw_ground(const RunView& run, const Coloring& coloring, const std::string& title);

struct NamedValues {
  std::string name;
  std::vector<float> values;
  double told = 0;  ///< The share of it that the map tells.
};

/// The first of the columns in the report's table "drivers", for each row.
std::vector<NamedValues> leading_columns(const RunView& run, std::size_t most);

/// A small map for each of the `columns`.
Drawing draw_drivers(const RunView& run, std::span<const NamedValues> columns);

/// How many sheets the holes fill.
std::size_t strip_sheets(const TableView& table);

/// A strip for each hole of a sheet in the `coloring`, with the labels beside it, and with the `curves` if there is
/// room.
Drawing draw_strips(const RunView& run, const Coloring& coloring, std::span<const NamedValues> curves,
                    std::size_t sheet);

}  // namespace lowland::figures
