#include "quality/assess.hpp"

#include <gtest/gtest.h>

#include <map>

#include "core/parallel.hpp"
#include "quality/distortion.hpp"
#include "support/expect.hpp"
#include "support/points.hpp"

namespace lowland {
namespace {

using testing::decaying_rows;
using testing::distance;
using testing::gaussian_rows;
using testing::refuses;
using Figures = std::map<std::string, double>;

constexpr std::size_t kAllRows = 1'000'000;

/// For decaying rows, the first columns are the principal components.
Matrix first_columns(const Matrix& rows, std::size_t count, double scale = 1) {
  Matrix map(rows.rows(), count);
  for (std::size_t i = 0; i < map.size(); ++i) map.data()[i] = static_cast<float>(scale * rows[i / count][i % count]);
  return map;
}

Report assessed(const Space& data, const Matrix& map, const QualityOptions& options = {}) {
  Report report;
  assess(data, map, options, report);
  return report;
}

Figures figures_of(const Report& report) {
  Figures figures;
  for (const Measure& measure : report.quality) figures[measure.key] = measure.value;
  return figures;
}

Figures figures_of(const Matrix& data, const Matrix& map) { return figures_of(assessed(Space(data), map)); }

void expect_near(const Figures& found, const Figures& wanted, double tolerance) {
  for (const auto& [key, value] : wanted) {
    EXPECT_NEAR(found.at(key), value, tolerance * std::max(1.0, std::abs(value))) << key;
  }
}

bool says(const Report& report, const char* words) { return report.verdict.find(words) != std::string::npos; }

/// One value for each ordered pair of different rows.
std::vector<double> pair_distances(const Matrix& rows) {
  std::vector<double> distances;
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    for (std::size_t j = 0; j < rows.rows(); ++j) {
      if (j != i) distances.push_back(distance(rows[i], rows[j], rows.cols()));
    }
  }
  return distances;
}

std::vector<double> pair_ranks(const Matrix& rows) {
  const std::vector<double> distances = pair_distances(rows);
  const std::size_t others = rows.rows() - 1;
  std::vector<double> ranks;
  for (std::size_t p = 0; p < distances.size(); ++p) {
    const auto from_row = std::span(distances).subspan(p / others * others, others);
    ranks.push_back(static_cast<double>(std::ranges::count_if(from_row, [&](double d) { return d <= distances[p]; })));
  }
  return ranks;
}

/// The least relative gap between two distances from one row.
double closest_call(const Matrix& rows) {
  std::vector<double> distances = pair_distances(rows);
  const std::size_t others = rows.rows() - 1;
  double least = 1;
  for (std::size_t first = 0; first < distances.size(); first += others) {
    std::ranges::sort(std::span(distances).subspan(first, others));
    for (std::size_t p = first + 1; p < first + others; ++p)
      least = std::min(least, 1 - distances[p - 1] / distances[p]);
  }
  return least;
}

double sum_over(const std::vector<double>& data, const std::vector<double>& map,
                const std::function<double(double, double)>& term) {
  return std::inner_product(data.begin(), data.end(), map.begin(), 0.0, std::plus<>(), term);
}

TEST(Assess, RankFiguresFollowTheirDefinitions) {
  const Matrix data = decaying_rows(90, 6, 5);
  const Matrix map = first_columns(data, 2);
  ASSERT_GT(std::min(closest_call(data), closest_call(map)), 5e-7) << "float rounding could swap two ranks";
  const double n = 90;
  const std::vector<double> data_ranks = pair_ranks(data);
  const std::vector<double> map_ranks = pair_ranks(map);
  const auto sum = [&](const std::function<double(double, double)>& term) {
    return sum_over(data_ranks, map_ranks, term);
  };
  const auto kept = [&](double k) { return sum([&](double r, double s) { return r <= k && s <= k; }) / (n * k); };
  const auto rnx = [&](double k) { return ((n - 1) * kept(k) - k) / (n - 1 - k); };
  double area = 0;
  double weights = 0;
  for (int k = 1; k <= 88; ++k) {
    area += rnx(k) / k;
    weights += 1.0 / k;
  }
  const double worst = n * 7 * (2 * n - 3 * 7 - 1) / 2;
  const Report report = assessed(Space(data), map, {.neighbors = 7});
  expect_near(figures_of(report),
              {{"trustworthiness", 1 - sum([](double r, double s) { return s <= 7 && r > 7 ? r - 7 : 0; }) / worst},
               {"continuity", 1 - sum([](double r, double s) { return r <= 7 && s > 7 ? s - 7 : 0; }) / worst},
               {"neighbor_recall", kept(7)},
               {"rnx_area", area / weights},
               {"e_org", sum([](double r, double s) { return std::abs(r - s) / r; }) / (n * n)}},
              1e-12);
  const Chart::Series& curve = report.charts.at(0).series.at(0);
  ASSERT_GT(curve.x.size(), 10U);
  for (std::size_t i = 0; i < curve.x.size(); ++i) EXPECT_NEAR(curve.y[i], rnx(curve.x[i]), 1e-12);
  for (const Measure& measure : report.quality) EXPECT_FALSE(measure.standard_error) << measure.key;
}

TEST(Assess, DistanceFiguresFollowTheirDefinitions) {
  const Matrix data = decaying_rows(90, 6);
  const Matrix map = first_columns(data, 2, 37);
  const std::vector<double> in_data = pair_distances(data);
  const std::vector<double> in_map = pair_distances(map);
  const auto sum = [&](const std::function<double(double, double)>& term) { return sum_over(in_data, in_map, term); };
  const double data_sum = sum([](double d, double) { return d; });
  const double map_sum = sum([](double, double m) { return m; });
  const double scale = sum([](double d, double m) { return d * m; }) / sum([](double, double m) { return m * m; });
  const double sammon_scale = map_sum / sum([](double d, double m) { return m * m / d; });
  const double residual = std::sqrt(sum([&](double d, double m) { return std::pow(d - scale * m, 2); }));
  const double d0 = data_sum / (90 * 89);
  const double m0 = map_sum / (90 * 89);
  const double spreads = sum([&](double d, double) { return (d - d0) * (d - d0); }) *
                         sum([&](double, double m) { return (m - m0) * (m - m0); });
  expect_near(
      figures_of(data, map),
      {{"sammon_error", sum([&](double d, double m) { return std::pow(d - sammon_scale * m, 2) / d; }) / data_sum},
       {"stress", residual / std::sqrt(sum([](double d, double) { return d * d; }))},
       {"frobenius_residual", residual},
       {"distance_correlation", sum([&](double d, double m) { return (d - d0) * (m - m0); }) / std::sqrt(spreads)}},
      1e-6);
}

TEST(Assess, TrustworthinessEqualsScikitLearns) {
  Matrix data(200, 4);
  for (std::size_t i = 0; i < data.size(); ++i)
    data.data()[i] = static_cast<float>(std::sin(static_cast<double>(i * i)));
  // sklearn.manifold.trustworthiness(X, X[:, :2], n_neighbors=10), X = sin(arange(800)**2).reshape(200, 4)
  EXPECT_NEAR(figures_of(data, first_columns(data, 2)).at("trustworthiness"), 0.840441734417, 1e-9);
}

TEST(Assess, SampledFiguresLieWithinTheirErrorBars) {
  const Space data(decaying_rows(4200, 5));  // enough rows for the partners to be sampled too
  const Matrix map = first_columns(data.rows(), 2);
  const Report exact = assessed(data, map, {.sample_rows = kAllRows});
  const Report sampled = assessed(data, map, {.seed = 5});
  ASSERT_EQ(sampled.quality.size(), 11U);
  for (std::size_t i = 0; i < 11; ++i) {
    const Measure& measure = sampled.quality[i];
    const double error = measure.standard_error.value_or(0);
    EXPECT_NEAR(measure.value, exact.quality[i].value, 4 * error) << measure.key;
    EXPECT_GT(error, 0) << measure.key;
    EXPECT_LT(error, 0.07 * measure.value) << measure.key;
  }
  const std::vector<double>& curve = sampled.charts[0].series[0].y;
  for (std::size_t i = 0; i < curve.size(); ++i) EXPECT_NEAR(curve[i], exact.charts[0].series[0].y[i], 0.03);
}

TEST(Assess, ErrorBarsMatchTheSpreadOverSeeds) {
  const Space data(decaying_rows(400, 5));
  const Matrix map = first_columns(data.rows(), 2);
  const Figures exact = figures_of(assessed(data, map));
  Figures squared_scores;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    for (const Measure& measure : assessed(data, map, {.sample_rows = 200, .seed = seed}).quality) {
      if (!measure.standard_error) continue;
      squared_scores[measure.key] +=
          std::pow((measure.value - exact.at(measure.key)) / *measure.standard_error, 2) / 40;
    }
  }
  EXPECT_EQ(squared_scores.size(), 10U);
  for (const auto& [key, mean] : squared_scores) EXPECT_NEAR(std::sqrt(mean), 1, 0.35) << key;
}

TEST(Assess, ARandomLayoutLosesToPrincipalComponentsAtAnyScale) {
  const Matrix data = decaying_rows(300, 12);
  const Figures good = figures_of(data, first_columns(data, 2));
  for (const double scale : {1e-30, 1.0, 1e30}) {
    expect_near(figures_of(data, first_columns(data, 2, scale)), good, 1e-4);
    const Figures bad = figures_of(data, first_columns(gaussian_rows(300, 2, 9), 2, scale));
    for (const char* key : {"trustworthiness", "continuity", "neighbor_recall", "rnx_area", "distance_correlation"}) {
      EXPECT_LT(bad.at(key), good.at(key) - 0.2) << key;
    }
    for (const char* key : {"e_org", "sammon_error", "stress", "frobenius_residual"}) {
      EXPECT_GT(bad.at(key), 1.5 * good.at(key)) << key;
    }
  }
}

TEST(Assess, DistancesAndExtremeUnitsGiveTheSameFigures) {
  const Matrix data = decaying_rows(150, 5);
  const Matrix map = first_columns(data, 2);
  const Figures plain = figures_of(data, map);
  expect_near(figures_of(assessed(Space(testing::distance_matrix(data, data), true), map)), plain, 1e-4);
  Matrix offset = first_columns(data, 3, 1e-30);
  for (std::size_t i = 0; i < 150; ++i) offset[i][2] = 1e30F;
  Figures huge = figures_of(first_columns(data, 5, 1e30), offset);
  huge.at("frobenius_residual") /= 1e30;
  expect_near(huge, plain, 1e-4);
}

Matrix grid(std::size_t side) {
  Matrix points(side * side, 2);
  for (std::size_t line = 0; line < side; ++line) {
    for (std::size_t column = 0; column < side; ++column) {
      points[line * side + column][0] = static_cast<float>(line);
      points[line * side + column][1] = static_cast<float>(column);
    }
  }
  return points;
}

TEST(Assess, TiesNeitherFlatterACollapseNorHurtATrueCopy) {
  for (const std::size_t side : {25, 170}) {
    const Space data(grid(side));
    const Report copy = assessed(data, first_columns(data.rows(), 2, 4));
    expect_near(figures_of(copy), {{"trustworthiness", 1}, {"neighbor_recall", 1}, {"e_org", 0}, {"stress", 0}}, 1e-6);
    EXPECT_NEAR(figures_of(copy).at("rnx_area"), 1, 0.002);
    EXPECT_TRUE(says(copy, "Neighbours can be believed") && says(copy, "would add little")) << copy.verdict;
    const Chart::Series& shepard = copy.charts.at(1).series.at(0);
    ASSERT_EQ(shepard.x.size(), 2000U);
    for (std::size_t i = 0; i < 2000; ++i) ASSERT_NEAR(shepard.y[i], shepard.x[i], 1e-3);

    const Report collapsed = assessed(data, Matrix(data.size(), 2, 3.0F));
    expect_near(figures_of(collapsed),
                {{"trustworthiness", 0.5},
                 {"continuity", 0.5},
                 {"neighbor_recall", 0},
                 {"rnx_area", 0},
                 {"stress", 1},
                 {"sammon_error", 1},
                 {"distance_correlation", 0}},
                0.03);
    EXPECT_TRUE(says(collapsed, "collapsed") && says(collapsed, "Neighbours cannot")) << collapsed.verdict;
  }
  Matrix equidistant(300, 300, 1.0F);
  for (std::size_t i = 0; i < 300; ++i) equidistant[i][i] = 0;
  EXPECT_LT(figures_of(assessed(Space(equidistant, true), Matrix(300, 2))).at("neighbor_recall"), 0.06);
}

TEST(Assess, EstimatesTheIntrinsicDimension) {
  for (const std::size_t dimension : {1, 2, 4}) {
    Matrix data(1000, 8);
    Random random(3);
    for (std::size_t i = 0; i < data.size(); ++i)
      data.data()[i] = i % 8 < dimension ? static_cast<float>(random.uniform()) : 0;
    const Report report = assessed(Space(data), first_columns(data, 2));
    const auto truth = static_cast<double>(dimension);
    EXPECT_NEAR(figures_of(report).at("intrinsic_dimension_neighbors"), truth, 0.12 * truth);
    EXPECT_NEAR(figures_of(report).at("intrinsic_dimension_packing"), truth, 0.2 * truth);
    EXPECT_EQ(says(report, "more dimensions would show more"), dimension > 2) << report.verdict;
  }
}

TEST(Assess, TinyInputsLeaveOutWhatIsUndefined) {
  const std::map<std::size_t, std::size_t> measures = {{1, 0}, {2, 0}, {3, 9}, {4, 9}, {13, 10}, {20, 11}};
  for (const auto& [rows, count] : measures) {
    const Space data(gaussian_rows(rows, 3));
    const Report report = assessed(data, first_columns(data.rows(), 1));
    EXPECT_EQ(report.quality.size(), count) << rows;
    EXPECT_EQ(says(report, "too few"), rows < 3);
    for (const Measure& measure : report.quality) EXPECT_TRUE(std::isfinite(measure.value)) << measure.key;
    for (const RowValues& field : distortions(data, Matrix(rows, 2), 0)) {
      EXPECT_EQ(std::ranges::count_if(field.values, [](float value) { return std::isfinite(value); }), rows);
    }
  }
}

TEST(Assess, RefusesAMapThatDoesNotFit) {
  const Space data(gaussian_rows(30, 3));
  EXPECT_TRUE(refuses([&] { assessed(data, Matrix(29, 2)); }, "29 rows"));
  EXPECT_TRUE(refuses([&] { assessed(data, Matrix(30, 0)); }, "no coordinates"));
  EXPECT_TRUE(refuses([&] { assessed(data, Matrix(30, 2, NAN)); }, "finite"));
  EXPECT_TRUE(refuses([&] { assessed(data, Matrix(30, 2), {.neighbors = 0}); }, "at least 1 neighbour"));
}

TEST(Assess, GivesTheSameBytesOnAnyNumberOfThreads) {
  const Space data(decaying_rows(7000, 40));
  const Matrix map = first_columns(data.rows(), 2);
  const auto run = [&](int threads) {
    Control control;
    control.threads = threads;
    const ControlScope scope(control);
    return std::pair(figures_of(assessed(data, map, {.sample_rows = 100})), distortions(data, map, 0)[1].values);
  };
  EXPECT_TRUE(run(1) == run(3));
}

/// The relative errors of both fields against sums over all rows, at every `step`-th row, in rising order.
std::vector<double> distortion_errors(const Space& space, const Matrix& data, const Matrix& map, std::size_t step) {
  const auto distances_in_means = [&](const Matrix& rows) {
    std::vector<Index> probes = first_indices(rows.rows());
    std::erase_if(probes, [&](Index row) { return row % step != 0; });
    Matrix distances = testing::distance_matrix(take_rows(rows, probes), rows);
    const std::size_t lags = std::min<std::size_t>(rows.rows() - 1, 200'000 / rows.rows());
    double sum = 0;
    for (std::size_t i = 0; i < rows.rows(); ++i) {
      for (std::size_t lag = 1; lag <= lags; ++lag)
        sum += distance(rows[i], rows[(i + lag) % rows.rows()], rows.cols());
    }
    for (float& value : distances.values()) value *= static_cast<float>(static_cast<double>(lags * rows.rows()) / sum);
    return distances;
  };
  const Matrix d = distances_in_means(data);
  const Matrix m = distances_in_means(map);
  const std::vector<RowValues> found = distortions(space, map, 1);
  std::vector<double> errors;
  for (std::size_t field = 0; field < 2; ++field) {
    const Matrix& divisor = field == 0 ? d : m;
    for (std::size_t i = 0; i < d.rows(); ++i) {
      double sum = 0;
      for (std::size_t j = 0; j < d.cols(); ++j) sum += std::pow(d[i][j] - m[i][j], 2) / std::max(0.01F, divisor[i][j]);
      errors.push_back(std::abs(found.at(field).values.at(i * step) * static_cast<double>(d.cols() - 1) / sum - 1));
    }
  }
  std::ranges::sort(errors);
  return errors;
}

TEST(Distortions, AreExactForFewRows) {
  const Matrix data = decaying_rows(300, 5);
  Matrix map = first_columns(data, 2, 1e-30);
  std::copy_n(map[0], 2, map[1]);
  EXPECT_LT(distortion_errors(Space(data), data, map, 1).back(), 1e-4);
  EXPECT_LT(distortion_errors(Space(testing::distance_matrix(data, data), true), data, map, 1).back(), 1e-4);
}

TEST(Distortions, SampledSumsFollowTheExactOnesDespiteSpikes) {
  const Matrix data = decaying_rows(30'000, 8);
  Matrix map = first_columns(data, 2);
  for (std::size_t i = 7; i < map.rows(); i += 1000) map[i][0] *= 60;
  const std::vector<double> errors = distortion_errors(Space(data), data, map, 1000);
  EXPECT_LT(errors[errors.size() / 2], 0.04);
  EXPECT_LT(errors.back(), 0.2);
}

TEST(Distortions, PeakWhereARingIsCutAndWhereItIsFolded) {
  Matrix ring(360, 2);
  Matrix unrolled(360, 1);
  for (std::size_t degree = 0; degree < 360; ++degree) {
    unrolled[degree][0] = static_cast<float>(degree) * std::numbers::pi_v<float> / 180;
    ring[degree][0] = std::cos(unrolled[degree][0]);
    ring[degree][1] = std::sin(unrolled[degree][0]);
  }
  const RowValues tears = distortions(Space(ring), unrolled, 0).at(0);
  EXPECT_EQ(tears.key, "tears");
  EXPECT_GT(tears.values[0], 20 * tears.values[180]);
  const RowValues folds = distortions(Space(ring), first_columns(ring, 1), 0).at(1);
  EXPECT_EQ(folds.key, "false_neighbors");
  EXPECT_GT(folds.values[90], 2 * folds.values[0]);
}

}  // namespace
}  // namespace lowland
