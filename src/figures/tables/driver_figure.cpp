#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "figures/canvas/text.hpp"
#include "figures/extent.hpp"
#include "figures/tables/table_figures.hpp"

namespace lowland::figures {
namespace {

constexpr double kDriverSide = 250;
/// A small map shows no more points than this.
constexpr std::size_t kMostDriverPoints = 20'000;

/// Logarithms, if the values are not negative and the middle 80% of the positive ones span a factor of five or more
/// and trail upwards.
bool spans_decades(std::span<const float> values) {
  std::vector<float> sample;
  for (std::size_t row = 0; row < values.size(); row += values.size() / 5000 + 1) {
    if (values[row] < 0) return false;
    if (values[row] > 0) sample.push_back(values[row]);
  }
  if (sample.empty()) return false;
  std::ranges::sort(sample);
  const float low = sample[sample.size() / 10], middle = sample[sample.size() / 2],
              high = sample[sample.size() * 9 / 10];
  return (high > 5 * low && high - middle > 1.5F * (middle - low)) || sample[sample.size() * 99 / 100] > 10 * middle;
}

void add_scale_below(Drawing& drawing, const ColorScale& scale, const Box& panel) {
  const Box bar{panel.left + 60, panel.bottom() + 8, panel.width - 120, 8};
  Picture ramp(1, 128);
  for (std::size_t i = 0; i < ramp.cols(); ++i) ramp[0][i] = scale(std::lerp(scale.low, scale.high, i / 127.0));
  drawing.add(PlacedPicture{bar, std::move(ramp)});
  const auto label = [&](double value) { return format_number(scale.logarithmic ? std::pow(10, value) : value); };
  add_text(drawing, {at(bar.left - 5, bar.top + 4), label(scale.low), 11, Align::end, kMutedInk});
  add_text(drawing, {at(bar.right() + 5, bar.top + 4), label(scale.high), 11, Align::start, kMutedInk});
}

}  // namespace

Coloring color_by_column(std::span<const float> values) {
  if (!spans_decades(values)) return color_by_value(values);
  float least = INFINITY;
  for (const float value : values) least = value > 0 ? std::min(least, value) : least;
  std::vector<float> powers(values.size());
  std::ranges::transform(values, powers.begin(), [least](float value) { return std::log10(std::max(value, least)); });
  Coloring coloring = color_by_value(powers);
  if (coloring.scale) coloring.scale->logarithmic = true;
  return coloring;
}

std::vector<NamedValues> leading_columns(const RunView& run, std::size_t most) {
  const auto table = std::ranges::find(run.report.tables, "drivers", &Table::key);
  if (table == run.report.tables.end()) return {};
  const std::vector<std::string>& names = run.source.schema().column_names;
  std::vector<NamedValues> leading;
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < std::min(most, table->rows.size()); ++i) {
    const std::size_t column = std::ranges::find(names, table->rows[i]) - names.begin();
    if (column == names.size()) continue;
    columns.push_back(column);
    leading.push_back({table->rows[i], std::vector<float>(run.source.rows()), table->values[i][0]});
  }
  DoubleMatrix block(256, run.source.columns());
  for (std::size_t first = 0; first < run.source.rows(); first += block.rows()) {
    const std::size_t count = std::min(block.rows(), run.source.rows() - first);
    run.source.read(first, count, block.data());
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t c = 0; c < columns.size(); ++c)
        leading[c].values[first + i] = static_cast<float>(std::clamp(block[i][columns[c]], -1e30, 1e30));
    }
  }
  return leading;
}

Drawing draw_drivers(const RunView& run, std::span<const NamedValues> columns) {
  const Matrix& places = run.coordinates;
  std::vector<std::size_t> rows = Random(0).choose(std::min(places.rows(), kMostDriverPoints), places.rows());
  std::erase_if(rows, [&](std::size_t row) { return !is_mapped(places, row); });
  Random(0).shuffle(rows);
  const bool flat = places.cols() == 1;
  const std::vector<Interval> extent = bulk_extent(places, flat ? 1 : 2);
  const double scale = (kDriverSide - 16) / std::max({extent.front().length(), extent.back().length(), 1e-30});

  Drawing drawing = headed_drawing("The columns that drive the map", "");
  const double top = drawing.height;
  const std::size_t across = columns.size() == 4 ? 2 : 3;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::size_t line = c / across;
    const Box panel{kBorder + (c % across) * (kDriverSide + 16), top + 20 + line * (kDriverSide + 56), kDriverSide,
                    kDriverSide};
    add_text(drawing, {at(panel.left, panel.top - 11), shortened(columns[c].name, 20), 13, Align::start, kInk, true});
    add_text(drawing, {at(panel.right(), panel.top - 11), fmt::format("{:.0f}% told", 100 * columns[c].told), 11,
                       Align::end, kMutedInk});
    drawing.add(Rectangle{panel, {}, kRule});
    std::vector<float> values(rows.size());
    std::ranges::transform(rows, values.begin(), [&](std::size_t row) { return columns[c].values[row]; });
    const Coloring coloring = color_by_column(values);
    const double radius = std::clamp(9 * std::pow(rows.size() + 1.0, -0.22), 0.7, 3.5);
    Markers gaps{{}, radius}, known{{}, radius};
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const float* place = places[rows[i]];
      const double up = flat ? 100 * (Random(rows[i], 1).uniform() - 0.5) : scale * (place[1] - extent[1].middle());
      const Point point =
          at(panel.left + kDriverSide / 2 + scale * (place[0] - extent[0].middle()), panel.top + kDriverSide / 2 - up);
      if (panel.contains(point))
        (std::isnan(values[i]) ? gaps : known).items.push_back({point, coloring.rows[i].color});
    }
    drawing.add(std::move(gaps));
    drawing.add(std::move(known));
    if (coloring.scale) add_scale_below(drawing, *coloring.scale, panel);
  }
  return drawing;
}

}  // namespace lowland::figures
