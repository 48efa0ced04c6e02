#include "derive/classes/learning/learning.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/parallel.hpp"
#include "core/statistics/ranks.hpp"
#include "derive/classes/kernel_scores.hpp"
#include "derive/classes/learning/chosen_labels.hpp"
#include "derive/classes/learning/held_out.hpp"
#include "derive/classes/learning/kernel_fit.hpp"
#include "derive/classes/learning/next_labels.hpp"
#include "model/questions.hpp"
#include "neighbors/search.hpp"
#include "prepare/columns.hpp"

namespace lowland {
namespace {

/// More change little, once each class has hundreds.
constexpr std::size_t kMostLearntLabels = 10'000;
/// So many give the accuracy to about one point.
constexpr std::size_t kMostTestedLabels = 1200;
constexpr std::size_t kPoolRows = 1500;
/// With more labels than this, the pool has nothing to add.
constexpr std::size_t kMostLabelsWithPool = 800;
/// Tried for classes that lie close together, beside another that is far from them all.
constexpr double kNarrower[] = {6, 36};
/// A row has no class from this many times the squared distance within which 95% of the held-out labels lie.
constexpr float kLabelReach = 4;
/// Beyond this, the kernels take every Gaussian for 0.
constexpr float kFarthestReach = 28;
/// A pixel of a window that weighs less is not scored when labels are tested.
constexpr float kLeastTestedWeight = 1e-3F;

/// One way of learning.
struct Recipe {
  bool of_rows = false, of_scores = false;  // see `Smoothing`
  double narrowness = 1;
  bool with_pool = false;
};

/// Among few values this is the greatest, so that a class with few labels still reaches them all.
float upper_quantile(std::vector<float> values, double share) {
  return values.empty() ? 0
                        : value_at_rank(values, static_cast<std::size_t>(share * static_cast<double>(values.size())));
}

/// The rows that learning needs, read once.
class Learner {
 public:
  Learner(const PreparedInput& input, std::vector<ChosenLabel> labels, std::size_t classes, float contrast,
          std::uint64_t seed)
      : grid_(input.grid()), classes_(classes), labels_(std::move(labels)) {
    cut_classes_ = deal_folds(labels_, classes, grid_);
    tested_ = thinned_labels(labels_, classes, kMostTestedLabels, seed);
    // Thinning may have left a class in one fold alone, which then has to be learnt from.
    std::vector<std::size_t> folds(classes);
    for (const ChosenLabel& label : tested_) folds[label.of_class] |= 1U << label.fold;
    for (ChosenLabel& label : tested_) label.fold = std::has_single_bit(folds[label.of_class]) ? kFolds : label.fold;

    const std::vector<std::size_t>& sample = sample_of(input.model()).input_rows;
    read_ = pool_rows_ = take(sample, random_rows(kPoolRows, sample.size(), seed));
    for (const ChosenLabel& label : labels_) read_.push_back(label.row);
    for (std::size_t i = 0; contrast > 0 && i < tested_.size(); ++i)
      std::ranges::copy(window_pixels(grid_, tested_[i].row), std::back_inserter(read_));
    make_rising(read_);
    rows_ = gather_rows(input, contrast, read_, &weights_);
    for (const std::size_t row : pool_rows_) {
      if (std::isnan(rows_.plain[place_of(row)][0]))
        throw InputError("the input lacks values that were mapped, so it has changed since; embed it again");
    }
  }

  const std::vector<std::int32_t>& cut_classes() const { return cut_classes_; }
  const std::vector<std::size_t>& pool_rows() const { return pool_rows_; }
  Matrix pool(const Recipe& recipe) const { return take_rows(seen_by(recipe), places_among(read_, pool_rows_)); }

  /// `reach` is needed only with the pool.
  KernelRule fit(const Recipe& recipe, float reach) const { return fit_without(SIZE_MAX, labels_, recipe, reach); }

  HeldOut test(const Recipe& recipe, float reach = 0) const {
    std::vector<ChosenLabel> held = tested_;
    std::erase_if(held, [](const ChosenLabel& label) { return label.fold == kFolds; });
    HeldOut found{{}, Matrix(held.size(), classes_), std::vector<float>(held.size())};
    for (const ChosenLabel& label : held) found.classes.push_back(label.of_class);
    report_progress("learning classes", 0);
    parallel_for(kFolds, 1, [&](std::size_t fold, std::size_t /*end*/) {
      if (std::ranges::count(held, fold, &ChosenLabel::fold) == 0) return;
      const KernelRule rule = fit_without(fold, tested_, recipe, reach);
      const KernelScorer scorer(rule);
      for (std::size_t i = 0; i < held.size(); ++i) {
        if (held[i].fold == fold) found.nearest[i] = score(scorer, recipe, held[i].row, found.scores.row(i));
      }
    });
    return found;
  }

  /// Labels that were all drawn on one spot say too little of how far a class reaches. So it reaches at least as far as
  /// rows lie from their neighbours, and half way to the next class.
  float reach(Recipe recipe, const HeldOut& found) const {
    recipe.with_pool = false;
    const KernelRule rule = fit_without(SIZE_MAX, tested_, recipe, 0);
    const auto spacing = [&](const Matrix& rows, double share) {
      if (rows.rows() < 2) return 0.0F;
      const Matrix apart = NeighborSearch(Space(rule.metric(rows))).nearest_others(1).distance;
      return std::pow(upper_quantile({apart.values().begin(), apart.values().end()}, share), 2.0F);
    };
    const Examples all = examples(SIZE_MAX, tested_, recipe);
    const Groups members(all.classes, classes_);
    Matrix means(classes_, all.rows.cols());
    for (std::size_t c = 0; c < classes_; ++c) std::ranges::copy(mean_row(take_rows(all.rows, members[c])), means[c]);
    const float usual = std::max(upper_quantile(found.nearest, 0.95), spacing(pool(recipe), 0.9));
    return std::clamp(std::max(kLabelReach * usual, spacing(means, 0.5) / 4), 1e-4F, kFarthestReach);
  }

 private:
  std::size_t place_of(std::size_t row) const { return std::ranges::lower_bound(read_, row) - read_.begin(); }
  const Matrix& seen_by(const Recipe& recipe) const { return recipe.of_rows ? rows_.smoothed : rows_.plain; }

  Examples examples(std::size_t but_fold, const std::vector<ChosenLabel>& labels, const Recipe& recipe) const {
    std::vector<std::size_t> places;
    std::vector<Index> classes;
    for (const ChosenLabel& label : labels) {
      if (label.fold == but_fold) continue;
      places.push_back(place_of(label.row));
      classes.push_back(label.of_class);
    }
    return {take_rows(seen_by(recipe), places), std::move(classes), classes_};
  }

  KernelRule fit_without(std::size_t fold, const std::vector<ChosenLabel>& labels, const Recipe& recipe,
                         float reach) const {
    const Examples known = examples(fold, labels, recipe);
    const Matrix unlabelled = pool(recipe);
    KernelRule rule = fit_kernel_rule(known, unlabelled, recipe.narrowness);
    return recipe.with_pool ? refit_with_pool(std::move(rule), known, unlabelled, reach) : rule;
  }

  /// As `classify_blocks` would. Returns the squared distance from the nearest label.
  float score(const KernelScorer& scorer, const Recipe& recipe, std::size_t row, std::span<float> out) const {
    const std::size_t own = place_of(row);
    std::vector<const float*> rows{seen_by(recipe)[own]};
    std::vector<float> weights{recipe.of_scores ? 0.0F : 1.0F};
    const std::vector<std::size_t> window = recipe.of_scores ? window_pixels(grid_, row) : std::vector<std::size_t>();
    for (std::size_t i = 0; i < window.size(); ++i) {
      if (weights_[own][i] < kLeastTestedWeight) continue;
      rows.push_back(seen_by(recipe)[place_of(window[i])]);
      weights.push_back(weights_[own][i]);
    }
    Matrix scores(rows.size(), classes_);
    std::vector<float> nearest(rows.size());
    scorer.score(rows, scores.data(), nearest.data());
    std::ranges::copy(mean_row(scores, weights), out.begin());
    return nearest[0];
  }

  Grid grid_;
  std::size_t classes_;
  std::vector<ChosenLabel> labels_, tested_;
  std::vector<std::int32_t> cut_classes_;
  std::vector<std::size_t> pool_rows_, read_;
  GatheredRows rows_;  // those of `read_`, as are the weights
  Matrix weights_;
};

std::string quoted_names(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(kMostNamed, names.size()); ++i)
    text += fmt::format("{}\"{}\"", i > 0 ? ", " : "", names[i]);
  return names.size() > kMostNamed ? fmt::format("{} and {} more", text, names.size() - kMostNamed) : text;
}

/// Those on rows that can be compared. Their classes are renumbered to follow `names`, which gets those that are left.
std::vector<ChosenLabel> usable_labels(const PreparedInput& input, const Labels& labels, std::uint64_t seed,
                                       std::vector<std::string>& names, Report& report) {
  std::vector<ChosenLabel> all;
  for (std::size_t row = 0; row < labels.classes.size(); ++row) {
    if (labels.classes[row] != Labels::unlabelled) all.push_back({row, labels.classes[row]});
  }
  const std::string_view noun = row_noun(input.source().schema().kind);
  if (all.empty())
    throw InputError(fmt::format("none of the {} has a label; check the labels, and where they lie", noun));
  std::vector<ChosenLabel> chosen = thinned_labels(all, labels.names.size(), kMostLearntLabels, seed);
  std::vector<std::size_t> rows(chosen.size());
  std::ranges::transform(chosen, rows.begin(), &ChosenLabel::row);
  if (chosen.size() < all.size()) {
    report.notes.push_back(fmt::format(
        "{} of the {} labels were used, drawn so that only the largest classes lost any.", chosen.size(), all.size()));
  }
  const Matrix values = input.rows(rows);
  all.clear();
  std::vector<std::size_t> counts(labels.names.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (std::isnan(values[i][0])) continue;
    all.push_back(chosen[i]);
    ++counts[chosen[i].of_class];
  }
  if (all.empty())
    throw InputError(fmt::format("all labels lie on {} that are masked or have missing values; label others", noun));
  if (all.size() < chosen.size()) {
    report.notes.push_back(
        fmt::format("Left out {} of the labels, which lie on {} that are masked or have missing values.",
                    chosen.size() - all.size(), noun));
  }
  std::vector<std::int32_t> renumbered(counts.size());
  std::vector<std::string> absent, lone;
  for (std::size_t c = 0; c < counts.size(); ++c) {
    renumbered[c] = static_cast<std::int32_t>(names.size());
    (counts[c] > 0 ? names : absent).push_back(labels.names[c]);
    if (counts[c] == 1) lone.push_back(labels.names[c]);
  }
  if (names.size() > kMostClasses) {
    throw InputError(
        fmt::format("the labels have {} classes, and a class map holds {}; check that they are classes, and "
                    "not names or measurements",
                    names.size(), kMostClasses));
  }
  for (ChosenLabel& label : all) label.of_class = renumbered[label.of_class];
  if (!absent.empty())
    report.warnings.push_back(
        fmt::format("The map lacks {}, for want of a label that can be used.", quoted_names(absent)));
  if (!lone.empty()) {
    report.warnings.push_back(fmt::format(
        "There is only one label of {}. Such a class is mapped, but cannot be tested and is likely to be too small.",
        quoted_names(lone)));
  }
  return all;
}

/// Starts from what does best on most data, and leaves it only as far as the held-out labels bear that out.
class Chooser {
 public:
  Chooser(const Learner& learner, const Recipe& start) : recipe(start), found(learner.test(start)), learner_(learner) {}

  /// `errors` is the gain that it must show, in standard errors.
  void consider(const Recipe& other, double errors) {
    HeldOut trial = learner_.test(other);
    if (!is_better(trial, found, errors)) return;
    recipe = other;
    found = std::move(trial);
  }

  /// The pool seldom harms, so it is the labels alone that must show a gain.
  void consider_pool(float reach) {
    Recipe other = recipe;
    other.with_pool = true;
    HeldOut trial = learner_.test(other, reach);
    if (is_better(found, trial, 3)) return;
    recipe = other;
    found = std::move(trial);
  }

  Recipe recipe;
  HeldOut found;

 private:
  const Learner& learner_;
};

void report_recipe(const Recipe& recipe, bool by_choice, Report& report) {
  report.used["smooth"] = recipe.of_scores ? "yes" : "no";
  if (recipe.of_scores) {
    report.notes.push_back(fmt::format(
        "The like pixels in each pixel's 7 × 7 window have a say in its class{}. --smooth no takes each pixel alone.",
        recipe.of_rows ? ", and their spectra were averaged first" : ""));
  } else if (by_choice) {
    report.notes.emplace_back("Each pixel was taken alone, since the ground around it made held-out labels worse.");
  }
  if (recipe.with_pool)
    report.notes.emplace_back("The classes were spread to unlabelled neighbours, and learnt again.");
}

}  // namespace

Classifier fit_classes(const PreparedInput& input, const Labels& labels, UseOfGround ground, std::uint64_t seed,
                       Report& report) {
  Classifier classifier;
  classifier.method = "labels";
  classifier.reduction = input.reduction();
  std::vector<ChosenLabel> usable = usable_labels(input, labels, seed, classifier.names, report);
  report.fitted_rows = usable.size();
  const std::size_t classes = classifier.names.size();
  const float contrast = ground_contrast(input, ground);
  const Learner learner(input, std::move(usable), classes, contrast, seed);

  const bool may_choose = contrast > 0 && ground == UseOfGround::automatic;
  Chooser best(learner, {ground == UseOfGround::always && contrast > 0, contrast > 0});
  if (classes > 1 && may_choose) {
    if (preparation_of(input.model()).margin() == 0) best.consider({true, true}, 1);
    best.consider({false, false}, 1);
  }
  for (const double narrowness : kNarrower) {
    if (classes > 1) best.consider({best.recipe.of_rows, best.recipe.of_scores, narrowness}, 2);
  }
  classifier.reach = learner.reach(best.recipe, best.found);
  if (classes > 1 && report.fitted_rows <= kMostLabelsWithPool) best.consider_pool(classifier.reach);

  KernelRule rule = learner.fit(best.recipe, classifier.reach);
  rule.sharpness = fitted_sharpness(best.found);
  classifier.smoothing = {contrast, best.recipe.of_rows, best.recipe.of_scores};
  report_recipe(best.recipe, may_choose, report);
  if (best.found.classes.empty()) {
    report.verdict = "With one label for each class, none could be held out, so the accuracy is not known.";
  } else {
    report_accuracy(best.found, classifier.reach, classifier.names,
                    input.grid().width > 0 ? "patch by patch" : "in runs of rows", report);
  }
  if (!learner.cut_classes().empty()) {
    report.notes.push_back(fmt::format(
        "The labels of {} lie in one patch, so parts of it were held out. That flatters the accuracy; label such a "
        "class in a second place.",
        quoted_names(take(classifier.names, learner.cut_classes()))));
  }
  Table next = next_labels(rule, classifier.reach, learner.pool(best.recipe), learner.pool_rows(), input.grid());
  if (!next.rows.empty()) report.tables.push_back(std::move(next));
  classifier.rule = std::move(rule);
  return classifier;
}

}  // namespace lowland
