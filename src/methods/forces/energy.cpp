#include "methods/forces/energy.hpp"

#include "core/parallel.hpp"
#include "methods/forces/attraction.hpp"

namespace lowland {
namespace {

constexpr std::size_t kNodesPerRun = 512;
/// With more links to a node, slices gain little and cost much memory. With fewer nodes they leave threads idle.
constexpr std::size_t kMostSlicedLinks = 48;
constexpr std::size_t kLeastSlicedNodes = 4 * SlicedGraph::kRun;
constexpr std::size_t kPointsPerSum = 8192;

}  // namespace

Energy::Energy(ForceLaw law, Graph graph, std::vector<float> masses, std::size_t dims, Summation summation,
               std::uint64_t seed)
    : law_(std::move(law)),
      graph_(std::move(graph)),
      dims_(dims),
      masses_(std::move(masses)),
      total_mass_(std::accumulate(masses_.begin(), masses_.end(), 0.0)),
      nbody_(law_.repulsion, dims, summation, seed) {
  pull_along({});
}

void Energy::pull_along(Graph links) {
  stand_in_ = std::move(links);
  slices_ = {};
  const Graph& used = stand_in_.size() > 0 ? stand_in_ : graph_;
  if (dims_ != 2 || used.size() < kLeastSlicedNodes || used.targets.size() > kMostSlicedLinks * used.size()) return;
  slices_ = SlicedGraph(used);
  stand_in_ = {};
}

void Energy::gradient(const Matrix& points, double exaggeration, Matrix& gradient, std::span<float> stiffness) {
  // Each pair counts twice, and ∇s = 2 (z_i − z_j).
  const auto scale = static_cast<float>(4 * exaggeration * law_.attraction_scale);
  const bool sliced = !slices_.runs.empty();
  parallel_for(points.rows(), sliced ? SlicedGraph::kRun : kNodesPerRun, [&](std::size_t begin, std::size_t end) {
    if (sliced) {
      sum_pulls(law_.attraction, slices_.runs[begin / SlicedGraph::kRun], points, gradient, stiffness);
    } else {
      sum_pulls(law_.attraction, stand_in_.size() > 0 ? stand_in_ : graph_, points, begin, end, gradient, stiffness);
    }
    for (float& value : std::span(gradient[begin], gradient[end])) value *= scale;
    for (float& value : stiffness.subspan(begin, end - begin)) value *= std::abs(scale);
  });
  if (law_.pooling != Pooling::none) add_repulsion(points, gradient);
}

void Energy::add_field(const Field& field, std::span<const float> charges, double scale, Matrix& gradient) const {
  const auto factor = static_cast<float>(scale * law_.repulsion_scale);
  parallel_for(gradient.rows(), kPointsPerSum, [&](std::size_t begin, std::size_t end) {
    for (std::size_t d = 0; d < gradient.cols(); ++d) {
      for (std::size_t i = begin; i < end; ++i) gradient[i][d] += factor * charges[i] * field.gradient[i][d];
    }
  });
}

void Energy::add_repulsion(const Matrix& points, Matrix& gradient) {
  const Field& field = nbody_.sum(points, masses_);
  if (law_.pooling != Pooling::row_logs) {
    const double sum = std::transform_reduce(masses_.begin(), masses_.end(), field.potential.begin(), 1e-30);
    const bool plain = law_.pooling == Pooling::sum;
    repulsion_energy_ = plain ? sum : total_mass_ * std::log(sum);
    // Each pair counts twice. The logarithm of the sum divides its gradient by that sum.
    add_field(field, masses_, plain ? 2 : 2 * total_mass_ / sum, gradient);
    return;
  }
  // A point changes its own logarithm and those of all others, whose pull on it is a second field.
  const auto own = static_cast<float>(law_.repulsion(0));
  std::vector<float> charges(masses_.size());
  repulsion_energy_ = parallel_sum(charges.size(), kPointsPerSum, [&](std::size_t begin, std::size_t end) {
    double energy = 0;
    for (std::size_t i = begin; i < end; ++i) {
      charges[i] = masses_[i] / (own + field.potential[i]);
      energy += masses_[i] * std::log(own + field.potential[i]);
    }
    return energy;
  });
  add_field(field, charges, 1, gradient);
  add_field(nbody_.sum(points, charges), masses_, 1, gradient);
}

double Energy::cost(const Matrix& points) const {
  const double links = parallel_sum(points.rows(), kNodesPerRun, [&](std::size_t begin, std::size_t end) {
    return link_energy(law_.attraction, graph_, points, begin, end);
  });
  return (law_.attraction_scale * links + law_.repulsion_scale * repulsion_energy_) / total_mass_;
}

}  // namespace lowland
