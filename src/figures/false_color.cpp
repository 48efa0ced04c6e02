#include "figures/false_color.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/parallel.hpp"
#include "core/rows.hpp"
#include "core/statistics/correlation.hpp"
#include "figures/extent.hpp"

namespace lowland::figures {
namespace {

using Vector = std::array<double, 3>;

/// Puts the bulk of a map around the origin, with its longest side 1.
class Normalizer {
 public:
  explicit Normalizer(const Matrix& fitted) : extent_(bulk_extent(fitted, std::min<std::size_t>(fitted.cols(), 3))) {
    for (const Interval& interval : extent_) longest_ = std::max(longest_, interval.length());
  }

  /// Outliers are drawn in to within `reach` times the bulk's size of it.
  Vector operator()(std::span<const float> row, double reach) const {
    Vector point{};
    for (std::size_t axis = 0; axis < std::min(row.size(), extent_.size()) && longest_ > 0; ++axis) {
      const double limit = extent_[axis].length() / (2 * longest_) + reach;
      point[axis] = std::clamp((row[axis] - extent_[axis].middle()) / longest_, -limit, limit);
    }
    return point;
  }

 private:
  std::vector<Interval> extent_;
  double longest_ = 0;
};

/// Where the normalised map lies in CIELAB.
struct Pose {
  std::array<Vector, 3> rotation{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Lab centre{58, 0, 0};
  double scale = 60;

  Lab operator()(const Vector& point) const {
    Lab lab = centre;
    for (std::size_t i = 0; i < 3; ++i) {
      lab[i] += scale * (rotation[i][0] * point[0] + rotation[i][1] * point[1] + rotation[i][2] * point[2]);
    }
    return lab;
  }

  void turn(Random& random, double spread) {
    for (std::size_t plane = 0; plane < 3; ++plane) {
      const double angle = spread * random.uniform(-1, 1);
      for (std::size_t i = 0; i < 3; ++i) {
        double& first = rotation[plane][i];
        double& second = rotation[(plane + 1) % 3][i];
        const double turned = first * std::cos(angle) - second * std::sin(angle);
        second = first * std::sin(angle) + second * std::cos(angle);
        first = turned;
      }
    }
  }
};

double chroma(const Lab& lab) { return std::sqrt(lab[1] * lab[1] + lab[2] * lab[2]); }

/// Roughly how many CIELAB units a colour lies outside those in use: what a screen shows, without the near-black,
/// the near-white that would vanish on paper, and the most glaring, whose differences CIELAB overstates.
double excess(const Lab& lab) {
  double overshoot = 0;
  for (const double channel : linear_rgb(lab)) overshoot += std::max(0.0, -channel) + std::max(0.0, channel - 0.85);
  const double level = (std::clamp(lab[0], 18.0, 92.0) + 16) / 116;

  return overshoot * 40 / (level * level) + std::max({0.0, 18 - lab[0], lab[0] - 92}) + std::max(0.0, chroma(lab) - 65);
}

/// A sample of the fitted rows.
struct Swatches {
  std::vector<Vector> points;
  std::vector<double> brightness;  ///< The rank of each, so that a cloud or a glint counts as one row; or all 0.
};

/// Size counts most, and as much whether lightness follows the scene's. The eye sees fine detail by lightness, and so
/// do the colour-blind, so its spread counts too. Among poses that are as large, one in which the typical row is
/// neither dark, pale nor grey is easier to read.
double merit(const Pose& pose, const Swatches& swatches) {
  double outside = 0, sum = 0, squares = 0, colorful = 0;
  Correlation follows;
  for (std::size_t i = 0; i < swatches.points.size(); ++i) {
    const Lab lab = pose(swatches.points[i]);
    outside += excess(lab);
    sum += lab[0];
    squares += lab[0] * lab[0];
    colorful += std::min(chroma(lab), 35.0) / 35;
    follows.add(lab[0], swatches.brightness[i]);
  }
  const auto count = static_cast<double>(swatches.points.size());
  const double lightness = sum / count;
  const double variance = squares / count - lightness * lightness;
  return std::log(pose.scale) + follows.value() + 0.15 * std::log(1 + variance) - std::pow((lightness - 58) / 40, 2) +
         (0.4 * colorful - 1.5 * outside) / count;
}

/// Random steps of falling size, each kept if it helps. Returns the merit reached.
double improve(Pose& pose, const Swatches& swatches, Random& random, int steps) {
  double best = merit(pose, swatches);
  for (int step = 0; step < steps; ++step) {
    const double spread = (1.05 - static_cast<double>(step) / steps) * random.uniform();
    Pose trial = pose;
    trial.turn(random, 0.3 * spread);
    for (double& value : trial.centre) value += 8 * spread * random.uniform(-1, 1);
    trial.scale *= 1 + 0.2 * spread * random.uniform(-1, 1);
    if (const double found = merit(trial, swatches); found > best) {
      best = found;
      pose = trial;
    }
  }
  return best;
}

Pose best_pose(const Matrix& fitted, std::span<const float> brightness, const Normalizer& normalize) {
  std::vector<std::size_t> mapped;
  for (std::size_t row = 0; row < fitted.rows(); ++row) {
    if (is_mapped(fitted, row)) mapped.push_back(row);
  }
  Random random(0);
  std::vector<std::size_t> picked = take(mapped, random.choose(500, mapped.size()));
  if (!brightness.empty()) std::ranges::stable_sort(picked, {}, [&](std::size_t row) { return brightness[row]; });
  Swatches swatches;
  for (const std::size_t row : picked) {
    swatches.brightness.push_back(brightness.empty() ? 0 : static_cast<double>(swatches.points.size()));
    swatches.points.push_back(normalize(fitted.row(row), 0));
  }
  const std::vector<Vector>& points = swatches.points;
  if (std::ranges::all_of(points, [&](const Vector& point) { return point == points.front(); })) return {};
  std::array<Pose, 12> poses;
  std::array<double, 12> merits{};
  parallel_for(poses.size(), 1, [&](std::size_t start, std::size_t /*end*/) {
    Random steps(0, start + 1);
    poses[start].turn(steps, 3);
    merits[start] = improve(poses[start], swatches, steps, 120);
  });
  Pose pose = poses[std::ranges::max_element(merits) - merits.begin()];
  improve(pose, swatches, random, 400);
  return pose;
}

}  // namespace

std::vector<Color> false_colors(const Matrix& coordinates, const Matrix& fitted, std::span<const float> brightness) {
  const Normalizer normalize(fitted);
  const Pose pose = best_pose(fitted, brightness, normalize);
  std::vector<Color> colors(coordinates.rows());
  parallel_for(colors.size(), 1 << 15, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      if (is_mapped(coordinates, row)) colors[row] = to_color(pose(normalize(coordinates.row(row), 0.25)));
    }
  });
  return colors;
}

}  // namespace lowland::figures
