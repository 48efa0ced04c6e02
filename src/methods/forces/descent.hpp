#pragma once

// The descent of the force methods.

#include "methods/forces/energy.hpp"

namespace lowland {

struct DescentOptions {
  std::size_t iterations = 500;
  /// Multiplies the attraction in the first quarter of the iterations. More draws clusters together more firmly.
  double exaggeration = 1;
  /// Stops when the norm of the gradient is no more than this.
  double tolerance = 0;
  /// One step length for all points, by Lunga and Ersoy's equation 34, in place of momentum.
  bool common_step = false;
  /// The share of the way to the target that each point moves after each step. More keeps long distances better, and
  /// near neighbours worse.
  double tie = 0;
  /// Multiplies the steps that have momentum.
  double pace = 1;
  /// The fit stops when this many steps have not lowered the cost; with 0, never.
  std::size_t patience = 0;
};

/// Lowers an energy step by step. The gradient and the cost are always those of the present points, but until its last
/// steps a large graph's gradient is an estimate.
class Descent {
 public:
  /// `target` is what a tie pulls toward, with coordinates of root mean square 1.
  Descent(Energy energy, Matrix start, DescentOptions options, Matrix target = {});

  void step();
  bool finished() const { return iteration_ >= options_.iterations || gradient_is_small(); }
  bool gradient_is_small() const { return exaggeration() == 1 && gradient_norm_ <= options_.tolerance; }

  std::size_t iteration() const { return iteration_; }
  const Matrix& points() const { return points_; }
  const Energy& energy() const { return energy_; }
  double cost() const { return energy_.cost(points_); }
  double gradient_norm() const { return gradient_norm_; }

 private:
  double exaggeration() const;
  float fading() const;
  float longest_move() const;
  void choose_links();
  void measure();
  void move_with_momentum();
  void move_by_common_step();
  void pull_toward_target();

  Energy energy_;
  DescentOptions options_;
  std::size_t iteration_ = 0;
  std::size_t exaggerated_iterations_;
  bool thinned_ = false;
  Matrix points_;
  Matrix target_;
  Matrix gradient_;
  std::vector<float> stiffness_;
  double gradient_norm_ = 0;
  double stiffness_per_mass_ = 0;
  double spread_ = 0;  ///< The root mean square of the coordinates.

  Matrix velocity_;
  Matrix gains_;

  Matrix last_direction_;  ///< The gradient before this one, at length 1.
  double last_cosine_ = 0;
  double common_step_ = 0;
};

}  // namespace lowland
