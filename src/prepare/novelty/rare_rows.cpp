#include "prepare/novelty/rare_rows.hpp"

#include <cmath>
#include <map>
#include <mutex>

#include "prepare/novelty/detector.hpp"
#include "prepare/passes/pieces.hpp"

namespace lowland {
namespace {

/// While the steps learn, one row may add at most this much to the variance of any direction, as a share of the bulk's.
constexpr float kMostVarianceOfOneRow = 0.1F;

/// Stored rows by their novelty and their number in the input, the least novel first.
using Strangest = std::map<std::pair<float, std::size_t>, std::vector<float>>;

Strangest strangest_rows(std::size_t count, const RowSource& source, const std::vector<bool>& wanted,
                         const Preparation& preparation, const NoveltyDetector& detector, std::vector<float>& of_all) {
  Strangest strangest;
  std::mutex mutex;
  const Pass pass{0, source.rows(), [&](std::size_t row) { return wanted[row]; }, "looking for rare rows"};
  for_each_piece(source, pass, [&](std::size_t first, const DoubleMatrix& piece) {
    std::vector<std::size_t> input_rows;
    const Space stored(store_piece(preparation.intake, first, piece, pass.is_wanted, input_rows));
    const std::vector<float> novelty = detector(preparation.through(stored).rows());
    const std::scoped_lock lock(mutex);
    for (std::size_t i = 0; i < novelty.size(); ++i) {
      of_all[input_rows[i]] = novelty[i];
      const std::pair key(novelty[i], input_rows[i]);
      if (strangest.size() == count && key < strangest.begin()->first) continue;
      strangest.emplace(key, std::vector(stored.rows()[i], stored.rows()[i + 1]));
      if (strangest.size() > count) strangest.erase(strangest.begin());
    }
  });
  return strangest;
}

}  // namespace

void add_rare_rows(DrawnRows& sample, std::size_t count, const RowSource& source, std::vector<bool>& unfitted,
                   Preparation preparation, std::span<const PlannedStep> plan) {
  const auto drawn = std::make_shared<Matrix>(std::move(sample.stored));
  const auto end = std::ranges::find_if_not(plan, [](const PlannedStep& one) { return keeps_whole_row(*one.step); });
  Report unused;
  const Space whole = fit_steps(preparation, {plan.begin(), end}, {source, sample.input_rows, Space(drawn)}, unused);
  const std::vector<Index> bulk = bulk_rows(preparation, std::vector<float>(drawn->rows(), 1));
  const NoveltyDetector detector(preparation, source.schema(), take_rows(*drawn, bulk));
  std::vector<float> novelty = detector(whole.rows());
  std::vector<float> of_all(source.rows(), NAN);
  const Strangest strangest = strangest_rows(count, source, unfitted, preparation, detector, of_all);

  const std::size_t random = sample.input_rows.size();
  const auto all = static_cast<double>(random + std::ranges::count(unfitted, true));
  std::vector<const float*> rows = row_pointers(*drawn, 0, random);
  for (const auto& [key, row] : strangest) {
    novelty.push_back(key.first);
    sample.input_rows.push_back(key.second);
    rows.push_back(row.data());
    unfitted[key.second] = false;
  }
  std::vector<Index> order = first_indices(rows.size());
  std::ranges::sort(order, {}, [&](Index i) { return sample.input_rows[i]; });
  sample.input_rows = take(sample.input_rows, order);
  if (preparation.steps.empty()) {
    sample.bulk = take(places_in(order), bulk);
    sample.novelty = std::move(of_all);
  }
  sample.stored = Matrix(order.size(), drawn->cols());
  for (Index place = 0; place < order.size(); ++place) {
    const Index i = order[place];
    std::copy_n(rows[i], drawn->cols(), sample.stored[place]);
    // A random row that is as strange as those that were sought no longer stands for any other.
    if (i < random && novelty[i] <= strangest.begin()->first.first) continue;
    sample.rare.push_back(place);
    sample.rare_scores.push_back(novelty[i] * novelty[i] * detector.typical_score());
  }
  const auto rare = static_cast<double>(sample.rare.size());
  sample.rare_weight = static_cast<float>(std::max(1.0, static_cast<double>(order.size()) - rare) / (all - rare));
}

Space fit_steps_with_rare_rows(Preparation& preparation, std::span<const PlannedStep> plan, const RowSource& source,
                               const DrawnRows& sample, const std::shared_ptr<Matrix>& stored, Report& report) {
  const SampledRows sampled{source, sample.input_rows, Space(stored)};
  const Space rare(take_rows(*stored, sample.rare));
  const std::vector<double> mean = mean_row(*stored);
  for (std::size_t r = 0; r < rare.size(); ++r) {
    const double kept = std::sqrt(kMostVarianceOfOneRow * static_cast<float>(stored->rows()) / sample.rare_scores[r]);
    for (std::size_t c = 0; c < mean.size() && kept < 1; ++c)
      (*stored)[sample.rare[r]][c] = static_cast<float>(std::lerp(mean[c], double{rare.rows()[r][c]}, kept));
  }
  Space prepared = fit_steps(preparation, plan, sampled, report);
  for (std::size_t r = 0; r < rare.size(); ++r) std::ranges::copy(rare.rows().row(r), (*stored)[sample.rare[r]]);
  // Without steps those are the prepared rows, and a step on the ground has read its rows from the input.
  if (preparation.steps.empty() || preparation.margin() > 0) return prepared;
  Matrix mended = prepared.rows();
  const Space changed = preparation.through(rare);
  for (std::size_t r = 0; r < rare.size(); ++r) std::ranges::copy(changed.rows().row(r), mended[sample.rare[r]]);
  return Space(std::move(mended));
}

}  // namespace lowland
