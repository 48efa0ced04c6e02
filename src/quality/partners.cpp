#include "quality/partners.hpp"

#include "core/packed_rows.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace lowland {
namespace {

constexpr std::size_t kLargestFirstStage = 6000;
constexpr std::size_t kGrowth = 4;
constexpr std::size_t kLeastExactCount = 96;
constexpr std::size_t kBlock = 256;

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
  std::ranges::nth_element(keys, keys.begin() + static_cast<std::ptrdiff_t>(rank));
  return keys[rank];
}

/// Has no branch, so that it vectorises: most runs of rows hold nothing to keep.
bool any_within(const float* in_data, const float* in_map, std::size_t count, const Limit& limit) {
  const float data_limit = squared_distance_of(limit.in_data);
  const float map_limit = squared_distance_of(limit.in_map);
  int found = 0;
  for (std::size_t i = 0; i < count; ++i) found |= int{in_data[i] <= data_limit} | int{in_map[i] <= map_limit};
  return found != 0;
}

}  // namespace

struct PartnerSampler::Anchor {
  Index row = 0;
  std::uint64_t salt = 0;
  std::vector<Limit> limits = {Limit{}};  ///< One for each stage, falling.
  std::vector<Partner> partners = {};

  void select(std::span<const Index> rows, const float* in_data, const float* in_map) {
    constexpr std::size_t kRun = 32;
    const Limit limit = limits.back();
    for (std::size_t first = 0; first < rows.size(); first += kRun) {
      const std::size_t count = std::min(kRun, rows.size() - first);
      if (!any_within(in_data + first, in_map + first, count, limit)) continue;
      for (std::size_t i = first; i < first + count; ++i) {
        const Partner partner = make_partner(in_data[i], in_map[i], Random::mix(salt + rows[i]));
        if (limit.admits(partner) && rows[i] != row) partners.push_back(partner);
      }
    }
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
  const std::size_t batch = sampled ? std::clamp<std::size_t>(data_.size() / 1024, 32, 128) : 32;
  const auto run_batch = [&](std::size_t begin, std::size_t end) {
    std::vector<Anchor> some;
    for (const Index row : anchors.subspan(begin, end - begin)) {
      some.push_back({.row = row, .salt = Random(seed_, row).bits()});
      some.back().partners.reserve(shared_rows());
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
  std::vector<Index> anchor_rows(anchors.size());
  std::ranges::transform(anchors, anchor_rows.begin(), &Anchor::row);
  const auto in_data_rows = row_pointers(data_.rows(), anchor_rows);
  const auto in_map_rows = row_pointers(map_.rows(), anchor_rows);
  for (std::size_t first = 0; first < rows.size(); first += kBlock) {
    const auto block = rows.subspan(first, std::min(kBlock, rows.size() - first));
    const Matrix in_data = data_.squared_distances(in_data_rows, block);
    const Matrix in_map = map_.squared_distances(in_map_rows, block);
    for (std::size_t a = 0; a < anchors.size(); ++a) anchors[a].select(block, in_data[a], in_map[a]);
  }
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
