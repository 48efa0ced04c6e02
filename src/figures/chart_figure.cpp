#include "figures/chart_figure.hpp"

#include <algorithm>
#include <cmath>

#include "figures/canvas/text.hpp"
#include "figures/furniture.hpp"

namespace lowland::figures {
namespace {

constexpr double kPlotWidth = 440;
constexpr double kPlotHeight = 280;

double scaled(double value, bool logarithmic) { return logarithmic ? std::log10(value) : value; }

/// An axis, not yet on the page, that holds `values` with a little air.
Axis axis_for(const std::vector<double>& values, bool logarithmic) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  bool whole = true;
  for (const double value : values) {
    const double position = scaled(value, logarithmic);
    if (!std::isfinite(position)) continue;
    low = std::min(low, position);
    high = std::max(high, position);
    whole = whole && value == std::round(value);
  }
  if (low > high) return {.logarithmic = logarithmic};
  const bool flat = high - low <= 1e-6 * std::abs(high);
  const double air = !flat ? 0.04 * (high - low) : high == 0 ? 1 : 0.1 * std::abs(high);
  // A count, such as a number of neighbours, has no ticks between whole numbers.
  const double step = whole && !flat && high - low < 8 ? 1 : 0;
  return {.low = low - air, .high = high + air, .logarithmic = logarithmic, .step = step};
}

LegendEntry style_of(const Chart& chart, std::size_t index) {
  return {chart.series[index].name, class_color(index), static_cast<Shape>(index % kShapeCount)};
}

void add_series(Drawing& drawing, const Chart& chart, std::size_t index, const Axis& across, const Axis& up) {
  const Chart::Series& series = chart.series[index];
  const LegendEntry style = style_of(chart, index);
  const std::size_t count = std::min(series.x.size(), series.y.size());
  const bool crowded = count > 300;
  Markers markers{{}, crowded ? 1.4 : 3, crowded ? 0.35 : 1};
  std::vector<Line> lines(1, Line{{}, style.color, 2});
  for (std::size_t i = 0; i < count; ++i) {
    const Point point = at(across(scaled(series.x[i], chart.log_x)), up(scaled(series.y[i], chart.log_y)));
    if (std::isfinite(point.x + point.y)) {
      markers.items.push_back({point, style.color, style.shape});
      lines.back().points.push_back(point);
    } else if (!lines.back().points.empty()) {
      lines.push_back({{}, style.color, 2});
    }
  }
  if (!chart.scatter) drawing.items.insert(drawing.items.end(), lines.begin(), lines.end());
  if (chart.scatter || count <= 40) drawing.add(std::move(markers));
}

void add_choice(Drawing& drawing, double chosen, const Axis& across, const Box& plot) {
  const double x = across(scaled(chosen, across.logarithmic));
  if (!std::isfinite(x)) return;
  drawing.add(Line{{at(x, plot.top), at(x, plot.bottom())}, kInk, 1, true});
  add_text(drawing, {at(x, plot.top - 9), "chosen: " + format_number(chosen), 12, Align::middle});
}

}  // namespace

Drawing draw_chart(const Chart& chart, bool compact) {
  const double width = compact ? 0.8 * kPlotWidth : kPlotWidth, height = compact ? 0.65 * kPlotHeight : kPlotHeight;
  std::vector<double> all_x;
  std::vector<double> all_y;
  std::vector<LegendEntry> legend;
  for (const Chart::Series& series : chart.series) {
    all_x.insert(all_x.end(), series.x.begin(), series.x.end());
    all_y.insert(all_y.end(), series.y.begin(), series.y.end());
    legend.push_back(style_of(chart, legend.size()));
  }
  if (chart.marked_x) all_x.push_back(*chart.marked_x);

  Drawing drawing = headed_drawing(chart.title, "");
  Axis up = axis_for(all_y, chart.log_y);
  up.end = drawing.height + 10;
  up.start = up.end + height;
  Axis across = axis_for(all_x, chart.log_x);
  across.start = kBorder + up.breadth();
  across.end = across.start + width;
  const Box plot{across.start, up.end, width, height};

  add_grid(drawing, across, up);
  drawing.add(Rectangle{plot, {}, kRule});
  add_bottom_axis(drawing, across, plot.bottom(), chart.x_label);
  add_left_axis(drawing, up, plot.left, chart.y_label);
  if (chart.marked_x) add_choice(drawing, *chart.marked_x, across, plot);
  for (std::size_t index = 0; index < chart.series.size(); ++index) add_series(drawing, chart, index, across, up);
  if (legend.size() > 1) add_legend(drawing, legend, compact ? Box{plot.left - 24, drawing.height - 10, 0, 0} : plot);
  return drawing;
}

}  // namespace lowland::figures
