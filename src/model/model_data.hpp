// What a model holds. Only this folder and the fit that makes a model include it; the rest asks model/questions.hpp.
#pragma once

#include <mutex>

#include "lowland/model.hpp"
#include "methods/method.hpp"
#include "model/fit_sample.hpp"
#include "prepare/preparation.hpp"
#include "prepare/spatial_kernel.hpp"

namespace lowland {

/// The data of a fit as any method would see it.
struct FitData {
  Schema schema;
  Preparation preparation;
  FitSample sample;
  /// The rows of the problem as the intake stored them: the distinct ones, or with a kernel every sampled pixel.
  Space stored;
  /// The same rows after the steps of the preparation, without any positions. The map is scored against these.
  Space prepared;
  Problem problem;
  std::optional<SpatialKernel> kernel;  ///< With one, the problem's space holds joint rows.
  /// With a kernel, finds fitted pixels by the spectral part of their joint rows.
  std::shared_ptr<SharedSearch> spectral_search;

  /// Completes the problem, given its options and weights, the kernel if any, and the prepared rows.
  void set_space();
};

class Inverter;
class NoveltyDetector;

struct ModelData : FitData {
  const Method* method = nullptr;
  Fitted fitted;

  /// The method's coordinates, times this, are those that the user sees.
  float map_unit() const { return method->traits.keeps_distances ? static_cast<float>(problem.unit) : 1; }
  /// The fitted coordinates as the user sees them.
  Matrix coordinates() const;
  /// Made when first needed.
  const Placer& placer() const;
  const Inverter& inverter() const;
  const NoveltyDetector& detector() const;

  mutable std::once_flag placer_made;
  mutable Placer default_placer;
  mutable std::once_flag inverter_made;
  mutable std::shared_ptr<const Inverter> made_inverter;
  mutable std::once_flag detector_made;
  mutable std::shared_ptr<const NoveltyDetector> made_detector;
};

}  // namespace lowland
