#include "derive/classes/learning/kernel_fit.hpp"

#include <cmath>

#include "derive/classes/kernel_scores.hpp"
#include "derive/classes/learning/chosen_labels.hpp"
#include "graph/graph.hpp"
#include "neighbors/kmeans.hpp"
#include "solvers/definite_system.hpp"

namespace lowland {
namespace {

// With ten labels a class, on three scenes and four tables, these are within three points of kappa of the best on a
// grid around them, except on a well log.
/// Between two labels, d² is this on average.
constexpr double kUsualSquare = 2;
constexpr double kKernelRidge = 0.05;
/// The covariance within classes is shrunk at least so far towards a sphere.
constexpr double kLeastShrinkage = 0.5;
/// Together, the unlabelled rows of a class weigh this share of its labels.
constexpr double kPoolWeight = 0.5;
constexpr std::size_t kSpreadNeighbors = 7;
constexpr int kSpreadSteps = 3;

/// The time that a row takes follows the centres.
constexpr std::size_t kMostLabelCenters = 320;
constexpr std::size_t kMostPoolCenters = 96;
/// Keeps the system definite although the Gaussians are rounded and centres may repeat.
constexpr double kKernelJitter = 1e-4;

double total_variance(const Matrix& rows) { return trace(covariance(rows, {}, mean_row(rows))); }

/// Makes the spread within classes more nearly the same in every direction, as Fisher's discriminant does.
LinearMap class_metric(const Examples& examples) {
  const Groups members(examples.classes, examples.class_count);
  DoubleMatrix residuals = convert<double>(examples.rows);
  const std::size_t columns = residuals.cols();
  for (std::size_t c = 0; c < members.size(); ++c) {
    const std::vector<double> mean = mean_row(take_rows(examples.rows, members[c]));
    for (const Index i : members[c]) std::ranges::transform(residuals.row(i), mean, residuals[i], std::minus());
  }
  Eigenpairs pairs = largest_eigenpairs(column_products(residuals), columns);
  const double usual = std::accumulate(pairs.values.begin(), pairs.values.end(), 0.0) / static_cast<double>(columns);
  const double shrinkage = std::max(
      kLeastShrinkage, static_cast<double>(columns) / static_cast<double>(columns + residuals.rows() - members.size()));
  for (std::size_t m = 0; m < columns && usual > 0; ++m) {
    for (double& value : pairs.vectors.row(m)) value /= std::sqrt(std::lerp(pairs.values[m] / usual, 1, shrinkage));
  }
  return {mean_row(examples.rows), std::move(pairs.vectors)};
}

void add_centers(Matrix& centers, const Matrix& more) {
  centers.resize_rows(centers.rows() + more.rows());
  std::ranges::copy(more.values(), centers[centers.rows() - more.rows()]);
}

Matrix label_centers(const Matrix& measured, const Groups& members) {
  std::vector<std::size_t> counts(members.size());
  for (std::size_t c = 0; c < counts.size(); ++c) counts[c] = members[c].size();
  const std::size_t quota = fair_quota(counts, kMostLabelCenters);
  Matrix centers(0, measured.cols());
  for (std::size_t c = 0; c < counts.size(); ++c) {
    const Matrix own = take_rows(measured, members[c]);
    add_centers(centers, own.rows() <= quota ? own : kmeans(own, quota, 16, 3, c));
  }
  return centers;
}

/// Minimises Σ weight ‖scores − target‖² + ridge ‖scores‖², where the last is the norm that belongs to the kernel and
/// the target is 1 for a row's class and 0 for the others, less their mean.
void solve_weights(KernelRule& rule, const Examples& examples, std::span<const double> weights) {
  const std::size_t count = examples.rows.rows();
  DoubleMatrix likeness = KernelScorer(rule).likeness(row_pointers(examples.rows, 0, count));
  DoubleMatrix targets(count, examples.class_count, -1 / static_cast<double>(examples.class_count));
  for (std::size_t i = 0; i < count; ++i) {
    targets[i][examples.classes[i]] += 1;
    if (weights.empty()) continue;
    const double root = std::sqrt(weights[i]);
    for (double& value : likeness.row(i)) value *= root;
    for (double& value : targets.row(i)) value *= root;
  }
  DoubleMatrix system = column_products(likeness);
  const Matrix& centers = rule.centers;
  for (std::size_t a = 0; a < centers.rows(); ++a) {
    system[a][a] += kKernelRidge + kKernelJitter;
    for (std::size_t b = 0; b < a; ++b)
      system[b][a] = system[a][b] += kKernelRidge * std::exp(-squared_distance(centers[a], centers[b], centers.cols()));
  }
  rule.weights = convert<float>(solve_definite(std::move(system), transposed(column_products(likeness, targets))));
}

/// Each step gives a row the mean of its own scores and its neighbours'. The examples, which come first, keep theirs.
Matrix spread_scores(Matrix scores, const Matrix& measured, const Examples& examples) {
  const Neighbors near = NeighborSearch(Space(measured)).nearest_others(std::min(kSpreadNeighbors, scores.rows() - 1));
  const Graph graph = undirected(nearest_graph(near, near.count()), Join::larger);
  for (std::size_t i = 0; i < examples.classes.size(); ++i) {
    std::ranges::fill(scores.row(i), -1 / static_cast<float>(scores.cols()));
    scores[i][examples.classes[i]] += 1;
  }
  for (int step = 0; step < kSpreadSteps; ++step) {
    Matrix next = scores;
    for (std::size_t i = examples.classes.size(); i < scores.rows(); ++i) {
      for (const Index other : graph.targets_of(i))
        std::ranges::transform(next.row(i), scores.row(other), next[i], std::plus());
      for (float& score : next.row(i)) score /= static_cast<float>(graph.degree(i) + 1);
    }
    scores = std::move(next);
  }
  return scores;
}

}  // namespace

KernelRule fit_kernel_rule(const Examples& examples, const Matrix& pool, double narrowness) {
  KernelRule rule{class_metric(examples), {}, {}};
  double variance = examples.class_count > 1 ? total_variance(rule.metric(examples.rows)) : 0;
  if (variance < 1e-20) variance = total_variance(rule.metric(pool));
  const double scale = variance < 1e-20 ? 1 : std::sqrt(narrowness * kUsualSquare / (2 * variance));
  for (double& value : rule.metric.axes.values()) value *= scale;
  rule.centers = label_centers(rule.metric(examples.rows), {examples.classes, examples.class_count});
  rule.label_centers = rule.centers.rows();
  solve_weights(rule, examples, {});
  return rule;
}

KernelRule refit_with_pool(KernelRule rule, const Examples& examples, const Matrix& pool, float reach) {
  const std::size_t labelled = examples.rows.rows();
  Examples all = examples;
  add_centers(all.rows, pool);
  Matrix scores(all.rows.rows(), all.class_count);
  std::vector<float> nearest(scores.rows());
  KernelScorer(rule).score(row_pointers(all.rows, 0, scores.rows()), scores.data(), nearest.data());
  std::vector<Index> kept = first_indices(scores.rows());
  std::erase_if(kept, [&](Index i) { return i >= labelled && nearest[i] > reach; });
  if (kept.size() == labelled) return rule;
  all.rows = take_rows(all.rows, kept);
  const Matrix measured = rule.metric(all.rows);
  scores = spread_scores(take_rows(scores, kept), measured, examples);

  // An unlabelled row weighs as its class's lead over the next.
  std::vector<double> weights(kept.size(), 1), leads(all.class_count, 1), counts(all.class_count);
  for (const Index of_class : examples.classes) ++counts[of_class];
  for (std::size_t i = labelled; i < kept.size(); ++i) {
    const auto best = std::ranges::max_element(scores.row(i));
    all.classes.push_back(static_cast<Index>(best - scores.row(i).begin()));
    const float highest = std::exchange(*best, -HUGE_VALF);
    leads[all.classes[i]] += weights[i] = std::min(1.0F, highest - std::ranges::max(scores.row(i)));
  }
  for (std::size_t i = labelled; i < kept.size(); ++i)
    weights[i] *= std::min(1.0, kPoolWeight * counts[all.classes[i]] / leads[all.classes[i]]);

  // The kernels take centres by whole panels.
  const std::size_t room = round_up(rule.label_centers + kMostPoolCenters, PackedRows::kPanel) - rule.label_centers;
  std::vector<Index> further = random_rows(room, kept.size() - labelled, 0);
  for (Index& i : further) i += labelled;
  add_centers(rule.centers, take_rows(measured, further));
  rule.weights = {};
  solve_weights(rule, all, weights);
  return rule;
}

}  // namespace lowland
