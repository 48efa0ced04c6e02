#include "solvers/nbody/splines.hpp"

#include <cstring>

#include "core/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/nbody/splines.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

/// A value for each of the four nodes under a spline. Every 64-bit processor has vectors this wide.
using Four = float __attribute__((vector_size(16)));

HWY_INLINE Four load_four(const float* from) {
  Four values;
  std::memcpy(&values, from, sizeof values);
  return values;
}

HWY_INLINE void store_four(Four values, float* to) { std::memcpy(to, &values, sizeof values); }

/// Points whose splines are worked out together, in loops that are vectorised.
constexpr std::size_t kBatch = 64;

/// The spline around one coordinate of each point of a batch. It depends on how far the point is past its second node.
struct Splines {
  template <std::size_t kDims>
  HWY_INLINE void set(const float* HWY_RESTRICT values, std::size_t count, float corner, float scale) {
    for (std::size_t i = 0; i < count; ++i) {
      const float place = (values[i * kDims] - corner) * scale;
      first[i] = static_cast<int>(place) - 1;
      const float t = place - static_cast<float>(first[i] + 1), u = 1 - t;
      weights[0][i] = u * u * u * (1.0F / 6);
      weights[1][i] = (0.5F * t - 1) * t * t + 2.0F / 3;
      weights[2][i] = (0.5F * u - 1) * u * u + 2.0F / 3;
      weights[3][i] = t * t * t * (1.0F / 6);
      slopes[0][i] = -0.5F * scale * u * u;
      slopes[1][i] = (1.5F * t - 2) * t * scale;
      slopes[2][i] = (2 - 1.5F * u) * u * scale;
      slopes[3][i] = 0.5F * scale * t * t;
    }
  }

  int first[kBatch];
  float weights[4][kBatch];
  float slopes[4][kBatch];
};

template <std::size_t kDims>
void spread_in(const Matrix& points, std::span<const float> charges, const Lattice& lattice, std::size_t begin,
               std::size_t end, float* grid) {
  const std::size_t pitch = lattice.nodes;
  Splines across, down;
  float shares[4 * kBatch];
  for (; begin < end; begin += kBatch) {
    const std::size_t count = std::min(kBatch, end - begin);
    across.set<kDims>(points[begin], count, lattice.corner[0], 1 / lattice.spacing);
    if constexpr (kDims == 2) down.set<kDims>(points[begin] + 1, count, lattice.corner[1], 1 / lattice.spacing);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < 4; ++k) shares[4 * i + k] = across.weights[k][i] * charges[begin + i];
    }
    for (std::size_t i = 0; i < count; ++i) {
      const Four share = load_four(shares + 4 * i);
      float* nodes = grid + across.first[i];
      if constexpr (kDims == 1) {
        store_four(load_four(nodes) + share, nodes);
      } else {
        nodes += down.first[i] * pitch;
        for (std::size_t row = 0; row < 4; ++row, nodes += pitch)
          store_four(load_four(nodes) + share * down.weights[row][i], nodes);
      }
    }
  }
}

HWY_INLINE float weighted(const float* four, const float (&weights)[4][kBatch], std::size_t i) {
  return four[4 * i] * weights[0][i] + four[4 * i + 1] * weights[1][i] + four[4 * i + 2] * weights[2][i] +
         four[4 * i + 3] * weights[3][i];
}

template <std::size_t kDims>
void read_in(const Matrix& points, const float* grid, const Lattice& lattice, std::size_t begin, std::size_t end,
             Field& field) {
  const std::size_t pitch = lattice.nodes;
  Splines across, down;
  float values[4 * kBatch], rises[4 * kBatch];  // for each of a point's four columns of nodes
  for (; begin < end; begin += kBatch) {
    const std::size_t count = std::min(kBatch, end - begin);
    across.set<kDims>(points[begin], count, lattice.corner[0], 1 / lattice.spacing);
    if constexpr (kDims == 2) down.set<kDims>(points[begin] + 1, count, lattice.corner[1], 1 / lattice.spacing);
    for (std::size_t i = 0; i < count; ++i) {
      Four value = {}, rise = {};
      if constexpr (kDims == 1) {
        value = load_four(grid + across.first[i]);
      } else {
        for (std::size_t row = 0; row < 4; ++row) {
          const Four nodes = load_four(grid + (down.first[i] + row) * pitch + across.first[i]);
          value += nodes * down.weights[row][i];
          rise += nodes * down.slopes[row][i];
        }
      }
      store_four(value, values + 4 * i);
      store_four(rise, rises + 4 * i);
    }
    float* HWY_RESTRICT potential = &field.potential[begin];
    float* HWY_RESTRICT gradient = field.gradient[begin];
    for (std::size_t i = 0; i < count; ++i) {
      potential[i] = weighted(values, across.weights, i);
      gradient[kDims * i] = weighted(values, across.slopes, i);
      if constexpr (kDims == 2) gradient[2 * i + 1] = weighted(rises, across.weights, i);
    }
  }
}

void spread_any(const Matrix& points, std::span<const float> charges, const Lattice& lattice, std::size_t begin,
                std::size_t end, float* grid) {
  (points.cols() == 1 ? spread_in<1> : spread_in<2>)(points, charges, lattice, begin, end, grid);
}

void read_any(const Matrix& points, const float* grid, const Lattice& lattice, std::size_t begin, std::size_t end,
              Field& field) {
  (points.cols() == 1 ? read_in<1> : read_in<2>)(points, grid, lattice, begin, end, field);
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(spread_any);
HWY_EXPORT(read_any);

void spread_charges(const Matrix& points, std::span<const float> charges, const Lattice& lattice, std::size_t begin,
                    std::size_t end, float* grid) {
  HWY_DYNAMIC_DISPATCH(spread_any)(points, charges, lattice, begin, end, grid);
}

void read_field(const Matrix& points, const float* grid, const Lattice& lattice, std::size_t begin, std::size_t end,
                Field& field) {
  HWY_DYNAMIC_DISPATCH(read_any)(points, grid, lattice, begin, end, field);
}

}  // namespace lowland
#endif
