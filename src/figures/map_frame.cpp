#include "figures/map_frame.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/random.hpp"
#include "figures/extent.hpp"
#include "figures/furniture.hpp"

namespace lowland::figures {
namespace {

using std::numbers::pi;

constexpr double kPanelGap = 12;

std::string axis_title(std::size_t axis) { return "Axis " + std::to_string(axis + 1); }

/// Holds the backdrop too. No side is a sliver, least of all where pictures need room, and none has length zero.
std::vector<Interval> frame_extent(const MapFigure& map) {
  std::vector<Interval> extent = bulk_extent(map.coordinates, map.axes_shown());
  const std::vector<Interval> behind = map.backdrop ? bulk_extent(*map.backdrop, extent.size()) : extent;
  double longest = 0;
  double farthest = 0;
  for (std::size_t axis = 0; axis < extent.size(); ++axis) {
    extent[axis] = {std::min(extent[axis].low, behind[axis].low), std::max(extent[axis].high, behind[axis].high)};
    longest = std::max(longest, extent[axis].length());
    farthest = std::max(farthest, std::abs(extent[axis].middle()));
  }
  const double least = longest > 0 ? (map.album ? 0.6 : 0.4) * longest : std::max(farthest, 1.0);
  for (Interval& interval : extent) {
    const double half = std::max(interval.length(), least) / 2;
    interval = {interval.middle() - half, interval.middle() + half};
  }
  return extent;
}

/// Units of the page per unit of the map that make `intervals` fill `length` side by side.
double scale_to_fill(std::span<const Interval> intervals, double length, double margin) {
  double total = 0;
  for (const Interval& interval : intervals) total += interval.length();
  const double air = (2 * margin + kPanelGap) * intervals.size() - kPanelGap;
  return std::max(length - air, length / 3) / total;
}

/// One axis per interval, one after the other from `start` on.
std::vector<Axis> axes_in_turn(std::span<const Interval> intervals, double start, double scale, double margin) {
  std::vector<Axis> axes;
  for (const Interval& interval : intervals) {
    const double length = std::round(interval.length() * scale + 2 * margin);
    const double half = length / scale / 2;
    axes.push_back({interval.middle() - half, interval.middle() + half, start, start + length, false,
                    round_step((intervals.size() > 1 ? 65 : 85) / scale)});
    start += length + kPanelGap;
  }
  return axes;
}

std::vector<Panel> add_pairs(Drawing& drawing, const MapFigure& map, double margin) {
  const std::vector<Interval> extent = frame_extent(map);
  const std::size_t count = extent.size() - 1;
  const auto columns = std::span(extent).first(count);
  const auto rows = std::span(extent).last(count);
  const double side = map.size * (count > 1 ? 1.25 : 1);
  const double scale = std::min(scale_to_fill(columns, 1.15 * side, margin), scale_to_fill(rows, side, margin));
  std::vector<Axis> ups = axes_in_turn(rows, drawing.height, scale, margin);
  double left = 0;
  for (Axis& up : ups) {
    std::swap(up.start, up.end);
    left = std::max(left, kBorder + up.breadth());
  }
  const std::vector<Axis> acrosses = axes_in_turn(columns, left, scale, margin);
  std::vector<Panel> panels;
  for (std::size_t row = 0; row < count; ++row) {
    add_left_axis(drawing, ups[row], left, axis_title(row + 1));
    add_bottom_axis(drawing, acrosses[row], ups.back().start, axis_title(row));
    for (std::size_t column = 0; column <= row; ++column) {
      const Axis across = acrosses[column];
      const Axis up = ups[row];
      const auto place = [=](const Matrix& points, std::size_t index) {
        return at(across(points[index][column]), up(points[index][row + 1]));
      };
      panels.push_back({{across.start, up.end, across.end - across.start, up.start - up.end}, place});
      drawing.add(Rectangle{panels.back().box, {}, kRule});
    }
  }
  return panels;
}

/// Rows are spread up and down at random, each class in a lane of its own, so that they do not hide each other.
Panel add_strip(Drawing& drawing, const MapFigure& map, double margin) {
  const std::vector<Interval> extent = frame_extent(map);
  const Axis across = axes_in_turn(extent, kBorder, scale_to_fill(extent, 1.2 * map.size, margin), margin).front();
  const std::size_t lanes = map.coloring.classes.empty() ? 1 : std::max<std::size_t>(map.coloring.legend.size(), 1);
  const double height = std::clamp(34.0 * lanes, 0.3 * map.size, map.size);
  const Box box{across.start, drawing.height, across.end - across.start, height + 2 * margin};
  drawing.add(Rectangle{box, {}, kRule});
  add_bottom_axis(drawing, across, box.bottom(), axis_title(0));
  add_footnote(drawing, "The map has one axis: height only keeps the points apart.");
  return {box, [=, &map](const Matrix& points, std::size_t row) {
            const double spread = Random(row, 1).uniform();
            const bool in_lane = lanes > 1 && &points != map.backdrop;
            const double down = in_lane ? (map.coloring.classes[row] + 0.15 + 0.7 * spread) / lanes : spread;
            return at(across(points[row][0]), box.top + margin + height * down);
          }};
}

/// Hammer's equal-area projection, into the ellipse that fills `box`.
Point hammer(const Box& box, double longitude, double latitude) {
  const double divisor = std::sqrt(1 + std::cos(latitude) * std::cos(longitude / 2));
  return at(box.left + box.width / 2 * (1 + std::cos(latitude) * std::sin(longitude / 2) / divisor),
            box.top + box.height / 2 * (1 - std::sin(latitude) / divisor));
}

/// The longitude with the fewest rows near it, where cutting the sphere open parts the fewest neighbours.
double emptiest_longitude(const Matrix& points) {
  std::array<std::size_t, 24> counts{};
  for (std::size_t row = 0; row < points.rows(); ++row) {
    if (!is_mapped(points, row)) continue;
    ++counts[static_cast<std::size_t>(12 * (std::atan2(points[row][1], points[row][0]) / pi + 2)) % counts.size()];
  }
  return (std::ranges::min_element(counts) - counts.begin() + 0.5) * pi / 12;
}

Panel add_globe(Drawing& drawing, const MapFigure& map, double margin) {
  const Box globe{kBorder + margin, drawing.height + margin, 1.4 * map.size, 0.7 * map.size};
  for (int line = -6; line <= 6; ++line) {
    Line meridian{{}, std::abs(line) == 6 ? kRule : kFaintRule};
    Line parallel{{}, kFaintRule};
    for (int step = -30; step <= 30; ++step) {
      meridian.points.push_back(hammer(globe, line * pi / 6, step * pi / 60));
      parallel.points.push_back(hammer(globe, step * pi / 30, line * pi / 6));
    }
    drawing.add(std::move(meridian));
    if (std::abs(line) < 3) drawing.add(std::move(parallel));
  }
  const Box box = globe.grown(margin);
  drawing.width = std::max(drawing.width, box.right() + kBorder);
  drawing.height = box.bottom() + kBorder;
  add_footnote(drawing,
               "A sphere in Hammer's equal-area projection, with lines every 30°. Its left and right edges meet.");
  const double centre = emptiest_longitude(map.backdrop ? *map.backdrop : map.coordinates) + pi;
  return {box, [=](const Matrix& points, std::size_t row) {
            const float* point = points[row];
            return hammer(globe, std::remainder(std::atan2(point[1], point[0]) - centre, 2 * pi),
                          std::atan2(point[2], std::hypot(point[0], point[1])));
          }};
}

}  // namespace

std::vector<Panel> add_map_frames(Drawing& drawing, const MapFigure& map, double margin) {
  if (map.is_globe()) return {add_globe(drawing, map, margin)};
  if (map.axes_shown() == 1) return {add_strip(drawing, map, margin)};
  return add_pairs(drawing, map, margin);
}

}  // namespace lowland::figures
