#include "derive/strange/strange_places.hpp"

#include <fmt/core.h>

#include <cmath>

#include "model/questions.hpp"

namespace lowland {
namespace {

constexpr std::size_t kMostListedMaterials = 8, kMostListedFaults = 4;
/// A row with less is within the scatter of ordinary ones.
constexpr float kLeastListedNovelty = 1.5;
constexpr std::size_t kMostCandidateRows = 20'000, kMostLookedAtPlaces = 300;
/// Rows outside the model's sample must be read again, which in a compressed file may mean a whole tile each.
constexpr std::size_t kMostRereadRows = 24;
/// A stripe is looked for this many pixels to each side, and needs at least half as many in all.
constexpr std::ptrdiff_t kStripeReach = 48;
/// Of the pixels along a line, a quarter stand out from both sides by chance.
constexpr double kLeastStripeShare = 0.8;

std::vector<std::size_t> most_novel_rows(std::span<const float> novelty) {
  std::vector<std::size_t> rows;
  float least = kLeastListedNovelty;
  const auto keep_the_most = [&] {
    const auto kept = static_cast<std::ptrdiff_t>(std::min(rows.size(), kMostCandidateRows));
    std::ranges::sort(rows, {}, [&](std::size_t row) { return std::pair(-novelty[row], row); });
    rows.erase(rows.begin() + kept, rows.end());
  };
  for (std::size_t row = 0; row < novelty.size(); ++row) {
    if (novelty[row] > least) rows.push_back(row);
    if (rows.size() < 2 * kMostCandidateRows) continue;
    keep_the_most();
    least = novelty[rows.back()];
  }
  keep_the_most();
  return rows;
}

class NovelGround {
 public:
  NovelGround(std::span<const float> novelty, Grid grid) : novelty_(novelty), grid_(grid), taken_(novelty.size()) {}

  bool is_taken(std::size_t row) const { return taken_[row]; }

  /// Takes the pixels around `seed` that are at least half as far above the typical, and counts them.
  std::size_t take_patch(std::size_t seed) {
    const float least = (1 + novelty_[seed]) / 2;
    std::vector<std::size_t> patch = {seed};
    taken_[seed] = true;
    for (std::size_t next = 0; next < patch.size() && grid_.width > 0; ++next) {
      for (std::ptrdiff_t step = 0; step < 9; ++step) {
        const std::optional<std::size_t> near = beside(patch[next], step / 3 - 1, step % 3 - 1);
        if (!near || taken_[*near] || !(novelty_[*near] >= least)) continue;
        taken_[*near] = true;
        patch.push_back(*near);
      }
    }
    return patch.size();
  }

  /// Whether the pixels of its column, or of its line, are nearly all more novel than those two away on both sides.
  bool lies_on_stripe(std::size_t row, bool down) const {
    if (grid_.width == 0) return false;
    const auto at = [&](std::ptrdiff_t along, std::ptrdiff_t across) {
      const std::optional<std::size_t> pixel = down ? beside(row, along, across) : beside(row, across, along);
      return pixel ? novelty_[*pixel] : NAN;
    };
    const float margin = 0.1F * (novelty_[row] - 1);
    double seen = 0, raised = 0;
    for (std::ptrdiff_t along = -kStripeReach; along <= kStripeReach; ++along) {
      const float own = at(along, 0), sides = std::fmax(at(along, -2), at(along, 2));
      seen += !std::isnan(own + sides);
      raised += own > sides + margin;
    }
    return 2 * seen >= kStripeReach && raised >= kLeastStripeShare * seen;
  }

 private:
  std::optional<std::size_t> beside(std::size_t row, std::ptrdiff_t lines, std::ptrdiff_t columns) const {
    // What lies before the first line or column wraps round to beyond the last.
    const std::size_t line = row / grid_.width + lines, column = row % grid_.width + columns;
    if (line >= grid_.height || column >= grid_.width) return std::nullopt;
    return line * grid_.width + column;
  }

  std::span<const float> novelty_;
  Grid grid_;
  std::vector<bool> taken_;
};

void look_for_stripe(const NovelGround& ground, StrangePlace& place) {
  for (const bool down : {true, false}) {
    if (!ground.lies_on_stripe(place.row, down)) continue;
    const std::string stripe = fmt::format("A stripe that follows its {} exactly.", down ? "column" : "line");
    place.reason = place.cause == Strangeness::Cause::material ? stripe : stripe + " " + place.reason;
    place.cause = Strangeness::Cause::stripe;
    return;
  }
}

}  // namespace

std::vector<StrangePlace> strange_places(const Model& model, const RowSource& input, std::span<const float> novelty) {
  const std::vector<std::size_t> candidates = most_novel_rows(novelty);
  if (candidates.empty()) return {};
  const OrdinaryRows ordinary(model, novelty);
  NovelGround ground(novelty, input.schema().kind == Kind::scene ? input.grid() : Grid());
  std::vector<StrangePlace> places;
  std::size_t looked_at = 0, reread = 0;
  std::vector<double> values(input.columns());
  for (const std::size_t row : candidates) {
    if (ground.is_taken(row)) continue;
    if (++looked_at > kMostLookedAtPlaces) break;
    const std::size_t rows = ground.take_patch(row);
    if (ordinary.explains()) {
      const std::optional<Index> fitted = fitted_row_of(sample_of(model), row);
      if (!fitted && ++reread > kMostRereadRows) continue;
      fitted ? read_fitted_row(model, *fitted, values.data()) : input.read(row, 1, values.data());
    }
    StrangePlace place{ordinary.explains() ? ordinary.explain(values) : Strangeness(), row, novelty[row], rows};
    if (input.schema().kind == Kind::scene) look_for_stripe(ground, place);
    const auto same = std::ranges::find_if(places, [&](const StrangePlace& other) { return place.is_like(other); });
    const auto of_its_sort =
        static_cast<std::size_t>(std::ranges::count(places, place.is_fault(), &StrangePlace::is_fault));
    if (same != places.end()) {
      ++same->others;
    } else if (of_its_sort < (place.is_fault() ? kMostListedFaults : kMostListedMaterials)) {
      places.push_back(std::move(place));
    }
  }
  std::ranges::stable_sort(places, {}, &StrangePlace::is_fault);
  return places;
}

}  // namespace lowland
