// Keeps in a sample the strangest rows of its input, which a random draw would nearly always miss.
#pragma once

#include "prepare/preparation.hpp"

namespace lowland {

/// A random sample, or one with the rare rows added.
struct DrawnRows {
  std::vector<std::size_t> input_rows;  ///< Rising.
  Matrix stored;
  /// The places in the sample of the rare rows, and about the squared Mahalanobis distance of each from the bulk.
  std::vector<Index> rare = {};
  std::vector<float> rare_scores = {};
  /// A random row stands for many input rows and weighs 1. A rare one stands for itself, and weighs this.
  float rare_weight = 1;
  /// The places of the rows that the search took for the bulk, and the novelty that it found for each input row. Both
  /// are empty if that rested on a step, which is fitted again.
  std::vector<Index> bulk = {};
  std::vector<float> novelty = {};
};

/// Moves the `count` most novel of the `unfitted` rows into the sample. `preparation` has only its intake.
void add_rare_rows(DrawnRows& sample, std::size_t count, const RowSource& source, std::vector<bool>& unfitted,
                   Preparation preparation, std::span<const PlannedStep> plan);

/// As `fit_steps`. Several like rare rows can gain a component of their own, but no single row can, however wild.
Space fit_steps_with_rare_rows(Preparation& preparation, std::span<const PlannedStep> plan, const RowSource& source,
                               const DrawnRows& sample, const std::shared_ptr<Matrix>& stored, Report& report);

}  // namespace lowland
