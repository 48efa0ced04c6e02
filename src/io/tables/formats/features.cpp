// The attribute table of a GeoPackage, a shapefile or another GIS layer.
#include <cpl_conv.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include "io/arrays/array_file.hpp"
#include "io/base/draft.hpp"
#include "io/base/encoding.hpp"
#include "io/base/words.hpp"
#include "io/gdal/gdal_access.hpp"
#include "io/tables/formats/formats.hpp"
#include "io/tables/formats/text_rows.hpp"

namespace lowland::io {
namespace {

/// None of these drivers follows a link to another file or to a server.
constexpr const char* kFeatureDrivers[] = {"GPKG", "ESRI Shapefile", "GeoJSON", "FlatGeobuf", nullptr};

Dataset open_features(const std::string& path, unsigned also = 0) {
  return Dataset(GDALOpenEx(gdal_name(path).c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR | also, kFeatureDrivers,
                            nullptr, nullptr));
}

/// The styles that QGIS saves are a table too.
int choose_feature_layer(GDALDatasetH file, const std::string& asked, std::vector<std::string>& notes) {
  std::vector<Variable> layers;
  for (int i = 0; i < GDALDatasetGetLayerCount(file); ++i) {
    OGRLayerH layer = GDALDatasetGetLayer(file, i);
    const std::string name = valid_utf8(OGR_L_GetName(layer));
    layers.push_back({name, fmt::format("{} rows", OGR_L_GetFeatureCount(layer, TRUE)),
                      is_one_of(name, "layer_styles|qgis_projects")});
  }
  return static_cast<int>(choose_variable(layers, asked, notes));
}

void state_points(OGRLayerH layer, Sheet::Stated& stated) {
  add_point_names(stated);
  OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(layer);
  // A GeoPackage must name a CRS, and has two of this name for layers without one.
  if (!crs || !OSRGetName(crs) || std::string_view(OSRGetName(crs)).starts_with("Undefined ")) return;
  char* text = nullptr;
  const char* const newest[] = {"FORMAT=WKT2_2019", nullptr};
  if (OSRExportToWktEx(crs, &text, newest) == OGRERR_NONE) stated.crs = text;
  CPLFree(text);
  stated.in_degrees = OSRIsGeographic(crs) != 0;
}

std::string field_text(OGRFeatureH feature, int field) {
  if (!OGR_F_IsFieldSetAndNotNull(feature, field)) return "";
  OGRFieldDefnH kind = OGR_F_GetFieldDefnRef(feature, field);
  if (OGR_Fld_GetType(kind) == OFTBinary) return "";
  if (OGR_Fld_GetType(kind) != OFTReal) return valid_utf8(OGR_F_GetFieldAsString(feature, field));
  const double value = OGR_F_GetFieldAsDouble(feature, field);
  return OGR_Fld_GetSubType(kind) == OFSTFloat32 ? fmt::format("{}", static_cast<float>(value))
                                                 : fmt::format("{}", value);
}

}  // namespace

void add_point_names(Sheet::Stated& stated) {
  stated.is_survey = true;
  stated.points = stated.names.size();
  stated.names.insert(stated.names.end(), {"point_x", "point_y"});
}

void add_point_cells(Sheet& part, void* geometry) {
  OGREnvelope box;
  const bool known = geometry && !OGR_G_IsEmpty(geometry);
  if (known) OGR_G_GetEnvelope(geometry, &box);
  part.add_cell(known ? fmt::format("{}", (box.MinX + box.MaxX) / 2) : "");
  part.add_cell(known ? fmt::format("{}", (box.MinY + box.MaxY) / 2) : "");
}

std::optional<Sheet> read_features(const std::string& path, const ReadOptions& options) {
  const GdalScope scope;
  const bool may_be_raster = extension_of(path) == "gpkg" && options.kind != Kind::table;
  const Dataset file = open_features(path, may_be_raster ? GDAL_OF_RASTER : 0);
  const bool has_layers = file && GDALDatasetGetLayerCount(file.get()) > 0;
  const bool has_raster = file && (GDALGetRasterCount(file.get()) > 0 || GDALGetMetadata(file.get(), "SUBDATASETS"));
  if (extension_of(path) == "gpkg" && file && (!has_layers || (may_be_raster && has_raster))) return std::nullopt;
  if (!has_layers) refuse("it holds no layer that can be read{}{}", file ? "" : ": ", scope.failure());
  Sheet sheet;
  const int index = choose_feature_layer(file.get(), options.variable, sheet.notes);
  OGRLayerH layer = GDALDatasetGetLayer(file.get(), index);
  OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
  for (int i = 0; i < OGR_FD_GetFieldCount(fields); ++i)
    sheet.stated.names.push_back(valid_utf8(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i))));
  if (sheet.stated.names.empty()) refuse("its features have no attributes; a shapefile keeps them in its .dbf file");
  const bool has_points = OGR_L_GetGeomType(layer) != wkbNone;
  if (has_points) state_points(layer, sheet.stated);
  const auto rows = static_cast<std::size_t>(std::max<GIntBig>(0, OGR_L_GetFeatureCount(layer, TRUE)));
  return sheet_in_parts(std::move(sheet), rows, [=](Sheet& part, const auto& row_done) {
    const GdalScope reading;
    const Dataset again = open_features(path);
    OGRLayerH own = again ? GDALDatasetGetLayer(again.get(), index) : nullptr;
    if (!own) refuse("the file changed while it was being read");
    std::size_t number = 0;
    while (const std::unique_ptr<void, decltype(&OGR_F_Destroy)> feature{OGR_L_GetNextFeature(own), OGR_F_Destroy}) {
      for (int i = 0; i < OGR_F_GetFieldCount(feature.get()); ++i) part.add_cell(field_text(feature.get(), i));
      if (has_points) add_point_cells(part, OGR_F_GetGeometryRef(feature.get()));
      part.end_row(++number);
      row_done();
    }
    if (!reading.failure().empty()) refuse("it is damaged or cut short: {}", reading.failure());
  });
}

}  // namespace lowland::io
