#include <algorithm>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/statistics/ranks.hpp"
#include "support/expect.hpp"

namespace lowland {
namespace {

TEST(Parallel, SumIsTheSameAtAnyThreadCount) {
  const auto sum_with = [](int threads) {
    const ControlScope scope({.threads = threads, .progress = {}});
    return parallel_sum(100'000, 77, [](std::size_t begin, std::size_t end) {
      double sum = 0;
      for (std::size_t i = begin; i < end; ++i) sum += 1.0 / static_cast<double>(i + 1);
      return sum;
    });
  };
  EXPECT_NEAR(sum_with(1), 12.0901461299, 1e-9);
  EXPECT_EQ(sum_with(1), sum_with(5));
}

TEST(Parallel, ReportsProgressAndStopsWhenCancelled) {
  std::atomic<bool> cancel = false;
  const ControlScope scope(
      {.threads = 1, .progress = [&](std::string_view, double done) { cancel = done >= 0.1; }, .cancel = &cancel});
  std::size_t visited = 0;
  const auto visit = [&](std::size_t, std::size_t) { ++visited; };
  EXPECT_THROW(parallel_for(100, 1, visit, "counting"), Cancelled);
  EXPECT_EQ(visited, 10U);
}

TEST(Ranks, FallOnAValueAndAreSharedByEqualOnes) {
  const std::vector<float> values = {7, 1, 4, 4, 9, 8};
  EXPECT_EQ(median_of(values), 7);
  EXPECT_EQ(quantile_of(values, 0.5), 4);
  EXPECT_EQ(quantile_of(values, 1), 9);
  EXPECT_EQ(median_of(std::vector<float>()), 0);
  EXPECT_EQ(middle_ranks(values), (std::vector<double>{3.5, 0.5, 2, 2, 5.5, 4.5}));
}

TEST(Random, ChoosesDistinctRisingNumbers) {
  const auto chosen = Random(3).choose(50, 60);
  ASSERT_EQ(chosen.size(), 50U);
  EXPECT_EQ(std::adjacent_find(chosen.begin(), chosen.end(), std::greater_equal()), chosen.end());
  EXPECT_EQ(Random(3).choose(9, 4).size(), 4U);
}

TEST(Memory, RefusesAnAbsurdNeedWithTheWayRound) {
  EXPECT_TRUE(testing::refuses([] { require_memory(1e18, "this", "use landmarks"); }, "use landmarks"));
}

}  // namespace
}  // namespace lowland
