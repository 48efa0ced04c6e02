#pragma once

#include <memory>

#include "lowland/matrix.hpp"

namespace lowland {

/// Convolves a line or a square of nodes with an even kernel by FFT, without wrapping round. A line is one row.
class Convolution {
 public:
  /// `nodes`, along each axis, is a multiple of 8.
  Convolution(std::size_t dims, std::size_t nodes);
  ~Convolution();

  /// `kernel` has the values at offsets of 0 to `nodes` along each axis. Its spectrum is multiplied by `filter` along
  /// each axis; entry k of that is for k / (2 nodes) cycles a node.
  void set_kernel(Matrix kernel, std::span<const float> filter);
  void apply(Matrix& grid);

 private:
  struct Transforms;
  std::unique_ptr<Transforms> transforms_;
};

}  // namespace lowland
