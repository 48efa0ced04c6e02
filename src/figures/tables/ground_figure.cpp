#include <algorithm>
#include <cmath>
#include <numbers>

#include "figures/canvas/text.hpp"
#include "figures/extent.hpp"
#include "figures/tables/table_figures.hpp"

namespace lowland::figures {
namespace {

constexpr double kGroundSide = 560;
/// More samples of one site than this are a hole, and a ring of them would hide the sites around it.
constexpr std::size_t kMostInRing = 8;

/// The ranges of the sites, without the few that were mistyped and lie far away. Floats hold only their offsets.
std::vector<Interval> ground_extent(const TableView& table) {
  const auto known = std::ranges::find_if(table.east, [](double value) { return !std::isnan(value); });
  const double origin[] = {*known, table.north[known - table.east.begin()]};
  Matrix offsets(table.east.size(), 2);
  for (std::size_t row = 0; row < offsets.rows(); ++row) {
    offsets[row][0] = static_cast<float>(std::clamp(table.east[row] - origin[0], -1e30, 1e30));
    offsets[row][1] = static_cast<float>(std::clamp(table.north[row] - origin[1], -1e30, 1e30));
  }
  std::vector<Interval> extent = bulk_extent(offsets, 2);
  for (std::size_t m = 0; m < 2; ++m) extent[m] = {extent[m].low + origin[m], extent[m].high + origin[m]};
  return extent;
}

/// Samples of one site, such as its size fractions, are set around it. Says whether there were any.
bool spread_shared_sites(Markers& markers) {
  std::vector<Marker*> order;
  order.reserve(markers.items.size());
  for (Marker& marker : markers.items) order.push_back(&marker);
  const auto place = [](const Marker* marker) { return std::pair(marker->point.x, marker->point.y); };
  std::ranges::stable_sort(order, {}, place);
  bool any = false;
  for (std::size_t begin = 0, end = 0; begin < order.size(); begin = end) {
    while (end < order.size() && place(order[end]) == place(order[begin])) ++end;
    const std::size_t count = end - begin;
    if (count < 2 || count > kMostInRing) continue;
    any = true;
    for (std::size_t i = begin; i < end; ++i) {
      const double angle = 2 * std::numbers::pi * (i - begin) / count, away = markers.radius * (0.6 + 0.15 * count);
      order[i]->point = at(order[i]->point.x + away * std::cos(angle), order[i]->point.y + away * std::sin(angle));
    }
  }
  return any;
}

}  // namespace

bool has_ground(const TableView& table) {
  if (has_holes(table) && table.holes.names.size() <= 1) return false;
  const auto known = std::ranges::find_if(table.east, [](double value) { return !std::isnan(value); });
  for (std::size_t first = known - table.east.begin(), row = first; row < table.east.size(); ++row) {
    if (std::hypot(table.east[row] - table.east[first], table.north[row] - table.north[first]) > 0) return true;
  }
  return false;
}

Drawing draw_ground(const RunView& run, const Coloring& coloring, const std::string& title) {
  const TableView& table = *run.table;
  const std::vector<Interval> extent = ground_extent(table);
  // A degree of longitude shrinks towards the poles.
  const double squeeze = table.in_degrees ? std::max(0.2, std::cos(extent[1].middle() * std::numbers::pi / 180)) : 1;
  const double longest = std::max({extent[0].length() * squeeze, extent[1].length(), 1e-6});
  const double scale = (kGroundSide - 30) / longest;
  const double width = std::max(extent[0].length() * squeeze * scale + 30, 0.5 * kGroundSide);
  const double height = std::max(extent[1].length() * scale + 30, 0.4 * kGroundSide);

  Drawing drawing = headed_drawing(title, "");
  const double half_up = height / scale / 2, half_across = width / scale / squeeze / 2;
  const Axis up{extent[1].middle() - half_up, extent[1].middle() + half_up, drawing.height + height, drawing.height};
  const double left = kBorder + up.breadth();
  const Axis across{extent[0].middle() - half_across, extent[0].middle() + half_across, left, left + width};
  const Box frame{left, up.end, width, height};
  add_grid(drawing, across, up);
  drawing.add(Rectangle{frame, {}, kRule});
  const bool from_geometry = table.east_name == "point_x";
  add_left_axis(drawing, up, left, !from_geometry ? table.north_name : table.in_degrees ? "Latitude" : "Northing");
  add_bottom_axis(drawing, across, up.start,
                  !from_geometry     ? table.east_name
                  : table.in_degrees ? "Longitude"
                                     : "Easting");

  Markers mapped, left_out{{}, 1.5};
  std::size_t unseen = 0;
  for (std::size_t row = 0; row < table.east.size(); ++row) {
    const Point point = at(std::clamp(across(table.east[row]), -1e6, 1e6), std::clamp(up(table.north[row]), -1e6, 1e6));
    const bool has_place = is_mapped(run.coordinates, row);
    if (!frame.contains(point)) {
      unseen += has_place;
    } else if (has_place) {
      mapped.items.push_back({point, coloring.rows[row].color, coloring.rows[row].shape});
    } else {
      left_out.items.push_back({point, kUnlabelled});
    }
  }
  mapped.radius = std::clamp(16 * std::pow(mapped.items.size() + 1.0, -0.22), 0.7, 6.0);
  left_out.radius = mapped.radius / 2;
  const bool has_rings = spread_shared_sites(mapped), has_grey = !left_out.items.empty();
  std::ranges::reverse(mapped.items);  // so that a hole shows its top
  drawing.add(std::move(left_out));
  drawing.add(std::move(mapped));
  add_legend(drawing, coloring.legend, frame);
  if (coloring.scale) add_color_bar(drawing, *coloring.scale, "", frame);
  if (has_rings) add_footnote(drawing, "Samples of one site are set around it.");
  if (has_holes(table)) add_footnote(drawing, "A hole of many rows shows its first.");
  if (has_grey) add_footnote(drawing, "Small grey points are rows that were left out of the map.");
  if (unseen > 0) add_footnote(drawing, "Rows without a site, or far outside the frame: " + format_count(unseen) + ".");
  return drawing;
}

}  // namespace lowland::figures
