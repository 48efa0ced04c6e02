#include "derive/classes/ground.hpp"

#include <cmath>

#include "core/packed_rows.hpp"
#include "core/parallel.hpp"
#include "core/statistics/ranks.hpp"
#include "model/questions.hpp"

namespace lowland {
namespace {

/// The contrast is measured along this many lines.
constexpr std::size_t kContrastLines = 32;
/// Touching pixels must be this much nearer, in squared distance, than any two. Fields come to 0.05 and a town to 0.1.
constexpr float kMostContrastShare = 0.5F;
/// Rows that are visited at once, so that what is made of them stays in the cache.
constexpr std::size_t kSweptRows = 1 << 13;

/// The first place of a window along one axis, and how many it has.
std::pair<std::size_t, std::size_t> window_span(std::size_t at, std::size_t size) {
  const std::size_t first = std::max(at, kWindowReach) - kWindowReach;
  return {first, std::min(at + kWindowReach + 1, size) - first};
}

/// Of the squared distances between each row and its partner. Equal rows come from resampling or fill, and are left
/// out.
float median_contrast(const Matrix& rows, const std::function<std::size_t(std::size_t)>& partner_of) {
  std::vector<float> squares;
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    const float square = squared_distance(rows[i], rows[partner_of(i)], rows.cols());
    if (square > 0) squares.push_back(square);
  }
  return median_of(std::move(squares));
}

}  // namespace

Window Strip::window(std::size_t pixel) const {
  const auto [top, lines] = window_span(pixel / grid_.width, grid_.height);
  const auto [left, columns] = window_span(pixel % grid_.width, grid_.width);
  return {(*this)[pixel], (*this)[top * grid_.width + left], lines, columns, values_, grid_.width * values_};
}

void Strip::slide(std::size_t first, std::size_t end) {
  if (first > first_) std::copy((*this)[first], (*this)[end_], held_.data());
  first_ = first;
  end_ = end;
  held_.resize(std::max(held_.size(), (end - first) * values_ + kWindowSlack));
}

std::size_t Strip::end_of_windows() const {
  if (grid_.width == 0 || end_ == grid_.height * grid_.width) return end_;
  return (std::max(end_ / grid_.width, kWindowReach) - kWindowReach) * grid_.width;
}

std::size_t Strip::start_of_window(std::size_t row) const {
  return grid_.width == 0 ? row : window_span(row / grid_.width, SIZE_MAX).first * grid_.width;
}

void sweep(const PreparedInput& input, Grid grid, std::string_view stage,
           const std::function<void(const Strip&, std::size_t begin, std::size_t end)>& visit) {
  Strip strip(grid, input.columns());
  const std::size_t step = std::max(kSweptRows, 4 * kWindowReach * grid.width);
  std::size_t done = 0;
  input.for_each_block(stage, [&](const Matrix& block) {
    for (std::size_t first = 0; first < block.rows(); first += step) {
      const std::size_t count = std::min(step, block.rows() - first);
      strip.slide(strip.start_of_window(done), strip.end() + count);
      std::copy_n(block[first], count * block.cols(), strip[strip.end() - count]);
      if (strip.end_of_windows() > done) visit(strip, done, strip.end_of_windows());
      done = strip.end_of_windows();
    }
  });
}

std::vector<std::size_t> window_pixels(Grid grid, std::size_t pixel) {
  const auto [top, lines] = window_span(pixel / grid.width, grid.height);
  const auto [left, columns] = window_span(pixel % grid.width, grid.width);
  std::vector<std::size_t> pixels(lines * columns);
  for (std::size_t i = 0; i < pixels.size(); ++i) pixels[i] = (top + i / columns) * grid.width + left + i % columns;
  return pixels;
}

float ground_contrast(const PreparedInput& input, UseOfGround use) {
  const std::size_t width = input.grid().width;
  if (use == UseOfGround::always && width < 2)
    throw InputError("--smooth yes needs a scene that is more than one pixel wide; leave it out");
  if (use == UseOfGround::never || width < 2) return 0;
  // Lines that hold pixels of the sample, since the others may all be fill.
  const std::vector<std::size_t>& sample = sample_of(input.model()).input_rows;
  std::vector<std::size_t> pixels;
  for (std::size_t i = 0; i < kContrastLines; ++i) {
    const std::size_t first = sample[(2 * i + 1) * sample.size() / (2 * kContrastLines)] / width * width;
    if (!pixels.empty() && pixels.back() >= first) continue;
    for (std::size_t column = 0; column < width; ++column) pixels.push_back(first + column);
  }
  const Matrix rows = input.rows(pixels);
  const float touching = median_contrast(rows, [&](std::size_t i) { return i % width > 0 ? i - 1 : i; });
  Random random(0);
  const float any = median_contrast(rows, [&](std::size_t /*row*/) { return random.below(rows.rows()); });
  return touching > 1e-30F && (use == UseOfGround::always || touching < kMostContrastShare * any) ? touching : 0;
}

GatheredRows gather_rows(const PreparedInput& input, float contrast, std::span<const std::size_t> rising,
                         Matrix* weights) {
  if (contrast == 0) return {input.rows(rising), {}};
  GatheredRows found{Matrix(rising.size(), input.columns()), Matrix(rising.size(), input.columns(), NAN)};
  if (weights) *weights = Matrix(rising.size(), kWindowRoom);
  std::size_t first = 0;
  sweep(input, input.grid(), "reading", [&](const Strip& strip, std::size_t /*begin*/, std::size_t end) {
    const std::size_t last = std::ranges::lower_bound(rising, end) - rising.begin();
    parallel_for(last - first, 256, [&](std::size_t from, std::size_t to) {
      float unkept[kWindowRoom];
      for (std::size_t i = first + from; i < first + to; ++i) {
        const Window window = strip.window(rising[i]);
        std::copy_n(window.own, window.values, found.plain[i]);
        if (std::isnan(*window.own)) continue;
        float* const own_weights = weights ? (*weights)[i] : unkept;
        window_weights(window, contrast, own_weights);
        window_mean(window, own_weights, found.smoothed[i]);
      }
    });
    first = last;
  });
  return found;
}

void make_rising(std::vector<std::size_t>& rows) {
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

std::vector<Index> places_among(std::span<const std::size_t> rising, std::span<const std::size_t> rows) {
  std::vector<Index> places;
  places.reserve(rows.size());
  for (const std::size_t row : rows) places.push_back(std::ranges::lower_bound(rising, row) - rising.begin());
  return places;
}

}  // namespace lowland
