#include "figures/run_figures.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iterator>

#include "core/parallel.hpp"
#include "core/statistics/correlation.hpp"
#include "figures/false_color.hpp"
#include "figures/read_back.hpp"
#include "figures/scenes/scene_figure.hpp"
#include "lowland/error.hpp"
#include "samples/samples.hpp"
#include "support/points.hpp"

namespace lowland::figures {
namespace {

using testing::contains;
using testing::decode_png;

class RunFigures : public ::testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = ::testing::TempDir() + "figures-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder = pattern;
  }
  void TearDown() override { std::filesystem::remove_all(folder); }

  /// The first true values stand in for a map.
  void use(std::string_view name, const SampleOptions& options) {
    sample = make_sample(name, options);
    coordinates = Matrix(sample.truth.rows(), 2);
    for (std::size_t row = 0; row < coordinates.rows(); ++row) std::copy_n(sample.truth[row], 2, coordinates[row]);
  }

  RunView view() const { return {title, report, coordinates, *sample.source, sample.labels, sample.row_names}; }

  std::string read(const std::string& name) const {
    std::ifstream file(folder / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  std::filesystem::path folder;
  std::string title = "input";
  Sample sample;
  Matrix coordinates;
  Report report;
};

TEST_F(RunFigures, SceneGetsItsFilesWithTheSameBytesOnAnyThreads) {
  use("scene", {.height = 20, .width = 30, .bands = 12});
  coordinates[3 * 30 + 7][0] = NAN;
  report.charts = {{"a/curve", "Curve", "x", "y", {{"one", {1, 2}, {3, 4}}}}};
  report.row_values = {{"tears", "Tears", "", std::vector<float>(600, 1)}};
  for (const int threads : {1, 3}) {
    const ControlScope scope({threads, {}});
    write_run_figures(view(), folder / std::to_string(threads));
  }
  for (const std::string name : {"map.png", "map.svg", "report.html", "false-color.png", "figures/a-curve.png",
                                 "figures/tears-map.png", "figures/tears-scene.png"}) {
    EXPECT_GT(read("1/" + name).size(), 200U) << name;
    EXPECT_TRUE(read("1/" + name) == read("3/" + name)) << name;
  }
  const Picture picture = decode_png(read("1/false-color.png"));
  ASSERT_EQ(std::pair(picture.rows(), picture.cols()), std::pair(20UL, 30UL));
  EXPECT_EQ(picture[3][7].alpha, 0);
  EXPECT_EQ(std::ranges::count(picture.values(), 255, &Color::alpha), 599);
  EXPECT_TRUE(contains(read("1/map.svg"), "599 of 600 pixels"));
  EXPECT_TRUE(contains(read("1/map.svg"), ">Kaolinite<"));
}

TEST_F(RunFigures, PlacedTileHasTheColoursOfTheWholeScene) {
  use("scene", {.height = 20, .width = 30, .bands = 12});
  write_run_figures(view(), folder / "whole");
  const Matrix fitted = coordinates;
  sample = make_sample("scene", {.height = 2, .width = 30, .bands = 12});
  coordinates.resize_rows(60);
  std::fill_n(sample.labels.classes.begin(), 30, Labels::unlabelled);
  write_placed_figures(view(), fitted, folder / "placed");
  RunView tile = view();
  tile.fitted = &fitted;
  write_run_figures(tile, folder / "run");
  Picture expected = decode_png(read("whole/false-color.png"));
  expected.resize_rows(2);
  EXPECT_TRUE(decode_png(read("placed/false-color.png")) == expected);
  EXPECT_TRUE(decode_png(read("run/false-color.png")) == expected);
  const Picture map = decode_png(read("placed/map.png"));
  for (const Color grey : {kUnlabelled, kMutedInk}) {
    const auto is_near = [&](Color color) {
      return std::abs(color.red - grey.red) + std::abs(color.blue - grey.blue) < 8;
    };
    EXPECT_GT(std::ranges::count_if(map.values(), is_near), 2500);
  }
}

TEST_F(RunFigures, ImagesGetAMosaicAndTheirWorstReconstructions) {
  use("sections", {.rows = 12});
  report.worst_reconstructions = {{4, 0.5, std::vector(2000, 0.0), std::vector(2000, 0.5)}};
  write_run_figures(view(), folder);
  const Picture pairs = decode_png(read("figures/worst-reconstructions.png"));
  EXPECT_GT(std::ranges::count(pairs.values(), rgb(0)), 25000);
  EXPECT_GT(std::ranges::count(pairs.values(), rgb(0x808080)), 25000);
  const Picture mosaic = decode_png(read("mosaic.png"));
  EXPECT_GT(std::ranges::count(mosaic.values(), rgb(0)), 3000);
}

TEST_F(RunFigures, UsersTextStaysText) {
  use("parallel-rolls", {.rows = 3});
  title = "<b>Fe\xff\x01</b>";
  sample.labels.names = {title, title};
  sample.row_names = {title, title, title};
  report.method = report.verdict = report.stop_reason = title;
  report.notes = report.warnings = {title};
  report.asked[title] = title;
  report.quality = {{title, title, 1, {}, title}};
  report.charts = {{title, title, title, title, {}, title}};
  report.tables = {{title, title, title, {title}, {title}, DoubleMatrix(1, 1), {}}};
  report.stages = {{title, 0}};
  write_run_figures(view(), folder);
  for (const std::string& page : {read("report.html"), read("map.svg")}) {
    EXPECT_TRUE(contains(page, "&lt;b&gt;Fe\uFFFD\uFFFD&lt;/b&gt;"));
    for (const char* raw : {"<b>", "\xff", "\x01"}) EXPECT_FALSE(contains(page, raw));
  }
}

TEST_F(RunFigures, PlainReportHoldsTheNumbersAndNoFigure) {
  use("bottle", {.rows = 10});
  report.quality = {{"trust", "Trustworthiness", 0.973124, 0.00213, "Mostly true."}};
  report.tables = {{"kappa", "Kappa", "", {"Blocks"}, {"Map"}, DoubleMatrix(1, 1, 93.71), DoubleMatrix(1, 1, 1.24)}};
  report.used = {{"neighbors", 12.0}};
  report.converged = false;
  write_plain_report(view(), folder);
  const std::string page = read("report.html");
  for (const char* part : {">0.9731 <", "± 0.0021<", "Mostly true.", ">93.7 <", ">12<", "did not converge"}) {
    EXPECT_TRUE(contains(page, part)) << part;
  }
  EXPECT_FALSE(contains(page, "<img"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);
}

TEST_F(RunFigures, CollapsedAndEmptyMapsAreDrawnWithFiniteNumbers) {
  for (const char* name : {"scene", "gravity-shapes"}) {
    sample = make_sample(name, {.height = 3, .width = 1});
    for (const auto& [dims, value] : {std::pair{1, 0.0F}, {2, 3e30F}, {20, 1e-30F}, {3, NAN}}) {
      coordinates = Matrix(sample.source->rows(), dims, value);
      write_run_figures(view(), folder);
      const std::string svg = read("map.svg");
      for (const char* bad : {"nan\"", "inf\"", "nan,", "nan ", "outside"}) EXPECT_FALSE(contains(svg, bad)) << dims;
    }
  }
}

TEST_F(RunFigures, FailuresThrow) {
  use("bottle", {.rows = 10});
  std::filesystem::create_directory(folder / "map.png");
  EXPECT_THROW(write_run_figures(view(), folder), Error);
  coordinates.resize_rows(9);
  EXPECT_THROW(write_run_figures(view(), folder / "other"), Error);
}

TEST(SceneSheet, SetsStackedScenesSideBySideAtOneScale) {
  Picture picture(70, 10);
  for (std::size_t line = 0; line < 70; ++line)
    std::ranges::fill(picture.row(line), Color{static_cast<std::uint8_t>(line), 0, 0, 255});
  const Drawing drawing = draw_scene(picture, {{70, 10}, {{"west", {20, 10}, 0}, {"east", {30, 5}, 40}}}, {}, "");
  std::vector<PlacedPicture> panels;
  for (const auto& item : drawing.items) {
    if (const auto* panel = std::get_if<PlacedPicture>(&item)) panels.push_back(*panel);
  }
  ASSERT_EQ(panels.size(), 2U);
  EXPECT_EQ(panels[1].box.top, panels[0].box.top);
  EXPECT_GT(panels[1].box.left, panels[0].box.right());
  EXPECT_LE(panels[1].box.right(), drawing.width);
  EXPECT_DOUBLE_EQ(panels[1].box.height, 1.5 * panels[0].box.height);
  EXPECT_EQ(panels[1].picture.cols(), 5U);
  EXPECT_EQ(panels[1].picture[0][0].red, 40);
  EXPECT_EQ(panels[1].picture[29][4].red, 69);
}

TEST(FalseColors, LightnessFollowsTheBrightnessOfTheRows) {
  const Matrix map = testing::gaussian_rows(800, 2);
  for (const auto& [across, up] : {std::pair{1.0F, 0.0F}, {-1.0F, 0.0F}, {0.6F, -0.8F}}) {
    std::vector<float> brightness(map.rows());
    for (std::size_t i = 0; i < map.rows(); ++i) brightness[i] = across * map[i][0] + up * map[i][1];
    const std::vector<Color> colors = false_colors(map, map, brightness);
    Correlation follows;
    for (std::size_t i = 0; i < map.rows(); ++i)
      follows.add(0.3 * colors[i].red + 0.59 * colors[i].green + 0.11 * colors[i].blue, brightness[i]);
    EXPECT_GT(follows.value(), 0.8);
  }
}

}  // namespace
}  // namespace lowland::figures
