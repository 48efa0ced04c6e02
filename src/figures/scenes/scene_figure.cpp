#include "figures/scenes/scene_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "figures/callouts.hpp"
#include "figures/canvas/text.hpp"
#include "figures/extent.hpp"

namespace lowland::figures {
namespace {

constexpr double kSceneWidth = 480, kSceneHeight = 400;

/// The columns that may be compared and that vary along the middle line; failing that, all of them.
std::vector<std::size_t> live_bands(const RowSource& scene) {
  DoubleMatrix line(scene.grid().width, scene.columns());
  scene.read(scene.grid().height / 2 * line.rows(), line.rows(), line.data());
  std::vector<std::size_t> all;
  std::vector<std::size_t> live;
  for (std::size_t band = 0; band < line.cols(); ++band) {
    all.push_back(band);
    Interval range{HUGE_VAL, -HUGE_VAL};
    for (std::size_t x = 0; x < line.rows(); ++x) {
      range = {std::fmin(range.low, line[x][band]), std::fmax(range.high, line[x][band])};
    }
    const auto listed = [&](const std::vector<std::size_t>& bands) { return std::ranges::count(bands, band) > 0; };
    if (range.length() > 0 && !listed(scene.schema().bad_columns) && !listed(scene.schema().skipped_columns)) {
      live.push_back(band);
    }
  }
  return live.empty() ? all : live;
}

std::string describe_bands(const Schema& schema, const std::array<std::size_t, 3>& bands) {
  if (schema.wavelengths.empty()) return fmt::format("bands {}, {} and {}", bands[0] + 1, bands[1] + 1, bands[2] + 1);
  return fmt::format("{:.0f}, {:.0f} and {:.0f} nm", schema.wavelengths[bands[0]], schema.wavelengths[bands[1]],
                     schema.wavelengths[bands[2]]);
}

/// Where the lines from `first_line` on are drawn.
struct ScenePanel {
  std::size_t first_line;
  double left, top, zoom;
};

struct DrawnScenes {
  Box box;
  std::vector<ScenePanel> panels;
};

DrawnScenes add_one_scene(Drawing& drawing, const Picture& picture, Grid grid) {
  const auto height = static_cast<double>(grid.height);
  const auto width = static_cast<double>(grid.width);
  const double zoom = std::min(kSceneWidth / width, kSceneHeight / height);
  const double step = std::max(1.0, round_step(80 / zoom));
  const Axis down{0, height, drawing.height, drawing.height + std::ceil(zoom * height), false, step};
  const double left = kBorder + down.breadth();
  const Axis across{0, width, left, left + std::ceil(zoom * width), false, step};
  const Box box{left, down.start, across.end - left, down.end - down.start};
  drawing.add(PlacedPicture{box, shrunk(picture, 720)});
  drawing.add(Rectangle{box, {}, kRule});
  add_left_axis(drawing, down, left, "Line (pixels)");
  add_bottom_axis(drawing, across, box.bottom(), "Column (pixels)");
  return {box, {{0, box.left, box.top, zoom}}};
}

Picture part_of_picture(const Picture& picture, Grid whole, const StackedScene& scene) {
  const std::size_t top = scene.first_line * picture.rows() / whole.height;
  Picture part(std::max<std::size_t>(1, scene.grid.height * picture.rows() / whole.height),
               std::max<std::size_t>(1, scene.grid.width * picture.cols() / whole.width));
  for (std::size_t y = 0; y < part.rows(); ++y) std::copy_n(picture[top + y], part.cols(), part[y]);
  return part;
}

/// All at one scale, in the number of columns that lets them be largest.
DrawnScenes add_scene_sheet(Drawing& drawing, const Picture& picture, const SceneStack& stack) {
  constexpr double kGap = 8, kNameHeight = 17, kNameSize = 10.5;
  const std::size_t count = stack.scenes.size();
  double width = 0, height = 0;
  for (const auto& [name, grid, first_line] : stack.scenes)
    width = std::max<double>(width, grid.width), height = std::max<double>(height, grid.height);
  const auto lines_of = [&](std::size_t across) { return (count + across - 1) / across; };
  const auto zoom_of = [&](std::size_t across) {
    return std::min(kSceneWidth / (across * width), kSceneHeight / (lines_of(across) * height));
  };
  std::size_t across = 1;
  for (std::size_t tried = 2; tried <= count; ++tried) across = zoom_of(tried) > zoom_of(across) ? tried : across;
  const double zoom = zoom_of(across);
  const double cell_width = std::max(zoom * width, 70.0) + kGap, cell_height = zoom * height + kNameHeight + kGap;
  DrawnScenes drawn{{kBorder, drawing.height, across * cell_width - kGap, lines_of(across) * cell_height - kGap}, {}};
  for (std::size_t i = 0; i < count; ++i) {
    const StackedScene& scene = stack.scenes[i];
    const std::size_t line = i / across;
    const Box box{drawn.box.left + i % across * cell_width, drawn.box.top + line * cell_height + kNameHeight,
                  zoom * scene.grid.width, zoom * scene.grid.height};
    const auto letters = static_cast<std::size_t>(cell_width / (0.66 * kNameSize));
    drawing.add(Text{at(box.left, box.top - kNameHeight / 2), shortened(scene.name, letters), kNameSize});
    drawing.add(PlacedPicture{box, shrunk(part_of_picture(picture, stack.grid, scene), 720 / across + 1)});
    drawing.add(Rectangle{box, {}, kRule});
    drawn.panels.push_back({scene.first_line, box.left, box.top, zoom});
  }
  drawing.width = std::max(drawing.width, drawn.box.right() + kBorder);
  drawing.height = drawn.box.bottom() + kBorder;
  return drawn;
}

}  // namespace

Picture scene_picture(const Coloring& coloring, const Matrix& coordinates, Grid grid) {
  Picture picture(grid.height, grid.width);
  for (std::size_t row = 0; row < picture.size(); ++row) {
    if (is_mapped(coordinates, row)) picture.data()[row] = coloring.rows[row].color;
  }
  return picture;
}

Drawing draw_scene(const Picture& picture, const SceneStack& stack, const Coloring& coloring, std::string_view title,
                   std::span<const std::size_t> marked) {
  Drawing drawing = headed_drawing(title, "");
  const auto [box, panels] =
      stack.scenes.empty() ? add_one_scene(drawing, picture, stack.grid) : add_scene_sheet(drawing, picture, stack);
  std::vector<Spot> spots;
  std::vector<std::string> numbers;
  for (const std::size_t pixel : marked) {
    const std::size_t line = pixel / stack.grid.width;
    const ScenePanel& panel = *std::prev(std::ranges::upper_bound(panels, line, {}, &ScenePanel::first_line));
    spots.push_back({spots.size(), at(panel.left + (pixel % stack.grid.width + 0.5) * panel.zoom,
                                      panel.top + (line - panel.first_line + 0.5) * panel.zoom)});
    numbers.push_back(std::to_string(spots.size()));
  }
  add_tags(drawing, spots, numbers, box);
  add_legend(drawing, coloring.legend, box);
  if (coloring.scale) add_color_bar(drawing, *coloring.scale, "", box);
  return drawing;
}

std::array<std::size_t, 3> composite_bands(const RowSource& scene) {
  const std::vector<std::size_t> live = live_bands(scene);
  const std::vector<double>& wavelengths = scene.schema().wavelengths;
  if (!wavelengths.empty()) {
    const auto nearest = [&](double wanted) {
      return std::ranges::min(live, {}, [&](std::size_t band) { return std::abs(wavelengths[band] - wanted); });
    };
    const std::array natural{nearest(640), nearest(550), nearest(470)};
    if (natural[0] != natural[1] && natural[1] != natural[2]) return natural;
  }
  // Three bands are most likely red, green and blue already.
  if (live.size() == 3) return {live[0], live[1], live[2]};
  // Natural colour, if these many bands run from 400 to 2,500 nm as those of most imaging spectrometers do.
  if (live.size() >= 100) return {live[live.size() / 8], live[live.size() / 12], live[live.size() / 25]};
  return {live[live.size() * 3 / 5], live[live.size() / 4], live[live.size() / 10]};
}

std::size_t figure_side(const std::vector<StackedScene>& scenes) {
  return static_cast<std::size_t>(320 * std::sqrt(std::max<std::size_t>(1, scenes.size())));
}

Composite make_composite(const RowSource& scene, std::size_t most_side) {
  const auto [height, width] = scene.grid();
  const std::array<std::size_t, 3> bands = composite_bands(scene);
  // A source gives whole spectra, and reading all of a large scene again would take longer than all other figures.
  const std::size_t stride = (std::max(height, width) + most_side - 1) / most_side;
  Picture picture((height + stride - 1) / stride, (width + stride - 1) / stride);
  Matrix planes(3, picture.size());
  DoubleMatrix line(width, scene.columns());
  for (std::size_t pixel = 0; pixel < picture.size(); ++pixel) {
    const std::size_t x = pixel % picture.cols();
    if (x == 0) scene.read(pixel / picture.cols() * stride * width, width, line.data());
    for (std::size_t plane = 0; plane < 3; ++plane) planes[plane][pixel] = line[x * stride][bands[plane]];
  }
  const auto stretch = [&](std::size_t plane) { return ColorScale::spanning(planes.row(plane), 0.02, Ramp::grey); };
  const std::array scales{stretch(0), stretch(1), stretch(2)};
  for (std::size_t pixel = 0; pixel < picture.size(); ++pixel) {
    Color& color = picture.data()[pixel] = scales[0](planes[0][pixel]);
    color.green = scales[1](planes[1][pixel]).green;
    color.blue = scales[2](planes[2][pixel]).blue;
  }
  return {std::move(picture), describe_bands(scene.schema(), bands)};
}

}  // namespace lowland::figures
