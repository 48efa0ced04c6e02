#include "derive/classes/class_kernels.hpp"

#include <algorithm>
#include <cmath>

#include "core/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "derive/classes/class_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

/// exp(−s) to a few parts in 10⁶, and 0 for NaN and from s = 30 on, so that no sum meets a denormal. The polynomial
/// interpolates 2^f from −½ to ½ at Chebyshev's nodes.
HWY_INLINE Vec decayed(Vec s) {
  constexpr hn::RebindToSigned<Floats> kIntegers;
  constexpr float kPower[] = {0.0096663685F, 0.055921976F, 0.24022349F, 0.69312105F, 1.0F};
  const auto near = s < splat(30);
  const Vec wanted = hn::IfThenElseZero(near, s) * splat(-1.442695F);
  const auto whole = hn::NearestInt(wanted);
  const Vec f = wanted - hn::ConvertTo(floats, whole);
  Vec power = splat(kPower[0]);
  LOWLAND_UNROLL for (std::size_t i = 1; i < 5; ++i) power = hn::MulAdd(power, f, splat(kPower[i]));
  return hn::IfThenElseZero(near, hn::BitCast(floats, hn::BitCast(kIntegers, power) + hn::ShiftLeft<23>(whole)));
}

/// With `kVectors` 0, the length of a pixel is not known when compiling.
template <std::size_t kVectors>
HWY_INLINE void window_distances(const Window& window, float* out) {
  const std::size_t last = kVectors ? (kVectors - 1) * kLanes : (window.values - 1) / kLanes * kLanes;
  const auto inside = hn::FirstN(floats, window.values - last);
  const float* const own = window.own;
  for (std::size_t line = 0; line < window.lines; ++line) {
    const float* other = window.corner + line * window.line_values;
    for (std::size_t column = 0; column < window.columns; ++column, other += window.values) {
      const Vec rest = hn::IfThenElseZero(inside, load(own + last) - load(other + last));
      Vec sum = rest * rest;
      for (std::size_t c = 0; c < last; c += kLanes) {
        const Vec difference = load(own + c) - load(other + c);
        sum = hn::MulAdd(difference, difference, sum);
      }
      *out++ = total(sum);
    }
  }
}

void weigh_window(const Window& window, float contrast, float* weights) {
  std::fill_n(weights, kWindowRoom, HUGE_VALF);
  // The 32 components of the default preparation.
  if (window.values == 32) {
    window_distances<32 / kLanes>(window, weights);
  } else {
    window_distances<0>(window, weights);
  }
  Vec sum = zeros();
  for (std::size_t i = 0; i < kWindowRoom; i += kLanes) {
    const Vec weight = decayed(load(weights + i) * splat(0.5F / contrast));
    store(weight, weights + i);
    sum += weight;
  }
  const Vec share = splat(1 / total(sum));
  for (std::size_t i = 0; i < kWindowRoom; i += kLanes) store(load(weights + i) * share, weights + i);
}

template <std::size_t kVectors>
HWY_INLINE void mean_of_values(const Window& window, const float* weights, std::size_t first, float* mean) {
  Vec sums[kVectors];
  LOWLAND_UNROLL for (Vec& sum : sums) sum = zeros();
  for (std::size_t line = 0; line < window.lines; ++line) {
    const float* other = window.corner + line * window.line_values;
    for (std::size_t column = 0; column < window.columns; ++column, other += window.values, ++weights) {
      const Vec weight = splat(*weights);
      const auto counts = weight > zeros();  // 0 times NaN is not 0
      LOWLAND_UNROLL for (std::size_t v = 0; v < kVectors; ++v) {
        sums[v] = hn::MulAdd(weight, hn::IfThenElseZero(counts, load(other + first + v * kLanes)), sums[v]);
      }
    }
  }
  float all[kVectors * kLanes];
  LOWLAND_UNROLL for (std::size_t v = 0; v < kVectors; ++v) store(sums[v], all + v * kLanes);
  std::copy_n(all, std::min(kVectors * kLanes, window.values - first), mean + first);
}

void average_window(const Window& window, const float* weights, float* mean) {
  for (std::size_t first = 0; first < window.values; first += 4 * kLanes) {
    if (window.values - first > 2 * kLanes) {
      mean_of_values<4>(window, weights, first, mean);
    } else {
      mean_of_values<2>(window, weights, first, mean);
    }
  }
}

float gaussians(float* products, const float* norms, float norm, std::size_t count, std::size_t counted) {
  Vec least = splat(HUGE_VALF);
  for (std::size_t i = 0; i < count; i += kLanes) {
    const Vec s = hn::Max(zeros(), hn::NegMulAdd(splat(2), load(products + i), load(norms + i) + splat(norm)));
    if (i < counted) least = hn::IfThenElse(hn::FirstN(floats, counted - i), hn::Min(least, s), least);
    store(decayed(s), products + i);
  }
  return hn::GetLane(hn::MinOfLanes(floats, least));
}

void sum_finite(const double* row, std::size_t count, double* sums, double* missing) {
  constexpr hn::CappedTag<double, 8> kDoubles;
  constexpr std::size_t kWidth = hn::MaxLanes(kDoubles);
  std::size_t c = 0;
  for (; c + kWidth <= count; c += kWidth) {
    const auto values = hn::LoadU(kDoubles, row + c);
    const auto finite = hn::Abs(values) < hn::Set(kDoubles, HUGE_VAL);
    hn::StoreU(hn::LoadU(kDoubles, sums + c) + hn::IfThenElseZero(finite, values), kDoubles, sums + c);
    if (hn::AllTrue(kDoubles, finite)) continue;
    hn::StoreU(hn::LoadU(kDoubles, missing + c) + hn::IfThenZeroElse(finite, hn::Set(kDoubles, 1)), kDoubles,
               missing + c);
  }
  for (; c < count; ++c) std::isfinite(row[c]) ? sums[c] += row[c] : ++missing[c];
}

float gap_to_box(const float* point, const float* low, const float* high, std::size_t padded) {
  Vec sum = zeros();
  for (std::size_t c = 0; c < padded; c += kLanes) {
    const Vec gap = load(point + c) - hn::Min(hn::Max(load(point + c), load(low + c)), load(high + c));
    sum = hn::MulAdd(gap, gap, sum);
  }
  return total(sum);
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(weigh_window);
HWY_EXPORT(average_window);
HWY_EXPORT(gaussians);
HWY_EXPORT(sum_finite);
HWY_EXPORT(gap_to_box);

void window_weights(const Window& window, float contrast, float* weights) {
  HWY_DYNAMIC_DISPATCH(weigh_window)(window, contrast, weights);
}

void window_mean(const Window& window, const float* weights, float* mean) {
  HWY_DYNAMIC_DISPATCH(average_window)(window, weights, mean);
}

float to_gaussians(float* products, const float* norms, float norm, std::size_t count, std::size_t counted) {
  return HWY_DYNAMIC_DISPATCH(gaussians)(products, norms, norm, count, counted);
}

void add_finite(const double* row, std::size_t count, double* sums, double* missing) {
  HWY_DYNAMIC_DISPATCH(sum_finite)(row, count, sums, missing);
}

float squared_gap(const float* point, const float* low, const float* high, std::size_t padded) {
  return HWY_DYNAMIC_DISPATCH(gap_to_box)(point, low, high, padded);
}

}  // namespace lowland
#endif
