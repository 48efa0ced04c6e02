// How unlike the bulk of some rows another row is. docs/methods/novelty.md has the formulas.
#pragma once

#include "core/packed_rows.hpp"
#include "prepare/preparation.hpp"

namespace lowland {

/// Enough random rows for a detector, of those that have these weights. One under 1 is known to be rare.
std::vector<Index> bulk_rows(const Preparation& preparation, std::span<const float> weights);

class NoveltyDetector {
 public:
  /// Learns the bulk from these stored rows.
  NoveltyDetector(const Preparation& preparation, const Schema& schema, Matrix stored);

  /// Of rows that have been through `Preparation::whole_steps`. It is 1 for a typical row, and depends on that row
  /// alone.
  std::vector<float> operator()(const Matrix& rows) const;

  /// The square of a row's novelty, times this, is about its squared Mahalanobis distance from the bulk.
  float typical_score() const { return typical_score_; }

 private:
  void learn(const Matrix& rows);
  void scale(const float* row, float* out) const;
  std::vector<float> scores(const Matrix& rows, float* rests = nullptr) const;
  float broad_share(const float* scaled, const float* components) const;

  bool by_distances_;
  bool spectra_;
  std::vector<float> mean_;
  std::vector<float> factors_;  // 1 over each column's noise
  PackedRows axes_;
  PackedRows axes_by_column_;
  std::vector<float> whitening_;  // 1 over each component's standard deviation
  PackedRows centers_;            // of groups of the bulk, among the whitened components
  float rest_weight_ = 0;         // 1 over the variance of each direction that is no component
  float usual_rest_ = INFINITY;   // which 95% of the bulk stay under
  float typical_score_ = 1;
};

}  // namespace lowland
