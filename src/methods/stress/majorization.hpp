#pragma once

// SMACOF: lowers Σ w (d̂ − r)² over a list of pairs by majorisation (de Leeuw and Mair, "Multidimensional Scaling Using
// Majorization: SMACOF in R"). r is a distance on the map. The disparity d̂ is the distance in the data or, if only the
// order of those counts, the rising function of it that suits the map best.

#include "lowland/report.hpp"
#include "neighbors/space.hpp"

namespace lowland {

struct MajorizationOptions {
  bool ordinal = false;
  /// Equal distances may get different disparities, which is Kruskal's primary approach to ties.
  bool free_ties = false;
  std::size_t iterations = 500;
  /// Stops when a step lowers the stress by less than this share of Σ w r².
  double tolerance = 1e-6;
};

struct Majorized {
  DoubleMatrix positions;
  double stress = 0;             ///< Σ w (d̂ − r)² over unordered pairs.
  double disparity_squares = 0;  ///< Σ w d̂², which is held at that of the distances in the data.
  double map_squares = 0;        ///< Σ w r².
  double total_weight = 0;
  std::vector<double> course;  ///< The stress over `disparity_squares` after each step.
  bool converged = false;
  /// Two rows: some rising distances in the data, and their disparities.
  DoubleMatrix curve;
};

class Majorization {
 public:
  /// A pair weighs the product of its `masses` and, unless they are empty, its entry in `pair_weights`. The pairs that
  /// weigh anything must link all rows.
  Majorization(const Space& space, std::span<const float> masses, const Matrix& pair_weights,
               MajorizationOptions options);

  /// The stress never rises. The first step is Guttman's transform, and the later ones add momentum to it.
  Majorized descend(DoubleMatrix start);

 private:
  struct Pair {
    Index first, second;
    float distance, weight;
    double on_map = 0, disparity = 0;
  };
  struct Sums {
    double stress, map_squares;
    std::vector<double> pull;
  };

  void fit_disparities();
  Sums measure(const DoubleMatrix& positions, bool refit);
  std::vector<double> stretch(const std::vector<double>& moves, std::size_t dims) const;
  DoubleMatrix guttman(DoubleMatrix positions, std::vector<double> pull) const;
  DoubleMatrix curve() const;

  MajorizationOptions options_;
  std::vector<Pair> pairs_;
  std::vector<double> masses_;
  std::vector<double> stiffness_;  // the weight of each row's pairs
  bool complete_;
  double squares_ = 0;
};

/// Adds the stress, the steps and their chart to the report. `unit` is that of the distances.
void report_majorized(const Majorized& map, double unit, Report& report);

}  // namespace lowland
