#include "derive/classes/kernel_scores.hpp"

#include <cmath>

#include "derive/classes/class_kernels.hpp"

namespace lowland {

struct KernelScorer::Scratch {
  static constexpr std::size_t kRows = 16;  // whose Gaussians stay in the first cache

  explicit Scratch(const KernelScorer& scorer)
      : centred(kRows, scorer.origin_.size()),
        measured(kRows, scorer.axes_.padded_rows()),
        gaussians(kRows, scorer.centers_.padded_rows()) {}

  Matrix centred, measured, gaussians;
  const std::vector<const float*> centred_rows = row_pointers(centred, 0, kRows);
  const std::vector<const float*> measured_rows = row_pointers(measured, 0, kRows);
  const std::vector<const float*> gaussian_rows = row_pointers(gaussians, 0, kRows);
};

KernelScorer::KernelScorer(const KernelRule& rule)
    : rule_(rule),
      origin_(rule.metric.mean.begin(), rule.metric.mean.end()),
      axes_(convert<float>(rule.metric.axes)),
      centers_(rule.centers),
      weights_(rule.weights) {
  const std::vector<float> zero(rule.centers.cols());
  norms_.assign(centers_.padded_rows(), HUGE_VALF);
  for (std::size_t i = 0; i < centers_.rows(); ++i)
    norms_[i] = squared_distance(rule.centers[i], zero.data(), zero.size());
}

void KernelScorer::find_gaussians(std::span<const float* const> rows, Scratch& scratch, float* nearest) const {
  const std::size_t count = rows.size();
  for (std::size_t i = 0; i < count; ++i)
    std::transform(rows[i], rows[i] + origin_.size(), origin_.begin(), scratch.centred[i], std::minus());
  dot_products({scratch.centred_rows.data(), count}, axes_, scratch.measured.data(), scratch.measured.cols());
  dot_products({scratch.measured_rows.data(), count}, centers_, scratch.gaussians.data(), scratch.gaussians.cols());
  std::ranges::fill(scratch.centred.row(0), 0.0F);
  for (std::size_t i = 0; i < count; ++i) {
    const float norm = squared_distance(scratch.measured[i], scratch.centred[0], axes_.rows());
    nearest[i] = to_gaussians(scratch.gaussians[i], norms_.data(), norm, norms_.size(), rule_.label_centers);
  }
}

void KernelScorer::score(std::span<const float* const> rows, float* scores, float* nearest) const {
  Scratch scratch(*this);
  Matrix padded(Scratch::kRows, weights_.padded_rows());
  const std::size_t classes = rule_.weights.rows();
  for (std::size_t first = 0; first < rows.size(); first += Scratch::kRows) {
    const std::size_t count = std::min(Scratch::kRows, rows.size() - first);
    find_gaussians(rows.subspan(first, count), scratch, nearest + first);
    dot_products({scratch.gaussian_rows.data(), count}, weights_, padded.data(), padded.cols());
    for (std::size_t i = 0; i < count; ++i) std::copy_n(padded[i], classes, scores + (first + i) * classes);
  }
}

DoubleMatrix KernelScorer::likeness(std::span<const float* const> rows) const {
  Scratch scratch(*this);
  DoubleMatrix all(rows.size(), centers_.rows());
  float nearest[Scratch::kRows];
  for (std::size_t first = 0; first < rows.size(); first += Scratch::kRows) {
    const std::size_t count = std::min(Scratch::kRows, rows.size() - first);
    find_gaussians(rows.subspan(first, count), scratch, nearest);
    for (std::size_t i = 0; i < count; ++i) std::copy_n(scratch.gaussians[i], all.cols(), all[first + i]);
  }
  return all;
}

float chance_of(std::size_t one, std::span<const float> scores, float sharpness) {
  float sum = 0;
  for (const float score : scores) {
    const float exponent = sharpness * (score - scores[one]);
    if (exponent > -12) sum += std::exp(std::min(exponent, 50.0F));
  }
  return 1 / sum;
}

}  // namespace lowland
