#pragma once

#include <mutex>

#include "lowland/model.hpp"
#include "methods/method.hpp"
#include "pipeline/preparation.hpp"

namespace lowland {

/// The input rows that took part in a fit, repeats included.
struct FitSample {
  std::size_t input_size = 0;
  Grid grid;
  std::vector<std::size_t> input_rows;  ///< Rising.
  std::vector<Index> fitted_rows;       ///< For each of those, the row of the problem that stands for it.
  Labels labels;                        ///< Of those rows.
};

/// The line and column of each of `rows` in a scene.
Matrix pixel_positions(std::span<const std::size_t> rows, Grid grid);

/// The data of a fit as any method would see it.
struct FitData {
  Schema schema;
  Preparation preparation;
  FitSample sample;
  Space stored;  ///< The distinct rows, before the metric changes them.
  Problem problem;

  /// Stored rows as the metric compares them.
  Space features(const Space& rows) const;
  /// Completes the problem, given its options and weights.
  void set_space(Space distinct_features);
};

struct ModelData : FitData {
  const Method* method = nullptr;
  Fitted fitted;

  /// The method's coordinates, times this, are those that the user sees.
  float map_unit() const { return method->keeps_distances ? static_cast<float>(problem.unit) : 1; }
  /// The fitted coordinates as the user sees them.
  Matrix coordinates() const;
  /// Made when first needed.
  const Placer& placer() const;

  mutable std::once_flag placer_made;
  mutable Placer default_placer;
};

}  // namespace lowland
