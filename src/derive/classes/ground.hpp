// The ground around a pixel: a scene passed by a few lines at a time, and means that stop at its edges.
#pragma once

#include "derive/classes/class_kernels.hpp"
#include "derive/classes/prepared_input.hpp"

namespace lowland {

/// Values for a run of an input's rows, which slides along it.
class Strip {
 public:
  Strip(Grid grid, std::size_t values) : grid_(grid), values_(values) {}

  std::size_t end() const { return end_; }
  float* operator[](std::size_t row) { return held_.data() + (row - first_) * values_; }
  const float* operator[](std::size_t row) const { return held_.data() + (row - first_) * values_; }
  /// The strip must hold all of it.
  Window window(std::size_t pixel) const;

  /// Forgets the rows before `first`, and makes room for those up to `end`.
  void slide(std::size_t first, std::size_t end);
  /// The first row whose window the strip does not yet hold, and the first that the window of `row` needs.
  std::size_t end_of_windows() const;
  std::size_t start_of_window(std::size_t row) const;

 private:
  Grid grid_;
  std::size_t values_;
  std::size_t first_ = 0, end_ = 0;
  std::vector<float> held_;
};

/// Visits runs of rows that cover the input in order. With a `grid`, the strip also holds their windows.
void sweep(const PreparedInput& input, Grid grid, std::string_view stage,
           const std::function<void(const Strip&, std::size_t begin, std::size_t end)>& visit);

/// The pixels of a window, in the order of its weights.
std::vector<std::size_t> window_pixels(Grid grid, std::size_t pixel);

/// What --smooth says.
enum class UseOfGround : std::uint8_t { automatic, always, never };

/// The median squared distance between pixels that touch. It is 0 if the ground is not to be used, as for a table, or
/// for a scene whose pixels are no more like their neighbours than like any others.
float ground_contrast(const PreparedInput& input, UseOfGround use);

/// Some rows of an input. One that cannot be compared is NaN.
struct GatheredRows {
  Matrix plain;
  Matrix smoothed;  ///< The means over their windows; empty without a contrast.
};

/// If `weights` is given, it gets those of each row's window.
GatheredRows gather_rows(const PreparedInput& input, float contrast, std::span<const std::size_t> rising,
                         Matrix* weights = nullptr);

/// Sorts, and drops repeats.
void make_rising(std::vector<std::size_t>& rows);
/// Where each of `rows` stands in `rising`.
std::vector<Index> places_among(std::span<const std::size_t> rising, std::span<const std::size_t> rows);

}  // namespace lowland
