#include "derive/classes/classifier.hpp"

#include <cmath>

#include "core/parallel.hpp"
#include "derive/classes/ground.hpp"
#include "derive/classes/kernel_scores.hpp"
#include "neighbors/search.hpp"

namespace lowland {
namespace {

using TakeBlock = std::function<void(const ClassBlock&)>;

constexpr std::size_t kClassGrain = 256;
constexpr std::string_view kClassStage = "classifying";

ClassBlock blank_block(std::size_t count) {
  return {std::vector(count, Labels::unlabelled), std::vector<float>(count, NAN)};
}

/// Those of a run of rows that can be compared, as the rule is to see them.
struct RuleRows {
  /// If `kept` is given, it gets the weights of their windows.
  RuleRows(const Smoothing& smoothing, const Strip& strip, std::size_t begin, std::size_t end, std::size_t columns,
           Strip* kept = nullptr)
      : means(smoothing.of_rows ? end - begin : 0, columns) {
    float unkept[kWindowRoom];
    for (std::size_t row = begin; row < end; ++row) {
      if (std::isnan(*strip[row])) continue;
      input_rows.push_back(row);
      values.push_back(smoothing.of_rows ? means[row - begin] : strip[row]);
      if (!smoothing.of_rows && !kept) continue;
      float* const weights = kept ? (*kept)[row] : unkept;
      const Window window = strip.window(row);
      window_weights(window, smoothing.contrast, weights);
      if (smoothing.of_rows) window_mean(window, weights, means[row - begin]);
    }
  }

  Matrix means;
  std::vector<std::size_t> input_rows;
  std::vector<const float*> values;
};

/// One half on the border between two classes, and near 1 deep inside one.
float confidence_between(float own, float other) { return other > 0 ? 1 / (1 + (own / other) * (own / other)) : 0.5F; }

void by_few_centers(const Classifier& classifier, const NearestRule& rule, const PreparedInput& input, Grid grid,
                    const TakeBlock& take) {
  const PackedRows centers(rule.centers);
  sweep(input, grid, kClassStage, [&](const Strip& strip, std::size_t begin, std::size_t end) {
    ClassBlock block = blank_block(end - begin);
    parallel_for(end - begin, kClassGrain, [&](std::size_t from, std::size_t to) {
      const RuleRows rows(classifier.smoothing, strip, begin + from, begin + to, input.columns());
      Matrix distances(16, centers.padded_rows());
      for (std::size_t i = 0; i < rows.values.size(); ++i) {
        if (i % distances.rows() == 0) {
          squared_distances({&rows.values[i], std::min(distances.rows(), rows.values.size() - i)}, centers,
                            distances.data(), distances.cols());
        }
        const std::span<float> squares(distances[i % distances.rows()], centers.rows());
        const Index nearest = place_of_least(squares);
        const float own = squares[nearest];
        const std::size_t place = rows.input_rows[i] - begin;
        block.confidence[place] = 0;
        if (!(own <= classifier.reach)) continue;
        const auto [first, last] = std::ranges::equal_range(rule.classes, rule.classes[nearest]);
        std::fill_n(squares.begin() + (first - rule.classes.begin()), last - first, HUGE_VALF);
        block.classes[place] = rule.classes[nearest];
        block.confidence[place] = confidence_between(own, squares[place_of_least(squares)]);
      }
    });
    take(block);
  });
}

void by_many_centers(const Classifier& classifier, const NearestRule& rule, const PreparedInput& input, Grid grid,
                     const TakeBlock& take) {
  const NeighborSearch search(Space(rule.centers), Accuracy::automatic);
  sweep(input, grid, kClassStage, [&](const Strip& strip, std::size_t begin, std::size_t end) {
    const RuleRows rows(classifier.smoothing, strip, begin, end, input.columns());
    Matrix queries(rows.values.size(), input.columns());
    for (std::size_t i = 0; i < queries.rows(); ++i) std::copy_n(rows.values[i], queries.cols(), queries[i]);
    const Neighbors found = queries.empty() ? Neighbors() : search.nearest(queries, 1);
    ClassBlock block = blank_block(end - begin);
    for (std::size_t i = 0; i < found.size(); ++i) {
      const std::size_t place = rows.input_rows[i] - begin;
      const bool within = found.distance[i][0] * found.distance[i][0] <= classifier.reach;
      if (within) block.classes[place] = rule.classes[found.index[i][0]];
      block.confidence[place] = within ? rule.strengths[found.index[i][0]] : 0;
    }
    take(block);
  });
}

void by_kernel(const Classifier& classifier, const KernelRule& rule, const PreparedInput& input, Grid grid,
               const TakeBlock& take) {
  const KernelScorer scorer(rule);
  const std::size_t classes = rule.weights.rows();
  const bool averages = classifier.smoothing.of_scores;
  // Scores wait in these until those of their whole window are known.
  Strip scores(averages ? grid : Grid{}, classes), nearest({}, 1), weights({}, averages ? kWindowRoom : 0);
  std::size_t done = 0;
  sweep(input, grid, kClassStage, [&](const Strip& strip, std::size_t begin, std::size_t end) {
    scores.slide(scores.start_of_window(done), end);
    nearest.slide(done, end);
    weights.slide(done, end);
    parallel_for(end - begin, kClassGrain, [&](std::size_t from, std::size_t to) {
      const RuleRows rows(classifier.smoothing, strip, begin + from, begin + to, input.columns(),
                          averages ? &weights : nullptr);
      Matrix found(rows.values.size(), classes);
      std::vector<float> squares(found.rows());
      scorer.score(rows.values, found.data(), squares.data());
      std::fill(nearest[begin + from], nearest[begin + to], NAN);
      for (std::size_t i = 0; i < found.rows(); ++i) {
        std::ranges::copy(found.row(i), scores[rows.input_rows[i]]);
        *nearest[rows.input_rows[i]] = squares[i];
      }
    });
    ClassBlock block = blank_block(scores.end_of_windows() - done);
    parallel_for(block.classes.size(), kClassGrain, [&](std::size_t from, std::size_t to) {
      std::vector<float> mean(classes);
      for (std::size_t i = from; i < to; ++i) {
        const float square = *nearest[done + i];
        if (square > classifier.reach) block.confidence[i] = 0;
        if (!(square <= classifier.reach)) continue;
        if (averages) window_mean(scores.window(done + i), weights[done + i], mean.data());
        const std::span<const float> own(averages ? mean.data() : scores[done + i], classes);
        const auto best = std::ranges::max_element(own) - own.begin();
        block.classes[i] = static_cast<std::int32_t>(best);
        block.confidence[i] = classes > 1 ? chance_of(best, own, rule.sharpness) : 1 - square / (2 * classifier.reach);
      }
    });
    done += block.classes.size();
    if (!block.classes.empty()) take(block);
  });
}

}  // namespace

void classify_blocks(const Classifier& classifier, const PreparedInput& input, const TakeBlock& take) {
  const bool smooths = classifier.smoothing.of_rows || classifier.smoothing.of_scores;
  if (smooths && input.grid().width == 0) {
    // Rows that lie on no ground, such as spectra in a table, are each their own window.
    Classifier alone = classifier;
    alone.smoothing = {};
    return classify_blocks(alone, input, take);
  }
  const Grid grid = smooths ? input.grid() : Grid{};
  if (const auto* kernel = std::get_if<KernelRule>(&classifier.rule))
    return by_kernel(classifier, *kernel, input, grid, take);
  const auto& nearest = std::get<NearestRule>(classifier.rule);
  (nearest.strengths.empty() ? by_few_centers : by_many_centers)(classifier, nearest, input, grid, take);
}

}  // namespace lowland
