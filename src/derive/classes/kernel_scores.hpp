// The scores that a kernel rule gives to rows, and the chances that they stand for.
#pragma once

#include "derive/classes/classifier.hpp"

namespace lowland {

class KernelScorer {
 public:
  /// The rule must outlive it. Its weights may be empty, if only `likeness` is asked.
  explicit KernelScorer(const KernelRule& rule);

  /// Writes each row's score for every class, and its least squared distance from a label's centre. It runs on the
  /// calling thread.
  void score(std::span<const float* const> rows, float* scores, float* nearest) const;
  /// exp(−d²) from each row to each centre.
  DoubleMatrix likeness(std::span<const float* const> rows) const;

 private:
  struct Scratch;
  void find_gaussians(std::span<const float* const> rows, Scratch& scratch, float* nearest) const;

  const KernelRule& rule_;
  std::vector<float> origin_, norms_;
  PackedRows axes_, centers_, weights_;
};

/// The chance of one class.
float chance_of(std::size_t one, std::span<const float> scores, float sharpness);

}  // namespace lowland
