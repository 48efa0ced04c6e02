// Potentials on vectors. It is read once for each instruction set, hence the toggled guard.
#if defined(LOWLAND_POTENTIAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LOWLAND_POTENTIAL_INL
#undef LOWLAND_POTENTIAL_INL
#else
#define LOWLAND_POTENTIAL_INL
#endif

#include <hwy/contrib/math/math-inl.h>

#include "core/simd-inl.hpp"
#include "solvers/nbody/potential.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

using Form = Potential::Form;
inline constexpr hn::RebindToSigned<Floats> integers;

/// Interpolates linearly in one of a potential's tables.
HWY_INLINE Vec look_up(const float* table, Vec s) {
  constexpr int kShift = 23 - Potential::kTableBits;
  const Vec least = splat(Potential::kLeastTabulated);
  const Vec inside = hn::Min(hn::IfThenElse(s > least, s, least), splat(Potential::kMostTabulated));
  const auto bits = hn::BitCast(integers, inside) - hn::BitCast(integers, least);
  const auto entry = hn::ShiftRight<kShift>(bits);
  const Vec share = hn::ConvertTo(floats, bits - hn::ShiftLeft<kShift>(entry)) * splat(1.0F / (1 << kShift));
  const Vec below = hn::GatherIndex(floats, table, entry);
  return hn::MulAdd(share, hn::GatherIndex(floats, table + 1, entry) - below, below);
}

/// These two give x^exponent to 1 part in 10⁴, for an exponent from −2 to 2 and x from 2⁻⁶⁰ to 2⁶⁰. The polynomials
/// interpolate log₂(1 + m) from 0 to 1, and 2^f from −½ to ½, at Chebyshev's nodes.
HWY_INLINE Vec rough_log2(Vec x) {
  constexpr float kLogarithm[] = {0.043004958F, -0.1874886F, 0.4094703F, -0.70648645F, 1.4414924F, 1.6514671e-05F};
  const auto octave = hn::ShiftRight<23>(hn::BitCast(integers, x)) - hn::Set(integers, 127);
  const Vec m = hn::BitCast(floats, hn::BitCast(integers, x) - hn::ShiftLeft<23>(octave)) - splat(1);
  Vec logarithm = splat(kLogarithm[0]);
  for (std::size_t i = 1; i < std::size(kLogarithm); ++i) logarithm = hn::MulAdd(logarithm, m, splat(kLogarithm[i]));
  return logarithm + hn::ConvertTo(floats, octave);
}

HWY_INLINE Vec rough_exp2(Vec wanted) {
  constexpr float kPower[] = {0.0096663685F, 0.055921976F, 0.24022349F, 0.69312105F, 1.0F};
  const auto whole = hn::NearestInt(wanted);
  const Vec f = wanted - hn::ConvertTo(floats, whole);
  Vec power = splat(kPower[0]);
  for (std::size_t i = 1; i < std::size(kPower); ++i) power = hn::MulAdd(power, f, splat(kPower[i]));
  return hn::BitCast(floats, hn::BitCast(integers, power) + hn::ShiftLeft<23>(whole));
}

/// A potential of a known form. What a kernel does not use of it costs nothing.
template <Form kForm>
struct VectorPotential {
  explicit VectorPotential(const Potential& potential)
      : parameter(potential.parameter()),
        inverse(parameter > 0 ? 1 / parameter : 0),
        scale(potential.scale()),
        exponent(potential.exponent()),
        values(potential.values().data()),
        slopes(potential.slopes().data()) {}

  HWY_INLINE Vec value(Vec s) const {
    if constexpr (kForm == Form::reciprocal) return splat(1) / (splat(parameter) + s);
    if constexpr (kForm == Form::reciprocal_root) return reciprocal_root(splat(parameter) + s);
    if constexpr (kForm == Form::gaussian) {
      // Stopping at e⁻⁵⁰ keeps clear of subnormal numbers, which are slow.
      return splat(parameter) * hn::Exp(floats, hn::Max(s * splat(-inverse), splat(-50)));
    }
    return look_up(values, s);
  }

  /// The derivative by s.
  HWY_INLINE Vec slope(Vec s) const {
    if constexpr (kForm == Form::linear) return splat(1);
    if constexpr (kForm == Form::logarithm) return splat(1) / (splat(1) + s);
    if constexpr (kForm == Form::logarithm_of_power) return slope_at_power(s, rough_exp2(log2_of_power(s)));
    if constexpr (kForm == Form::tabulated) return look_up(slopes, s);
    return slope(s, value(s));
  }

  /// The stages of the slope of a logarithm of a power.
  HWY_INLINE Vec log2_of_power(Vec s) const { return rough_log2(splat(parameter) + s) * splat(exponent); }
  HWY_INLINE Vec slope_at_power(Vec s, Vec power) const {
    const Vec x = splat(parameter) + s, scaled = splat(scale) * power;
    return splat(exponent) * scaled / hn::MulAdd(x, scaled, x);
  }

  /// Puts the slopes in the place of these squared distances. In a long chain of operations the processor waits for
  /// each in turn, so that of a power is cut into stages.
  template <std::size_t kMost>
  HWY_INLINE void to_slopes(Vec (&squares)[kMost], std::size_t count) const {
    if constexpr (kForm == Form::logarithm_of_power) {
      Vec powers[kMost];
      for (std::size_t i = 0; i < count; ++i) powers[i] = log2_of_power(squares[i]);
      for (std::size_t i = 0; i < count; ++i) powers[i] = rough_exp2(powers[i]);
      for (std::size_t i = 0; i < count; ++i) squares[i] = slope_at_power(squares[i], powers[i]);
    } else {
      for (std::size_t i = 0; i < count; ++i) squares[i] = slope(squares[i]);
    }
  }

  /// The slope, given the value there.
  HWY_INLINE Vec slope(Vec s, Vec value) const {
    if constexpr (kForm == Form::reciprocal) return hn::Neg(value) * value;
    if constexpr (kForm == Form::reciprocal_root) return splat(-0.5F) * value * value * value;
    if constexpr (kForm == Form::gaussian) return splat(-inverse) * value;
    return look_up(slopes, s);
  }

  static HWY_INLINE Vec reciprocal_root(Vec x) {
    const Vec guess = hn::ApproximateReciprocalSqrt(x);
    return guess * hn::NegMulAdd(splat(0.5F) * x * guess, guess, splat(1.5F));  // one step of Newton's method
  }

  float parameter;
  float inverse;
  float scale;
  float exponent;
  const float* values;
  const float* slopes;
};

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
