#include "solvers/principal_axes.hpp"

#include <cmath>

#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "solvers/lanczos.hpp"

namespace lowland {
namespace {

/// The centred rows, each scaled by the root of its share of the weight, so that AᵀA is the covariance.
class Deviations {
 public:
  Deviations(const Matrix& rows, std::span<const float> weights, std::span<const double> mean)
      : rows_(rows),
        weights_(weights),
        mean_(mean),
        total_(weights.empty() ? static_cast<double>(rows.rows())
                               : std::accumulate(weights.begin(), weights.end(), 0.0)) {}

  DoubleMatrix block(std::size_t begin, std::size_t end) const {
    DoubleMatrix result(end - begin, rows_.cols());
    for (std::size_t i = begin; i < end; ++i) {
      const double scale = std::sqrt((weights_.empty() ? 1 : weights_[i]) / total_);
      for (std::size_t c = 0; c < rows_.cols(); ++c) result[i - begin][c] = scale * (rows_[i][c] - mean_[c]);
    }
    return result;
  }

 private:
  const Matrix& rows_;
  std::span<const float> weights_;
  std::span<const double> mean_;
  double total_;
};

void add_to(DoubleMatrix& sum, const DoubleMatrix& part) {
  std::ranges::transform(sum.values(), part.values(), sum.data(), std::plus());
}

/// The dense solver's time grows with the cube of the size, and that of Lanczos's method with its square times the
/// count.
Eigenpairs leading_pairs(const DoubleMatrix& symmetric, std::size_t count) {
  if (symmetric.rows() <= 1000) return largest_eigenpairs(symmetric, count);
  const auto multiply = [&](const double* in, double* out) {
    parallel_for(symmetric.rows(), 128, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) out[i] = dot(symmetric.row(i), {in, symmetric.cols()});
    });
  };
  return largest_eigenpairs(symmetric.rows(), multiply, count);
}

}  // namespace

Matrix LinearMap::operator()(const Matrix& rows) const { return PackedMap(*this)(rows); }

Matrix PackedMap::operator()(const Matrix& rows) const {
  constexpr std::size_t kBatch = 16;  // rows whose centred copies stay in the first cache
  Matrix mapped(rows.rows(), axes_.rows());
  parallel_for(rows.rows(), rows.cols() > 1000 ? 64 : 512, [&](std::size_t begin, std::size_t end) {
    Matrix centred(kBatch, rows.cols()), products(kBatch, axes_.padded_rows());
    const std::vector<const float*> batch = row_pointers(centred, 0, kBatch);
    for (std::size_t first = begin; first < end; first += kBatch) {
      const std::size_t size = std::min(kBatch, end - first);
      for (std::size_t i = 0; i < size; ++i)
        std::transform(origin_.begin(), origin_.end(), rows[first + i], centred[i],
                       [](float o, float v) { return v - o; });
      dot_products(std::span(batch).first(size), axes_, products.data(), products.cols());
      for (std::size_t i = 0; i < size; ++i) std::copy_n(products[i], mapped.cols(), mapped[first + i]);
    }
  });
  return mapped;
}

DoubleMatrix covariance(const Matrix& rows, std::span<const float> weights, std::span<const double> mean) {
  constexpr std::size_t kBlock = 1024;  // rows enough for BLAS to reach its speed, without a copy of them all
  const std::size_t cols = rows.cols();
  // Each share has a sum of its own, so wide data gets fewer.
  const std::size_t shares = cols > 1000 ? 2 : 16;
  require_memory(16.0 * static_cast<double>(shares) * std::pow(cols, 2), "the covariance matrix",
                 "use fewer columns or smaller images");
  const std::size_t grain = round_up(rows.rows() / shares + 1, kBlock);
  const Deviations deviations(rows, weights, mean);
  std::vector<DoubleMatrix> sums((rows.rows() + grain - 1) / grain, DoubleMatrix(cols, cols));
  const auto add_share = [&](std::size_t begin, std::size_t end) {
    parallel_for(end - begin, kBlock, [&](std::size_t first, std::size_t last) {
      add_to(sums[begin / grain], column_products(deviations.block(begin + first, begin + last)));
    });
  };
  if (sums.size() == 1) return column_products(deviations.block(0, rows.rows()));
  parallel_for(rows.rows(), grain, add_share, "finding principal axes");
  for (std::size_t i = 1; i < sums.size(); ++i) add_to(sums[0], sums[i]);
  return std::move(sums[0]);
}

PrincipalAxes principal_axes(const Matrix& rows, std::span<const float> weights, std::size_t count) {
  const std::vector<double> mean = mean_row(rows, weights);
  Eigenpairs pairs;
  double total_variance = 0;
  if (rows.rows() >= rows.cols()) {
    const DoubleMatrix spread = covariance(rows, weights, mean);
    total_variance = trace(spread);
    pairs = leading_pairs(spread, count);
  } else {  // AAᵀ is the smaller matrix, and has the same eigenvalues
    require_memory(24.0 * static_cast<double>(rows.size()), "finding principal axes", "use fewer --fit-rows");
    const DoubleMatrix deviations = Deviations(rows, weights, mean).block(0, rows.rows());
    const DoubleMatrix gram = column_products(transposed(deviations));
    total_variance = trace(gram);
    pairs = leading_pairs(gram, count);
    pairs.vectors = product(pairs.vectors, deviations);
    orthonormalize_rows(pairs.vectors);
  }
  // What is left beyond the rank is the rounding of the float rows.
  const double floor = 1e-14 * pairs.values[0];
  const auto rank = static_cast<std::size_t>(std::ranges::count_if(pairs.values, [&](double v) { return v > floor; }));
  for (const std::size_t size : {rank, count}) {
    pairs.values.resize(size);
    pairs.vectors.resize_rows(size);
  }
  fix_signs(pairs.vectors);
  return {{mean, std::move(pairs.vectors)}, std::move(pairs.values), total_variance};
}

}  // namespace lowland
