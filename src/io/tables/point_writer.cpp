#include "io/tables/point_writer.hpp"

#include <ogr_api.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/parallel.hpp"
#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/gdal/gdal_access.hpp"
#include "io/scenes/ground.hpp"

namespace lowland::io {
namespace {

/// A GIS can filter and style by a column only if it has numbers. Names such as 007 stay text.
PointField carried_field(const TextColumn& column) {
  const bool numeric = std::ranges::all_of(column.values, [](const std::string& cell) {
    const bool padded = cell.size() > 1 && cell[0] == '0' && is_digit(cell[1]);
    return cell.empty() || (!padded && parse_plain(cell) && (cell.size() < 16 || cell.find('.') != std::string::npos));
  });
  if (!numeric) return {column.name, {}, [&column](std::size_t row) { return column.values[row]; }};
  return {column.name, [&column](std::size_t row) { return parse_plain(column.values[row]).value_or(kMissing); }};
}

void add_own_fields(const Input& input, std::vector<PointField>& fields) {
  const auto name = [&input](std::size_t row) {
    return input.row_names.empty() ? std::to_string(row + 1) : input.row_names[row];
  };
  fields.insert(fields.begin(), {"name", {}, name});
  if (const Labels& labels = input.labels; !labels.classes.empty()) {
    fields.push_back({"label", {}, [&labels](std::size_t row) {
                        return labels.classes[row] == Labels::unlabelled ? "" : labels.names[labels.classes[row]];
                      }});
  }
  constexpr std::size_t kMostFields = 1000;  // SQLite allows a table 2,000
  for (const TextColumn& column : input.carried) {
    if (fields.size() < kMostFields) fields.push_back(carried_field(column));
  }
  std::set<std::string> taken{"fid", "geom"};
  for (PointField& field : fields) {
    while (!taken.insert(fold(field.name)).second) field.name += "_input";
  }
}

bool add_point(OGRLayerH layer, const Sites& sites, const std::vector<PointField>& fields, std::size_t row) {
  const std::unique_ptr<void, decltype(&OGR_F_Destroy)> feature{OGR_F_Create(OGR_L_GetLayerDefn(layer)), OGR_F_Destroy};
  for (int i = 0; i < std::ssize(fields); ++i) {
    if (fields[i].text) {
      if (const std::string text = fields[i].text(row); !text.empty())
        OGR_F_SetFieldString(feature.get(), i, text.c_str());
    } else if (const double value = fields[i].number(row); !std::isnan(value)) {
      OGR_F_SetFieldDouble(feature.get(), i, value);
    }
  }
  if (!std::isnan(sites.x[row])) {
    OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
    OGR_G_SetPoint_2D(point, 0, sites.x[row], sites.y[row]);
    OGR_F_SetGeometryDirectly(feature.get(), point);
  }
  return OGR_L_CreateFeature(layer, feature.get()) == OGRERR_NONE;
}

}  // namespace

void write_points(const std::filesystem::path& file, const Input& input, std::vector<PointField> fields) {
  const Sites& sites = input.sites;
  add_own_fields(input, fields);
  GdalScope scope;
  scope.set("OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z");  // so that a run gives the same bytes again
  scope.set("OGR_SQLITE_JOURNAL", "OFF");
  scope.set("OGR_SQLITE_SYNCHRONOUS", "OFF");
  const auto require = [&](bool done) {
    if (!done) throw Error(fmt::format("cannot write {}: {}", file.string(), scope.failure()));
  };
  const SharedCrs crs = crs_from_text(sites.crs.empty() && sites.in_degrees ? "EPSG:4326" : sites.crs);
  scope.forget();  // points without a CRS are better than none
  GDALDriverH driver = GDALGetDriverByName("GPKG");
  Dataset package(driver ? GDALCreate(driver, file.c_str(), 0, 0, 0, GDT_Unknown, nullptr) : nullptr);
  require(package != nullptr);
  // Beyond this many points, the index takes longer than all the rest, and a GIS can add it.
  const char* const options[] = {sites.x.size() <= 100'000 ? "SPATIAL_INDEX=YES" : "SPATIAL_INDEX=NO", nullptr};
  OGRLayerH layer =
      GDALDatasetCreateLayer(package.get(), file.stem().c_str(), crs.get(), wkbPoint, const_cast<char**>(options));
  require(layer != nullptr);
  for (const PointField& field : fields) {
    const std::unique_ptr<void, decltype(&OGR_Fld_Destroy)> kind{
        OGR_Fld_Create(field.name.c_str(), field.text ? OFTString : OFTReal), OGR_Fld_Destroy};
    require(OGR_L_CreateField(layer, kind.get(), TRUE) == OGRERR_NONE);
  }
  require(GDALDatasetStartTransaction(package.get(), FALSE) == OGRERR_NONE);
  for (std::size_t row = 0; row < sites.x.size(); ++row) {
    if (row % 50'000 == 49'999) report_progress("writing", static_cast<double>(row) / sites.x.size());
    require(add_point(layer, sites, fields, row));
  }
  require(GDALDatasetCommitTransaction(package.get()) == OGRERR_NONE);
  package.reset();
  require(scope.failure().empty());
}

}  // namespace lowland::io
