#include "derive/classes/learning/next_labels.hpp"

#include <cmath>

#include "derive/classes/kernel_scores.hpp"
#include "neighbors/search.hpp"

namespace lowland {
namespace {

constexpr std::size_t kSuggestedLabels = 8;
/// A label is taken to settle the nearest of the pool's rows, up to this share of them.
constexpr double kSettledShare = 0.02;

}  // namespace

Table next_labels(const KernelRule& rule, float reach, const Matrix& pool, std::span<const std::size_t> input_rows,
                  Grid grid) {
  Matrix scores(pool.rows(), rule.weights.rows());
  std::vector<float> nearest(pool.rows()), doubts(pool.rows());
  KernelScorer(rule).score(row_pointers(pool, 0, pool.rows()), scores.data(), nearest.data());
  for (std::size_t i = 0; i < doubts.size(); ++i) {
    const std::size_t best = std::ranges::max_element(scores.row(i)) - scores.row(i).begin();
    doubts[i] = nearest[i] > reach ? 1 : 1 - chance_of(best, scores.row(i), rule.sharpness);
  }
  const Matrix measured = rule.metric(pool);
  const Neighbors near =
      NeighborSearch(Space(measured))
          .nearest(measured, 1 + static_cast<std::size_t>(kSettledShare * static_cast<double>(pool.rows())));
  Table table{"next_labels",
              "Where the next label would help most",
              "Each of these is like many others whose class is in doubt. A confidence of 0 means that it is unlike "
              "every class, and may need a new one.",
              grid.width > 0 ? std::vector<std::string>{"Line", "Column"} : std::vector<std::string>{"Row"},
              {},
              DoubleMatrix(0, grid.width > 0 ? 3 : 2),
              {}};
  table.columns.emplace_back("Confidence");
  std::vector<float> open = doubts;
  while (table.rows.size() < kSuggestedLabels) {
    std::vector<float> gains(pool.rows());
    for (std::size_t i = 0; i < gains.size(); ++i) {
      // A label settles only what is nearer to it than to the labels that there are.
      for (std::size_t j = 0; j < near.count() && open[i] > 0; ++j) {
        const Index other = near.index[i][j];
        if (near.distance[i][j] * near.distance[i][j] < nearest[other]) gains[i] += open[other];
      }
    }
    const std::size_t best = std::ranges::max_element(gains) - gains.begin(), row = input_rows[best];
    if (gains[best] == 0) break;
    for (const Index other : near.index.row(best)) open[other] = 0;
    open[best] = 0;
    table.rows.push_back(std::to_string(table.rows.size() + 1));
    table.values.resize_rows(table.rows.size());
    const std::span<double> values = table.values.row(table.rows.size() - 1);
    const std::size_t place = grid.width > 0 ? row / grid.width + 1 : row + 1;
    values[0] = static_cast<double>(place);
    if (grid.width > 0) values[1] = static_cast<double>(row % grid.width + 1);
    values.back() = std::round(100 * (1 - doubts[best])) / 100.0;
  }
  return table;
}

}  // namespace lowland
