#include "neighbors/short_lists.hpp"

#include <gtest/gtest.h>

#include "neighbors/search.hpp"
#include "support/points.hpp"

namespace lowland {
namespace {

TEST(ShortLists, FindAsManyNeighborsOfNewRowsAsTheyClaimAtTrueDistances) {
  const Space space(testing::decaying_rows(6000, 11));
  const NeighborSearch exact(space);
  const MeasuredLists made = draw_up_short_lists(space, exact.nearest_others(45)).value_or(MeasuredLists{});
  ASSERT_GE(made.recall, 0.85);
  EXPECT_LT(made.lists.rows.size(), made.lists.lengths.size() * space.size() / 10);

  const ShortListSearch search(space, made.lists);
  const Matrix queries = testing::decaying_rows(1003, 11, 2);
  const Neighbors found = search.nearest(queries), truth = exact.nearest(queries, kShortListed);
  double hits = 0;
  for (std::size_t q = 0; q < queries.rows(); ++q) {
    ASSERT_TRUE(std::ranges::is_sorted(found.distance.row(q)));
    ASSERT_NEAR(found.distance[q][7], testing::distance(queries[q], space.rows()[found.index[q][7]], 11), 1e-5);
    for (const Index row : truth.index.row(q)) hits += static_cast<double>(std::ranges::count(found.index.row(q), row));
  }
  EXPECT_NEAR(hits / static_cast<double>(truth.index.size()), made.recall, 0.06);

  const std::vector<Index> few = {1002, 5, 77};
  EXPECT_TRUE(search.nearest(take_rows(queries, few)).index == take_rows(found.index, few));
}

TEST(ShortLists, AreRefusedWhereNeighborsHaveNothingInCommon) {
  const Space space(testing::gaussian_rows(5000, 100));
  EXPECT_FALSE(draw_up_short_lists(space, NeighborSearch(space).nearest_others(8)));
}

}  // namespace
}  // namespace lowland
