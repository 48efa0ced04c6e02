#include "io/rasters/pixel_area.hpp"

#include <cmath>
#include <numbers>

#include "io/gdal/gdal_access.hpp"
#include "io/scenes/ground.hpp"

namespace lowland::io {
namespace {

constexpr double kMostMapStretch = 0.02;

/// Of the middle pixel of each line. Empty if one of them lies off the ellipsoid.
std::vector<double> areas_on_ellipsoid(OGRSpatialReferenceH crs, const std::array<double, 6>& t, Grid grid) {
  const SharedCrs geographic(OSRCloneGeogCS(crs), OSRRelease);
  if (!geographic) return {};
  OSRSetAxisMappingStrategy(geographic.get(), OAMS_TRADITIONAL_GIS_ORDER);
  const std::unique_ptr<void, decltype(&OCTDestroyCoordinateTransformation)> unproject(
      OCTNewCoordinateTransformation(crs, geographic.get()), OCTDestroyCoordinateTransformation);
  if (!unproject) return {};
  const double radians = OSRGetAngularUnits(geographic.get(), nullptr), major = OSRGetSemiMajor(crs, nullptr);
  const double eccentricity_squared = 1 - std::pow(OSRGetSemiMinor(crs, nullptr) / major, 2);
  const double column = static_cast<double>(grid.width) / 2;
  std::vector<double> areas(grid.height);
  for (std::size_t i = 0; i < grid.height; ++i) {
    const auto line = static_cast<double>(i);
    const double left = t[0] + column * t[1] + line * t[2], top = t[3] + column * t[4] + line * t[5];
    double x[] = {left, left + t[1], left + t[2]}, y[] = {top, top + t[4], top + t[5]};
    if (!OCTTransform(unproject.get(), 3, x, y, nullptr)) return {};
    const auto east = [&](int corner) { return std::remainder((x[corner] - x[0]) * radians, 2 * std::numbers::pi); };
    const double latitude = radians * (y[1] + y[2]) / 2;
    // The product of the radii of the meridian and of the parallel.
    const double radii = major * major * (1 - eccentricity_squared) * std::cos(latitude) /
                         std::pow(1 - eccentricity_squared * std::pow(std::sin(latitude), 2), 2);
    areas[i] = radii * radians * std::abs(east(1) * (y[2] - y[0]) - east(2) * (y[1] - y[0]));
    if (!std::isfinite(areas[i]) || areas[i] <= 0) return {};
  }
  return areas;
}

}  // namespace

std::vector<double> pixel_areas(const Georeference& place, Grid grid) {
  const GdalScope unheard;
  const SharedCrs crs = crs_from_text(place.crs);
  if (!crs || !place.transform) return {};
  const std::array<double, 6>& t = *place.transform;
  std::vector<double> areas = OSRIsLocal(crs.get()) ? std::vector<double>() : areas_on_ellipsoid(crs.get(), t, grid);
  if (OSRIsGeographic(crs.get())) return areas;
  const double on_map = std::abs(t[1] * t[5] - t[2] * t[4]) * std::pow(OSRGetLinearUnits(crs.get(), nullptr), 2);
  if (areas.empty() || std::abs(areas[areas.size() / 2] / on_map - 1) <= kMostMapStretch)
    areas.assign(grid.height, on_map);
  return areas;
}

}  // namespace lowland::io
