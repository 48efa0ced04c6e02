#include "io/gdal/carried_gdal_data.hpp"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <cstdlib>

#include "core/carried_data.hpp"

namespace lowland::io {
namespace {

/// The carried curl would look for certificates where it was built.
void trust_the_systems_certificates() {
  if (CPLGetConfigOption("CURL_CA_BUNDLE", nullptr) || CPLGetConfigOption("SSL_CERT_FILE", nullptr)) return;
  for (const char* file : {"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt",
                           "/etc/ssl/ca-bundle.pem"}) {  // Debian, Red Hat, SUSE
    std::error_code ignored;
    if (!std::filesystem::exists(file, ignored)) continue;
    CPLSetConfigOption("CURL_CA_BUNDLE", file);
    return;
  }
}

}  // namespace

void use_carried_gdal_data() {
  const auto folder = carried_data_beside(reinterpret_cast<const void*>(&GDALAllRegister));
  if (!folder) return;
  CPLSetConfigOption("GDAL_DATA", (*folder / "gdal").c_str());
  CPLSetConfigOption("GDAL_DRIVER_PATH", (*folder / "gdalplugins").c_str());
  const std::filesystem::path proj = *folder / "proj";
  const char* const search_paths[] = {proj.c_str(), nullptr};
  OSRSetPROJSearchPaths(search_paths);
  trust_the_systems_certificates();
}

void find_condas_projections() {
  if (std::getenv("PROJ_DATA") || std::getenv("PROJ_LIB")) return;
  const CPLStringList paths(OSRGetPROJSearchPaths());
  if (paths.empty()) return;
  std::error_code ignored;
  if (std::filesystem::exists(std::filesystem::path(paths[paths.size() - 1]) / "../../conda-meta", ignored))
    OSRSetPROJSearchPaths(paths.List());
}

}  // namespace lowland::io
