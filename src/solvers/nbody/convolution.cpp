// The only file that knows FFTW.
#include "solvers/nbody/convolution.hpp"

#include <fftw3.h>

#include <cstring>
#include <mutex>

#include "core/aligned.hpp"
#include "core/parallel.hpp"
#include "core/rows.hpp"

namespace lowland {
namespace {

/// A cache line of complex numbers: columns are transformed so many at a time.
constexpr std::size_t kBand = 8;
/// Plans chosen by timing would differ from run to run, and so would their rounding.
constexpr unsigned kPlanning = FFTW_ESTIMATE;

std::mutex planner;  // FFTW's planner is not thread-safe

struct DestroyPlan {
  void operator()(fftwf_plan plan) const {
    const std::scoped_lock lock(planner);
    fftwf_destroy_plan(plan);
  }
};
using Plan = std::unique_ptr<fftwf_plan_s, DestroyPlan>;

fftwf_complex* as_complex(float* values) { return reinterpret_cast<fftwf_complex*>(values); }

}  // namespace

/// The grid is padded with zeros to twice its size. The rows of zeros are never stored or transformed.
struct Convolution::Transforms {
  std::size_t nodes;
  std::size_t rows;
  std::size_t length = 2 * nodes;
  std::size_t stride = 2 * (nodes + kBand);
  AlignedFloats row_spectra = AlignedFloats(rows * stride);
  Matrix spectrum = {};  ///< Of the kernel, which is even: so it is real, and one quadrant holds it all.
  Plan row_forward = {}, row_backward = {}, column_forward = {}, column_backward = {};

  /// The spectrum of each row of an even function, given from its middle on.
  void transform_even_rows(Matrix& values) const {
    parallel_for(values.rows(), 32, [&](std::size_t begin, std::size_t end) {
      AlignedFloats line(length);
      AlignedFloats waves(stride);
      for (std::size_t row = begin; row < end; ++row) {
        for (std::size_t i = 0; i < length; ++i) line[i] = values[row][std::min(i, length - i)];
        fftwf_execute_dft_r2c(row_forward.get(), line.data(), as_complex(waves.data()));
        for (std::size_t k = 0; k <= nodes; ++k) values[row][k] = waves[2 * k];
      }
    });
  }

  void filter_column(std::size_t column, float* values, float* waves) const {
    std::fill(values + length, values + 2 * length, 0.0F);
    fftwf_execute_dft(column_forward.get(), as_complex(values), as_complex(waves));
    const float* gains = spectrum[column];
    for (std::size_t k = 0; k < nodes; ++k) {
      for (std::size_t part = 0; part < 2; ++part) waves[2 * k + part] *= gains[k];
    }
    for (std::size_t k = 0; k < nodes; ++k) {
      for (std::size_t part = 0; part < 2; ++part) waves[length + 2 * k + part] *= gains[nodes - k];
    }
    fftwf_execute_dft(column_backward.get(), as_complex(waves), as_complex(values));
  }

  void filter_columns(std::size_t begin, std::size_t end) {
    constexpr std::size_t kComplex = sizeof(fftwf_complex);
    const std::size_t pitch = 2 * length + 16;  // off a power of two, or the columns would share cache sets
    AlignedFloats band((kBand + 1) * pitch);
    for (std::size_t first = begin; first < end; first += kBand) {
      for (std::size_t row = 0; row < rows; ++row) {
        const float* from = &row_spectra[row * stride + 2 * first];
        for (std::size_t c = 0; c < kBand; ++c) std::memcpy(&band[c * pitch + 2 * row], from + 2 * c, kComplex);
      }
      for (std::size_t c = 0; c < std::min(kBand, end - first); ++c) {
        filter_column(first + c, &band[c * pitch], &band[kBand * pitch]);
      }
      for (std::size_t row = 0; row < rows; ++row) {
        float* to = &row_spectra[row * stride + 2 * first];
        for (std::size_t c = 0; c < kBand; ++c) std::memcpy(to + 2 * c, &band[c * pitch + 2 * row], kComplex);
      }
    }
  }
};

Convolution::Convolution(std::size_t dims, std::size_t nodes)
    : transforms_(std::make_unique<Transforms>(Transforms{nodes, dims == 1 ? 1 : nodes})) {
  Transforms& all = *transforms_;
  AlignedFloats in(2 * all.length);
  AlignedFloats out(2 * all.length);
  const auto length = static_cast<int>(all.length);
  const std::scoped_lock lock(planner);
  all.row_forward.reset(fftwf_plan_dft_r2c_1d(length, in.data(), as_complex(out.data()), kPlanning));
  all.row_backward.reset(fftwf_plan_dft_c2r_1d(length, as_complex(in.data()), out.data(), kPlanning));
  if (dims == 1) return;
  all.column_forward.reset(
      fftwf_plan_dft_1d(length, as_complex(in.data()), as_complex(out.data()), FFTW_FORWARD, kPlanning));
  all.column_backward.reset(
      fftwf_plan_dft_1d(length, as_complex(in.data()), as_complex(out.data()), FFTW_BACKWARD, kPlanning));
}

Convolution::~Convolution() = default;

void Convolution::set_kernel(Matrix kernel, std::span<const float> filter) {
  Transforms& all = *transforms_;
  const auto transform_rows = [&] {
    all.transform_even_rows(kernel);
    for (std::size_t row = 0; row < kernel.rows(); ++row) {
      for (std::size_t k = 0; k < kernel.cols(); ++k) kernel[row][k] *= filter[k] / static_cast<float>(all.length);
    }
  };
  transform_rows();
  if (all.rows > 1) {
    kernel = transposed(kernel);
    transform_rows();
  }
  all.spectrum = std::move(kernel);
}

void Convolution::apply(Matrix& grid) {
  Transforms& all = *transforms_;
  parallel_for(all.rows, 32, [&](std::size_t begin, std::size_t end) {
    AlignedFloats line(all.length);
    for (std::size_t row = begin; row < end; ++row) {
      std::ranges::copy(grid.row(row), line.begin());
      fftwf_execute_dft_r2c(all.row_forward.get(), line.data(), as_complex(&all.row_spectra[row * all.stride]));
    }
  });
  if (all.rows == 1) {
    for (std::size_t v = 0; v < 2 * (all.nodes + 1); ++v) all.row_spectra[v] *= all.spectrum[0][v / 2];
  } else {
    parallel_for(all.nodes + 1, 4 * kBand, [&](std::size_t begin, std::size_t end) { all.filter_columns(begin, end); });
  }
  parallel_for(all.rows, 32, [&](std::size_t begin, std::size_t end) {
    AlignedFloats line(all.length);
    for (std::size_t row = begin; row < end; ++row) {
      fftwf_execute_dft_c2r(all.row_backward.get(), as_complex(&all.row_spectra[row * all.stride]), line.data());
      std::copy_n(line.begin(), all.nodes, grid[row]);
    }
  });
}

}  // namespace lowland
