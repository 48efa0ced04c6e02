// The step that describes an image by its colours and its grain. docs/methods/preparation.md lists the statistics.
#include <fmt/core.h>

#include <cmath>

#include "core/parallel.hpp"
#include "lowland/error.hpp"
#include "prepare/intake.hpp"
#include "prepare/step.hpp"
#include "prepare/steps/texture_planes.hpp"

namespace lowland {
namespace {

/// Each family of statistics gets the same weight, however many members it has.
enum class TextureFamily : std::uint8_t { brightness, colour, contrast, shape, patterns, count };

/// Differences below this share of the collection's spread are taken for rounding.
constexpr double kFaintShare = 0.005;
/// A plane with a shorter side has too few pixels for statistics.
constexpr std::size_t kLeastTextureSide = 12;
constexpr std::size_t kMostTextureScales = 5;
/// The scales of the statistics are taken from this many images.
constexpr std::size_t kMostScaleImages = 512;

struct TextureStatistic {
  TextureFamily family;
  double value;
  /// About how much it differs by chance between two pieces of one texture. It is never magnified beyond that.
  double chance;
};

std::size_t texture_scales(const Schema& schema) {
  std::size_t scales = 1;
  while (scales < kMostTextureScales &&
         std::min(schema.image_height, schema.image_width) >> scales >= kLeastTextureSide)
    ++scales;
  return scales;
}

/// The values at 10%, 50% and 90%.
std::array<double, 3> plane_quantiles(Matrix plane) {
  const std::span<float> values = plane.values();
  std::array<double, 3> found{};
  auto from = values.begin();
  for (std::size_t i = 0; i < found.size(); ++i) {
    const auto at = values.begin() + static_cast<std::ptrdiff_t>((values.size() - 1) * (1 + 4 * i) / 10);
    std::nth_element(from, at, values.end());
    found[i] = *(from = at);
  }
  return found;
}

/// `spread` is the standard deviation of all values of the collection.
std::vector<TextureStatistic> texture_of(const float* image, const Schema& schema, double spread) {
  using enum TextureFamily;
  std::vector<TextureStatistic> all;
  const std::size_t scales = texture_scales(schema), channels = schema.image_channels;
  const double faint = kFaintShare * spread;
  Matrix plane = brightness_plane(image, schema);
  for (const double level : plane_quantiles(plane)) all.push_back({brightness, level / spread, 0.5});

  std::vector<double> colour_detail(channels > 1 ? scales : 0);
  for (std::size_t channel = 0; channels > 1 && channel < channels; ++channel) {
    Matrix tint = plane;
    for (std::size_t i = 0; i < tint.size(); ++i) tint.data()[i] = image[i * channels + channel] - plane.data()[i];
    for (const double level : plane_quantiles(tint)) all.push_back({colour, level / spread, 0.1});
    for (double& squares : colour_detail) {
      const Matrix blurred = blurred_plane(tint);
      squares += std::pow(detail_moments(tint, blurred).size, 2) / static_cast<double>(channels);
      tint = halved_plane(blurred);
    }
  }
  for (const double squares : colour_detail) all.push_back({colour, std::log(std::sqrt(squares) / faint + 1), 0.2});

  double finer = 0;
  for (std::size_t scale = 0; scale < scales; ++scale) {
    const Matrix blurred = blurred_plane(plane);
    const DetailMoments detail = detail_moments(plane, blurred);
    const EdgeAlignment alignment = edge_alignment(plane);
    // Chance falls with the root of the number of pixels, so the coarsest scales count least.
    const double chance = 1 / std::sqrt(static_cast<double>(plane.size()));
    const double level = std::log(detail.size / faint + 1);
    all.push_back({contrast, level, 0.15 + 3 * chance});
    if (scale > 0) all.push_back({contrast, level - finer, 0.02 + 3 * chance});
    finer = level;
    all.push_back({shape, detail.evenness, 0.01 + chance});
    all.push_back({shape, detail.skew, 0.02 + 4 * chance});
    all.push_back({shape, alignment.whole, 0.04 + 4 * chance});
    all.push_back({shape, alignment.local, 0.01 + 2 * chance});
    for (const double share : binary_patterns(plane, static_cast<float>(faint)))
      all.push_back({patterns, std::sqrt(share), 0.005 + chance});
    plane = halved_plane(blurred);
  }
  return all;
}

double spread_of_values(const Matrix& images, std::span<const Index> rows) {
  double sum = 0, squares = 0;
  const double origin = images[0][0], count = static_cast<double>(rows.size() * images.cols());
  for (const Index row : rows) {
    for (const float value : images.row(row)) {
      sum += value - origin;
      squares += (value - origin) * (value - origin);
    }
  }
  const double variance = squares / count - sum / count * sum / count;
  return variance > 0 ? std::sqrt(variance) : 1;
}

StepState fit_texture(const StepInput& input, Report& report) {
  const std::vector<Index> rows = random_rows(kMostScaleImages, input.rows.rows(), 0);
  const double spread = spread_of_values(input.rows, rows);
  std::vector<std::vector<TextureStatistic>> found(rows.size());
  parallel_for(
      rows.size(), 1,
      [&](std::size_t i, std::size_t /*end*/) { found[i] = texture_of(input.rows[rows[i]], input.schema, spread); },
      "texture");
  const std::vector<TextureStatistic>& kinds = found.front();
  std::array<double, static_cast<std::size_t>(TextureFamily::count)> members{};
  for (const TextureStatistic& kind : kinds) ++members[static_cast<std::size_t>(kind.family)];
  DoubleMatrix scales(2, kinds.size());
  for (std::size_t s = 0; s < kinds.size(); ++s) {
    const auto count = static_cast<double>(found.size());
    double mean = 0, variance = 0;
    for (const auto& image : found) mean += image[s].value / count;
    for (const auto& image : found) variance += std::pow(image[s].value - mean, 2) / count;
    scales[0][s] = mean;
    scales[1][s] = 1 / std::sqrt((variance + 4 * kinds[s].chance * kinds[s].chance) *
                                 members[static_cast<std::size_t>(kinds[s].family)]);
  }
  report.notes.push_back(fmt::format(
      "texture described each image by {} statistics of its {}grain, at {} scale{}. Where things lie in an image, and "
      "which way they point, do not count.",
      kinds.size(), input.schema.image_channels > 1 ? "colours and " : "brightness and ", texture_scales(input.schema),
      texture_scales(input.schema) > 1 ? "s" : ""));
  return {{{"spread", DoubleMatrix(1, 1, spread)}, {"scales", std::move(scales)}}};
}

RowChange describe_texture(const StepState& state, const Schema& schema, std::size_t columns) {
  const double spread = state.array("spread", 1, 1)[0][0];
  if (columns != schema.columns || spread <= 0)
    throw InputError("the model is damaged: its step texture does not fit its images; fit it again");
  const std::size_t count = texture_of(std::vector<float>(columns).data(), schema, spread).size();
  return {count, [schema, spread, scales = state.array("scales", 2, count)](const Matrix& images) {
            Matrix described(images.rows(), scales.cols());
            parallel_for(images.rows(), 1 + 16'384 / images.cols(), [&](std::size_t begin, std::size_t end) {
              for (std::size_t i = begin; i < end; ++i) {
                const std::vector<TextureStatistic> found = texture_of(images[i], schema, spread);
                for (std::size_t s = 0; s < found.size(); ++s)
                  described[i][s] = clipped((found[s].value - scales[0][s]) * scales[1][s]);
              }
            });
            return described;
          }};
}

}  // namespace

Step texture_step() {
  return {"texture",
          "Describes each image by its colours and its grain, wherever things lie in it.",
          {.needs = StepTraits::Needs::images, .uses_zero = true},
          fit_texture,
          describe_texture};
}

}  // namespace lowland
