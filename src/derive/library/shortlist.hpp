// The few spectra of a large library that are worth scoring, from an estimate along its principal axes.
#pragma once

#include <array>

#include "core/packed_rows.hpp"

namespace lowland {

class Shortlist {
 public:
  /// Whether scoring all of these would take longer.
  static bool pays(const Matrix& signatures);

  /// A row of `signatures` has three parts of equal size.
  Shortlist(const Matrix& signatures, std::span<const Index> material_of);

  /// For each query, the best spectra of somewhat more than `materials` materials. A row of `weights` has the weight of
  /// each part. It runs on the calling thread.
  std::vector<std::vector<Index>> candidates(const Matrix& queries, const Matrix& weights, std::size_t materials) const;

 private:
  Matrix project(const Matrix& signatures) const;

  std::array<PackedRows, 3> axes_;
  std::array<std::vector<float>, 3> origins_;  ///< Where the mean lies along the axes.
  std::vector<Index> order_;                   ///< The spectra, material by material.
  std::vector<Index> starts_;                  ///< Of each material in that order, and the end of the last.
  PackedRows projected_;                       ///< In that order.
};

}  // namespace lowland
