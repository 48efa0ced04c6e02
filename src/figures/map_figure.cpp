#include "figures/map_figure.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "core/random.hpp"
#include "core/rows.hpp"
#include "figures/album.hpp"
#include "figures/callouts.hpp"
#include "figures/canvas/text.hpp"
#include "figures/extent.hpp"
#include "figures/map_frame.hpp"
#include "figures/maps/crowd.hpp"

namespace lowland::figures {
namespace {

constexpr std::size_t kMostNames = 60;
/// Up to this many pictures are worth shrinking a little if then all of them fit.
constexpr std::size_t kFewPictures = 150;

/// The mapped rows from the lowest layer to the highest.
std::vector<std::size_t> drawing_order(const Matrix& coordinates, const Coloring& coloring) {
  std::array<std::vector<std::size_t>, 256> layers;
  for (std::size_t row = 0; row < coordinates.rows(); ++row) {
    if (is_mapped(coordinates, row)) layers[coloring.rows[row].layer].push_back(row);
  }
  std::vector<std::size_t> order;
  for (const auto& layer : layers) order.insert(order.end(), layer.begin(), layer.end());
  return order;
}

std::vector<Spot> spots_in(const Panel& panel, const Matrix& coordinates, const std::vector<std::size_t>& order) {
  std::vector<Spot> spots;
  spots.reserve(order.size());
  for (const std::size_t row : order) {
    const Point point = panel.place(coordinates, row);
    if (panel.box.contains(point)) spots.push_back({row, point});
  }
  return spots;
}

/// The more crowded the panel, the smaller and fainter its markers.
Markers markers_for(const std::vector<Spot>& spots, const Coloring& coloring, const Box& frame) {
  const double crowd = std::max(1.0, spots.size() * (560.0 * 560) / (frame.width * frame.height));
  Markers markers{
      {}, std::clamp(13 * std::pow(crowd, -0.22), 0.55, 4.5), std::clamp(1.4 - 0.17 * std::log10(crowd), 0.35, 1.0)};
  markers.items.reserve(spots.size());
  for (const auto& [row, point] : spots) {
    markers.items.push_back({point, coloring.rows[row].color, coloring.rows[row].shape});
  }
  return markers;
}

void add_names(Drawing& drawing, const MapFigure& map, const std::vector<Spot>& spots, const Box& frame) {
  const auto text_for = [&](const Callout& callout) {
    const Point anchor = at(callout.box.left, callout.box.top + callout.box.height / 2);
    return Text{anchor, shortened(map.names[callout.spot.row], 24), 11};
  };
  std::vector<Callout> wanted;
  wanted.reserve(spots.size());
  for (const Spot& spot : spots) wanted.push_back({spot, {0, 0, text_for({spot, {}}).width(), 11}});
  for (const Callout& callout : place_callouts(std::move(wanted), spots, frame, 5, false)) {
    drawing.add(Line{{callout.spot.point, nearest_edge(callout)}, kRule, 0.75});
    drawing.add(text_for(callout));
  }
}

/// The square of `side` that a point lies in.
std::pair<int, int> cell_of(Point point, double side) { return {point.y / side, point.x / side}; }

/// One spot from each small square of the panel, so that lonely rows have as good a chance as crowds.
std::vector<Spot> spread_choice(const std::vector<Spot>& spots) {
  std::map<std::pair<int, int>, Spot> cells;
  for (const Spot& spot : spots) cells.emplace(cell_of(spot.point, 8), spot);
  std::vector<Spot> chosen;
  chosen.reserve(cells.size());
  for (const auto& [cell, spot] : cells) chosen.push_back(spot);
  Random(0).shuffle(chosen);
  return chosen;
}

double picture_side(const MapFigure& map, std::size_t rows) {
  return map.size * (map.axes_shown() > 2 ? 0.7 : 1) * (rows <= kFewPictures ? 0.085 : 0.058);
}

std::vector<Callout> place_pictures(const MapFigure& map, const std::vector<Spot>& spots, const Box& frame,
                                    double clearance) {
  const bool few = spots.size() <= kFewPictures;
  const std::vector<Spot> chosen = few ? spots : spread_choice(spots);
  std::vector<Callout> placed;
  for (const double shrink : {1.0, 0.85, 0.7}) {
    const Box size = map.album->size(shrink * picture_side(map, spots.size()));
    std::vector<Callout> wanted(chosen.size());
    std::ranges::transform(chosen, wanted.begin(), [&](const Spot& spot) { return Callout{spot, size}; });
    placed = place_callouts(std::move(wanted), spots, frame, clearance, !few);
    if (!few || placed.size() == spots.size()) break;
  }
  return placed;
}

void add_framed_picture(Drawing& drawing, const MapFigure& map, std::size_t row, const Box& box) {
  const bool classed = !map.coloring.classes.empty();
  drawing.add(Rectangle{box.grown(classed ? 1 : 0), kPaper, classed ? map.coloring.rows[row].color : kMutedInk, 1.5});
  drawing.add(PlacedPicture{box, map.album->picture(row)});
}

/// Draws `markers` too. Those that a picture covers show through it as specks, unless they would blot it out.
void add_pictures(Drawing& drawing, const MapFigure& map, const std::vector<Spot>& spots, const Box& frame,
                  Markers markers) {
  markers.radius *= 0.75;
  drawing.add(markers);
  const std::vector<Callout> callouts = place_pictures(map, spots, frame, markers.radius + 1);
  Markers specks{{}, 0.8};
  Markers rings{{}, markers.radius + 1.2};
  Markers anchors{{}, markers.radius};
  for (const Callout& callout : callouts) {
    drawing.add(Line{{callout.spot.point, nearest_edge(callout)}, kMutedInk});
    add_framed_picture(drawing, map, callout.spot.row, callout.box);
    const auto covered = [&](const Marker& marker) { return callout.box.contains(marker.point); };
    if (std::ranges::count_if(markers.items, covered) < callout.box.width * callout.box.height / 30) {
      std::ranges::copy_if(markers.items, std::back_inserter(specks.items), covered);
    }
    const Coloring::Style style = map.coloring.rows[callout.spot.row];
    if (callouts.size() < spots.size()) rings.items.push_back({callout.spot.point, kInk, style.shape});
    anchors.items.push_back({callout.spot.point, style.color, style.shape});
  }
  for (const Markers* layer : {&specks, &rings, &anchors}) drawing.add(*layer);
}

/// For each entry of the legend, a point where its class is densest.
std::map<std::int32_t, Point> class_hearts(const Coloring& coloring, const std::vector<Spot>& spots) {
  std::map<std::pair<std::int32_t, std::pair<int, int>>, int> counts;
  std::vector<int> most(coloring.legend.size());
  std::map<std::int32_t, Point> hearts;
  // The top layers hold enough of every class.
  for (const Spot& spot : std::span(spots).last(std::min<std::size_t>(spots.size(), 50'000))) {
    const std::int32_t entry = coloring.classes[spot.row];
    if (++counts[{entry, cell_of(spot.point, 24)}] <= most[entry]) continue;
    ++most[entry];
    hearts[entry] = spot.point;
  }
  return hearts;
}

/// Beside the heart of each class rather than on it, where a badge would hide a small class altogether.
void add_badges(Drawing& drawing, const Coloring& coloring, const std::vector<Spot>& spots, const Box& frame) {
  const auto text_for = [&](const Callout& callout) {
    const Point centre = at(callout.box.left + callout.box.width / 2, callout.box.top + callout.box.height / 2);
    return Text{centre, coloring.legend[callout.spot.row].badge, 11, Align::middle, kInk, true};
  };
  // These spots stand for entries of the legend.
  std::vector<Spot> hearts;
  std::vector<Callout> wanted;
  for (const auto& [entry, point] : class_hearts(coloring, spots)) {
    if (coloring.legend[entry].badge.empty()) continue;
    hearts.push_back({static_cast<std::size_t>(entry), point});
    wanted.push_back({hearts.back(), {0, 0, text_for({hearts.back(), {}}).width() + 7, 15}});
  }
  for (const Callout& callout : place_callouts(std::move(wanted), hearts, frame, 9, false)) {
    drawing.add(Line{{callout.spot.point, nearest_edge(callout)}, kInk});
    drawing.add(Rectangle{callout.box, kPaper, coloring.legend[callout.spot.row].color, 1.5});
    drawing.add(text_for(callout));
  }
}

/// In a crowd the markers are too small for their shapes to tell many classes apart.
bool needs_badges(const MapFigure& map, std::size_t spots) {
  const std::vector<LegendEntry>& legend = map.coloring.legend;
  return !map.album && spots >= 500 && !legend.empty() && legend.size() <= 48 && !legend.front().badge.empty();
}

void add_rows(Drawing& drawing, const MapFigure& map, const std::vector<Spot>& spots, const Box& frame) {
  Markers markers = markers_for(spots, map.coloring, frame);
  if (map.album) return add_pictures(drawing, map, spots, frame, std::move(markers));
  if (!map.names.empty() && spots.size() <= kMostNames) add_names(drawing, map, spots, frame);
  drawing.add(std::move(markers));
}

void add_backdrop(Drawing& drawing, const Matrix& backdrop, const Panel& panel) {
  const Coloring grey = color_alike(backdrop.rows(), kUnlabelled);
  drawing.add(markers_for(spots_in(panel, backdrop, drawing_order(backdrop, grey)), grey, panel.box));
}

void add_landmarks(Drawing& drawing, const MapFigure& map, const Panel& panel) {
  std::vector<std::size_t> placed(map.landmarks->rows());
  std::iota(placed.begin(), placed.end(), 0);
  std::erase_if(placed, [&](std::size_t row) { return !is_mapped(*map.landmarks, row); });
  const std::vector<Spot> spots = spots_in(panel, *map.landmarks, placed);
  add_tags(drawing, spots, map.tags, panel.box);
  Markers dots{{}, 2.5};
  for (const Spot& spot : spots) dots.items.push_back({spot.point, kInk});
  drawing.add(std::move(dots));
}

void add_keys(Drawing& drawing, const MapFigure& map, Box beside) {
  std::vector<LegendEntry> legend = map.coloring.legend;
  if (map.backdrop) legend.push_back({"Fitted rows", kUnlabelled});
  add_legend(drawing, legend, beside);
  if (map.coloring.scale) add_color_bar(drawing, *map.coloring.scale, "", beside);
  if (const auto key = map.album ? map.album->key() : std::nullopt) {
    if (!legend.empty()) beside.top += kLegendLine * (std::min(legend.size(), kLegendColumn) + 1);
    add_color_bar(drawing, *key, "Value in the images", beside);
  }
}

/// Several panels leave the top right corner free, which will do for a short legend.
Box left_of_keys(const MapFigure& map, const std::vector<Panel>& panels) {
  const Box& first = panels.front().box;
  const bool bar = map.album || map.coloring.scale;
  if (!bar && kLegendLine * (map.coloring.legend.size() + 1) < first.height) return first;
  return {0, first.top, panels.back().box.right(), first.height};
}

void add_omissions(Drawing& drawing, const MapFigure& map, std::size_t outside) {
  if (map.axes_shown() < map.coordinates.cols()) {
    add_footnote(drawing, fmt::format("The first {} of {} axes are shown.", map.axes_shown(), map.coordinates.cols()));
  }
  if (outside > 0) {
    add_footnote(drawing, fmt::format("{} far outside the frame.",
                                      outside == 1 ? "1 point lies" : format_count(outside) + " points lie"));
  }
}

/// For each cell of a grid over the spots, line by line, the spot in it that is nearest to its centre, or null.
BasicMatrix<const Spot*> cell_winners(const std::vector<Spot>& spots, std::size_t lines, std::size_t columns) {
  BasicMatrix<const Spot*> winners(lines, columns);
  if (spots.empty()) return winners;
  const auto [left, right] = std::ranges::minmax(spots, {}, [](const Spot& spot) { return spot.point.x; });
  const auto [top, bottom] = std::ranges::minmax(spots, {}, [](const Spot& spot) { return spot.point.y; });
  DoubleMatrix offsets(lines, columns, HUGE_VAL);
  for (const Spot& spot : spots) {
    const double x = columns * (spot.point.x - left.point.x + 0.01) / (right.point.x - left.point.x + 0.02);
    const double y = lines * (spot.point.y - top.point.y + 0.01) / (bottom.point.y - top.point.y + 0.02);
    const auto column = static_cast<std::size_t>(x);
    const auto line = static_cast<std::size_t>(y);
    const double offset = std::hypot(x - column - 0.5, y - line - 0.5);
    if (offset >= offsets[line][column]) continue;
    offsets[line][column] = offset;
    winners[line][column] = &spot;
  }
  return winners;
}

Drawing draw_every_row(const MapFigure& map) {
  Drawing drawing = headed_drawing(map.title, map.subtitle);
  const std::vector<std::size_t> order = drawing_order(map.coordinates, map.coloring);
  const bool named = !map.names.empty() && order.size() <= kMostNames;
  const double margin = map.album ? picture_side(map, order.size()) + 12 : named ? 36 : 14;
  const std::vector<Panel> panels = add_map_frames(drawing, map, margin);
  std::vector<std::uint8_t> sightings(map.coordinates.rows());
  for (const Panel& panel : panels) {
    if (map.backdrop) add_backdrop(drawing, *map.backdrop, panel);
    const std::vector<Spot> spots = spots_in(panel, map.coordinates, order);
    for (const Spot& spot : spots) ++sightings[spot.row];
    add_rows(drawing, map, spots, panel.box);
    if (map.landmarks) add_landmarks(drawing, map, panel);
    if (&panel == panels.data() && !map.landmarks && needs_badges(map, spots.size()))
      add_badges(drawing, map.coloring, spots, panel.box);
  }
  add_keys(drawing, map, left_of_keys(map, panels));
  add_omissions(drawing, map, order.size() - std::ranges::count(sightings, panels.size()));
  return drawing;
}

}  // namespace

Drawing draw_map(const MapFigure& map) {
  if (map.coordinates.rows() < kCrowd || map.album || map.axes_shown() > 2) return draw_every_row(map);
  const std::vector<std::size_t> shown = visible_rows(map.coordinates, map.coloring);
  const Coloring& all = map.coloring;
  const Coloring coloring{take(all.rows, shown), all.classes.empty() ? all.classes : take(all.classes, shown),
                          all.legend, all.scale};
  return draw_every_row({take_rows(map.coordinates, shown), coloring, map.title, map.subtitle, map.on_sphere, map.size,
                         map.most_axes, map.backdrop});
}

Drawing draw_mosaic(const MapFigure& map) {
  Drawing unused;
  const std::vector<std::size_t> order = drawing_order(map.coordinates, map.coloring);
  const std::vector<Spot> spots = spots_in(add_map_frames(unused, map, 1).front(), map.coordinates, order);
  // The paper's 16 by 16 cells, fewer for a small collection, and as many as make a square of oblong pictures.
  const double cells = std::clamp(std::ceil(1.3 * std::sqrt(spots.size())), 2.0, 16.0);
  const Box size = map.album->size(std::min(720 / cells, 96.0));
  const double stretch = std::sqrt(size.width / size.height);
  const auto winners = cell_winners(spots, std::ceil(cells * stretch), std::ceil(cells / stretch));

  Drawing drawing = headed_drawing(map.title, map.subtitle);
  constexpr double gap = 5;
  const Box whole{kBorder, drawing.height, winners.cols() * (size.width + gap), winners.rows() * (size.height + gap)};
  for (std::size_t line = 0; line < winners.rows(); ++line) {
    for (std::size_t column = 0; column < winners.cols(); ++column) {
      const Box cell{whole.left + column * (size.width + gap), whole.top + line * (size.height + gap), size.width,
                     size.height};
      if (const Spot* spot = winners[line][column]) {
        add_framed_picture(drawing, map, spot->row, cell);
      } else {
        drawing.add(Rectangle{cell, rgb(0xf5f6f8)});
      }
    }
  }
  drawing.width = std::max(drawing.width, whole.right() + kBorder);
  drawing.height = whole.bottom() + kBorder;
  add_keys(drawing, map, whole);
  add_omissions(drawing, map, order.size() - spots.size());
  return drawing;
}

}  // namespace lowland::figures
