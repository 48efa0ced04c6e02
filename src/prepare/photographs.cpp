#include "prepare/photographs.hpp"

#include <cmath>
#include <set>

#include "core/rows.hpp"
#include "prepare/steps/texture_planes.hpp"

namespace lowland {
namespace {

constexpr std::size_t kImagesLookedAt = 32;
/// Smaller images are thumbnails or cells of a grid.
constexpr std::size_t kLeastPhotographPixels = std::size_t{64} * 64;
/// The detail of two views of one subject correlates above this, and that of two pieces of one rock near 0.
constexpr double kLinedUp = 0.3;
/// A smooth field that is rounded to 8 bits differs from its blurred copy by a quarter of a level in the middle case.
constexpr float kLeastGrain = 0.5;
/// A field that was drawn through a colour scale has up to 256 colours, and a few more in its lettering.
constexpr std::size_t kMostScaleColours = 512;

struct ImageLook {
  bool grainy = false;
  std::vector<float> detail;  ///< Of a small copy, with a length of 1.
};

ImageLook look_at(Matrix plane) {
  ImageLook look;
  Matrix blurred = blurred_plane(plane);
  std::size_t rough = 0;
  for (std::size_t i = 0; i < plane.size(); ++i) rough += std::abs(plane.data()[i] - blurred.data()[i]) > kLeastGrain;
  look.grainy = 2 * rough > plane.size();
  while (plane.size() > 2 * kLeastPhotographPixels && std::min(plane.rows(), plane.cols()) >= 8) {
    plane = halved_plane(blurred);
    blurred = blurred_plane(plane);
  }
  double squares = 0;
  for (std::size_t i = 0; i < plane.size(); ++i)
    squares += std::pow(look.detail.emplace_back(plane.data()[i] - blurred.data()[i]), 2);
  for (float& value : look.detail) value = squares > 0 ? static_cast<float>(value / std::sqrt(squares)) : 0;
  return look;
}

/// How many have detail in the same places as another, which is not just a copy.
std::size_t count_lined_up(const std::vector<ImageLook>& looks) {
  std::set<std::size_t> lined_up;
  for (std::size_t a = 0; a < looks.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const std::vector<float>&first = looks[a].detail, &second = looks[b].detail;
      if (first != second && std::inner_product(first.begin(), first.end(), second.begin(), 0.0) > kLinedUp)
        lined_up.insert({a, b});
    }
  }
  return lined_up.size();
}

}  // namespace

std::string steps_for_images(const RowSource& images, bool may_choose, Report& report) {
  const Schema& schema = images.schema();
  if (schema.image_height * schema.image_width < kLeastPhotographPixels || images.rows() < 3 ||
      (schema.image_channels != 1 && schema.image_channels != 3)) {
    return "none";
  }
  std::vector<ImageLook> looks;
  std::set<std::array<long, 3>> colours;
  std::vector<double> values(schema.columns);
  for (const Index row : random_rows(kImagesLookedAt, images.rows(), 0)) {
    images.read(row, 1, values.data());
    if (!std::ranges::all_of(values, [](double value) { return value >= 0 && value <= 65535; })) return "none";
    looks.push_back(look_at(brightness_plane(values.data(), schema)));
    for (std::size_t i = 0; schema.image_channels == 3 && i < values.size() && colours.size() <= kMostScaleColours;
         i += 3) {
      colours.insert({std::lround(values[i]), std::lround(values[i + 1]), std::lround(values[i + 2])});
    }
  }
  const auto grainy = static_cast<std::size_t>(std::ranges::count(looks, true, &ImageLook::grainy));
  if (3 * grainy < looks.size() || 2 * count_lined_up(looks) > looks.size()) return "none";
  if (may_choose && colours.size() > kMostScaleColours) {
    report.notes.emplace_back(
        "The images look like photographs, and do not line up pixel by pixel, so they were prepared with texture; "
        "--prepare none compares their pixels.");
    return "texture";
  }
  (may_choose ? report.warnings : report.notes)
      .emplace_back(
          "The images were compared pixel by pixel, but are grainy and do not line up. If they are photographs, as of "
          "core or thin sections, add --prepare texture.");
  return "none";
}

}  // namespace lowland
