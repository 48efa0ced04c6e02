#include "derive/classes/groups/groups.hpp"

#include <fmt/core.h>

#include <cmath>

#include "derive/classes/groups/group_tree.hpp"
#include "derive/classes/groups/hdbscan.hpp"
#include "model/questions.hpp"

namespace lowland {
namespace {

constexpr std::size_t kMostPrototypes = 256;
/// A small input gets fewer, so that each has a radius and links.
constexpr std::size_t kRowsPerPrototype = 6;
constexpr std::size_t kFewestPrototypes = 32;
/// Pixels that are linked to the ground to their right and below them.
constexpr std::size_t kMostLinkedPixels = 24'000;
/// A group with less than this share of the sample is hard to see on a map, and is pointed out.
constexpr double kSmallGroup = 0.002;
/// A row has no group from this many times the largest squared distance in the sample on.
constexpr float kGroupReach = 4;

/// The model's sample as the rule will see it, and the pixels that are linked to it on the ground.
struct GroupSample {
  Matrix rows, nearby;
  std::vector<RowPair> on_ground;
};

GroupSample group_sample(const PreparedInput& input, float contrast, bool smooths, bool with_links) {
  const std::vector<std::size_t>& sample = sample_of(input.model()).input_rows;
  const auto [height, width] = input.grid();
  // Just outside a pixel's window, since the pixels within it have been made alike.
  constexpr std::size_t kLag = kWindowReach + 1;
  std::vector<Index> from;
  std::vector<std::size_t> to;
  for (const Index i : random_rows(contrast > 0 && with_links ? kMostLinkedPixels : 0, sample.size(), 0)) {
    if (sample[i] % width + kLag < width) to.push_back(sample[i] + kLag);
    if (sample[i] / width + kLag < height) to.push_back(sample[i] + kLag * width);
    from.resize(to.size(), i);
  }
  std::vector<std::size_t> wanted = sample;
  wanted.insert(wanted.end(), to.begin(), to.end());
  make_rising(wanted);
  const GatheredRows gathered = gather_rows(input, smooths ? contrast : 0, wanted);
  const Matrix& all = smooths ? gathered.smoothed : gathered.plain;

  GroupSample found{take_rows(all, places_among(wanted, sample)), {}, {}};
  if (std::ranges::any_of(found.rows.values(), [](float value) { return std::isnan(value); }))
    throw InputError("the input lacks values that were mapped, so it has changed since; embed it again");
  std::vector<Index> nearby;
  for (std::size_t i = 0; const Index place : places_among(wanted, to)) {
    if (!std::isnan(all[place][0])) {
      found.on_ground.emplace_back(from[i], nearby.size());
      nearby.push_back(place);
    }
    ++i;
  }
  found.nearby = take_rows(all, nearby);
  return found;
}

NearestRule sorted_by_class(const NearestRule& rule) {
  std::vector<Index> order = first_indices(rule.classes.size());
  std::ranges::stable_sort(order, {}, [&](Index i) { return rule.classes[i]; });
  return {take_rows(rule.centers, order), take(rule.classes, order),
          rule.strengths.empty() ? rule.strengths : take(rule.strengths, order)};
}

void note_small_groups(const std::vector<std::int32_t>& groups, const Prototypes& prototypes, std::size_t rows,
                       Report& report) {
  std::vector<double> sizes(std::ranges::max(groups) + 1);
  for (std::size_t i = 0; i < groups.size(); ++i) sizes[groups[i]] += prototypes.counts[i];
  const auto small =
      std::ranges::count_if(sizes, [&](double size) { return size < kSmallGroup * static_cast<double>(rows); });
  if (small == 0) return;
  report.notes.push_back(fmt::format(
      "{} of the groups {} very small, and may be rare materials or faults of measurement. More --classes split the "
      "large ones too.",
      small, small == 1 ? "is" : "are"));
}

void fit_by_tree(const GroupSample& sample, const GroupOptions& options, Classifier& classifier, Report& report) {
  const std::size_t wanted = std::clamp(sample.rows.rows() / kRowsPerPrototype, kFewestPrototypes, kMostPrototypes);
  const Matrix centers = prototype_centers(sample.rows, std::max(wanted, options.count.value_or(0)), options.seed);
  const Prototypes prototypes = link_prototypes(centers, sample.rows, sample.nearby, sample.on_ground);
  const GroupTree tree = options.method == "kmeans"     ? bisecting_tree(prototypes, options.seed)
                         : options.method == "spectral" ? spectral_tree(prototypes)
                                                        : linked_tree(prototypes);
  const std::size_t count = options.count ? std::min(*options.count, centers.rows())
                                          : automatic_count(tree, prototypes, !sample.on_ground.empty(), report);
  const std::vector<std::int32_t> groups = cut_tree(tree, prototypes, count);
  note_small_groups(groups, prototypes, sample.rows.rows(), report);
  classifier.rule = sorted_by_class({centers, groups});
  // Where each row is its own prototype, their spacing is all that is known of how far a group reaches.
  float spacing = 0;
  for (std::size_t i = 0; i < centers.rows() && centers.rows() > 1; ++i) {
    float least = HUGE_VALF;
    for (std::size_t j = 0; j < centers.rows(); ++j)
      least = i == j ? least : std::min(least, squared_distance(centers[i], centers[j], centers.cols()));
    spacing += least / static_cast<float>(centers.rows());
  }
  classifier.reach = kGroupReach * std::max(prototypes.farthest, spacing);
}

void fit_by_density(Matrix rows, const GroupOptions& options, Classifier& classifier, Report& report) {
  const std::size_t min_size = options.min_size.value_or(std::clamp<std::size_t>(rows.rows() / 100, 5, 25));
  const std::size_t neighbors = std::min(options.neighbors.value_or(std::min<std::size_t>(min_size, 25)), rows.rows());
  report.used["min-size"] = static_cast<double>(min_size);
  report.used["neighbors"] = static_cast<double>(neighbors);
  DenseGroups found = hdbscan(rows, min_size, neighbors, options.count);
  const auto count = static_cast<std::size_t>(std::int64_t{std::ranges::max(found.groups)} + 1);
  if (count == 0) {
    throw InputError(fmt::format(
        "hdbscan found no two groups of {} or more rows with a sparser gap between them; give a smaller --min-size, "
        "or leave out --method",
        min_size));
  }
  if (count > kMostClasses) {
    throw InputError(fmt::format("hdbscan found {} groups, and a class map holds {}; give a --min-size above {}", count,
                                 kMostClasses, min_size));
  }
  if (!options.count) {
    report.notes.push_back(fmt::format(
        "hdbscan kept the {} groups that last longest as the density falls. Rows in the sparse parts have none.",
        count));
  }
  classifier.reach = kGroupReach * found.widest_core * found.widest_core;
  classifier.rule = sorted_by_class({std::move(rows), std::move(found.groups), std::move(found.strengths)});
}

}  // namespace

Classifier fit_groups(const PreparedInput& input, const GroupOptions& options, Report& report) {
  const float contrast = ground_contrast(input, options.ground);
  const bool smoothed_before = preparation_of(input.model()).margin() > 0 && options.ground != UseOfGround::always;
  Classifier classifier;
  classifier.method = options.method;
  classifier.reduction = input.reduction();
  classifier.smoothing = {contrast, contrast > 0 && !smoothed_before, false};
  if (classifier.smoothing.of_rows) {
    report.notes.emplace_back(
        "Each pixel was first averaged with the like pixels in its 7 × 7 window. That stops at edges, but can lose a "
        "thin feature that differs by little more than the noise; --smooth no takes each pixel alone.");
  }
  report.used["smooth"] = classifier.smoothing.of_rows ? "yes" : "no";
  const bool by_density = options.method == "hdbscan";
  GroupSample sample = group_sample(input, contrast, classifier.smoothing.of_rows, !by_density);
  report.fitted_rows = sample.rows.rows();
  if (by_density) {
    fit_by_density(std::move(sample.rows), options, classifier, report);
  } else {
    fit_by_tree(sample, options, classifier, report);
  }
  const auto count = static_cast<std::uint32_t>(std::get<NearestRule>(classifier.rule).classes.back() + 1);
  if (options.count > count)
    report.warnings.push_back(
        fmt::format("Only {} of the {} groups asked for could be told apart.", count, *options.count));
  for (std::uint32_t number = 1; number <= count; ++number) {
    classifier.names.push_back(fmt::format("Group {}", number));
    classifier.numbers.push_back(number);
  }
  return classifier;
}

}  // namespace lowland
