// Kruskal, "Multidimensional scaling by optimizing goodness of fit to a nonmetric hypothesis": a map whose distances
// are in the order of the data's, whatever their sizes.
#include <fmt/core.h>

#include "core/stage.hpp"
#include "methods/linear/linear.hpp"
#include "methods/stress/anchors.hpp"
#include "methods/stress/majorization.hpp"

namespace lowland {
namespace {

/// Few rows have many local minima, and many rows few. So the starts share this many pairs, up to a limit.
constexpr double kPairsOfAllStarts = 2e5;
constexpr double kMostStarts = 20;
constexpr std::size_t kOrdinalAnchors = 512;
/// Above this stress, ordinations are commonly held to mislead.
constexpr double kPoorStress = 0.2;

DoubleMatrix ordinal_start(const Problem& problem, std::size_t attempt) {
  if (attempt == 0 && !problem.guidance.start.empty()) return convert<double>(problem.guidance.start);
  if (attempt == 0 && problem.options.is("start", "pca"))
    return convert<double>(principal_coordinates(problem.space, problem.weights, problem.dims()));
  DoubleMatrix start(problem.size(), problem.dims());
  Random random(problem.seed(), attempt);
  for (double& value : start.values()) value = random.normal();
  return start;
}

/// Where groups lie farther apart than any is wide, shrinking each to a point keeps the order of most pairs at no
/// stress at all. The sign of it is many pairs whose disparity is far below their distance. The descent stops
/// part of the way there, once the stress is nearly gone.
void warn_of_degeneracy(const DoubleMatrix& curve, double stress, Report& report) {
  const double least_share = stress < 0.01 ? 0.4 : 0.1;
  std::size_t shrunk = 0;
  for (std::size_t k = 0; k < curve.cols(); ++k) shrunk += curve[1][k] < least_share * curve[0][k];
  if (5 * shrunk < curve.cols()) return;
  report.warnings.emplace_back(
      "The map has collapsed: groups of rows have shrunk toward points, which lowers the stress and hides what lies "
      "within "
      "them. It happens when the groups, or a few rows, lie far from the rest. Map each group by itself, or use mds.");
}

void report_ordination(const Majorized& map, double unit, Report& report) {
  report_majorized(map, unit, report);
  // The misfit to the disparities at their best scale, over Σ r².
  const double product = (map.disparity_squares + map.map_squares - map.stress) / 2;
  const double stress = std::sqrt(std::max(0.0, 1 - product / map.disparity_squares * product / map.map_squares));
  report.fit.push_back({"kruskal_stress", "Kruskal's stress", stress, std::nullopt,
                        "How far the map's distances are from the order of the data's. Under 0.1 is good, and over "
                        "0.2 is poor."});
  report.notes.push_back(fmt::format("Kruskal's stress is {:.3f}{}.", stress,
                                     stress > kPoorStress ? ", which is poor; more --dims would lower it" : ""));
  warn_of_degeneracy(map.curve, stress, report);
  Chart::Series curve{"disparity", {}, {}};
  for (std::size_t k = 0; k < map.curve.cols(); ++k) {
    curve.x.push_back(map.curve[0][k] * unit);
    curve.y.push_back(map.curve[1][k] * unit);
  }
  report.charts.push_back(
      {"disparities",
       "What the map makes of a distance",
       "distance in the data",
       "distance sought on the map",
       {std::move(curve)},
       "The rising curve that the map follows. Where it is flat, the map tells no distances apart."});
}

Fitted fit_nonmetric(Problem& problem, Report& report) {
  const StageTimer timer(report, "moving rows");
  Options& options = problem.options;
  const bool given = !problem.guidance.start.empty();
  const double affordable = std::floor(2 * kPairsOfAllStarts / std::pow(problem.size(), 2));
  const auto starts =
      static_cast<std::size_t>(options.settle("starts", given ? 1 : std::clamp(affordable, 1.0, kMostStarts)));
  Majorization descent(problem.space, problem.weights, problem.guidance.pair_weights,
                       {true, options.is("ties", "free"), options.count("iterations"), options.number("tolerance")});
  Majorized best = descent.descend(ordinal_start(problem, 0));
  for (std::size_t attempt = 1; attempt < starts; ++attempt) {
    Majorized other = descent.descend(ordinal_start(problem, attempt));
    // A later start must gain more than the descent's own tolerance, or rounding would choose among equal maps.
    if (other.stress < best.stress - 10 * options.number("tolerance") * best.map_squares) best = std::move(other);
  }
  report_ordination(best, problem.unit, report);
  Matrix map = convert<float>(best.positions);
  // The stress leaves the map free to turn, so its longest spread is laid along the first axis.
  if (!given) map = principal_axes(map, problem.weights, map.cols()).map(map);
  return {std::move(map), {{"disparities", std::move(best.curve)}}};
}

/// Straight between the points of the curve, and in proportion beyond its ends.
double disparity_on(const DoubleMatrix& curve, double distance) {
  const auto known = curve.row(0);
  const auto above = static_cast<std::size_t>(std::ranges::upper_bound(known, distance) - known.begin());
  if (above == 0 || above == known.size()) {
    const std::size_t end = above == 0 ? 0 : above - 1;
    return known[end] > 0 ? curve[1][end] * distance / known[end] : distance;
  }
  return std::lerp(curve[1][above - 1], curve[1][above],
                   (distance - known[above - 1]) / (known[above] - known[above - 1]));
}

/// A new row's distances go through the fitted curve, and it is then placed as on a metric map.
Placer nonmetric_placer(const Problem& problem, const Fitted& fitted) {
  const auto& curve = fitted.stored<DoubleMatrix>("disparities", 2, 0);
  if (!std::ranges::is_sorted(curve.row(0))) throw InputError("the model is damaged: its disparities are out of order");
  const std::vector<Index> chosen = random_rows(kOrdinalAnchors, problem.size(), problem.seed());
  auto place = [&fitted, &curve, space = problem.space, partners = Partners(problem.space, {}, chosen),
                anchors = Anchors({Stress::Weight::uniform}, Bodies(fitted.coordinates, problem.weights, chosen))](
                   const Matrix& rows, const Neighbors& nearest) {
    const auto targets_of = [&](const Matrix& from, std::span<const Index> which) {
      Matrix squares;
      partners.measure(from, {}, which, squares);
      for (float& square : squares.values())
        square = static_cast<float>(std::pow(disparity_on(curve, std::sqrt(square)), 2));
      return squares;
    };
    const std::span<const Index> starts = nearest.index.values();
    const Matrix own = targets_of(rows, first_indices(rows.rows())), theirs = targets_of(space.rows(), starts);
    Matrix placed = take_rows(fitted.coordinates, starts);
    for (std::size_t i = 0; i < rows.rows(); ++i) anchors.settle(placed[i], own[i], theirs[i]);
    return placed;
  };
  return {1, std::move(place)};
}

}  // namespace

Method nmds_method() {
  return {
      .info = {"nmds",
               "Non-metric scaling: keeps the order of the distances, and not their sizes. The usual ordination.",
               {word_option("ties", {"free", "equal"},
                            "Whether distances that are equal in the data may differ on the map at no cost."),
                word_option("start", {"pca", "random"}, "The first map: the principal coordinates, or noise."),
                whole_option("starts", "auto", 1, 1e4,
                             "Maps to make, of which the best is kept. All but the first start from noise. auto is "
                             "20 for up to 140 rows, and falls to 1 at 450."),
                whole_option("iterations", 500.0, 1, 1e7, "The most steps of the descent."),
                real_option("tolerance", 1e-6, 0, 1, "Stop when a step lowers the squared stress by less than this.")}},
      .fit = fit_nonmetric,
      .placer = nonmetric_placer,
      .fit_rows = 4000,
      .traits = {.keeps_distances = true, .estimator = "NonmetricMDS", .weighs_pairs = true}};
}

}  // namespace lowland
