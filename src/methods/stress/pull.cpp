#include "methods/stress/pull.hpp"

#include "core/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/stress/pull.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

/// 1/√x to float precision, by one Newton step from the processor's estimate. It is finite at 0.
HWY_INLINE Vec inverse_root(Vec x) {
  x = hn::Max(x, splat(1e-30F));
  if constexpr (HWY_TARGET > HWY_AVX2) return splat(1) / hn::Sqrt(x);  // other targets have coarser estimates
  const Vec guess = hn::ApproximateReciprocalSqrt(x);
  return guess * hn::NegMulAdd(splat(0.5F) * x * guess, guess, splat(1.5F));
}

template <Stress::Weight kWeight>
class PairSums {
 public:
  explicit PairSums(const Stress& stress)
      : heaviest_(splat(1 / std::max(stress.floor, 1e-30F))), reach_(splat(stress.reach)) {}

  /// Turns `weight` from the mass into mass w, and returns mass w (d − r) / r.
  HWY_INLINE Vec add(Vec squared_target, Vec squared_length, Vec& weight) {
    const Vec per_target = inverse_root(squared_target);
    const Vec per_length = inverse_root(squared_length);
    const Vec length = squared_length * per_length;
    const Vec miss = hn::MulSub(squared_target, per_target, length);
    weight = hn::IfThenElseZero(hn::Gt(squared_target, zeros()), weight);
    if constexpr (kWeight == Stress::Weight::sammon) weight = weight * hn::Min(per_target, heaviest_);
    if constexpr (kWeight == Stress::Weight::curvilinear) weight = hn::IfThenElseZero(hn::Lt(length, reach_), weight);
    const Vec force = weight * miss;
    stiffness_ = stiffness_ + weight;
    error_ = hn::MulAdd(force, miss, error_);
    size_ = hn::MulAdd(weight, squared_target, size_);
    return force * per_length;
  }

  HWY_INLINE PullSums sums() const { return {total(stiffness_), total(error_), total(size_)}; }

 private:
  Vec heaviest_;
  Vec reach_;
  Vec stiffness_ = zeros();
  Vec error_ = zeros();
  Vec size_ = zeros();
};

/// With the number of dimensions known, everything stays in registers.
template <Stress::Weight kWeight, std::size_t kDims, bool kMutual = false>
PullSums pull_in_few(const Stress& stress, const float* position, const float* squared_targets, const Bodies& bodies,
                     float* pull, Reactions reactions = {}) {
  // Copies, which the stores to the reactions cannot change.
  const std::size_t size = bodies.padded_size();
  const float* const masses = bodies.masses();
  const float* const coordinates = bodies.coordinates(0);
  Vec here[kDims];
  LOWLAND_UNROLL for (std::size_t m = 0; m < kDims; ++m) here[m] = splat(position[m]);
  PairSums<kWeight> pairs(stress);
  Vec sums[kDims];
  LOWLAND_UNROLL for (Vec& sum : sums) sum = zeros();
  for (std::size_t j = 0; j < size; j += kLanes) {
    Vec offsets[kDims];
    Vec square = zeros();
    LOWLAND_UNROLL for (std::size_t m = 0; m < kDims; ++m) {
      offsets[m] = here[m] - load(coordinates + m * size + j);
      square = hn::MulAdd(offsets[m], offsets[m], square);
    }
    Vec weight = load(masses + j);
    const Vec factor = pairs.add(load(squared_targets + j), square, weight);
    LOWLAND_UNROLL for (std::size_t m = 0; m < kDims; ++m) sums[m] = hn::MulAdd(factor, offsets[m], sums[m]);
    if constexpr (kMutual) {
      float* to = reactions.values + j;
      store(hn::MulAdd(splat(reactions.mass), weight, load(to)), to);
      LOWLAND_UNROLL for (const Vec& offset : offsets) {
        to += size;
        store(hn::NegMulAdd(splat(reactions.mass) * factor, offset, load(to)), to);
      }
    }
  }
  LOWLAND_UNROLL for (std::size_t m = 0; m < kDims; ++m) pull[m] += total(sums[m]);
  return pairs.sums();
}

template <Stress::Weight kWeight>
PullSums pull_in_any(const Stress& stress, const float* position, const float* squared_targets, const Bodies& bodies,
                     float* pull) {
  if (bodies.dims() == 2) return pull_in_few<kWeight, 2>(stress, position, squared_targets, bodies, pull);
  if (bodies.dims() == 3) return pull_in_few<kWeight, 3>(stress, position, squared_targets, bodies, pull);
  thread_local AlignedFloats buffer;
  buffer.resize(bodies.padded_size());
  float* const factors = buffer.data();
  PairSums<kWeight> pairs(stress);
  for (std::size_t j = 0; j < bodies.padded_size(); j += kLanes) {
    Vec square = zeros();
    for (std::size_t m = 0; m < bodies.dims(); ++m) {
      const Vec offset = splat(position[m]) - load(bodies.coordinates(m) + j);
      square = hn::MulAdd(offset, offset, square);
    }
    Vec weight = load(bodies.masses() + j);
    store(pairs.add(load(squared_targets + j), square, weight), factors + j);
  }
  for (std::size_t m = 0; m < bodies.dims(); ++m) {
    Vec sum = zeros();
    for (std::size_t j = 0; j < bodies.padded_size(); j += kLanes) {
      sum = hn::MulAdd(load(factors + j), splat(position[m]) - load(bodies.coordinates(m) + j), sum);
    }
    pull[m] += total(sum);
  }
  return pairs.sums();
}

PullSums pull_on(const Stress& stress, const float* position, const float* squared_targets, const Bodies& bodies,
                 float* pull) {
  using enum Stress::Weight;
  const auto kernel = stress.weight == sammon    ? pull_in_any<sammon>
                      : stress.weight == uniform ? pull_in_any<uniform>
                                                 : pull_in_any<curvilinear>;
  return kernel(stress, position, squared_targets, bodies, pull);
}

template <Stress::Weight kWeight>
auto mutual_kernel(std::size_t dims) {
  return dims == 2 ? pull_in_few<kWeight, 2, true> : pull_in_few<kWeight, 3, true>;
}

PullSums pull_on_both(const Stress& stress, const float* position, const float* squared_targets, const Bodies& bodies,
                      float* pull, Reactions reactions) {
  using enum Stress::Weight;
  const auto kernel = stress.weight == sammon    ? mutual_kernel<sammon>(bodies.dims())
                      : stress.weight == uniform ? mutual_kernel<uniform>(bodies.dims())
                                                 : mutual_kernel<curvilinear>(bodies.dims());
  return kernel(stress, position, squared_targets, bodies, pull, reactions);
}

void lengthen(float own, std::span<const float> rests, float* squared_targets) {
  for (std::size_t j = 0; j < rests.size(); j += kLanes) {
    const Vec square = load(squared_targets + j);
    store(hn::IfThenElseZero(hn::Gt(square, zeros()), square + (splat(own) + load(&rests[j]))), squared_targets + j);
  }
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(pull_on);
HWY_EXPORT(pull_on_both);
HWY_EXPORT(lengthen);

PullSums add_mutual_pull(const Stress& stress, const float* position, const float* squared_targets,
                         const Bodies& bodies, float* pull, Reactions reactions) {
  return HWY_DYNAMIC_DISPATCH(pull_on_both)(stress, position, squared_targets, bodies, pull, reactions);
}

void add_rests(float own, std::span<const float> rests, float* squared_targets) {
  HWY_DYNAMIC_DISPATCH(lengthen)(own, rests, squared_targets);
}

Bodies::Bodies(const Matrix& positions, std::span<const float> masses, std::span<const Index> members)
    : dims_(positions.cols()) {
  resize(members.size());
  for (std::size_t j = 0; j < members.size(); ++j) set(j, masses[members[j]], positions[members[j]]);
}

void Bodies::resize(std::size_t count) {
  stride_ = round_up(count, 16);
  values_.resize(std::max(values_.size(), stride_ * (dims_ + 1)));
  for (std::size_t m = 0; m <= dims_; ++m) std::fill_n(values_.data() + m * stride_ + count, stride_ - count, 0.0F);
}

PullSums add_pull(const Stress& stress, const float* position, const float* squared_targets, const Bodies& bodies,
                  float* pull) {
  return HWY_DYNAMIC_DISPATCH(pull_on)(stress, position, squared_targets, bodies, pull);
}

}  // namespace lowland
#endif
