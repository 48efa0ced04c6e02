#include "figures/furniture.hpp"

#include <algorithm>
#include <cmath>

#include "figures/canvas/text.hpp"

namespace lowland::figures {
namespace {

constexpr double kTickSize = 12;
constexpr double kTickLength = 4;

void make_room(Drawing& drawing, double right, double bottom) {
  drawing.width = std::max(drawing.width, right + kBorder);
  drawing.height = std::max(drawing.height, bottom + kBorder);
}

/// The multiples of `step` from `low` to `high`.
std::vector<double> multiples(double low, double high, double step) {
  std::vector<double> values;
  const double first = std::ceil(low / step - 1e-9);
  for (int i = 0; i < 50 && (first + i) * step <= high + 1e-9 * step; ++i) values.push_back((first + i) * step);
  return values;
}

std::vector<double> logarithmic_ticks(double low, double high) {
  if (high - low < 0.7) {
    const double least = std::pow(10, low);
    const double most = std::pow(10, high);
    return multiples(least, most, round_step((most - least) / 4));
  }
  std::vector<double> values;
  for (const double power : multiples(low - 1, high, std::ceil((high - low) / 7))) {
    for (const double factor : {1, 2, 5}) {
      const double exponent = power + std::log10(factor);
      if (exponent >= low && exponent <= high && (factor == 1 || high - low < 2.6)) {
        values.push_back(factor * std::pow(10, power));
      }
    }
  }
  return values;
}

Text tick_text(Point anchor, const Axis::Tick& tick, Align align) {
  return {anchor, tick.label, kTickSize, align, kMutedInk};
}

void add_upright_title(Drawing& drawing, const Axis& axis, double x, std::string_view title) {
  drawing.add(Text{at(x, (axis.start + axis.end) / 2), shortened(title, 48), 13, Align::middle, kInk, false, true});
}

}  // namespace

double round_step(double rough) {
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double lead = rough / power;
  return power * (lead < 1.5 ? 1 : lead < 3.2 ? 2 : lead < 7 ? 5 : 10);
}

std::vector<Axis::Tick> Axis::ticks() const {
  const double spacing = step > 0 ? step : round_step((high - low) * (end > start ? 85 : 60) / std::abs(end - start));
  std::vector<Tick> all;
  for (const double value : logarithmic ? logarithmic_ticks(low, high) : multiples(low, high, spacing)) {
    all.push_back({(*this)(logarithmic ? std::log10(value) : value), format_number(value, 7)});
  }
  return all;
}

double Axis::breadth() const {
  double widest = 0;
  for (const Tick& tick : ticks()) widest = std::max(widest, tick_text({}, tick, Align::end).width());
  return std::ceil(widest) + 32;
}

void add_text(Drawing& drawing, const Text& text) {
  make_room(drawing, text.anchor.x + text.width() * (1 - 0.5 * static_cast<int>(text.align)),
            text.anchor.y + text.size / 2);
  drawing.add(text);
}

Drawing headed_drawing(std::string_view title, std::string_view subtitle) {
  Drawing drawing{2 * kBorder, kBorder};
  if (!title.empty()) add_text(drawing, {at(kBorder, kBorder + 8), shortened(title, 72), 16, Align::start, kInk, true});
  if (!subtitle.empty()) {
    add_text(drawing, {at(kBorder, drawing.height - 2), shortened(subtitle, 110), 13, Align::start, kMutedInk});
  }
  drawing.height = std::round(drawing.height);
  return drawing;
}

void add_footnote(Drawing& drawing, std::string_view note) {
  add_text(drawing, {at(kBorder, drawing.height), std::string(note), kTickSize, Align::start, kMutedInk});
}

void add_grid(Drawing& drawing, const Axis& across, const Axis& up) {
  for (const auto& tick : across.ticks()) {
    drawing.add(Line{{at(tick.position, up.start), at(tick.position, up.end)}, kFaintRule});
  }
  for (const auto& tick : up.ticks()) {
    drawing.add(Line{{at(across.start, tick.position), at(across.end, tick.position)}, kFaintRule});
  }
}

void add_bottom_axis(Drawing& drawing, const Axis& axis, double y, std::string_view title) {
  // More would run into the labels of the next panel.
  constexpr double overhang = 5;
  double taken = axis.start - overhang;
  for (const auto& tick : axis.ticks()) {
    drawing.add(Line{{at(tick.position, y), at(tick.position, y + kTickLength)}});
    const Text label = tick_text(at(tick.position, y + 14), tick, Align::middle);
    const double half = label.width() / 2;
    if (tick.position - half < taken || tick.position + half > axis.end + overhang) continue;
    taken = tick.position + half + 8;
    add_text(drawing, label);
  }
  add_text(drawing, {at((axis.start + axis.end) / 2, y + 35), shortened(title, 64), 13, Align::middle});
  make_room(drawing, axis.end, y);
}

void add_left_axis(Drawing& drawing, const Axis& axis, double x, std::string_view title) {
  for (const auto& tick : axis.ticks()) {
    drawing.add(Line{{at(x - kTickLength, tick.position), at(x, tick.position)}});
    drawing.add(tick_text(at(x - 8, tick.position), tick, Align::end));
  }
  add_upright_title(drawing, axis, kBorder + 6, title);
}

void add_legend(Drawing& drawing, const std::vector<LegendEntry>& entries, const Box& beside) {
  const std::size_t shown = entries.size() > 2 * kLegendColumn ? 2 * kLegendColumn - 1 : entries.size();
  Markers keys{{}, 5};
  double left = beside.right() + 20;
  double right = left;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i == kLegendColumn) left = right + 20;
    const double y = beside.top + 8 + kLegendLine * (i % kLegendColumn);
    const LegendEntry& entry = entries[i];
    const std::string prefix = entry.badge.empty() || entry.badge == entry.name ? "" : entry.badge + ": ";
    const Text text{at(left + 19, y), prefix + shortened(entry.name, 32)};
    keys.items.push_back({at(left + 6, y), entry.color, entry.shape});
    right = std::max(right, text.anchor.x + text.width());
    add_text(drawing, text);
  }
  if (shown < entries.size()) {
    add_text(drawing, {at(left + 19, beside.top + 8 + kLegendLine * (kLegendColumn - 1)),
                       "and " + format_count(entries.size() - shown) + " more", 13, Align::start, kMutedInk});
  }
  drawing.add(std::move(keys));
}

void add_color_bar(Drawing& drawing, const ColorScale& scale, std::string_view title, const Box& beside) {
  const Box bar{beside.right() + 20, beside.top, 14, std::clamp(beside.height, 220.0, 300.0)};
  const Axis axis{scale.low, scale.high, bar.bottom(), bar.top, scale.logarithmic};
  Picture ramp(256, 1);
  for (std::size_t i = 0; i < ramp.rows(); ++i) ramp[i][0] = scale(std::lerp(scale.high, scale.low, i / 255.0));
  drawing.add(PlacedPicture{bar, std::move(ramp)});
  for (const auto& tick : axis.ticks()) {
    drawing.add(Line{{at(bar.right(), tick.position), at(bar.right() + kTickLength, tick.position)}});
    drawing.add(tick_text(at(bar.right() + 8, tick.position), tick, Align::start));
  }
  const double right = bar.right() + axis.breadth() - (title.empty() ? 24 : 0);
  if (!title.empty()) add_upright_title(drawing, axis, right - 8, title);
  make_room(drawing, right, bar.bottom());
}

}  // namespace lowland::figures
