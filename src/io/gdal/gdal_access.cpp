#include "io/gdal/gdal_access.hpp"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <mutex>

#include "io/base/draft.hpp"
#include "io/base/encoding.hpp"
#include "io/base/file_list.hpp"
#include "io/gdal/carried_gdal_data.hpp"
#include "io/gdal/gdal_warnings.hpp"
#include "io/gdal/local_sources.hpp"

namespace lowland::io {
namespace {

/// Lowland reads each block once a pass, so GDAL's default (a share of all memory) would only grow with the scene.
constexpr GIntBig kCacheBytes = GIntBig{32} << 20;

/// Bounds the memory that a file of endless faults can take.
constexpr std::size_t kMostHeardKinds = 64;

/// GDAL's own limits, of 32,768 and 65,536, are within reach of a time series. A band costs it some kilobytes.
constexpr const char* kMostBands = "262144";

/// Parts of the warnings with which GDAL returns less than the file holds.
constexpr std::string_view kLosses[] = {"Limiting number of", "columns detected. Limiting", "Premature end",
                                        "premature end"};

bool cache_size_is_given() { return CPLGetConfigOption("GDAL_CACHEMAX", nullptr) != nullptr; }

/// A host that has registered drivers has chosen them, and keeps its choice.
void start_gdal() {
  [[maybe_unused]] static const bool prepared = (use_carried_gdal_data(), find_condas_projections(), true);
  static std::mutex starting;
  const std::scoped_lock lock(starting);
  if (GDALGetDriverCount() > 0) return;
  GDALAllRegister();
  if (!process_is_claimed()) return;
  remove_network_drivers();
  if (!cache_size_is_given()) GDALSetCacheMax64(kCacheBytes);
}

/// A CRS can name a datum grid by its URL, which PROJ fetches if its network is on, as it is in a conda environment.
/// There is one switch for the whole process, so the last scope to end turns it on again.
void count_scope_for_proj(int change) {
  static std::mutex counting;
  static int scopes = 0;
  static bool was_on = false;
  const std::scoped_lock lock(counting);
  if (scopes == 0) was_on = OSRGetPROJEnableNetwork();
  scopes += change;
  if (was_on) OSRSetPROJEnableNetwork(scopes == 0);
}

CPLHTTPResult* refuse_fetch(const char*, CSLConstList, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*, void*) {
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("Lowland does not follow links in files");
  return result;
}

}  // namespace

GdalScope::GdalScope(std::string name) : name_(std::move(name)) {
  CPLPushErrorHandlerEx(record, this);
  start_gdal();
  count_scope_for_proj(1);
  forget();  // a broken plug-in says nothing of this file
  CPLHTTPPushFetchCallback(refuse_fetch, nullptr);
  set("GDAL_VRT_ENABLE_PYTHON", "NO");
  // From GDAL 3.10 a virtual raster reads its sources on a pool of threads, where nothing that is set here holds.
  set("VRT_NUM_THREADS", "1");
  set("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");  // or reading an archive leaves a file beside it
  set("GTIFF_IGNORE_READ_ERRORS", "NO");
  if (!CPLGetConfigOption("GDAL_MAX_BAND_COUNT", nullptr)) set("GDAL_MAX_BAND_COUNT", kMostBands);
  set("CPL_VSIL_CURL_ALLOWED_FILENAME", is_url(name_) ? gdal_name(name_).c_str() : "none");
  if (is_url(name_)) return;
  // Whatever still gets as far as curl fails there before a socket is opened, because no such proxy scheme exists.
  set("GDAL_HTTP_PROXY", "offline://lowland");
  set("GDAL_HTTPS_PROXY", "offline://lowland");
}

GdalScope::~GdalScope() {
  count_scope_for_proj(-1);
  for (; !earlier_options_.empty(); earlier_options_.pop_back()) {
    const auto& [key, value] = earlier_options_.back();
    CPLSetThreadLocalConfigOption(key, value ? value->c_str() : nullptr);
  }
  CPLHTTPPopFetchCallback();
  CPLPopErrorHandler();
  CPLErrorSetState(earlier_level_, earlier_number_, earlier_message_.c_str());
  if (name_.empty()) return;
  for (const auto& [kind, message] : heard_.first_of_kind) GdalWarnings::post(name_, message);
}

void GdalScope::set(const char* key, const char* value) {
  const char* earlier = CPLGetThreadLocalConfigOption(key, nullptr);
  earlier_options_.emplace_back(key, earlier ? std::optional<std::string>(earlier) : std::nullopt);
  CPLSetThreadLocalConfigOption(key, value);
}

void GdalScope::record(CPLErr level, CPLErrorNum number, const char* text) {
  if (level < CE_Warning) return;
  auto& heard = static_cast<GdalScope*>(CPLGetErrorHandlerUserData())->heard_;
  const std::string message = valid_utf8(text);
  const bool failed = level >= CE_Failure;
  const auto is_in_message = [&](std::string_view part) { return message.find(part) != std::string::npos; };
  const bool lost =
      (failed && (number == CPLE_OpenFailed || number == CPLE_FileIO)) || std::ranges::any_of(kLosses, is_in_message);
  if (failed && heard.failure.empty()) heard.failure = message;
  if (lost && heard.loss.empty()) heard.loss = message;
  if (heard.first_of_kind.size() < kMostHeardKinds) heard.first_of_kind.emplace(without_digits(message), message);
}

void DatasetCloser::operator()(GDALDatasetH dataset) const {
  const GdalScope quiet;
  GDALClose(dataset);
}

std::string gdal_name(const std::string& name) { return is_url(name) ? "/vsicurl/" + name : name; }

Dataset open_dataset(const std::string& name, GdalScope& scope, unsigned flags) {
  Dataset dataset(GDALOpenEx(name.c_str(), flags | GDAL_OF_VERBOSE_ERROR, file_drivers().data(), nullptr, nullptr));
  if (!dataset) refuse("it cannot be read as a raster: {}", scope.failure());
  if (scope.loss().starts_with("Limiting number of bands")) {
    refuse("GDAL would read only a part of it ({}); raise GDAL_MAX_BAND_COUNT in the environment", scope.loss());
  }
  return dataset;
}

std::string first_bytes(const std::string& name, std::size_t count) {
  VSILFILE* file = VSIFOpenL(name.c_str(), "rb");
  if (!file) return {};
  std::string bytes(count, '\0');
  bytes.resize(VSIFReadL(bytes.data(), 1, count, file));
  static_cast<void>(VSIFCloseL(file));
  return bytes;
}

std::map<std::string, std::string> metadata_items(GDALDatasetH dataset, const char* domain) {
  std::map<std::string, std::string> items;
  for (CSLConstList item = GDALGetMetadata(dataset, domain); item && *item; ++item) {
    const std::string_view text = *item;
    if (const std::size_t equals = text.find('='); equals != std::string_view::npos)
      items.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return items;
}

void set_metadata_items(GDALDatasetH dataset, const char* domain, const std::map<std::string, std::string>& items) {
  CPLStringList list;
  for (const auto& [key, value] : items) list.SetNameValue(key.c_str(), value.c_str());
  if (!items.empty()) GDALSetMetadata(dataset, list.List(), domain);
}

void release_blocks(GDALDatasetH dataset) {
  if (GDALGetCacheUsed64() <= kCacheBytes || cache_size_is_given()) return;
  // Band by band, since flushing the dataset would send a JPEG or PNG decoder back to the first line.
  for (int band = 1; band <= GDALGetRasterCount(dataset); ++band)
    GDALFlushRasterCache(GDALGetRasterBand(dataset, band));
}

}  // namespace lowland::io
