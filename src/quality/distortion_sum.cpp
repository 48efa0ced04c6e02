#include "quality/distortion_sum.hpp"

#include "core/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "quality/distortion_sum.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

float sum_distortions(ScaledSquares a, ScaledSquares b, std::span<const float> weights) {
  Vec sum = zeros();
  for (std::size_t j = 0; j < weights.size(); j += kLanes) {
    const Vec divisor = hn::Sqrt(load(a.squares + j)) * splat(a.scale);
    const Vec gap = divisor - hn::Sqrt(load(b.squares + j)) * splat(b.scale);
    sum = hn::MulAdd(load(&weights[j]), gap * gap / hn::Max(divisor, splat(kLeastDivisor)), sum);
  }
  return total(sum);
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(sum_distortions);

float distortion_sum(ScaledSquares a, ScaledSquares b, std::span<const float> weights) {
  return HWY_DYNAMIC_DISPATCH(sum_distortions)(a, b, weights);
}

}  // namespace lowland
#endif
