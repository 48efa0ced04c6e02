#include "graph/thinning.hpp"

#include <gtest/gtest.h>

#include "graph/affinities.hpp"
#include "support/points.hpp"

namespace lowland {
namespace {

TEST(Thinning, KeepsFewLinksBothWaysAndTheWeightOfTheWeakOnes) {
  const Neighbors nearest = NeighborSearch(Space(testing::decaying_rows(2000, 6))).nearest_others(90);
  const Graph whole = perplexity_graph(nearest, 90, 30, testing::uneven_masses(2000), first_indices(2000));
  const Graph thin = thinned(whole, 16);
  EXPECT_LT(thin.targets.size(), 2000 * 24);
  EXPECT_EQ(undirected(thin, Join::larger).targets.size(), thin.targets.size());

  // Far links are the weak ones, so this sum would fall if they were only dropped.
  const auto reach = [&](const Graph& graph) {
    double sum = 0;
    for (std::size_t i = 0; i < graph.size(); ++i) {
      for (std::size_t e = graph.starts[i]; e < graph.starts[i + 1]; ++e) {
        const auto row = nearest.index.row(i);
        sum += graph.values[e] * static_cast<double>(std::ranges::find(row, graph.targets[e]) - row.begin());
      }
    }
    return sum;
  };
  EXPECT_NEAR(reach(thin) / reach(whole), 1, 0.04);
}

}  // namespace
}  // namespace lowland
