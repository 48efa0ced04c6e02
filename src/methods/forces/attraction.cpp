#include "methods/forces/attraction.hpp"

#include <cstring>

#include "core/aligned.hpp"
#include "core/simd.hpp"
#include "solvers/nbody/pair_sums.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/forces/attraction.cpp"
#include <hwy/foreach_target.h>

#include "solvers/nbody/potential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

/// A vector of one node's links. With `kDims` 0 the number of dimensions is not known when compiling.
template <std::size_t kDims>
struct Links {
  HWY_INLINE Links(const Graph& graph, const Matrix& points, std::size_t node, std::size_t edge) {
    const std::size_t dims = kDims ? kDims : points.cols();
    const auto used = hn::FirstN(floats, std::min(kLanes, graph.starts[node + 1] - edge));
    const auto* targets = reinterpret_cast<const std::int32_t*>(&graph.targets[edge]);
    const float* weights = &graph.values[edge];
    // Unused lanes read the next node's links. Only the graph's last vector has none to read.
    std::int32_t last_targets[kLanes];
    float last_weights[kLanes];
    if (HWY_UNLIKELY(edge + kLanes > graph.targets.size())) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::size_t from = std::min(lane, graph.targets.size() - 1 - edge);
        last_targets[lane] = targets[from];
        last_weights[lane] = weights[from];
      }
      targets = last_targets;
      weights = last_weights;
    }
    weight = hn::IfThenElseZero(used, load(weights));
    const auto places = hn::LoadU(integers, targets) * hn::Set(integers, static_cast<std::int32_t>(dims));
    for (std::size_t d = 0; d < dims; ++d) {
      apart[d] = splat(points.data()[node * dims + d]) - hn::GatherIndex(floats, points.data() + d, places);
      s = hn::MulAdd(apart[d], apart[d], s);
    }
  }

  Vec apart[kDims ? kDims : kMostForceDims];
  Vec s = zeros();
  Vec weight;
};

template <Form kForm, std::size_t kDims>
void pull_nodes(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                std::size_t end, Matrix& pulls, std::span<float> stiffness) {
  const std::size_t dims = kDims ? kDims : points.cols();
  const VectorPotential<kForm> kernel(potential);
  for (std::size_t node = begin; node < end; ++node) {
    Vec pull[kDims ? kDims : kMostForceDims];
    for (std::size_t d = 0; d < dims; ++d) pull[d] = zeros();
    Vec springs = zeros();
    for (std::size_t edge = graph.starts[node]; edge < graph.starts[node + 1]; edge += kLanes) {
      const Links<kDims> links(graph, points, node, edge);
      const Vec spring = links.weight * kernel.slope(links.s);
      springs += hn::Abs(spring);
      for (std::size_t d = 0; d < dims; ++d) pull[d] = hn::MulAdd(spring, links.apart[d], pull[d]);
    }
    stiffness[node] = total(springs);
    for (std::size_t d = 0; d < dims; ++d) pulls[node][d] = total(pull[d]);
  }
}

template <Form kForm>
auto pull_in(std::size_t dims) {
  return dims == 2 ? pull_nodes<kForm, 2> : pull_nodes<kForm, 0>;
}

auto pull_for(Form form, std::size_t dims) {
  if (form == Form::linear) return pull_in<Form::linear>(dims);
  if (form == Form::logarithm) return pull_in<Form::logarithm>(dims);
  if (form == Form::reciprocal) return pull_in<Form::reciprocal>(dims);
  if (form == Form::reciprocal_root) return pull_in<Form::reciprocal_root>(dims);
  return form == Form::gaussian ? pull_in<Form::gaussian>(dims) : pull_in<Form::tabulated>(dims);
}

void pull_range(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                std::size_t end, Matrix& pulls, std::span<float> stiffness) {
  pull_for(potential.form(), points.cols())(potential, graph, points, begin, end, pulls, stiffness);
}

double energy_of_range(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                       std::size_t end) {
  double energy = 0;
  for (std::size_t node = begin; node < end; ++node) {
    Vec sum = zeros();
    for (std::size_t edge = graph.starts[node]; edge < graph.starts[node + 1]; edge += kLanes) {
      const Links<0> links(graph, points, node, edge);
      sum = hn::MulAdd(links.weight, look_up(potential.values().data(), links.s), sum);
    }
    energy += total(sum);
  }
  return energy;
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(pull_range);
HWY_EXPORT(energy_of_range);

void sum_pulls(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin, std::size_t end,
               Matrix& pulls, std::span<float> stiffness) {
  HWY_DYNAMIC_DISPATCH(pull_range)(potential, graph, points, begin, end, pulls, stiffness);
}

double link_energy(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                   std::size_t end) {
  return HWY_DYNAMIC_DISPATCH(energy_of_range)(potential, graph, points, begin, end);
}

}  // namespace lowland
#endif
