#include "prepare/novelty/detector.hpp"

#include <cmath>

#include "core/parallel.hpp"
#include "core/statistics/ranks.hpp"
#include "neighbors/kmeans.hpp"
#include "prepare/steps/band_noise.hpp"
#include "solvers/principal_axes.hpp"

namespace lowland {
namespace {

/// The bulk is learnt from this many rows, or from fewer if rows × columns × the less of the two would pass the work.
constexpr std::size_t kMostBulkRows = 6000;
constexpr double kMostBulkWork = 5e8;
constexpr std::size_t kLeastBulkRows = 100;
constexpr std::size_t kBulkComponents = 32;
constexpr std::size_t kRowsPerBulkComponent = 8;
constexpr std::size_t kBulkGroups = 32;
constexpr std::size_t kRowsPerBulkGroup = 50;
/// The components are mostly signal and the rest is mostly noise, so they count double.
constexpr float kComponentWeight = 2;
/// Rows with this many times the typical score would hide their own kind if they shaped the bulk. At most a few percent
/// are left out for that.
constexpr float kStrangeScore = 6;
constexpr double kMostStrangeShare = 0.03;
/// Of what lies in single bands, as a sensor's faults do, this share counts.
constexpr float kSpikeWeight = 0.1F;

/// 1 over each column's noise, or over its standard deviation where the noise is not known or does not matter.
std::vector<float> column_factors(const Matrix& rows, Kind kind) {
  std::vector<float> factors(rows.cols(), 1);
  if (kind == Kind::images && rows.cols() > kBulkComponents) return factors;
  const std::vector<double> mean = mean_row(rows);
  std::vector<double> squares(rows.cols());
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    for (std::size_t c = 0; c < rows.cols(); ++c) squares[c] += (rows[i][c] - mean[c]) * (rows[i][c] - mean[c]);
  }
  const std::optional<BandNoise> noise = rows.cols() > kBulkComponents ? band_noise_of(rows) : std::nullopt;
  for (std::size_t c = 0; c < rows.cols(); ++c) {
    const double deviation = std::sqrt(squares[c] / static_cast<double>(rows.rows()));
    const double share = noise ? noise->shares[c] * std::sqrt(noise->copies[c]) : 1;
    // The bound keeps sums of squares within float.
    if (deviation > 0) factors[c] = share > 0 ? static_cast<float>(std::min(1e8, 1 / (deviation * share))) : 0;
  }
  return factors;
}

/// The mean of an object's distances to its few nearest others.
float distance_to_nearest(std::span<const float> distances) {
  std::array<float, 6> nearest{};
  const auto end = std::ranges::partial_sort_copy(distances, nearest).out;
  const auto others = static_cast<float>(std::max<std::ptrdiff_t>(1, end - nearest.begin() - 1));
  return std::accumulate(nearest.begin() + 1, nearest.end(), 0.0F) / others;
}

}  // namespace

std::vector<Index> bulk_rows(const Preparation& preparation, std::span<const float> weights) {
  std::vector<Index> common = first_indices(weights.size());
  if (std::ranges::max(weights) >= 1) std::erase_if(common, [&](Index i) { return weights[i] < 1; });
  const std::size_t steps = preparation.whole_steps();
  const auto cols =
      static_cast<double>(steps > 0 ? preparation.steps[steps - 1].change.columns : preparation.intake.columns.size());
  const auto affordable =
      static_cast<std::size_t>(std::max(kMostBulkWork / cols / cols, std::sqrt(kMostBulkWork / cols)));
  return take(common, random_rows(std::clamp(affordable, kLeastBulkRows, kMostBulkRows), common.size(), 0));
}

NoveltyDetector::NoveltyDetector(const Preparation& preparation, const Schema& schema, Matrix stored)
    : by_distances_(schema.kind == Kind::distances),
      spectra_(schema.kind == Kind::scene || !schema.wavelengths.empty()) {
  const MuteProgress one_bar;
  const Space bulk = preparation.through(Space(std::move(stored)), 0, preparation.whole_steps());
  const Matrix& rows = bulk.rows();
  if (by_distances_) {
    typical_score_ = std::max(1e-12F, quantile_of(scores(rows), 0.5));
    return;
  }
  factors_ = column_factors(rows, schema.kind);
  learn(rows);
  const std::vector<float> first = scores(rows);
  const float limit = std::max(kStrangeScore * typical_score_, quantile_of(first, 1 - kMostStrangeShare));
  std::vector<Index> ordinary = first_indices(rows.rows());
  if (std::erase_if(ordinary, [&](Index i) { return first[i] > limit; }) > 0) learn(take_rows(rows, ordinary));
}

void NoveltyDetector::scale(const float* row, float* out) const {
  for (std::size_t c = 0; c < mean_.size(); ++c) out[c] = (row[c] - mean_[c]) * factors_[c];
}

void NoveltyDetector::learn(const Matrix& rows) {
  const std::vector<double> mean = mean_row(rows);
  mean_.assign(mean.begin(), mean.end());
  Matrix scaled(rows.rows(), rows.cols());
  for (std::size_t i = 0; i < rows.rows(); ++i) scale(rows[i], scaled[i]);
  const std::size_t count = std::min({kBulkComponents, rows.cols(), rows.rows() / kRowsPerBulkComponent + 1});
  const PrincipalAxes found = principal_axes(scaled, {}, count);
  const double total = std::max(found.total_variance, 1e-12);
  // The rest is a difference of two floats, and must stand clear of their rounding.
  const double rest = std::max(3e-5 * total, total - std::reduce(found.variances.begin(), found.variances.end()));
  const double rest_variance = count < rows.cols() ? rest / static_cast<double>(rows.cols() - count) : 0;
  rest_weight_ = rest_variance > 0 ? static_cast<float>(1 / rest_variance) : 0;
  const Matrix axes = convert<float>(found.map.axes);
  axes_ = PackedRows(axes);
  axes_by_column_ = PackedRows(transposed(axes));
  whitening_.clear();
  for (const double variance : found.variances) {
    whitening_.push_back(static_cast<float>(1 / std::sqrt(std::max({variance, rest_variance, 1e-7 * total}))));
    // Where the bulk has no spread at all there is no axis, and a step that way shows only in the rest.
    if (variance <= 0 && rest_weight_ == 0) rest_weight_ = static_cast<float>(1 / rest);
  }

  Matrix whitened = found.map(scaled);
  for (std::size_t v = 0; v < whitened.size(); ++v) whitened.data()[v] *= whitening_[v % count];
  const std::size_t groups = std::clamp<std::size_t>(rows.rows() / kRowsPerBulkGroup, 1, kBulkGroups);
  const Matrix centers = kmeans(whitened, groups, 4 * kRowsPerBulkGroup, 5, 0);
  const Groups members(nearest_centers(whitened, PackedRows(centers)), centers.rows());
  std::vector<Index> large = first_indices(centers.rows());  // a few strange rows must not have a centre to themselves
  std::erase_if(large, [&](Index c) { return 4 * members[c].size() * centers.rows() < rows.rows(); });
  centers_ = PackedRows(centers, large);

  std::vector<float> rests(rows.rows());
  usual_rest_ = INFINITY;
  typical_score_ = std::max(1e-6F, quantile_of(scores(rows, rests.data()), 0.5));
  // A sensor with few bands has them far apart, and a material may well show in one alone.
  if (spectra_ && rows.cols() > 2 * kBulkComponents) usual_rest_ = quantile_of(rests, 0.95);
}

/// The share of the rest that a running median of three bands leaves standing.
float NoveltyDetector::broad_share(const float* scaled, const float* components) const {
  std::vector<float> rest(axes_by_column_.padded_rows());
  dot_products({&components, 1}, axes_by_column_, rest.data(), rest.size());
  rest.resize(mean_.size());
  std::transform(rest.begin(), rest.end(), scaled, rest.begin(), std::minus());
  float broad = 0, all = 1e-30F;
  for (std::size_t c = 1; c + 1 < rest.size(); ++c) {
    const float before = rest[c - 1], here = rest[c], after = rest[c + 1];
    const float median = std::max(std::min(before, after), std::min(std::max(before, after), here));
    broad += median * median;
    all += here * here;
  }
  return broad < all ? broad / all : 1;
}

std::vector<float> NoveltyDetector::scores(const Matrix& rows, float* rests) const {
  constexpr std::size_t kRun = 256, kBatch = 16;  // rows for a thread, and rows that stay in its first cache
  std::vector<float> found(rows.rows());
  parallel_for(rows.rows(), kRun, [&](std::size_t begin, std::size_t end) {
    if (by_distances_) {
      for (std::size_t i = begin; i < end; ++i) found[i] = std::pow(distance_to_nearest(rows.row(i)), 2.0F);
      return;
    }
    const std::size_t cols = rows.cols(), count = axes_.rows();
    Matrix scaled(kBatch, cols), components(kBatch, axes_.padded_rows()), whitened(kBatch, count);
    Matrix to_centers(kBatch, centers_.padded_rows());
    const std::vector<const float*> scaled_rows = row_pointers(scaled, 0, kBatch);
    const std::vector<const float*> whitened_rows = row_pointers(whitened, 0, kBatch);
    const std::vector<float> zero(cols);
    for (std::size_t first = begin; first < end; first += kBatch) {
      const std::size_t size = std::min(kBatch, end - first);
      for (std::size_t i = 0; i < size; ++i) scale(rows[first + i], scaled[i]);
      dot_products(std::span(scaled_rows).first(size), axes_, components.data(), components.cols());
      for (std::size_t i = 0; i < size; ++i)
        std::transform(whitening_.begin(), whitening_.end(), components[i], whitened[i], std::multiplies());
      squared_distances(std::span(whitened_rows).first(size), centers_, to_centers.data(), to_centers.cols());
      for (std::size_t i = 0; i < size; ++i) {
        float rest = rest_weight_ * std::max(0.0F, squared_distance(scaled[i], zero.data(), cols) -
                                                       squared_distance(components[i], zero.data(), count));
        if (rests) rests[first + i] = rest;
        if (rest > usual_rest_)
          rest =
              usual_rest_ + (rest - usual_rest_) * std::lerp(kSpikeWeight, 1.0F, broad_share(scaled[i], components[i]));
        const float nearest = to_centers[i][place_of_least({to_centers[i], centers_.rows()})];
        found[first + i] = std::min(1e30F, kComponentWeight * nearest + rest);
      }
    }
  });
  return found;
}

std::vector<float> NoveltyDetector::operator()(const Matrix& rows) const {
  std::vector<float> novelty = scores(rows);
  for (float& value : novelty) value = std::sqrt(value) / std::sqrt(typical_score_);
  return novelty;
}

}  // namespace lowland
