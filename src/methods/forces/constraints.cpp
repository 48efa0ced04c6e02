#include "methods/forces/constraints.hpp"

#include "core/parallel.hpp"

namespace lowland {
namespace {

/// Σ term(i) over the rows.
template <class Term>
double sum_rows(std::size_t rows, const Term& term) {
  return parallel_sum(rows, 8192, [&](std::size_t begin, std::size_t end) {
    double sum = 0;
    for (std::size_t i = begin; i < end; ++i) sum += term(i);
    return sum;
  });
}

double total_of(std::span<const float> masses) { return std::reduce(masses.begin(), masses.end(), 0.0); }

void center(std::span<const float> masses, Matrix& points) {
  const double total = total_of(masses);
  for (std::size_t d = 0; d < points.cols(); ++d) {
    const double sum = sum_rows(points.rows(), [&](std::size_t i) { return masses[i] * points[i][d]; });
    const auto mean = static_cast<float>(sum / total);
    for (std::size_t i = 0; i < points.rows(); ++i) points[i][d] -= mean;
  }
}

/// Gram and Schmidt's process. A column that depends on those before it becomes zero.
void whiten(std::span<const float> masses, Matrix& points) {
  const double total = total_of(masses);
  const auto covariance = [&](std::size_t a, std::size_t b) {
    return sum_rows(points.rows(), [&](std::size_t i) { return masses[i] * points[i][a] * points[i][b]; }) / total;
  };
  for (std::size_t d = 0; d < points.cols(); ++d) {
    const double before = covariance(d, d);
    for (std::size_t earlier = 0; earlier < d; ++earlier) {
      const auto shared = static_cast<float>(covariance(d, earlier));
      for (std::size_t i = 0; i < points.rows(); ++i) points[i][d] -= shared * points[i][earlier];
    }
    const double variance = covariance(d, d);
    const auto scale = static_cast<float>(variance > 1e-9 * before + 1e-30 ? 1 / std::sqrt(variance) : 0);
    for (std::size_t i = 0; i < points.rows(); ++i) points[i][d] *= scale;
  }
}

/// G − m Z Λ, with Lagrange's multipliers Λ the symmetric part of Zᵀ G / M.
void project_on_white(std::span<const float> masses, const Matrix& points, Matrix& gradient) {
  const std::size_t dims = points.cols();
  const double total = total_of(masses);
  Matrix multipliers(dims, dims);
  for (std::size_t a = 0; a < dims; ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      const auto both = [&](std::size_t i) { return points[i][a] * gradient[i][b] + points[i][b] * gradient[i][a]; };
      multipliers[a][b] = multipliers[b][a] = static_cast<float>(sum_rows(points.rows(), both) / (2 * total));
    }
  }
  for (std::size_t i = 0; i < points.rows(); ++i) {
    for (std::size_t d = 0; d < dims; ++d) {
      gradient[i][d] -= masses[i] * std::inner_product(points[i], points[i + 1], multipliers[d], 0.0F);
    }
  }
}

}  // namespace

void put_on_sphere(std::span<float> point, double radius) {
  const double length = std::sqrt(std::inner_product(point.begin(), point.end(), point.begin(), 0.0));
  if (length == 0) {
    point.front() = static_cast<float>(radius);
    return;
  }
  for (float& value : point) value = static_cast<float>(value * (radius / length));
}

void impose_constraint(const ForceLaw& law, std::span<const float> masses, Matrix& points) {
  if (law.constraint == Constraint::sphere) {
    for (std::size_t i = 0; i < points.rows(); ++i) put_on_sphere(points.row(i), law.radius);
    return;
  }
  center(masses, points);
  if (law.constraint == Constraint::white) whiten(masses, points);
}

void project_gradient(const ForceLaw& law, std::span<const float> masses, const Matrix& points, Matrix& gradient) {
  if (law.constraint == Constraint::white) project_on_white(masses, points, gradient);
  if (law.constraint != Constraint::sphere) return;
  const auto squared_radius = static_cast<float>(law.radius * law.radius);
  for (std::size_t i = 0; i < points.rows(); ++i) {
    const float outward = std::inner_product(points[i], points[i + 1], gradient[i], 0.0F) / squared_radius;
    for (std::size_t d = 0; d < points.cols(); ++d) gradient[i][d] -= outward * points[i][d];
  }
}

}  // namespace lowland
