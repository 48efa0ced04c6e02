#include "prepare/passes/value_loops.hpp"

#include "core/simd.hpp"
#include "prepare/intake.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "prepare/passes/value_loops.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

template <class Tag>
HWY_INLINE void extremes_at(Tag tag, const double* values, std::size_t rows, std::size_t cols, double* present,
                            double* least, double* most) {
  auto count = hn::LoadU(tag, present), low = hn::LoadU(tag, least), high = hn::LoadU(tag, most);
  for (std::size_t i = 0; i < rows; ++i) {
    const auto value = hn::LoadU(tag, values + i * cols);
    const auto finite = hn::Lt(hn::Abs(value), hn::Set(tag, HUGE_VAL));
    count += hn::IfThenElseZero(finite, hn::Set(tag, 1.0));
    low = hn::Min(low, hn::IfThenElse(finite, value, hn::Set(tag, HUGE_VAL)));
    high = hn::Max(high, hn::IfThenElse(finite, value, hn::Set(tag, -HUGE_VAL)));
  }
  hn::StoreU(count, tag, present);
  hn::StoreU(low, tag, least);
  hn::StoreU(high, tag, most);
}

void extremes(const double* values, std::size_t rows, std::size_t cols, double* present, double* least, double* most) {
  constexpr hn::CappedTag<double, 8> wide;
  constexpr hn::CappedTag<double, 1> one;
  constexpr std::size_t kRowsAtOnce = 8;
  for (std::size_t top = 0; top < rows; top += kRowsAtOnce, values += kRowsAtOnce * cols) {
    const std::size_t height = std::min(kRowsAtOnce, rows - top);
    std::size_t c = 0;
    for (; c + hn::Lanes(wide) <= cols; c += hn::Lanes(wide))
      extremes_at(wide, values + c, height, cols, present + c, least + c, most + c);
    for (; c < cols; ++c) extremes_at(one, values + c, height, cols, present + c, least + c, most + c);
  }
}

/// Returns 0 in the lanes of finite values, and NaN in the others.
template <class Tag>
HWY_INLINE auto scale_at(Tag tag, const double* values, const double* origin, const double* factor, float* out) {
  const hn::Rebind<float, Tag> narrow;
  const auto value = hn::LoadU(tag, values);
  const auto scaled = (value - hn::LoadU(tag, origin)) * hn::LoadU(tag, factor);
  const auto within = hn::Min(hn::Max(scaled, hn::Set(tag, -kLargestStored)), hn::Set(tag, kLargestStored));
  hn::StoreU(hn::DemoteTo(narrow, within) + hn::Zero(narrow), narrow, out);  // adding 0 turns −0 into 0
  return value * hn::Zero(tag);
}

std::size_t scale(const double* values, const double* origin, const double* factor, std::size_t count, float* out) {
  constexpr hn::CappedTag<double, 8> wide;
  constexpr hn::CappedTag<double, 1> one;
  auto flags = hn::Zero(wide);
  std::size_t c = 0;
  for (; c + hn::Lanes(wide) <= count; c += hn::Lanes(wide))
    flags = hn::Or(flags, scale_at(wide, values + c, origin + c, factor + c, out + c));
  bool finite = hn::AllTrue(wide, hn::Eq(flags, hn::Zero(wide)));
  for (; c < count; ++c) finite &= hn::GetLane(scale_at(one, values + c, origin + c, factor + c, out + c)) == 0;
  return finite ? 0 : std::count_if(values, values + count, [](double value) { return !std::isfinite(value); });
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(extremes);
HWY_EXPORT(scale);

void add_extremes(const double* values, std::size_t rows, std::size_t cols, double* present, double* least,
                  double* most) {
  HWY_DYNAMIC_DISPATCH(extremes)(values, rows, cols, present, least, most);
}

std::size_t shift_and_scale(const double* values, const double* origin, const double* factor, std::size_t count,
                            float* out) {
  return HWY_DYNAMIC_DISPATCH(scale)(values, origin, factor, count, out);
}

}  // namespace lowland
#endif
