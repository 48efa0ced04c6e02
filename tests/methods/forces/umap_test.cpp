#include "methods/forces/umap.hpp"

#include <gtest/gtest.h>

#include "core/frames.hpp"
#include "neighbors/search.hpp"
#include "support/maps.hpp"

namespace lowland {
namespace {

using namespace testing;

// The expected values are those of SciPy's curve_fit.
TEST(Umap, FitsItsCurveOverTheWholeRangeOfMinDist) {
  const std::vector<std::array<double, 3>> cases = {
      {0, 1.932809, 0.790495}, {0.1, 1.576944, 0.895061}, {0.5, 0.583030, 1.334167}, {1, 0.114976, 1.929235}};
  for (const auto& [min_dist, a, b] : cases) {
    EXPECT_NEAR(fit_link_curve(min_dist).a, a, 1e-5) << min_dist;
    EXPECT_NEAR(fit_link_curve(min_dist).b, b, 1e-5) << min_dist;
  }
}

TEST(Umap, ALargerMinDistKeepsNeighboursFartherApart) {
  const Matrix rows = gaussian_rows(400, 6);
  double last_gap = 0;
  for (const double min_dist : {0.0, 0.3, 1.0}) {
    const Embedding map = fit_rows(rows, "umap", {{"min-dist", min_dist}});
    const Neighbors nearest = NeighborSearch(Space(map.coordinates)).nearest_others(1);
    const double gap = mean_row(nearest.distance)[0];
    EXPECT_GT(gap, 1.3 * last_gap) << min_dist;
    EXPECT_TRUE(map.report.converged) << min_dist;
    last_gap = gap;
  }
}

TEST(Umap, CountsTheRowItselfAmongItsNeighbours) {
  // Three pairs on a line. Moving the last changes some rows' second neighbours, and no row's first.
  const auto map_of_pairs = [](float last, double neighbors) {
    Matrix pairs(6, 1);
    std::ranges::copy(std::array{0.0F, 1.0F, 4.0F, 5.0F, last, last + 1}, pairs.data());
    return fit_rows(pairs, "umap", {{"neighbors", neighbors}, {"start", "random"}});
  };
  EXPECT_TRUE(map_of_pairs(7, 2).coordinates == map_of_pairs(20, 2).coordinates);
  EXPECT_FALSE(map_of_pairs(7, 3).coordinates == map_of_pairs(20, 3).coordinates);

  const Report few = map_of_pairs(7, 15).report;
  EXPECT_EQ(few.used.at("neighbors"), Setting(6.0));
  EXPECT_TRUE(mentions(few.warnings, "--neighbors was lowered from 15"));
}

TEST(Umap, GivesTheSameMapWhenEveryRowIsRepeated) {
  const Matrix rows = decaying_rows(100, 4);
  std::vector<Index> twice = first_indices(200);
  for (Index& row : twice) row %= 100;
  const Settings few_steps = {{"iterations", 10.0}};
  const Matrix once = fit_rows(rows, "umap", few_steps).coordinates;
  const Matrix again = fit_rows(take_rows(rows, twice), "umap", few_steps).coordinates;
  for (std::size_t i = 0; i < 100; ++i) ASSERT_LT(distance(once[i], again[100 + i], 2), 0.01) << i;
}

TEST(Umap, GivesTheSameBytesOnAnyNumberOfThreadsWithEachSum) {
  const Matrix rows = gaussian_rows(4200, 6);
  for (const double dims : {2.0, 3.0, 5.0}) {
    const Settings settings = {{"dims", dims}, {"iterations", 8.0}};
    EXPECT_TRUE(fit_rows(rows, "umap", settings, 1).coordinates == fit_rows(rows, "umap", settings, 3).coordinates);
  }
}

TEST(Umap, OffersAFrameAtEachStep) {
  std::size_t frames = 0;
  const FrameScope watcher([&](const MakeFrame& make) { frames += make().rows() == 50; });
  fit_rows(gaussian_rows(50, 4), "umap", {{"iterations", 12.0}});
  EXPECT_EQ(frames, 12U);
}

}  // namespace
}  // namespace lowland
