#include "neighbors/search.hpp"

#include <gtest/gtest.h>

#include "core/instruction_set.hpp"
#include "core/packed_rows.hpp"
#include "support/points.hpp"

namespace lowland {
namespace {

using namespace testing;

// Applies LOWLAND_SIMD before the first test, whichever that is.
[[maybe_unused]] const std::string_view kInstructions = instruction_set();

void expect_exact(const Matrix& rows, const Matrix& queries, std::size_t count) {
  const Space space(rows);
  const Neighbors found = NeighborSearch(space).nearest(queries, count);
  const Neighbors truth = nearest_by_comparison(space, queries, count);
  EXPECT_TRUE(found.index == truth.index) << rows.cols() << " columns, " << count << " neighbours";
}

TEST(Space, DistancesAndDotProductsMatchDoublePrecision) {
  for (const std::size_t cols : {1, 7, 16, 17, 50}) {
    const Matrix rows = gaussian_rows(300, cols);
    const Matrix truth = distance_matrix(rows, rows);
    const std::vector<Index> some = {5, 299, 0, 17, 18, 19, 20, 21, 22};
    for (const Space& space : {Space(rows), Space(truth, true)}) {
      const Matrix squares = space.squared_distances_from(some);
      EXPECT_NEAR(std::sqrt(squares[8][298]), truth[22][298], 1e-5);
      EXPECT_NEAR(std::sqrt(space.squared_distance(5, 7)), truth[5][7], 1e-5);
      double product = 0;
      for (std::size_t c = 0; c < cols; ++c) product += (rows[5][c] - rows[1][c]) * (rows[22][c] - rows[1][c]);
      EXPECT_NEAR(space.gram(space.rows()[1], some)[0][8], product, 1e-4);
    }
  }
}

TEST(NeighborSearch, EqualsComparisonWithEveryPoint) {
  for (const std::size_t cols : {2, 5, 16, 37}) {
    for (const std::size_t count : {1, 9, 250})
      expect_exact(decaying_rows(2000, cols), decaying_rows(101, cols, 2), count);
  }
}

TEST(NeighborSearch, KeepsItsDigitsForBrightSimilarRowsInFarClusters) {
  Matrix rows = gaussian_rows(1500, 40);
  for (std::size_t i = 0; i < rows.size(); ++i) rows.data()[i] += i / 40 % 3 == 0 ? 30000.0F : -20000.0F;
  expect_exact(rows, rows, 10);
  rows.resize_rows(300);  // one cell, whose centre is far from every row
  expect_exact(rows, rows, 10);
}

TEST(NeighborSearch, BreaksTiesByIndex) {
  for (const std::size_t cols : {3, 8}) {
    Matrix rows = gaussian_rows(1500, cols);
    for (float& value : rows.values()) value = std::round(value / 2);
    expect_exact(rows, rows, 12);
  }
}

TEST(NeighborSearch, LeavesOutThePointItselfAndCutsTheCount) {
  const Neighbors found = NeighborSearch(Space(Matrix(4, 6))).nearest_others(10);
  ASSERT_EQ(found.count(), 3U);
  EXPECT_EQ(std::vector(found.index[1], found.index[2]), (std::vector<Index>{0, 2, 3}));
}

TEST(NeighborSearch, ApproximateRecallIsHighAndReportedTruly) {
  const Space space(decaying_rows(8000, 30));
  const NeighborSearch search(space, Accuracy::approximate);
  ASSERT_FALSE(search.exact());
  const Neighbors found = search.nearest_others(10);
  const Neighbors truth = NeighborSearch(space).nearest_others(10);
  double hits = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const Index j : truth.index.row(i)) hits += static_cast<double>(std::ranges::count(found.index.row(i), j));
  }
  EXPECT_GT(hits / 80000, 0.96);
  EXPECT_LT(hits / 80000, 1.0);
  EXPECT_NEAR(search.sampled_recall(found), hits / 80000, 0.015);

  const Matrix queries = decaying_rows(500, 30, 2);
  const Neighbors together = search.nearest(queries, 10);
  for (std::size_t q = 0; q < 500; q += 7) {
    EXPECT_TRUE(search.nearest(take_rows(queries, std::vector{q}), 10).index ==
                take_rows(together.index, std::vector{q}));
  }
}

}  // namespace
}  // namespace lowland
