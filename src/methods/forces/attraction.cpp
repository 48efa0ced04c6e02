#include "methods/forces/attraction.hpp"

#include "core/aligned.hpp"
#include "core/simd.hpp"
#include "solvers/nbody/pair_sums.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/forces/attraction.cpp"
#include <hwy/foreach_target.h>

#include "solvers/nbody/potential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

#if HWY_TARGET != HWY_SCALAR
/// The points of a plane that `targets` name, side by side. Plain loads are twice as fast as a gather instruction.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_points(Tag tag, const float* points, const Index* targets) {
  constexpr std::size_t kFloats = hn::MaxLanes(Tag());
  if constexpr (kFloats == 2) {
    return hn::LoadU(tag, points + std::size_t{2} * targets[0]);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_points(half, points, targets + kFloats / 4), load_points(half, points, targets));
  }
}
#endif

/// The coordinates of a point of a plane in each lane.
HWY_INLINE void load_plane(const float* points, const Index* targets, Vec& x, Vec& y) {
#if HWY_TARGET == HWY_SCALAR
  x = load(points + std::size_t{2} * targets[0]);
  y = load(points + std::size_t{2} * targets[0] + 1);
#else
  const Vec low = load_points(floats, points, targets), high = load_points(floats, points, targets + kLanes / 2);
  x = hn::ConcatEven(floats, high, low);
  y = hn::ConcatOdd(floats, high, low);
#endif
}

/// The weights and the far ends of one node's links. With `kDims` 0 the number of dimensions is not known when
/// compiling.
template <std::size_t kDims>
class Links {
 public:
  static_assert(kDims == 0 || kDims == 2);
  static constexpr std::size_t kRoom = kDims ? kDims : kMostForceDims;

  Links(const Graph& graph, const Matrix& points, std::size_t begin, std::size_t end) : graph_(graph), points_(points) {
    for (std::size_t node = begin; node < end; ++node) pitch_ = std::max(pitch_, round_up(graph.degree(node), kLanes));
    weights_.resize(pitch_ + kLanes);
    ends_.resize(pitch_ * dims());
  }

  std::size_t dims() const { return kDims ? kDims : points_.cols(); }

  /// Calls `visit(weight, squared length, offsets from the far ends)` for each vector of the node's links.
  template <class Visit>
  HWY_INLINE void for_each(std::size_t node, const Visit& visit) {
    const float* here = points_[node];
    // The last vector runs on into the next node's links, and gives them no weight.
    if (const std::size_t end = graph_.starts[node + 1]; kDims == 2 && end + kLanes <= graph_.targets.size()) {
      const Vec x = splat(here[0]), y = splat(here[1]);
      for (std::size_t link = graph_.starts[node]; link < end; link += kLanes) {
        Vec apart[kRoom];
        load_plane(points_.data(), &graph_.targets[link], apart[0], apart[1]);
        apart[0] = x - apart[0];
        apart[1] = y - apart[1];
        visit(hn::IfThenElseZero(hn::FirstN(floats, std::min(kLanes, end - link)), load(&graph_.values[link])),
              hn::MulAdd(apart[1], apart[1], apart[0] * apart[0]), apart);
      }
      return;
    }
    const std::size_t count = copy_links(node);
    for (std::size_t link = 0; link < count; link += kLanes) {
      Vec apart[kRoom];
      Vec s = zeros();
      for (std::size_t d = 0; d < dims(); ++d) {
        apart[d] = splat(here[d]) - load(&ends_[d * pitch_ + link]);
        s = hn::MulAdd(apart[d], apart[d], s);
      }
      visit(load(&weights_[link]), s, apart);
    }
  }

 private:
  /// Lanes past the last link get no weight.
  HWY_INLINE std::size_t copy_links(std::size_t node) {
    const std::span<const Index> targets = graph_.targets_of(node);
    store(zeros(), std::ranges::copy(graph_.values_of(node), weights_.data()).out);
    const float* points = points_.data();
    float* ends = ends_.data();
    _Pragma("GCC unroll 4") for (const std::size_t target : targets) {
      for (std::size_t d = 0; d < dims(); ++d) ends[d * pitch_] = points[target * dims() + d];
      ++ends;
    }
    return targets.size();
  }

  const Graph& graph_;
  const Matrix& points_;
  std::size_t pitch_ = 0;
  AlignedFloats weights_;
  AlignedFloats ends_;  // a coordinate at a time
};

template <Form kForm, std::size_t kDims>
void pull_nodes(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                std::size_t end, Matrix& pulls, std::span<float> stiffness) {
  const VectorPotential<kForm> kernel(potential);
  Links<kDims> links(graph, points, begin, end);
  for (std::size_t node = begin; node < end; ++node) {
    Vec pull[Links<kDims>::kRoom];
    for (std::size_t d = 0; d < links.dims(); ++d) pull[d] = zeros();
    Vec springs = zeros();
    links.for_each(node, [&](Vec weight, Vec s, const Vec* apart) HWY_ATTR {
      const Vec spring = weight * kernel.slope(s);
      springs += hn::Abs(spring);
      for (std::size_t d = 0; d < links.dims(); ++d) pull[d] = hn::MulAdd(spring, apart[d], pull[d]);
    });
    stiffness[node] = total(springs);
    for (std::size_t d = 0; d < links.dims(); ++d) pulls[node][d] = total(pull[d]);
  }
}

template <Form kForm>
void pull_slices(const Potential& potential, const SlicedGraph::Run& run, const Matrix& points, Matrix& pulls,
                 std::span<float> stiffness) {
  constexpr std::size_t kWidth = SlicedGraph::kWidth, kAtOnce = kForm == Form::logarithm_of_power ? 32 : 1;
  const VectorPotential<kForm> kernel(potential);
  for (std::size_t slice = 0, first = 0; slice < run.depths.size(); first += kWidth * run.depths[slice++]) {
    for (std::size_t lane = 0; lane < kWidth; lane += kLanes) {
      const Index* nodes = &run.nodes[slice * kWidth + lane];
      Vec x, y, pull_x = zeros(), pull_y = zeros(), springs = zeros();
      load_plane(points.data(), nodes, x, y);
      for (std::size_t done = 0; done < run.depths[slice]; done += kAtOnce) {
        const std::size_t count = std::min<std::size_t>(kAtOnce, run.depths[slice] - done);
        const std::size_t at = first + done * kWidth + lane;
        Vec across[kAtOnce], down[kAtOnce], slopes[kAtOnce];
        for (std::size_t k = 0; k < count; ++k) {
          load_plane(points.data(), &run.targets[at + k * kWidth], across[k], down[k]);
          across[k] = x - across[k];
          down[k] = y - down[k];
          slopes[k] = hn::MulAdd(down[k], down[k], across[k] * across[k]);
        }
        kernel.to_slopes(slopes, count);
        for (std::size_t k = 0; k < count; ++k) {
          const Vec spring = load(&run.values[at + k * kWidth]) * slopes[k];
          springs += hn::Abs(spring);
          pull_x = hn::MulAdd(spring, across[k], pull_x);
          pull_y = hn::MulAdd(spring, down[k], pull_y);
        }
      }
      float sums[3][kLanes];
      store(pull_x, sums[0]);
      store(pull_y, sums[1]);
      store(springs, sums[2]);
      for (std::size_t i = 0; i < kLanes; ++i) {
        pulls.data()[std::size_t{2} * nodes[i]] = sums[0][i];
        pulls.data()[std::size_t{2} * nodes[i] + 1] = sums[1][i];
        stiffness[nodes[i]] = sums[2][i];
      }
    }
  }
}

struct PullKernels {
  decltype(&pull_nodes<Form::linear, 0>) any;
  decltype(&pull_nodes<Form::linear, 2>) plane;
  decltype(&pull_slices<Form::linear>) sliced;
};

template <Form kForm>
constexpr PullKernels kPullsOf = {pull_nodes<kForm, 0>, pull_nodes<kForm, 2>, pull_slices<kForm>};

PullKernels pulls_for(Form form) {
  if (form == Form::linear) return kPullsOf<Form::linear>;
  if (form == Form::logarithm) return kPullsOf<Form::logarithm>;
  if (form == Form::logarithm_of_power) return kPullsOf<Form::logarithm_of_power>;
  if (form == Form::reciprocal) return kPullsOf<Form::reciprocal>;
  if (form == Form::reciprocal_root) return kPullsOf<Form::reciprocal_root>;
  return form == Form::gaussian ? kPullsOf<Form::gaussian> : kPullsOf<Form::tabulated>;
}

void pull_range(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                std::size_t end, Matrix& pulls, std::span<float> stiffness) {
  const PullKernels kernels = pulls_for(potential.form());
  (points.cols() == 2 ? kernels.plane : kernels.any)(potential, graph, points, begin, end, pulls, stiffness);
}

void pull_run(const Potential& potential, const SlicedGraph::Run& run, const Matrix& points, Matrix& pulls,
              std::span<float> stiffness) {
  pulls_for(potential.form()).sliced(potential, run, points, pulls, stiffness);
}

template <std::size_t kDims>
double energy_of_nodes(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                       std::size_t end) {
  Links<kDims> links(graph, points, begin, end);
  double energy = 0;
  for (std::size_t node = begin; node < end; ++node) {
    Vec sum = zeros();
    links.for_each(node, [&](Vec weight, Vec s, const Vec*)
                             HWY_ATTR { sum = hn::MulAdd(weight, look_up(potential.values().data(), s), sum); });
    energy += total(sum);
  }
  return energy;
}

double energy_of_range(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                       std::size_t end) {
  return (points.cols() == 2 ? energy_of_nodes<2> : energy_of_nodes<0>)(potential, graph, points, begin, end);
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(pull_range);
HWY_EXPORT(pull_run);
HWY_EXPORT(energy_of_range);

void sum_pulls(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin, std::size_t end,
               Matrix& pulls, std::span<float> stiffness) {
  HWY_DYNAMIC_DISPATCH(pull_range)(potential, graph, points, begin, end, pulls, stiffness);
}

void sum_pulls(const Potential& potential, const SlicedGraph::Run& run, const Matrix& points, Matrix& pulls,
               std::span<float> stiffness) {
  HWY_DYNAMIC_DISPATCH(pull_run)(potential, run, points, pulls, stiffness);
}

double link_energy(const Potential& potential, const Graph& graph, const Matrix& points, std::size_t begin,
                   std::size_t end) {
  return HWY_DYNAMIC_DISPATCH(energy_of_range)(potential, graph, points, begin, end);
}

}  // namespace lowland
#endif
