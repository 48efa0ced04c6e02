// McInnes, Healy and Melville, "UMAP: Uniform Manifold Approximation and Projection for Dimension Reduction". They pull
// on random links and push random pairs apart. Here the sum of all those forces is taken at once, as for every other
// force method, so the map has no noise and takes fewer steps.
#include "methods/forces/umap.hpp"

#include <fmt/core.h>

#include "graph/affinities.hpp"
#include "methods/forces/layout.hpp"

namespace lowland {
namespace {

/// The pairs that repel for each link that attracts, as in umap-learn.
constexpr double kPairsPerLink = 5;
/// Added to squared distances on the map, to round off the poles. The first leaves the strongest push near 4, where
/// umap-learn clips it; a smaller one would need a finer grid. The second only keeps a link's stiffness finite.
constexpr double kRepulsionOffset = 0.05;
constexpr double kAttractionOffset = 1e-4;
/// The map's neighbours change little after 100 steps, and this leaves a margin for large inputs.
constexpr double kUmapIterations = 150;
/// Lets groups pass through one another at first. The links are few, so t-SNE's 12 would crush the map.
constexpr double kUmapExaggeration = 4;

/// The cross-entropy of the paper's section 3.2: −log of the curve for a link, and −log(1 − curve) for a pair.
ForceLaw umap_law(Problem& problem) {
  const auto [a, b] = fit_link_curve(problem.options.number("min-dist"));
  return {.attraction = Potential::logarithm_of_power(a, b, kAttractionOffset),
          .repulsion = Potential::logarithm_of_power(1 / a, -b, kRepulsionOffset),
          // A row's links weigh 1 on average, while n rows repel it.
          .repulsion_scale = kPairsPerLink * problem.guidance.repulsion / problem.total_weight(),
          .pooling = Pooling::sum};
}

/// --neighbors counts the row itself, as umap-learn does.
std::optional<std::size_t> other_rows_needed(const Options& options) { return options.count("neighbors") - 1; }

Fitted fit_umap(Problem& problem, Report& report) {
  if (const std::size_t asked = problem.options.count("neighbors"); asked > problem.size()) {
    (problem.options.asked("neighbors") ? report.warnings : report.notes)
        .push_back(
            fmt::format("There are only {} distinct rows, so --neighbors was lowered from {}.", problem.size(), asked));
    problem.options.use("neighbors", static_cast<double>(problem.size()));
  }
  LayoutPlan plan(problem.options, true, true);
  plan.descent.exaggeration = kUmapExaggeration;
  plan.descent.pace = problem.guidance.pace;
  const auto weigh = [&](const Neighbors& neighbors, std::size_t count, std::span<const Index> order) {
    Graph graph = fuzzy_graph(neighbors, count, problem.weights, order);
    const double all_links = std::accumulate(graph.values.begin(), graph.values.end(), 0.0);
    const auto scale = static_cast<float>(problem.total_weight() / all_links);
    for (float& weight : graph.values) weight *= scale;
    return graph;
  };
  Fitted fitted =
      lay_out(problem, umap_law(problem), {problem.options.count("neighbors") - 1, weigh, "--neighbors"}, plan, report);
  for (float& value : fitted.coordinates.values()) value *= static_cast<float>(problem.guidance.spread);
  return fitted;
}

}  // namespace

// Gauss and Newton's method on log a and b, over the 300 distances from 0 to 3 that umap-learn uses. At r = 0 every
// curve is 1. From Cauchy's curve it settles in under 20 steps for any `min_dist` from 0 to 1.
LinkCurve fit_link_curve(double min_dist) {
  constexpr int kDistances = 300, kSteps = 20;
  double log_a = 0, b = 1;
  for (int step = 0; step < kSteps; ++step) {
    double aa = 0, ab = 0, bb = 0, a_miss = 0, b_miss = 0;
    for (int i = 1; i < kDistances; ++i) {
      const double r = 3.0 * i / (kDistances - 1), log_square = 2 * std::log(r);
      const double curve = 1 / (1 + std::exp(log_a + b * log_square));
      const double miss = std::min(1.0, std::exp(min_dist - r)) - curve;
      const double by_a = curve * (curve - 1), by_b = by_a * log_square;
      aa += by_a * by_a;
      ab += by_a * by_b;
      bb += by_b * by_b;
      a_miss += by_a * miss;
      b_miss += by_b * miss;
    }
    log_a += (bb * a_miss - ab * b_miss) / (aa * bb - ab * ab);
    b += (aa * b_miss - ab * a_miss) / (aa * bb - ab * ab);
  }
  return {std::exp(log_a), b};
}

Method umap_method() {
  std::vector<OptionInfo> options = {
      whole_option(
          "neighbors", 15.0, 2, 3e4,
          "The rows of a neighbourhood, counting the row itself. More keeps larger structure and less detail."),
      real_option("min-dist", 0.1, 0, 1,
                  "Linked rows pull little on each other within this distance on the map. More spreads a group evenly; "
                  "less packs it tightly."),
      real_option("tie", 0.0, 0, 1,
                  "Pulls each row this share of the way to its place on Sammon's map at each step. About 0.1 puts the "
                  "groups in order; 0 leaves the map free.")};
  const std::vector<OptionInfo> shared = layout_options({}, {.iterations = kUmapIterations}, false);
  for (const char* name : {"iterations", "start", "trace", "repulsion", "dims"})
    options.push_back(declared_option(shared, name));
  return {.info = {"umap", "UMAP: draws like rows into compact groups, with clear gaps between them.", options},
          .fit = fit_umap,
          .placer = plane_placer,
          .fit_rows = 200'000,
          .traits = {.spatial = Spatial::on_request},
          .neighbors_needed = other_rows_needed,
          .force_law = umap_law};
}

}  // namespace lowland
