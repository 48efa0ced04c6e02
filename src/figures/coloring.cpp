#include "figures/coloring.hpp"

#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "figures/extent.hpp"

namespace lowland::figures {
namespace {

/// Colours alone tell this many classes apart; more get shapes and badges too.
constexpr std::size_t kMostPlainClasses = 8;

/// Rows are drawn in random order, so that none is favoured by its place in the file. A `lift` towards 1 raises a
/// row's chance to lie on top. Layer 0 is kept for the background.
std::uint8_t random_layer(std::size_t row, double lift = 0) {
  return static_cast<std::uint8_t>(1 + 63 * std::lerp(Random(row).uniform(), 1.0, lift));
}

LegendEntry class_entry(const Labels& labels, std::size_t index, bool short_names) {
  LegendEntry entry{labels.names[index], class_color(index)};
  if (labels.names.size() > kMostPlainClasses) {
    entry.shape = static_cast<Shape>(index % kShapeCount);
    entry.badge = short_names ? entry.name : std::to_string(index + 1);
  }
  return entry;
}

}  // namespace

Coloring color_alike(std::size_t rows, Color color) { return {std::vector(rows, Coloring::Style{color})}; }

Coloring color_each(std::span<const Color> colors) {
  Coloring coloring{std::vector<Coloring::Style>(colors.size())};
  for (std::size_t row = 0; row < colors.size(); ++row) {
    coloring.rows[row] = {colors[row], Shape::circle, random_layer(row)};
  }
  return coloring;
}

Coloring color_by_value(std::span<const float> values) {
  const ColorScale scale = ColorScale::spanning(values, 0.01, Ramp::heat);
  Coloring coloring = color_alike(values.size(), kUnlabelled);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!std::isnan(values[row])) coloring.rows[row] = {scale(values[row]), Shape::circle, random_layer(row)};
  }
  coloring.scale = scale;
  return coloring;
}

Coloring color_by_class(const Labels& labels, const Matrix& coordinates, Color without_class) {
  const std::size_t unlabelled = labels.names.size();
  const auto class_of = [&](std::size_t row) {
    return std::min(static_cast<std::size_t>(labels.classes[row]), unlabelled);
  };
  std::vector<double> sizes(unlabelled + 1);
  for (std::size_t row = 0; row < coordinates.rows(); ++row) sizes[class_of(row)] += is_mapped(coordinates, row);

  Coloring coloring = color_alike(coordinates.rows(), without_class);
  const bool short_names = std::ranges::all_of(labels.names, [](const auto& name) { return name.size() <= 3; });
  std::vector<std::int32_t> entries(sizes.size(), Labels::unlabelled);
  for (std::size_t index = 0; index < sizes.size(); ++index) {
    if (sizes[index] == 0) continue;
    entries[index] = static_cast<std::int32_t>(coloring.legend.size());
    coloring.legend.push_back(index == unlabelled ? LegendEntry{"Unlabelled", without_class}
                                                  : class_entry(labels, index, short_names));
  }
  const double largest = *std::max_element(sizes.begin(), sizes.end() - 1);
  for (std::size_t row = 0; row < coordinates.rows(); ++row) {
    const std::size_t index = class_of(row);
    coloring.classes.push_back(entries[index]);
    if (index == unlabelled || sizes[index] == 0) continue;
    // A rare class would drown under a common one even in random order.
    const LegendEntry& entry = coloring.legend[entries[index]];
    coloring.rows[row] = {entry.color, entry.shape, random_layer(row, 1 - std::sqrt(sizes[index] / largest))};
  }
  return coloring;
}

}  // namespace lowland::figures
