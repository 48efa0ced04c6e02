// Equation numbers are those of Lunga and Ersoy, "Nonlinear Dynamic Field Embedding: On Hyperspectral Scene
// Visualization". Potentials are functions of r², so their exponents are half the paper's.
#include "methods/forces/laws.hpp"

#include <fmt/core.h>

#include <utility>

#include "lowland/error.hpp"

namespace lowland {
namespace {

double total_mass(const Problem& problem) {
  return std::accumulate(problem.weights.begin(), problem.weights.end(), 0.0);
}

/// The numbers that the four MAFE energies share.
struct Mafe {
  /// A row's links weigh 1 in all, while n rows repel it. So the default ξr is `balance` × ξa / n.
  Mafe(Problem& problem, double balance)
      : p(problem.options.number("p")),
        q(problem.options.number("q")),
        xi_a(problem.options.number("xi-a")),
        xi_r(problem.options.settle("xi-r", std::clamp(balance * xi_a / total_mass(problem), 1e-15, 1e6))) {}

  double p;
  double q;
  double xi_a;
  double xi_r;
};

/// An attraction, with its sign, beside the bounded repulsion of equation 28.
ForceLaw with_bounded_repulsion(const Mafe& mafe, double sigma, Potential attraction, double sign) {
  return {.attraction = std::move(attraction),
          .attraction_scale = sign * mafe.xi_a,
          .repulsion = Potential::exponential(mafe.q / 2, sigma),
          .repulsion_scale = mafe.xi_r,
          .pooling = Pooling::sum,
          .radius = std::pow(sigma, 1 / mafe.q)};
}

}  // namespace

/// Equation 31, with the repulsion added rather than subtracted.
ForceLaw mafe_br_law(Problem& problem) {
  // A bilateral graph is a sheet, which little force unfolds; more would close the gaps between fields. The paper's
  // ξr and ξa amount to 0.6 at its 2,500 pixels. A scene of few pixels is stiffer.
  const bool sheet = problem.options.is("kernel", "bilateral");
  const Mafe mafe(problem, sheet ? 0.4 + 500 / total_mass(problem) : 100);
  return with_bounded_repulsion(mafe, problem.options.number("sigma"), Potential::power(mafe.p / 2), 1);
}

/// Equation 32, with the same correction. Here ξr / ξa sets only the size of the map. σ rounds off the pole, by
/// default within half the distance at which two rows alone would come to rest.
ForceLaw mafe_ur_law(Problem& problem) {
  const Mafe mafe(problem, 1);
  const auto rest_distance = [&](double rows) { return std::pow(rows * mafe.xi_r / mafe.xi_a, 1 / (mafe.p + mafe.q)); };
  const double sigma = problem.options.settle("sigma", std::clamp(std::pow(rest_distance(1) / 2, 2), 1e-12, 1e6));
  return {.attraction = Potential::power(mafe.p / 2),
          .attraction_scale = mafe.xi_a,
          .repulsion = Potential::power(-mafe.q / 2, sigma),
          .repulsion_scale = mafe.xi_r,
          .pooling = Pooling::sum,
          .radius = rest_distance(total_mass(problem))};
}

/// The table's attraction falls with distance, so it enters negated.
ForceLaw mafe_e_law(Problem& problem) {
  const Mafe mafe(problem, 30);
  Potential attraction = Potential::exponential(mafe.p / 2, problem.options.number("sigma-a"));
  return with_bounded_repulsion(mafe, problem.options.number("sigma"), std::move(attraction), -1);
}

/// The attraction enters negated, and σ rounds off both poles.
ForceLaw mafe_h_law(Problem& problem) {
  const Mafe mafe(problem, 20);
  if (mafe.q <= mafe.p) {
    throw InputError(
        fmt::format("mafe-h needs --q above --p, or linked rows fall together; they are {} and {}", mafe.q, mafe.p));
  }
  const double sigma = problem.options.number("sigma");
  return {.attraction = Potential::power(-mafe.p / 2, sigma),
          .attraction_scale = -mafe.xi_a,
          .repulsion = Potential::power(-mafe.q / 2, sigma),
          .repulsion_scale = mafe.xi_r,
          .pooling = Pooling::sum,
          .radius = std::sqrt(sigma)};
}

ForceLaw sne_law(Problem& /*problem*/) {
  return {.attraction = Potential::power(1), .repulsion = Potential::exponential(1, 1), .pooling = Pooling::row_logs};
}

/// One sum over all pairs, as van der Maaten and Hinton have it; the table has one for each row.
ForceLaw tsne_law(Problem& /*problem*/) {
  return {.attraction = Potential::logarithm(), .repulsion = Potential::power(-1, 1), .pooling = Pooling::log_sum};
}

/// Equation 14. On the unit sphere ‖z_j − ρ z_i‖² = (1 − ρ)² + ρ r², which is (1 − ρ)² (1 + r²) on a sphere of
/// radius √ρ / (1 − ρ). By default that sphere has about the area that t-SNE would spread the rows over.
ForceLaw spherical_sne_law(Problem& problem) {
  const double m = static_cast<double>(problem.dims()) - 1;
  const double roomy = std::pow(total_mass(problem) / 10, 1 / std::max(2.0, m));
  const double root = (std::sqrt(1 + 4 * roomy * roomy) - 1) / (2 * roomy);
  const double rho = problem.options.settle("rho", std::clamp(root * root, 0.01, 0.9999));
  return {.attraction = Potential::logarithm(),
          .attraction_scale = m / 2,
          .repulsion = Potential::power(-m / 2, 1),
          .pooling = Pooling::row_logs,
          .constraint = Constraint::sphere,
          .radius = std::sqrt(rho) / (1 - rho)};
}

ForceLaw cauchy_law(Problem& problem) {
  return {.attraction = Potential::power(-1, std::pow(problem.options.number("sigma"), 2)),
          .attraction_scale = -1,
          .constraint = Constraint::white};
}

ForceLaw gaussian_law(Problem& problem) {
  const double width = std::pow(problem.options.number("sigma"), 2);
  return {
      .attraction = Potential::exponential(1, width), .attraction_scale = -1 / width, .constraint = Constraint::white};
}

ForceLaw custom_law(Problem& problem) {
  if (!problem.forces || !problem.forces->attraction || !problem.forces->repulsion) {
    throw InputError(
        "custom-forces needs an attraction and a repulsion; pass both to fit_forces in lowland/forces.hpp");
  }
  const auto of_square = [](const std::function<double(double)>& energy) {
    return Potential::tabulated([energy](double s) { return energy(std::sqrt(s)); });
  };
  // The model outlives whatever the caller's functions refer to, so it must not keep them.
  const Forces* forces = std::exchange(problem.forces, nullptr);
  return {.attraction = of_square(forces->attraction),
          .repulsion = of_square(forces->repulsion),
          .repulsion_scale = 1 / total_mass(problem),
          .pooling = Pooling::sum};
}

}  // namespace lowland
