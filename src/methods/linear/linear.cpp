// Principal components (Pearson, "On lines and planes of closest fit to systems of points in space"), and classical
// scaling, which finds the same map from distances.
#include "methods/linear/linear.hpp"

#include <fmt/core.h>

#include "core/stage.hpp"
#include "methods/eigen_map.hpp"
#include "solvers/classical_scaling.hpp"

namespace lowland {
namespace {

Fitted fit_pca(Problem& problem, Report& report) {
  const StageTimer timer(report, "eigenvectors");
  const PrincipalAxes found = principal_axes(problem.space.rows(), problem.weights, problem.dims());
  const double kept = std::accumulate(found.variances.begin(), found.variances.end(), 0.0);
  const double share = found.total_variance > 0 ? std::min(1.0, kept / found.total_variance) : 1;
  report.fit.push_back({"explained_variance", "Share of the variance on the map", share, std::nullopt,
                        fmt::format("The map's axes hold {:.1f}% of the variance of the data.", 100 * share)});
  report.stop_reason = "solved directly";
  warn_of_flat_axes(found.variances, report);
  return linear_fit(problem, found.map);
}

Fitted fit_classical_mds(Problem& problem, Report& report) {
  if (!problem.space.by_distances()) return fit_pca(problem, report);  // the same map, without an n×n matrix
  const StageTimer timer(report, "eigenvectors");
  Eigenpairs pairs = classical_scaling(problem.space.rows(), problem.weights, problem.dims());
  warn_of_flat_axes(pairs.values, report);
  // The eigenvalues are variances, and are reported in the data's units squared.
  for (double& value : pairs.values) value *= problem.unit * problem.unit;
  return {eigen_map(pairs, report)};
}

Placer classical_mds_placer(const Problem& problem, const Fitted& fitted) {
  if (!problem.space.by_distances()) return linear_placer(problem, fitted);
  const LinearMap map =
      triangulation(fitted.coordinates, problem.weights, mean_row(squared(problem.space.rows()), problem.weights));
  return {1, [map](const Matrix& rows, const Neighbors&) { return map(squared(rows)); }};
}

}  // namespace

Method pca_method() {
  return {.info = {.name = "pca",
                   .summary = "Principal components: the flat view that keeps the most variance.",
                   .options = {},
                   .takes_distances = false},
          .fit = fit_pca,
          .placer = linear_placer,
          .fit_rows = 200'000,
          .traits = {.keeps_distances = true, .maps_fewest_rows = true}};
}

Method classical_mds_method() {
  return {.info = {"classical-mds", "Torgerson's scaling: principal components, found from distances.", {}},
          .fit = fit_classical_mds,
          .placer = classical_mds_placer,
          .fit_rows = 200'000,
          .traits = {.keeps_distances = true, .maps_fewest_rows = true}};
}

Fitted linear_fit(const Problem& problem, const LinearMap& map) {
  return {map(problem.space.rows()), {{"mean", as_row(map.mean)}, {"axes", map.axes}}};
}

Placer linear_placer(const Problem& problem, const Fitted& fitted) {
  const std::size_t cols = problem.space.rows().cols();
  const auto mean = fitted.stored<DoubleMatrix>("mean", 1, cols).values();
  const LinearMap map{{mean.begin(), mean.end()}, fitted.stored<DoubleMatrix>("axes", problem.dims(), cols)};
  return {0, [map = PackedMap(map)](const Matrix& rows, const Neighbors&) { return map(rows); }, {}, true};
}

Matrix principal_coordinates(const Space& space, std::span<const float> weights, std::size_t dims) {
  if (!space.by_distances()) return principal_axes(space.rows(), weights, dims).map(space.rows());
  return convert<float>(transposed(classical_scaling(space.rows(), weights, dims).vectors));
}

Matrix squared(Matrix values) {
  for (float& value : values.values()) value *= value;
  return values;
}

}  // namespace lowland
