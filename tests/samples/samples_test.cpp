#include "samples/samples.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "support/expect.hpp"

namespace lowland {
namespace {

DoubleMatrix values_of(const Sample& sample) {
  DoubleMatrix values(sample.source->rows(), sample.source->columns());
  sample.source->read(0, values.rows(), values.data());
  return values;
}

double distance(const DoubleMatrix& points, std::size_t first, std::size_t second) {
  double sum = 0;
  for (std::size_t i = 0; i < points.cols(); ++i) sum += std::pow(points[first][i] - points[second][i], 2);
  return std::sqrt(sum);
}

TEST(Samples, EachIsFiniteAndFollowsItsSeed) {
  ASSERT_EQ(samples().size(), 12U);
  for (const SampleInfo& info : samples()) {
    SCOPED_TRACE(info.name);
    const Sample sample = make_sample(info.name, {.noise = 0.01});
    const DoubleMatrix values = values_of(sample);
    EXPECT_TRUE(std::ranges::all_of(values.values(), [](double value) { return std::isfinite(value); }));
    EXPECT_EQ(sample.truth.rows(), values.rows());
    EXPECT_EQ(sample.truth.cols(), sample.truth_names.size());
    EXPECT_TRUE(values == values_of(make_sample(info.name, {.noise = 0.01})));
    EXPECT_FALSE(values == values_of(make_sample(info.name, {.noise = 0.01, .seed = 1})));
  }
}

TEST(Samples, GravityPeaksAboveItsMassAndFallsOffWithDepth16) {
  const Sample sample = make_sample("gravity");
  const DoubleMatrix images = values_of(sample);
  ASSERT_EQ(images.rows(), 36U);
  for (std::size_t row = 0; row < images.rows(); ++row) {
    const long peak = std::ranges::max_element(images.row(row)) - images.row(row).begin();
    EXPECT_EQ(peak, 64 * std::lround(sample.truth[row][1]) + std::lround(sample.truth[row][0]));
  }
  EXPECT_NEAR(images[0][12 * 64 + 12 + 16], std::pow(2, -1.5), 1e-12);
}

TEST(Samples, SectionsAreLineDrawings) {
  const DoubleMatrix images = values_of(make_sample("sections"));
  for (std::size_t row = 0; row < images.rows(); ++row) {
    const auto ink = std::ranges::count(images.row(row), 0.0);
    EXPECT_EQ(ink + std::ranges::count(images.row(row), 1.0), 20 * 100);
    EXPECT_GT(ink, 150);
    EXPECT_LT(ink, 500);
  }
}

TEST(Samples, FluidsDepositMostBetweenTheirSources) {
  const Sample sample = make_sample("fracture-flow");
  const DoubleMatrix images = values_of(sample);
  for (std::size_t row = 0; row < images.rows(); ++row) {
    const auto column = (std::ranges::max_element(images.row(row)) - images.row(row).begin()) % 40;
    EXPECT_GE(column, sample.truth[row][0] - 2);
    EXPECT_LE(column, sample.truth[row][1] + 2);
  }
}

TEST(Samples, TruthOfBentRectanglesKeepsShortDistances) {
  for (const char* name : {"swiss-roll", "s-curve", "parallel-rolls"}) {
    const Sample sample = make_sample(name);
    const DoubleMatrix points = values_of(sample);
    int close_pairs = 0;
    for (std::size_t pair = 0; pair < 200 * points.rows(); ++pair) {
      const std::size_t first = pair / points.rows();
      const double flat = distance(sample.truth, first, pair % points.rows());
      if (flat == 0 || flat > 0.4) continue;
      ++close_pairs;
      ASSERT_NEAR(distance(points, first, pair % points.rows()) / flat, 1, 0.01) << name;
    }
    EXPECT_GT(close_pairs, 50) << name;
  }
}

TEST(Samples, SpheresHaveRadiusOne) {
  const DoubleMatrix sphere = values_of(make_sample("hypersphere", {.rows = 50, .dims = 20}));
  const DoubleMatrix punctured = values_of(make_sample("punctured-sphere", {.rows = 50}));
  for (std::size_t row = 0; row < 50; ++row) {
    EXPECT_NEAR(std::inner_product(sphere[row], sphere[row] + 20, sphere[row], 0.0), 1, 1e-12);
    EXPECT_NEAR(std::hypot(punctured[row][0], punctured[row][1], punctured[row][2] - 1), 1, 1e-12);
  }
}

TEST(Samples, SceneIsTheSameInAnyBlocksAndHoldsEveryClass) {
  const Sample sample = make_sample("scene", {.height = 30, .width = 50, .bands = 40});
  const DoubleMatrix whole = values_of(sample);
  DoubleMatrix part(7, 40);
  sample.source->read(613, 7, part.data());
  EXPECT_TRUE(std::equal(part.data(), part.data() + part.size(), whole[613]));
  EXPECT_EQ(std::set(sample.labels.classes.begin(), sample.labels.classes.end()).size(), 6U);
  EXPECT_NEAR(std::accumulate(sample.truth[613], sample.truth[614], 0.0), 1, 1e-12);
  EXPECT_EQ(sample.georeference.crs, "EPSG:32611");
}

TEST(Samples, RefusalsNameTheCause) {
  EXPECT_TRUE(testing::refuses([] { make_sample("roll"); }, "swiss-roll"));
  EXPECT_TRUE(testing::refuses([] { make_sample("bottle", {.bands = 3}); }, "bands does not apply"));
  EXPECT_TRUE(testing::refuses([] { make_sample("bottle", {.noise = -1}); }, "noise is -1"));
  EXPECT_TRUE(testing::refuses([] { make_sample("scene", {.height = 1UL << 40, .width = 1UL << 40}); }, "smaller"));
}

}  // namespace
}  // namespace lowland
