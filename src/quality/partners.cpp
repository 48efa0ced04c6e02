#include "quality/partners.hpp"

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/statistics/ranks.hpp"
#include "quality/targets.hpp"

namespace lowland {
namespace {

/// Every anchor sorts this many partners, and their number sets the error of the distance figures.
constexpr std::size_t kLargestFirstStage = 4000;
/// Faster growth makes fewer stages, each of which admits more rows.
constexpr std::size_t kGrowth = 4;
/// Every later stage rests on about this many rows, so a large rank is off by about 1 / √96, a tenth.
constexpr std::size_t kLeastExactCount = 96;

/// A row is kept if one of its keys is below these.
struct Limit {
  Candidate in_data = kNoCandidate;
  Candidate in_map = kNoCandidate;
  bool admits(const Partner& partner) const { return partner.in_data < in_data || partner.in_map < in_map; }
};

Groups random_stages(std::size_t rows, bool keep_all, std::uint64_t seed) {
  Index last = 0;
  for (std::size_t first = rows; !keep_all && first > kLargestFirstStage; first /= kGrowth) ++last;
  std::vector<Index> stage_of(rows, last);
  Random random(seed, 1);
  for (Index& stage : stage_of) {
    while (stage > 0 && random.below(kGrowth) == 0) --stage;
  }
  return {stage_of, last + std::size_t{1}};
}

Partner make_partner(float in_data, float in_map, std::uint64_t tie_bits) {
  // Equal distances are put in the same order in both spaces, so that a true copy of a grid scores full marks. Rows
  // that the map piles on the anchor get an order of their own, so that they agree with the data only by chance.
  const auto tie = static_cast<Index>(tie_bits);
  return {candidate(in_data, tie), candidate(in_map, in_map > 0 ? tie : static_cast<Index>(tie_bits >> 32))};
}

Candidate key_at_rank(const std::vector<Partner>& partners, Candidate Partner::*key, std::size_t rank) {
  if (rank >= partners.size()) return kNoCandidate;
  std::vector<Candidate> keys(partners.size());
  std::ranges::transform(partners, keys.begin(), key);
  return value_at_rank(keys, rank);
}

constexpr std::size_t kRun = PackedRows::kPanel;

/// Has no branch, so that it vectorises: most rows are of no interest to a whole run of anchors.
bool any_within(const float* values, const float* limits) {
  int found = 0;
  for (std::size_t i = 0; i < kRun; ++i) found |= int{values[i] <= limits[i]};
  return found != 0;
}

}  // namespace

struct PartnerSampler::Anchor {
  Index row = 0;
  std::uint64_t salt = 0;
  std::vector<Limit> limits = {Limit{}};  ///< One for each stage, falling.
  std::vector<Partner> partners = {};

  void offer(Index other, float in_data, float in_map) {
    const Partner partner = make_partner(in_data, in_map, Random::mix(salt + other));
    if (limits.back().admits(partner) && other != row) partners.push_back(partner);
  }

  void tighten(std::size_t count) {
    limits.push_back({key_at_rank(partners, &Partner::in_data, count), key_at_rank(partners, &Partner::in_map, count)});
  }
};

PartnerSampler::PartnerSampler(Space data, Space map, std::size_t exact_count, bool keep_all, std::uint64_t seed)
    : data_(std::move(data)),
      map_(std::move(map)),
      exact_count_(std::max(exact_count, kLeastExactCount)),
      seed_(seed),
      stages_(random_stages(data_.size(), keep_all, seed)) {}

void PartnerSampler::for_each(std::span<const Index> anchors,
                              const std::function<void(std::size_t, std::span<const Partner>)>& visit) const {
  // A batch reads every row once. Small batches stay in the cache, which pays while reading the rows is cheap.
  const bool sampled = stages_.size() > 1;
  const std::size_t batch = sampled ? kRun * std::clamp<std::size_t>(data_.size() / 50'000, 1, 4) : kRun;
  const auto run_batch = [&](std::size_t begin, std::size_t end) {
    std::vector<Anchor> some;
    for (const Index row : anchors.subspan(begin, end - begin)) {
      some.push_back({.row = row, .salt = Random(seed_, row).bits()});
      some.back().partners.reserve(shared_rows() + 2 * kGrowth * exact_count_ * (stages_.size() - 1));
    }
    for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
      if (stage > 0) std::ranges::for_each(some, [&](Anchor& anchor) { anchor.tighten(exact_count_); });
      measure_stage(stages_[stage], some);
    }
    for (std::size_t a = 0; a < some.size(); ++a) {
      if (sampled) weigh(some[a]);
      visit(begin + a, some[a].partners);
    }
  };
  parallel_for(anchors.size(), batch, run_batch, "scoring");
}

void PartnerSampler::measure_stage(std::span<const Index> rows, std::span<Anchor> anchors) const {
  std::vector<Index> anchor_rows;
  std::vector<float> data_limits(round_up(anchors.size(), kRun), -1);
  std::vector<float> map_limits = data_limits;
  for (std::size_t a = 0; a < anchors.size(); ++a) {
    anchor_rows.push_back(anchors[a].row);
    data_limits[a] = squared_distance_of(anchors[a].limits.back().in_data);
    map_limits[a] = squared_distance_of(anchors[a].limits.back().in_map);
  }
  Targets data_targets(data_, anchor_rows);
  Targets map_targets(map_, anchor_rows);
  stream_past(rows, data_targets, map_targets, [&](Index row, const float* in_data, const float* in_map) {
    for (std::size_t first = 0; first < anchors.size(); first += kRun) {
      if (!any_within(in_data + first, &data_limits[first]) && !any_within(in_map + first, &map_limits[first]))
        continue;
      for (std::size_t a = first; a < first + kRun; ++a) {
        if (in_data[a] <= data_limits[a] || in_map[a] <= map_limits[a]) anchors[a].offer(row, in_data[a], in_map[a]);
      }
    }
  });
}

void PartnerSampler::weigh(Anchor& anchor) const {
  std::vector<double> weights;
  std::size_t seen = 0;
  for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
    seen += stages_[stage].size();
    weights.push_back(static_cast<double>(data_.size()) / static_cast<double>(seen));
  }
  // A partner was sure to be kept up to the last stage that admits it. Those that only the first stage admits share
  // whatever weight is left.
  auto left = static_cast<double>(data_.size() - 1);
  std::vector<Partner*> distant;
  for (Partner& partner : anchor.partners) {
    std::size_t stage = 0;
    while (stage + 1 < stages_.size() && anchor.limits[stage + 1].admits(partner)) ++stage;
    if (stage == 0) {
      distant.push_back(&partner);
    } else {
      partner.weight = weights[stage];
      left -= partner.weight;
    }
  }
  for (Partner* partner : distant) partner->weight = std::max(1.0, left / static_cast<double>(distant.size()));
}

}  // namespace lowland
