// The loops that every value of an input goes through, compiled for each instruction set.
#pragma once

#include <cstddef>

namespace lowland {

/// Counts the finite values of each column of `rows` into `present`, and widens `least` and `most` to hold them.
void add_extremes(const double* values, std::size_t rows, std::size_t cols, double* present, double* least,
                  double* most);

/// Writes (value − origin) × factor, clipped, and returns how many of the values are not finite.
std::size_t shift_and_scale(const double* values, const double* origin, const double* factor, std::size_t count,
                            float* out);

}  // namespace lowland
