#include "neighbors/lane_scan.hpp"

#include <bit>

#include "core/aligned.hpp"
#include "core/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "neighbors/lane_scan.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

/// With q′ = q − origin, ‖q − r‖² = (‖q′‖² + 2 q′·origin) + ‖r − origin‖² − 2 q′·r. This writes −2 q′ to `panel`, a
/// column at a time, and the bracket to `starts`. Lanes past the last query repeat it.
template <std::size_t kVectors>
HWY_INLINE void set_lanes(const Choices& choices, std::span<const float* const> queries, float* HWY_RESTRICT panel,
                          Vec* starts) {
  constexpr std::size_t kWidth = kVectors * kLanes;
  const std::size_t cols = choices.origin.size();
  for (std::size_t lane = 0; lane < kWidth; ++lane) {
    const float* query = queries[std::min(lane, queries.size() - 1)];
    _Pragma("GCC unroll 4") for (std::size_t c = 0; c < cols; ++c) panel[c * kWidth + lane] = query[c];
  }
  for (std::size_t v = 0; v < kVectors; ++v) {
    starts[v] = zeros();
    for (std::size_t c = 0; c < cols; ++c) {
      const Vec value = load(panel + c * kWidth + v * kLanes), origin = splat(choices.origin[c]);
      starts[v] = hn::MulAdd(value - origin, value + origin, starts[v]);
      store(splat(2) * (origin - value), panel + c * kWidth + v * kLanes);
    }
  }
}

/// A row's place takes the last bits of its distance, so that least and greatest carry it along.
template <std::size_t kKept, std::size_t kVectors>
void choose_for_lanes(const Choices& choices, std::span<const float* const> queries, float* panel, Index* places) {
  constexpr std::size_t kTile = Choices::kTile;
  const hn::RebindToUnsigned<Floats> words;
  const std::size_t cols = choices.origin.size();
  const Index place_bits = std::bit_ceil(static_cast<Index>(choices.rows.size())) - 1;
  const Vec place_mask = hn::BitCast(floats, hn::Set(words, place_bits));
  Vec starts[kVectors], best[kVectors][kKept];
  set_lanes<kVectors>(choices, queries, panel, starts);
  for (auto& list : best) std::fill_n(list, kKept, splat(2 * Choices::kNowhere));

  for (Index first = 0; first < choices.rows.size(); first += kTile) {
    const float* const* rows = &choices.rows[first];
    Vec sums[kVectors][kTile];
    LOWLAND_UNROLL for (std::size_t v = 0; v < kVectors; ++v) {
      LOWLAND_UNROLL for (std::size_t r = 0; r < kTile; ++r) sums[v][r] = starts[v] + splat(choices.lengths[first + r]);
    }
    _Pragma("GCC unroll 2") for (std::size_t c = 0; c < cols; ++c) {
      LOWLAND_UNROLL for (std::size_t r = 0; r < kTile; ++r) {
        const Vec value = splat(rows[r][c]);
        LOWLAND_UNROLL for (std::size_t v = 0; v < kVectors; ++v) {
          sums[v][r] = hn::MulAdd(value, load(panel + (c * kVectors + v) * kLanes), sums[v][r]);
        }
      }
    }
    LOWLAND_UNROLL for (std::size_t v = 0; v < kVectors; ++v) {
      LOWLAND_UNROLL for (Index r = 0; r < kTile; ++r) {
        sums[v][r] = hn::Or(hn::AndNot(place_mask, sums[v][r]), hn::BitCast(floats, hn::Set(words, first + r)));
      }
      const Vec found = hn::Min(hn::Min(sums[v][0], sums[v][1]), hn::Min(sums[v][2], sums[v][3]));
      LOWLAND_UNROLL for (std::size_t k = kKept - 1; k > 0; --k) {
        best[v][k] = hn::Max(best[v][k - 1], hn::Min(best[v][k], found));
      }
      best[v][0] = hn::Min(best[v][0], found);
    }
  }

  for (std::size_t k = 0; k < kKept; ++k) {
    float keys[kVectors * kLanes];
    for (std::size_t v = 0; v < kVectors; ++v) store(best[v][k], keys + v * kLanes);
    for (std::size_t q = 0; q < queries.size(); ++q) places[q * kKept + k] = std::bit_cast<Index>(keys[q]) & place_bits;
  }
}

template <std::size_t kKept>
void choose(const Choices& choices, std::span<const float* const> queries, Index* places) {
  AlignedFloats panel(2 * kLanes * choices.origin.size());
  for (std::size_t first = 0; first < queries.size(); first += 2 * kLanes) {
    const auto some = queries.subspan(first, std::min(2 * kLanes, queries.size() - first));
    (some.size() > kLanes ? choose_for_lanes<kKept, 2> : choose_for_lanes<kKept, 1>)(choices, some, panel.data(),
                                                                                     places + first * kKept);
  }
}

void choose_one(const Choices& choices, std::span<const float* const> queries, Index* places) {
  choose<1>(choices, queries, places);
}

void choose_several(const Choices& choices, std::span<const float* const> queries, Index* places) {
  choose<kShortListed>(choices, queries, places);
}

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(choose_one);
HWY_EXPORT(choose_several);

void choose_nearest(const Choices& choices, std::span<const float* const> queries, Index* places) {
  HWY_DYNAMIC_DISPATCH(choose_one)(choices, queries, places);
}

void choose_short_list(const Choices& choices, std::span<const float* const> queries, Index* places) {
  HWY_DYNAMIC_DISPATCH(choose_several)(choices, queries, places);
}

}  // namespace lowland
#endif
