#pragma once

#include "lowland/model.hpp"
#include "samples/samples.hpp"
#include "solvers/dense.hpp"
#include "support/points.hpp"

namespace lowland::testing {

/// Fits without the scores, which most tests do not read.
template <class T>
Embedding fit_rows(const BasicMatrix<T>& rows, std::string_view method, Settings settings = {}, int threads = 0) {
  settings.emplace("quality", "no");
  return fit(MatrixSource(rows), method, settings, {}, {.threads = threads, .progress = {}});
}

inline Matrix rows_of(const RowSource& source) {
  DoubleMatrix rows(source.rows(), source.columns());
  source.read(0, source.rows(), rows.data());
  return convert<float>(rows);
}

inline bool mentions(const std::vector<std::string>& messages, std::string_view words) {
  return std::ranges::any_of(messages, [&](const std::string& text) { return text.find(words) != std::string::npos; });
}

inline double measure(const Report& report, std::string_view key) {
  for (const auto* list : {&report.fit, &report.quality}) {
    if (const auto found = std::ranges::find(*list, key, &Measure::key); found != list->end()) return found->value;
  }
  return NAN;
}

/// The share of the variance of `truth` that no affine map of `coordinates` explains, in its worst column.
template <class T>
double affine_misfit(const Matrix& coordinates, const BasicMatrix<T>& truth) {
  DoubleMatrix basis(coordinates.cols() + 1, coordinates.rows(), 1.0);
  std::ranges::copy(transposed(coordinates).values(), basis[1]);
  orthonormalize_rows(basis);
  const DoubleMatrix columns = convert<double>(transposed(truth));
  double worst = 0;
  for (std::size_t c = 0; c < columns.rows(); ++c) {
    const double variance = dot(columns.row(c), columns.row(c)) - std::pow(dot(columns.row(c), basis.row(0)), 2);
    double explained = 0;
    for (std::size_t m = 1; m < basis.rows(); ++m) explained += std::pow(dot(columns.row(c), basis.row(m)), 2);
    worst = std::max(worst, 1 - explained / variance);
  }
  return worst;
}

}  // namespace lowland::testing
