#pragma once

// The energy that a force method lowers. Here z are the points of the map, s their squared distances, w the weights of
// the links, A the potential of the attraction and K that of the repulsion.

#include "graph/slices.hpp"
#include "solvers/nbody/nbody.hpp"

namespace lowland {

/// How the potentials φ_i = Σ m_j K(s_ij) make up the energy of repulsion; m are the masses and M is their sum.
enum class Pooling : std::uint8_t {
  none,     ///< No repulsion.
  sum,      ///< Σ m_i φ_i.
  log_sum,  ///< M log Σ m_i φ_i.
  row_logs  ///< Σ m_i log(K(0) + φ_i).
};

enum class Constraint : std::uint8_t {
  none,
  sphere,  ///< Every point is `radius` from the origin.
  white    ///< The coordinates have mean 0 and variance 1, and are uncorrelated.
};

/// A row of Table I in Lunga and Ersoy, "Nonlinear Dynamic Field Embedding: On Hyperspectral Scene Visualization":
/// U = attraction_scale × Σ w_ij A(s_ij) + repulsion_scale × the pooled repulsion, over ordered pairs.
struct ForceLaw {
  Potential attraction;
  double attraction_scale = 1;  ///< Negative if the potential falls with distance.
  Potential repulsion = Potential::power(0);
  double repulsion_scale = 1;
  Pooling pooling = Pooling::none;
  Constraint constraint = Constraint::none;
  double radius = 1;  ///< Of the sphere; otherwise a distance at which the forces act, and the size of the first map.
};

/// The energy of a map, and its gradient.
class Energy {
 public:
  /// `graph` is undirected.
  Energy(ForceLaw law, Graph graph, std::vector<float> masses, std::size_t dims, Summation summation,
         std::uint64_t seed);

  /// Writes the gradient, with the attraction multiplied by `exaggeration`. `stiffness` receives the curvature that
  /// each point's links would have as plain springs.
  void gradient(const Matrix& points, double exaggeration, Matrix& gradient, std::span<float> stiffness);
  /// From now on the gradient takes its attraction from this stand-in for the graph; from the graph if it is empty.
  void pull_along(Graph links);
  /// U / M. `points` are those of the last gradient, whose repulsion is reused.
  double cost(const Matrix& points) const;

  const ForceLaw& law() const { return law_; }
  const Graph& graph() const { return graph_; }
  std::span<const float> masses() const { return masses_; }
  double total_mass() const { return total_mass_; }
  Summation summation() const { return nbody_.used(); }

 private:
  void add_repulsion(const Matrix& points, Matrix& gradient);
  void add_field(const Field& field, std::span<const float> charges, double scale, Matrix& gradient) const;

  ForceLaw law_;
  Graph graph_;
  std::size_t dims_;
  Graph stand_in_;
  SlicedGraph slices_;  // if there are any, they stand in
  std::vector<float> masses_;
  double total_mass_;
  NBody nbody_;
  double repulsion_energy_ = 0;
};

}  // namespace lowland
