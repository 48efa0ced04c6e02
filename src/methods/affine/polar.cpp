#include "methods/affine/polar.hpp"

#include <algorithm>
#include <cmath>

#include "core/simd.hpp"
#include "solvers/dense.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/affine/polar.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

double promoted_dot(const float* a, const float* b, std::size_t count) {
  constexpr hn::ScalableTag<double> doubles;
  constexpr hn::Rebind<float, hn::ScalableTag<double>> halves;
  auto sums = hn::Zero(doubles);
  std::size_t i = 0;
  for (; i + hn::Lanes(doubles) <= count; i += hn::Lanes(doubles)) {
    sums = hn::MulAdd(hn::PromoteTo(doubles, hn::LoadU(halves, a + i)),
                      hn::PromoteTo(doubles, hn::LoadU(halves, b + i)), sums);
  }
  double sum = hn::GetLane(hn::SumOfLanes(doubles, sums));
  for (; i < count; ++i) sum += static_cast<double>(a[i]) * b[i];
  return sum;
}

/// Three sums at once, over kWidth vectors from column `first`: a 2-D map then needs one pass over the rows.
template <std::size_t kWidth>
HWY_INLINE void offsets_tile(std::span<const float* const> rows, const float* const* factors, float* const* out,
                             std::size_t first) {
  Vec origin[kWidth];
  Vec sums[3][kWidth];
  LOWLAND_UNROLL for (std::size_t v = 0; v < kWidth; ++v) {
    origin[v] = load(rows[0] + first + v * kLanes);
    sums[0][v] = sums[1][v] = sums[2][v] = zeros();
  }
  for (std::size_t i = 1; i < rows.size(); ++i) {
    LOWLAND_UNROLL for (std::size_t v = 0; v < kWidth; ++v) {
      const Vec offset = load(rows[i] + first + v * kLanes) - origin[v];
      LOWLAND_UNROLL for (std::size_t s = 0; s < 3; ++s) sums[s][v] =
          hn::MulAdd(splat(factors[s][i]), offset, sums[s][v]);
    }
  }
  LOWLAND_UNROLL for (std::size_t v = 0; v < kWidth; ++v) {
    LOWLAND_UNROLL for (std::size_t s = 0; s < 3; ++s) store(sums[s][v], out[s] + first + v * kLanes);
  }
}

void offsets(std::span<const float* const> rows, const Matrix& factors, Matrix& sums) {
  constexpr std::size_t kWide = kLanes == 16 ? 4 : 2;
  const std::size_t cols = sums.cols();
  for (std::size_t s = 0; s < sums.rows(); s += 3) {
    const std::size_t second = std::min(s + 1, sums.rows() - 1);
    const std::size_t third = std::min(s + 2, sums.rows() - 1);
    const float* const three[] = {factors[s], factors[second], factors[third]};
    float* const out[] = {sums[s], sums[second], sums[third]};
    std::size_t c = 0;
    for (; c + kWide * kLanes <= cols; c += kWide * kLanes) offsets_tile<kWide>(rows, three, out, c);
    for (; c < cols && cols >= kLanes; c += kLanes) offsets_tile<1>(rows, three, out, std::min(c, cols - kLanes));
    for (; c < cols; ++c) {
      for (std::size_t t = 0; t < 3; ++t) {
        out[t][c] = 0;
        for (std::size_t i = 1; i < rows.size(); ++i) out[t][c] += three[t][i] * (rows[i][c] - rows[0][c]);
      }
    }
  }
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(promoted_dot);
HWY_EXPORT(offsets);

double precise_dot(const float* a, const float* b, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(promoted_dot)(a, b, count);
}

void weighted_offsets(std::span<const float* const> rows, const Matrix& factors, Matrix& sums) {
  HWY_DYNAMIC_DISPATCH(offsets)(rows, factors, sums);
}

void Polar::fit(const float* cross, std::size_t cols) {
  constexpr double kFlat = 1e-11;  // a squared singular value under this share of the first is float rounding
  const std::size_t dims = root_.rows();
  for (std::size_t a = 0; a < dims; ++a) {
    for (std::size_t b = 0; b <= a; ++b)
      root_[a][b] = root_[b][a] = precise_dot(cross + a * cols, cross + b * cols, cols);
  }
  if (dims == 2) {
    // With s = √det G and t = √(trace G + 2s), the root of G is (G + s I) / t.
    const double a = root_[0][0], b = root_[0][1], d = root_[1][1];
    if (const double determinant = a * d - b * b; determinant > kFlat * (a + d) * (a + d)) {
      const double s = std::sqrt(determinant);
      singular_sum_ = std::sqrt(a + d + 2 * s);
      const double scale = 1 / (s * singular_sum_);
      root_[0][0] = (d + s) * scale;
      root_[1][1] = (a + s) * scale;
      root_[0][1] = root_[1][0] = -b * scale;
      return;
    }
  }
  const Eigenpairs pairs = largest_eigenpairs(root_, dims);
  std::ranges::fill(root_.values(), 0.0);
  singular_sum_ = 0;
  for (std::size_t e = 0; e < dims && pairs.values[e] > kFlat * pairs.values[0]; ++e) {
    const double singular = std::sqrt(pairs.values[e]);
    singular_sum_ += singular;
    for (std::size_t i = 0; i < root_.size(); ++i)
      root_.data()[i] += pairs.vectors[e][i / dims] * pairs.vectors[e][i % dims] / singular;
  }
}

}  // namespace lowland
#endif
