#include <algorithm>
#include <cmath>

#include "figures/canvas/text.hpp"
#include "figures/extent.hpp"
#include "figures/tables/table_figures.hpp"

namespace lowland::figures {
namespace {

constexpr std::size_t kHolesInSheet = 12;
constexpr double kStripHeight = 560;
constexpr std::size_t kStripPixels = 1120;
constexpr double kMapStrip = 46, kLabelStrip = 22, kCurveTrack = 96;

struct Hole {
  std::string name;
  std::vector<std::size_t> rows;  ///< With a depth, from the top down.
  double half_step = 0;           ///< How far a sample at a point reaches up and down.
};

std::vector<Hole> holes_in_sheet(const TableView& table, std::size_t sheet) {
  const std::size_t first = sheet * kHolesInSheet, all = std::max<std::size_t>(table.holes.names.size(), 1);
  std::vector<Hole> holes(std::min(kHolesInSheet, all - first));
  for (std::size_t row = 0; row < table.top.size(); ++row) {
    const std::size_t hole = table.holes.classes.empty() ? 0 : table.holes.classes[row];
    if (hole - first < holes.size() && !std::isnan(table.top[row])) holes[hole - first].rows.push_back(row);
  }
  for (std::size_t h = 0; h < holes.size(); ++h) {
    Hole& hole = holes[h];
    if (!table.holes.names.empty()) hole.name = table.holes.names[first + h];
    std::ranges::stable_sort(hole.rows, {}, [&](std::size_t row) { return table.top[row]; });
    std::vector<double> steps;
    for (std::size_t i = 1; i < hole.rows.size(); ++i)
      steps.push_back(table.top[hole.rows[i]] - table.top[hole.rows[i - 1]]);
    std::erase(steps, 0);
    std::ranges::sort(steps);
    if (!steps.empty()) hole.half_step = steps[steps.size() / 2] / 2;
  }
  return holes;
}

Interval interval_of(const TableView& table, const Hole& hole, std::size_t row) {
  const double top = table.top[row];
  if (table.bottom.empty() || std::isnan(table.bottom[row])) return {top - hole.half_step, top + hole.half_step};
  return {std::min<double>(top, table.bottom[row]), std::max<double>(top, table.bottom[row])};
}

class StripSheet {
 public:
  StripSheet(const RunView& run, std::size_t sheet)
      : run_(run), table_(*run.table), holes_(holes_in_sheet(table_, sheet)) {
    Interval all{HUGE_VAL, -HUGE_VAL};
    for (const Hole& hole : holes_) {
      for (const std::size_t row : hole.rows) {
        const Interval own = interval_of(table_, hole, row);
        all = {std::min(all.low, own.low), std::max(all.high, own.high)};
      }
    }
    if (all.low > all.high) all = {0, 1};
    all.high = std::max(all.high, all.low + 1e-3 * (std::abs(all.low) + 1));
    const double top = drawing_.height + 44;
    // Depths below sea level are negative, and the least of them is the deepest.
    depth_ = all.high <= 0 ? Axis{all.low, all.high, top + kStripHeight, top}
                           : Axis{all.low, all.high, top, top + kStripHeight};
    frame_ = {kBorder + depth_.breadth(), top, 0, kStripHeight};
    add_left_axis(drawing_, depth_, frame_.left, table_.depth_name);
  }

  Drawing draw(const Coloring& coloring, std::span<const NamedValues> curves) {
    const bool labelled = !run_.labels.classes.empty() && !run_.labels.names.empty();
    const Coloring classes = labelled ? color_by_class(run_.labels, run_.coordinates, kPaper) : Coloring();
    curves = curves.first(std::min<std::size_t>(curves.size(), holes_.size() > 4 ? 0 : 4 / holes_.size()));
    for (const Hole& hole : holes_) {
      const double left = frame_.right();
      add_strip(hole, coloring, kMapStrip,
                coloring.scale                ? shortened(table_.color_name, 7)
                : labelled || !curves.empty() ? "Map"
                                              : "");
      if (labelled) add_strip(hole, classes, kLabelStrip, "");
      for (const NamedValues& curve : curves) add_curve(hole, curve);
      const auto letters = static_cast<std::size_t>((frame_.right() - left + 16) / 7.5);
      add_text(drawing_, {at(left, frame_.top - 42), shortened(hole.name, letters), 11, Align::start, kInk, true});
      frame_.width += 22;
    }
    frame_.width -= 22;
    drawing_.width = std::max(drawing_.width, frame_.right() + kBorder);
    drawing_.height = frame_.bottom() + kBorder + 8;
    std::vector<LegendEntry> legend = classes.legend;
    std::erase_if(legend, [](const LegendEntry& entry) { return entry.color == kPaper; });
    for (LegendEntry& entry : legend) entry = {entry.name, entry.color, Shape::square};
    add_legend(drawing_, legend, frame_);
    if (coloring.scale)
      add_color_bar(drawing_, *coloring.scale, table_.color_name,
                    {0, frame_.top, drawing_.width - kBorder, frame_.height});
    if (labelled) add_footnote(drawing_, "The narrow strips show the labels.");
    return std::move(drawing_);
  }

 private:
  Box next_track(double width, const std::string& title) {
    const Box box{frame_.right(), frame_.top, width, frame_.height};
    frame_.width += width + 3;
    add_text(drawing_, {at(box.left + width / 2, box.top - 24), shortened(title, 13), 11, Align::middle});
    return box;
  }

  void add_strip(const Hole& hole, const Coloring& coloring, double width, const std::string& title) {
    const Box box = next_track(width, title);
    Picture strip(kStripPixels, 1, kPaper);
    const auto pixel = [&](double depth) {
      return static_cast<std::size_t>(
          std::clamp((depth_(depth) - box.top) / box.height * kStripPixels, 0.0, kStripPixels - 1.0));
    };
    for (const std::size_t row : hole.rows) {
      if (!is_mapped(run_.coordinates, row)) continue;
      const Interval own = interval_of(table_, hole, row);
      const std::size_t one = pixel(own.low), other = pixel(own.high);
      for (std::size_t i = std::min(one, other); i <= std::max(one, other); ++i) strip[i][0] = coloring.rows[row].color;
    }
    drawing_.add(PlacedPicture{box, std::move(strip)});
    drawing_.add(Rectangle{box, {}, kRule});
  }

  void add_curve(const Hole& hole, const NamedValues& curve) {
    const Box box = next_track(kCurveTrack, curve.name);
    const ColorScale range = color_by_column(curve.values).scale.value_or(ColorScale());
    const auto label = [&](double value) { return format_number(range.logarithmic ? std::pow(10, value) : value); };
    drawing_.add(Text{at(box.left + 2, box.top - 8), label(range.low), 9, Align::start, kMutedInk});
    drawing_.add(Text{at(box.right() - 2, box.top - 8), label(range.high), 9, Align::end, kMutedInk});
    drawing_.add(Rectangle{box, {}, kRule});
    Line line{{}, kInk, 0.7};
    const auto end_line = [&] {
      if (line.points.size() > 1) drawing_.add(line);
      line.points.clear();
    };
    for (std::size_t i = 0; i < hole.rows.size(); i += hole.rows.size() / (2 * kStripPixels) + 1) {
      const double value = curve.values[hole.rows[i]];
      if (std::isnan(value)) {
        end_line();
        continue;
      }
      const double shown = range.logarithmic ? std::log10(std::max(value, 1e-30)) : value;
      const double x = box.left + 3 +
                       (box.width - 6) * std::clamp((shown - range.low) / (range.high - range.low + 1e-300), 0.0, 1.0);
      const Interval own = interval_of(table_, hole, hole.rows[i]);
      line.points.push_back(at(x, depth_(table_.bottom.empty() ? own.middle() : own.low)));
      if (!table_.bottom.empty()) line.points.push_back(at(x, depth_(own.high)));
    }
    end_line();
  }

  const RunView& run_;
  const TableView& table_;
  std::vector<Hole> holes_;
  Drawing drawing_ = headed_drawing("Down the holes", "");
  Axis depth_;
  Box frame_;  ///< Of the tracks so far.
};

}  // namespace

bool has_holes(const TableView& table) {
  std::size_t known = 0, deeper = 0, shallower = 0;
  for (std::size_t row = 0; row < table.top.size(); ++row) {
    known += !std::isnan(table.top[row]);
    deeper += row > 0 && table.top[row] > table.top[row - 1];
    shallower += row > 0 && table.top[row] < table.top[row - 1];
  }
  if (2 * known <= table.top.size() || deeper + shallower == 0) return false;
  if (!table.holes.names.empty()) return known >= 2 * table.holes.names.size();
  // Without names, rows are one hole if their depths are in order. Those of a soil survey are not.
  return std::min(deeper, shallower) * 50 <= known && 2 * (deeper + shallower) >= known;
}

std::size_t strip_sheets(const TableView& table) {
  return has_holes(table) ? (std::max<std::size_t>(table.holes.names.size(), 1) + kHolesInSheet - 1) / kHolesInSheet
                          : 0;
}

Drawing draw_strips(const RunView& run, const Coloring& coloring, std::span<const NamedValues> curves,
                    std::size_t sheet) {
  return StripSheet(run, sheet).draw(coloring, curves);
}

}  // namespace lowland::figures
