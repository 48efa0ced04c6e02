#include "derive/classes/learning/held_out.hpp"

#include <fmt/core.h>

#include <cmath>

#include "derive/classes/kernel_scores.hpp"

namespace lowland {
namespace {

/// For labels that cannot be tested. Those that can come to between 5 and 15.
constexpr float kUntestedSharpness = 6;
/// So that one wrong label cannot decide a choice.
constexpr double kMostLabelLoss = 5;
/// A class of which fewer held-out labels than this share get their own is named in a warning.
constexpr double kPoorShare = 0.5;

/// −log of the chance of each true class.
std::vector<double> label_losses(const HeldOut& found, float sharpness) {
  std::vector<double> losses(found.classes.size());
  for (std::size_t i = 0; i < losses.size(); ++i)
    losses[i] =
        std::min<double>(kMostLabelLoss, -std::log(chance_of(found.classes[i], found.scores.row(i), sharpness)));
  return losses;
}

/// The last column counts the labels that got no class.
DoubleMatrix confusion_of(const HeldOut& found, float reach) {
  const std::size_t classes = found.scores.cols();
  DoubleMatrix counts(classes, classes + 1);
  for (std::size_t i = 0; i < found.classes.size(); ++i) {
    const auto scores = found.scores.row(i);
    const std::size_t best = std::ranges::max_element(scores) - scores.begin();
    ++counts[found.classes[i]][found.nearest[i] > reach ? classes : best];
  }
  return counts;
}

std::string worst_confusion(const DoubleMatrix& counts, const std::vector<std::string>& names) {
  double most = 1;
  std::string sentence;
  for (std::size_t a = 0; a < names.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (counts[a][b] + counts[b][a] <= most) continue;
      most = counts[a][b] + counts[b][a];
      sentence = fmt::format(" The classes most often taken for each other are \"{}\" and \"{}\".", names[b], names[a]);
    }
  }
  return sentence;
}

}  // namespace

float fitted_sharpness(const HeldOut& found) {
  if (found.classes.empty() || found.scores.cols() < 2) return kUntestedSharpness;
  // As if one more label had been wrong, after Platt, "Probabilistic Outputs for Support Vector Machines". Otherwise a
  // few labels that are all right would make every row certain.
  const auto count = static_cast<double>(found.classes.size());
  double lead = 0;
  for (std::size_t i = 0; i < found.classes.size(); ++i) lead += std::ranges::max(found.scores.row(i)) / count;
  std::pair<double, float> best(HUGE_VAL, kUntestedSharpness);
  for (int step = 0; step < 32; ++step) {
    const float sharpness = 0.25F * std::pow(1.2F, static_cast<float>(step));
    double loss = sharpness * lead;
    for (std::size_t i = 0; i < found.classes.size(); ++i)
      loss -= std::log(chance_of(found.classes[i], found.scores.row(i), sharpness));
    best = std::min(best, {loss, sharpness});
  }
  return best.second;
}

bool is_better(const HeldOut& challenger, const HeldOut& holder, double errors) {
  const std::vector<double> before = label_losses(holder, fitted_sharpness(holder));
  const std::vector<double> after = label_losses(challenger, fitted_sharpness(challenger));
  double sum = 0, squares = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    sum += before[i] - after[i];
    squares += std::pow(before[i] - after[i], 2);
  }
  // A gain of a hundredth for each label is none that a map would show.
  const auto count = static_cast<double>(before.size());
  return sum > 0.01 * count && sum > errors * std::sqrt(std::max(0.0, squares - sum * sum / count));
}

void report_accuracy(const HeldOut& found, float reach, const std::vector<std::string>& names, std::string_view how,
                     Report& report) {
  const DoubleMatrix counts = confusion_of(found, reach);
  const std::size_t classes = names.size();
  const auto total = static_cast<double>(found.classes.size());
  Table table{
      "confusion",
      "Held-out labels, and the classes that they got",
      fmt::format("Each line is a true class, and each column the class that its labels got when they were held "
                  "out {}.",
                  how),
      names,
      names,
      DoubleMatrix(classes, classes + 2),
      {}};
  table.columns.insert(table.columns.end(), {"None", "Right (%)"});
  double right = 0, by_chance = 0;
  std::string poor;
  for (std::size_t c = 0; c < classes; ++c) {
    const double tested = std::accumulate(counts[c], counts[c + 1], 0.0);
    std::ranges::copy(counts.row(c), table.values[c]);
    table.values[c][classes + 1] = tested > 0 ? std::round(100 * counts[c][c] / tested) : NAN;
    right += counts[c][c] / total;
    for (std::size_t other = 0; other < classes; ++other) by_chance += tested * counts[other][c] / (total * total);
    if (counts[c][c] < kPoorShare * tested) poor += fmt::format("{}\"{}\"", poor.empty() ? "" : ", ", names[c]);
  }
  report.tables.push_back(std::move(table));
  const double error = std::sqrt(std::max(0.0, right * (1 - right)) / total);
  report.quality.push_back({"accuracy", "Accuracy (%)", 100 * right, 100 * error,
                            "The share of the held-out labels that got their own class."});
  if (classes == 1) {
    report.verdict = fmt::format(
        "Of {} labels that were held out {}, {:.0f}% were found again. With one class, nothing "
        "shows how much else is taken for it; label what it is not, too.",
        total, how, 100 * right);
    return;
  }
  if (by_chance < 1) {
    report.quality.push_back({"kappa", "Kappa (%)", 100 * (right - by_chance) / (1 - by_chance),
                              100 * error / (1 - by_chance), "The same, on a scale where guessing has 0."});
  }
  report.verdict = fmt::format("Of {} labels that were held out {}, {:.0f}% got their own class.{}", total, how,
                               100 * right, worst_confusion(counts, names));
  if (!poor.empty()) {
    report.warnings.push_back(fmt::format(
        "Most held-out labels of {} did not get their own class. Label more, in other places, or join classes that "
        "look alike.",
        poor));
  }
}

}  // namespace lowland
