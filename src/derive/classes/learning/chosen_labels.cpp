#include "derive/classes/learning/chosen_labels.hpp"

#include <array>
#include <map>

#include "derive/classes/class_kernels.hpp"
#include "derive/classes/disjoint_sets.hpp"

namespace lowland {
namespace {

/// Labels in cells that touch are one patch, so those of two patches never lie in each other's windows.
constexpr std::size_t kPatchCell = kWindowReach + 1;

Groups labels_by_class(const std::vector<ChosenLabel>& labels, std::size_t classes) {
  std::vector<Index> class_of(labels.size());
  std::ranges::transform(labels, class_of.begin(), &ChosenLabel::of_class);
  return {class_of, classes};
}

/// The largest first.
std::vector<std::vector<Index>> patches_of(const std::vector<ChosenLabel>& labels, std::span<const Index> members,
                                           std::size_t width) {
  std::map<std::pair<std::size_t, std::size_t>, Index> first_in_cell;
  DisjointSets sets(members.size());
  for (Index i = 0; i < members.size(); ++i) {
    const std::size_t row = labels[members[i]].row;
    sets.join(i, first_in_cell.try_emplace({row / width / kPatchCell, row % width / kPatchCell}, i).first->second);
  }
  for (const auto& [cell, first] : first_in_cell) {
    const auto [line, column] = cell;
    for (const auto& next :
         {std::pair(line, column + 1), {line + 1, column - 1}, {line + 1, column}, {line + 1, column + 1}}) {
      if (const auto other = first_in_cell.find(next); other != first_in_cell.end()) sets.join(first, other->second);
    }
  }
  std::vector<std::vector<Index>> patches(members.size());
  for (Index i = 0; i < members.size(); ++i) patches[sets.find(i)].push_back(members[i]);
  std::erase(patches, std::vector<Index>());
  std::ranges::stable_sort(patches, std::greater(), [](const auto& patch) { return patch.size(); });
  return patches;
}

/// Cuts across the longer side, if they lie on the ground.
std::vector<std::vector<Index>> runs_of(const std::vector<ChosenLabel>& labels, std::vector<Index> members,
                                        std::size_t width) {
  if (width > 0) {
    const auto column = [&](Index i) { return labels[i].row % width; };
    const auto [left, right] = std::ranges::minmax(members, {}, column);
    if (column(right) - column(left) > labels[members.back()].row / width - labels[members.front()].row / width)
      std::ranges::stable_sort(members, {}, column);
  }
  std::vector<std::vector<Index>> runs(std::min(kFolds, members.size()));
  for (std::size_t i = 0; i < members.size(); ++i) runs[i * runs.size() / members.size()].push_back(members[i]);
  return runs;
}

}  // namespace

std::size_t fair_quota(std::vector<std::size_t> counts, std::size_t total) {
  std::ranges::sort(counts);
  for (std::size_t i = 0; i < counts.size(); total -= counts[i++]) {
    if (counts[i] * (counts.size() - i) > total) return std::max<std::size_t>(1, total / (counts.size() - i));
  }
  return SIZE_MAX;
}

std::vector<ChosenLabel> thinned_labels(const std::vector<ChosenLabel>& labels, std::size_t classes, std::size_t total,
                                        std::uint64_t seed) {
  const Groups members = labels_by_class(labels, classes);
  std::vector<std::size_t> counts(classes);
  for (std::size_t c = 0; c < classes; ++c) counts[c] = members[c].size();
  const std::size_t quota = fair_quota(counts, total);
  std::vector<Index> kept;
  for (std::size_t c = 0; c < classes; ++c) {
    for (const std::size_t i : Random(seed, c).choose(std::min(quota, counts[c]), counts[c]))
      kept.push_back(members[c][i]);
  }
  std::ranges::sort(kept);
  return take(labels, kept);
}

std::vector<std::int32_t> deal_folds(std::vector<ChosenLabel>& labels, std::size_t classes, Grid grid) {
  const Groups members = labels_by_class(labels, classes);
  std::vector<std::int32_t> cut;
  std::array<std::size_t, kFolds> in_all{};
  for (std::size_t c = 0; c < classes; ++c) {
    if (members[c].size() < 2) continue;
    std::vector<std::vector<Index>> parts;
    if (grid.width > 0) parts = patches_of(labels, members[c], grid.width);
    if (parts.size() == 1) cut.push_back(static_cast<std::int32_t>(c));
    if (parts.size() < 2) parts = runs_of(labels, {members[c].begin(), members[c].end()}, grid.width);
    std::array<std::size_t, kFolds> in_class{};
    for (const std::vector<Index>& part : parts) {
      const Index fold =
          std::ranges::min(first_indices(kFolds), {}, [&](Index f) { return std::pair(in_class[f], in_all[f]); });
      for (const Index i : part) labels[i].fold = fold;
      in_class[fold] += part.size();
      in_all[fold] += part.size();
    }
  }
  return cut;
}

}  // namespace lowland
