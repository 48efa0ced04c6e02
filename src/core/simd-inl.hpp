// What kernels share. It is read once for each instruction set, hence the toggled guard.
#if defined(LOWLAND_SIMD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LOWLAND_SIMD_INL
#undef LOWLAND_SIMD_INL
#else
#define LOWLAND_SIMD_INL
#endif

#include <hwy/highway.h>

#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
using Vec = hn::Vec<Floats>;
inline constexpr Floats floats;
inline constexpr std::size_t kLanes = hn::MaxLanes(floats);
/// Rows in a register tile that is two vectors wide: as many as the register file holds.
inline constexpr std::size_t kTileRows = kLanes == 16 ? 8 : 6;

HWY_INLINE Vec load(const float* from) { return hn::LoadU(floats, from); }
HWY_INLINE void store(Vec value, float* to) { hn::StoreU(value, floats, to); }
HWY_INLINE Vec splat(float value) { return hn::Set(floats, value); }
HWY_INLINE Vec zeros() { return hn::Zero(floats); }
HWY_INLINE float total(Vec value) { return hn::GetLane(hn::SumOfLanes(floats, value)); }

/// The one definition of a squared distance that neighbours are ranked by.
HWY_INLINE float direct_squared_distance(const float* a, const float* b, std::size_t count) {
  if (count < kLanes) {
    float sum = 0;
    for (std::size_t i = 0; i < count; ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
  }
  // The last vector overlaps the one before it; lanes that are counted there are cleared.
  const std::size_t whole = (count - 1) / kLanes * kLanes;
  const std::size_t last = count - kLanes;
  const Vec rest = hn::IfThenZeroElse(hn::FirstN(floats, whole - last), load(a + last) - load(b + last));
  Vec sum = rest * rest;
  for (std::size_t i = 0; i < whole; i += kLanes) {
    const Vec difference = load(a + i) - load(b + i);
    sum = hn::MulAdd(difference, difference, sum);
  }
  return total(sum);
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
