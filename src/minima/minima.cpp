#include "minima/minima.hpp"

#include <fmt/core.h>

#include "core/parallel.hpp"
#include "lowland/error.hpp"
#include "methods/affine/inverse_map.hpp"
#include "methods/affine/lamp_map.hpp"

namespace lowland {
namespace {

/// The best minima that a round starts around. Fewer search more deeply, and are more easily trapped.
constexpr std::size_t kFavorites = 5;
/// Of each parameter's range. Descents into one flat basin stop a little apart, and must still count as one minimum.
constexpr float kSameShare = 1e-3F;

bool alike(std::span<const float> a, std::span<const float> b) {
  return std::ranges::equal(a, b, [](float x, float y) { return std::abs(x - y) < kSameShare; });
}

void check_known(const Minimum& known, std::size_t number, const std::vector<Parameter>& parameters) {
  if (known.parameters.size() != parameters.size()) {
    throw InputError(fmt::format("known minimum {} has {} values; give one for each of the {} parameters", number,
                                 known.parameters.size(), parameters.size()));
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const auto& [name, low, high] = parameters[i];
    if (known.parameters[i] >= low && known.parameters[i] <= high) continue;
    throw InputError(fmt::format("known minimum {} has {} = {}, outside {} to {}; remove it or widen the bounds",
                                 number, name, known.parameters[i], low, high));
  }
}

/// How far the map must be searched around `center` to meet the minima that an inverse there is made from.
double reach_around(const float* center, const Matrix& positions) {
  std::vector<double> distances(positions.rows());
  for (std::size_t i = 0; i < distances.size(); ++i)
    distances[i] = std::hypot(positions[i][0] - center[0], positions[i][1] - center[1]);
  std::ranges::sort(distances);
  return distances[std::min(MinimaSearch::kNeighbors, distances.size() - 1)];
}

}  // namespace

MinimaSearch::MinimaSearch(Objective objective, MinimaOptions options)
    : objective_(std::move(objective)), options_(std::move(options)) {
  check_parameters(objective_.parameters);
}

MinimaSearch::MinimaSearch(Objective objective, std::size_t starts, MinimaOptions options)
    : MinimaSearch(std::move(objective), std::move(options)) {
  Random random = random_for(Purpose::starts);
  begin(descend(objective_, random_starts(starts, random), options_.most_evaluations, options_.on_found));
}

MinimaSearch::MinimaSearch(Objective objective, std::vector<Minimum> known, MinimaOptions options)
    : MinimaSearch(std::move(objective), std::move(options)) {
  take_up(known);
  begin(descend(objective_, std::move(known), 1, options_.on_found));
}

MinimaSearch MinimaSearch::restored(Objective objective, std::vector<Minimum> known, MinimaOptions options) {
  MinimaSearch search(std::move(objective), std::move(options));
  search.take_up(known);
  if (!std::ranges::all_of(known, [](const Minimum& minimum) { return std::isfinite(minimum.value); }))
    throw InputError("a known minimum has no value; mend or remove it");
  const Effort none{.starts = known.size()};
  search.begin({std::move(known), none});
  return search;
}

void MinimaSearch::take_up(const std::vector<Minimum>& known) {
  for (std::size_t i = 0; i < known.size(); ++i) {
    check_known(known[i], i + 1, objective_.parameters);
    first_generation_ = std::max(first_generation_, known[i].generation);
  }
}

void MinimaSearch::begin(Descents first) {
  if (first.effort.starts == 0) throw InputError("there is nothing to start from; give at least one start or minimum");
  if (first.minima.empty()) {
    throw InputError(fmt::format("none of the {} starts could be evaluated: {}; check the objective and its bounds",
                                 first.effort.starts, first.effort.first_failure));
  }
  minima_ = std::move(first.minima);
  efforts_ = {first.effort};
  if (std::ranges::none_of(minima_, &Minimum::control)) lay_out();
  place(minima_, minima_);
}

void MinimaSearch::lay_out() {
  const MuteProgress brief;
  const std::vector<Index> candidates = distinct();
  const Space space(shares_of(take(minima_, candidates)));
  const std::vector<Index> chosen = choose_controls(space, usual_control_count(space.size()), options_.seed);
  const Matrix positions = lay_out_controls(take_rows(space.rows(), chosen), 2, options_.seed);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    Minimum& minimum = minima_[candidates[chosen[i]]];
    minimum.control = true;
    minimum.position = {positions[i][0], positions[i][1]};
  }
}

void MinimaSearch::place(std::vector<Minimum>& minima, const std::vector<Minimum>& by) const {
  if (minima.empty()) return;
  std::vector<Minimum> controls;
  std::ranges::copy_if(by, std::back_inserter(controls), &Minimum::control);
  const Matrix placed = Lamp(shares_of(controls), positions_of(controls))(shares_of(minima));
  for (std::size_t i = 0; i < minima.size(); ++i) {
    if (!minima[i].control) minima[i].position = {placed[i][0], placed[i][1]};
  }
}

Matrix MinimaSearch::shares_of(const std::vector<Minimum>& minima) const {
  Matrix shares(minima.size(), objective_.parameters.size());
  for (std::size_t i = 0; i < shares.rows(); ++i) {
    for (std::size_t j = 0; j < shares.cols(); ++j)
      shares[i][j] = static_cast<float>(objective_.parameters[j].share_of(minima[i].parameters[j]));
  }
  return shares;
}

std::vector<Index> MinimaSearch::distinct() const {
  const Matrix shares = shares_of(minima_);
  std::vector<Index> order = first_indices(minima_.size()), kept;
  std::ranges::sort(order, {}, [&](Index i) { return std::pair(minima_[i].value, i); });
  for (const Index i : order) {
    if (std::ranges::none_of(kept, [&](Index j) { return alike(shares.row(i), shares.row(j)); })) kept.push_back(i);
  }
  return kept;
}

std::vector<Index> MinimaSearch::places_among(const std::vector<Index>& distinct) const {
  const Matrix shares = shares_of(minima_);
  std::vector<Index> places(minima_.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto is_like = [&](Index j) { return alike(shares.row(i), shares.row(j)); };
    places[i] = static_cast<Index>(std::ranges::find_if(distinct, is_like) - distinct.begin());
  }
  return places;
}

/// Each generation has streams of its own, so that a search that is taken up again repeats no draw.
Random MinimaSearch::random_for(Purpose purpose) const {
  return Random(options_.seed, 2 * (first_generation_ + efforts_.size()) + static_cast<std::uint64_t>(purpose));
}

std::vector<Minimum> MinimaSearch::random_starts(std::size_t count, Random& random) const {
  std::vector<Minimum> starts(count);
  for (Minimum& start : starts) {
    for (const Parameter& parameter : objective_.parameters)
      start.parameters.push_back(parameter.at_share(random.uniform()));
  }
  return starts;
}

Matrix MinimaSearch::positions_in(const MapRegion& region, std::size_t count) const {
  Random random = random_for(Purpose::positions);
  Matrix positions(count, 2);
  for (std::size_t i = 0; i < positions.size(); ++i)
    positions.data()[i] = static_cast<float>(random.uniform(region.from[i % 2], region.to[i % 2]));
  return positions;
}

Matrix MinimaSearch::positions_around_best(std::size_t count) const {
  Random random = random_for(Purpose::positions);
  const Matrix ranked = positions_of(take(minima_, distinct()));
  const std::size_t favorites = std::min(kFavorites, ranked.rows());
  Matrix positions(count, 2);
  for (std::size_t favorite = 0; favorite < favorites; ++favorite) {
    const double reach = reach_around(ranked[favorite], ranked);
    for (std::size_t i = favorite; i < count; i += favorites) {
      for (std::size_t m = 0; m < 2; ++m)
        positions[i][m] = static_cast<float>(ranked[favorite][m] + reach * random.normal());
    }
  }
  return positions;
}

DoubleMatrix MinimaSearch::invert(const Matrix& positions) const {
  if (positions.cols() != 2 || !std::ranges::all_of(positions.values(), [](float x) { return std::abs(x) < 1e15F; }))
    throw InputError("a position on the map must be two numbers, each smaller than 1e15 in size");
  // Repeats would fill a neighbourhood with one point, and every start would be that point.
  const std::vector<Minimum> known = take(minima_, distinct());
  const InverseMap inverse(Space(shares_of(known)), positions_of(known));
  DoubleMatrix points = convert<double>(inverse(positions, {std::min(kNeighbors, known.size())}));
  for (std::size_t i = 0; i < points.rows(); ++i) {
    for (std::size_t j = 0; j < points.cols(); ++j) points[i][j] = objective_.parameters[j].at_share(points[i][j]);
  }
  return points;
}

Descents MinimaSearch::descents_from(const DoubleMatrix& points, const OnFound& on_found) const {
  std::vector<Minimum> starts(points.rows());
  for (std::size_t i = 0; i < starts.size(); ++i) starts[i] = {{points[i], points[i + 1]}, 0, generation() + 1};
  return descend(objective_, std::move(starts), options_.most_evaluations, on_found);
}

void MinimaSearch::add_generation(Descents found) {
  for (Minimum& minimum : found.minima) minimum.generation = generation() + 1;
  place(found.minima, minima_);
  std::ranges::move(found.minima, std::back_inserter(minima_));
  efforts_.push_back(found.effort);
}

void MinimaSearch::pin(Index minimum, std::array<float, 2> position) {
  if (minimum >= minima_.size() || !std::isfinite(position[0] + position[1]))
    throw InputError(fmt::format("a control point must be one of the {} minima, at a finite position", minima_.size()));
  std::vector<Minimum> changed = minima_;
  changed[minimum].control = true;
  changed[minimum].position = position;
  place(changed, changed);
  minima_ = std::move(changed);
}

void MinimaSearch::set_controls(std::span<const std::size_t> minima, const Matrix& positions) {
  const auto least = std::min<std::size_t>(3, std::ranges::count_if(minima_, &Minimum::control));
  std::vector<Minimum> changed = minima_;
  for (Minimum& minimum : changed) minimum.control = false;
  if (minima.size() < least) throw InputError(fmt::format("the map needs at least {} control points", least));
  if (positions.rows() != minima.size() || positions.cols() != 2)
    throw InputError(fmt::format("each of the {} control points needs 2 coordinates", minima.size()));
  for (std::size_t i = 0; i < minima.size(); ++i) {
    if (minima[i] >= changed.size() || changed[minima[i]].control ||
        !(std::hypot(positions[i][0], positions[i][1]) < 1e12)) {
      throw InputError(fmt::format("each control point must be another of the {} minima, within 1e12 of the origin",
                                   changed.size()));
    }
    changed[minima[i]].control = true;
    changed[minima[i]].position = {positions[i][0], positions[i][1]};
  }
  place(changed, changed);
  minima_ = std::move(changed);
}

void MinimaSearch::promote_best(std::size_t count) {
  std::vector<Minimum> changed = minima_;
  const Matrix shares = shares_of(minima_);
  const auto is_pinned = [&](Index i) {
    return std::ranges::any_of(first_indices(changed.size()),
                               [&](Index j) { return changed[j].control && alike(shares.row(i), shares.row(j)); });
  };
  for (const Index i : distinct()) {
    if (count == 0 || changed[i].generation != generation() || is_pinned(i)) continue;
    changed[i].control = true;
    --count;
  }
  place(changed, changed);
  minima_ = std::move(changed);
}

Descents MinimaSearch::random_baseline() const {
  std::size_t budget = 0;
  for (std::size_t i = 1; i < efforts_.size(); ++i) budget += efforts_[i].evaluations;
  Random random = random_for(Purpose::starts);
  Descents all;
  while (all.effort.evaluations < budget) {
    // A batch runs in parallel. It aims at half of what is left, so that the last overshoots by about one descent.
    const std::size_t left = budget - all.effort.evaluations;
    const std::size_t affordable = left * all.effort.starts / std::max<std::size_t>(1, all.effort.evaluations);
    const std::size_t count = std::clamp<std::size_t>(affordable / 2, 1, 2 * all.effort.starts + 1);
    Descents batch = descend(objective_, random_starts(count, random), options_.most_evaluations);
    std::ranges::move(batch.minima, std::back_inserter(all.minima));
    all.effort += batch.effort;
  }
  place(all.minima, minima_);
  return all;
}

Matrix positions_of(const std::vector<Minimum>& minima) {
  Matrix positions(minima.size(), 2);
  for (std::size_t i = 0; i < minima.size(); ++i) std::ranges::copy(minima[i].position, positions[i]);
  return positions;
}

}  // namespace lowland
