// What holds for every step in the table, so that a new one is tried without being named here.
#include "model/questions.hpp"
#include "model/storage.hpp"
#include "pipeline/method_table.hpp"
#include "support/expect.hpp"
#include "support/maps.hpp"
#include "support/spectra.hpp"

namespace lowland {
namespace {

using namespace testing;

constexpr Grid kFields{30, 40};

std::vector<std::string> listed_steps() {
  std::vector<std::string> names;
  for (const Step& step : step_table()) {
    if (step.traits.listed && step.traits.needs != StepTraits::Needs::images) names.push_back(step.name);
  }
  return names;
}

class EveryStep : public ::testing::TestWithParam<std::string> {
 protected:
  /// After another step, since the intake would do the work of a first one that only scales.
  static Embedding map_of(const Matrix& spectra, Grid grid, int threads = 0) {
    const Settings settings = {{"prepare", "brightness," + GetParam()}, {"fit-rows", 500.0}, {"quality", "no"}};
    return fit(scene_of(spectra, grid), "pca", settings, {}, {.threads = threads, .progress = {}});
  }
};

TEST_P(EveryStep, IsKeptInTheModelAndPlacesRowsAsTheFitDid) {
  Matrix spectra = field_spectra(kFields, 30);
  spectra[77][4] = NAN;
  const Embedding map = map_of(spectra, kFields, 1);
  const StoredModel kept = to_stored(map.model);
  EXPECT_NE(kept.json.find("\"version\": 2"), std::string::npos);
  EXPECT_TRUE(to_stored(map_of(spectra, kFields, 3).model).arrays == kept.arrays);
  EXPECT_TRUE(mentions(map.report.notes, GetParam()));
  const Model loaded = from_stored(kept, method_named);
  EXPECT_TRUE(fitted_prepared(loaded).rows() == fitted_prepared(map.model).rows());
  const Matrix placed = loaded.apply(scene_of(spectra, kFields));
  for (std::size_t i = 0; i < placed.rows(); ++i) {
    if (i == 77) continue;
    ASSERT_TRUE(std::ranges::equal(placed.row(i), map.coordinates.row(i))) << i;
  }
  EXPECT_TRUE(std::isnan(placed[77][0]));
}

TEST_P(EveryStep, LeavesTheInverseInTheUnitsOfTheData) {
  const Matrix spectra = field_spectra(kFields, 30);
  const Embedding map = map_of(spectra, kFields);
  const std::size_t row = sample_of(map.model).input_rows[9];
  const Inversion back = map.model.invert(take_rows(map.coordinates, std::array{row}));
  EXPECT_LT(distance(back.rows[0], spectra[row], 30), 0.01);
}

TEST_P(EveryStep, GivesAFiniteMapOfAwkwardScenes) {
  Matrix wild = field_spectra({4, 5}, 40), repeated = wild;
  wild[3][7] = 1e7F;
  std::ranges::fill(wild.row(5), -2.0F);
  for (std::size_t i = 2; i < 20; ++i) std::ranges::copy(repeated.row(i % 2), repeated[i]);
  for (const Matrix& spectra :
       {wild, repeated, field_spectra({4, 5}, 2), field_spectra({4, 5}, 300, 0), Matrix(20, 9, 1)}) {
    const Matrix map = map_of(spectra, {4, 5}).coordinates;
    EXPECT_TRUE(std::ranges::all_of(map.values(), [](float value) { return std::isfinite(value); }));
  }
}

TEST_P(EveryStep, RefusesAModelWhoseArraysDoNotFit) {
  const Matrix spectra = field_spectra(kFields, 30);
  const StoredModel whole = to_stored(map_of(spectra, kFields).model);
  for (const auto& entry : whole.arrays) {
    if (!entry.first.starts_with("step") && entry.first != "prepared_rows") continue;
    StoredModel damaged = whole;
    damaged.arrays[entry.first] = DoubleMatrix(3, 7, 99);
    EXPECT_TRUE(refuses([&] { from_stored(damaged, method_named); }, "damaged")) << entry.first;
    damaged.arrays.erase(entry.first);
    EXPECT_TRUE(refuses([&] { from_stored(damaged, method_named); }, "damaged")) << entry.first;
  }
}

INSTANTIATE_TEST_SUITE_P(Table, EveryStep, ::testing::ValuesIn(listed_steps()),
                         [](const auto& test) { return test.param; });

TEST(Chain, NamesWhatIsWrongWithIt) {
  const auto scene = scene_of(field_spectra({4, 5}, 9), {4, 5});
  for (const auto& [steps, words] : std::map<std::string, std::string>{{"mfn", "no step \"mfn\""},
                                                                       {"mnf,", "no step \"\""},
                                                                       {"none,mnf", "no step \"none\""},
                                                                       {"angle", "no step \"angle\""},
                                                                       {"pca:0", "whole number"},
                                                                       {"pca:3x", "whole number"},
                                                                       {"smooth:3", "takes no number"},
                                                                       {"mnf,continuum", "mixes the columns"},
                                                                       {"standard,brightness", "moves their zero"},
                                                                       {"smooth,smooth", "only once"}}) {
    const Settings settings = {{"prepare", steps}};
    EXPECT_TRUE(refuses([&] { fit(scene, "pca", settings); }, words)) << steps;
  }
  EXPECT_TRUE(refuses([] { fit_rows(gaussian_rows(9, 3), "pca", {{"prepare", "smooth"}}); }, "pixel positions"));
  EXPECT_TRUE(refuses(
      [] {
        fit(scene_of(gaussian_rows(9, 3), {9, 1}), "pca", {{"prepare", "smooth"}});
      },
      "whole scene"));
}

TEST(Chain, EndsWithTheScaleAndTheMetric) {
  const Matrix rows = field_spectra({10, 10}, 9);
  const auto map_with = [&](const Settings& settings) { return fit_rows(rows, "pca", settings).coordinates; };
  EXPECT_TRUE(map_with({{"prepare", "standard"}}) == map_with({{"scale", "standard"}}));
  EXPECT_TRUE(map_with({{"prepare", "brightness"}}) == map_with({{"metric", "angle"}}));
  EXPECT_TRUE(map_with({{"prepare", "brightness"}, {"scale", "standard"}}) ==
              map_with({{"prepare", " brightness, standard"}}));
  const Matrix standard = map_with({{"prepare", "brightness,standard"}, {"dims", 9.0}});
  EXPECT_NEAR(distance(standard.data(), Matrix(100, 9).data(), 900), 30, 0.01);
}

TEST(Chain, AModelThatUsesNothingNewKeepsTheFirstFormat) {
  const std::string json = to_stored(fit_rows(gaussian_rows(40, 3), "tsne", {{"metric", "angle"}}).model).json;
  EXPECT_NE(json.find("\"version\": 1"), std::string::npos);
  EXPECT_EQ(json.find("prepare"), std::string::npos);
  EXPECT_EQ(json.find("tie"), std::string::npos);
}

}  // namespace
}  // namespace lowland
