#pragma once

// Lowers a stress from start to finish: the first layout, the way of summing, the descent and its report.

#include "core/options.hpp"
#include "methods/stress/decomposition.hpp"
#include "methods/stress/partners.hpp"
#include "methods/stress/sketch.hpp"

namespace lowland {

/// --approximation and what goes with it.
std::vector<OptionInfo> stress_engine_options();

struct StressEngineOptions {
  enum class Approximation : std::uint8_t { automatic, exact, sampled, reference_nodes, kd_tree, hybrid };

  StressEngineOptions(const Options& options, std::uint64_t random_seed);
  /// Writes back the numbers that a descent has settled.
  void record(Options& options) const;

  Approximation approximation;
  std::string approximation_name;  ///< As the user knows it.
  double angle;                    ///< In multiples of π.
  bool node_variance;
  std::optional<std::size_t> partners;    ///< Empty until a descent that needs it has chosen.
  std::optional<std::size_t> iterations;  ///< Likewise.
  double tolerance;
  std::uint64_t seed;
  Matrix start;  ///< The caller's first map, at any scale; empty for the principal coordinates.
};

/// The distance between two random rows that half of all pairs exceed. It is taken from 1,001 pairs, which is enough
/// for a scale.
float median_distance(const Space& space);

/// Sammon's weights, which stop rising at 0.002 of the median distance so that near-duplicates cannot take over.
Stress sammon_stress(const Space& space);

struct StressMap {
  Matrix positions;
  std::optional<LinearMap> sketching;  ///< If the descent worked on a sketch of the rows.
};

/// Lays out the rows from their principal coordinates, and reports the stress of the result. `problem.stress` holds
/// the final reach of a curvilinear stress, which starts wider. `unit` is that of the distances.
StressMap minimize_stress(const StressProblem& problem, std::size_t dims, double unit, StressEngineOptions& options,
                          Report& report);

}  // namespace lowland
