// Lowland inside a program that uses GDAL, HDF5 and matio itself, and beside a server that no file may call.
#include <H5Epublic.h>
#include <arpa/inet.h>
#include <cpl_conv.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <matio.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>
#include <thread>

#include "files.hpp"
#include "io/base/text_file.hpp"
#include "io/scenes/ground.hpp"

namespace lowland::io {
namespace {

int host_log_calls = 0;

template <class Character>
void count_matio_message(int /*level*/, Character* /*message*/) {
  ++host_log_calls;
}

herr_t host_hdf5_handler(hid_t /*stack*/, void* /*data*/) { return 0; }

class Guest : public WithFiles {
 protected:
  std::string compressed_mat(const std::string& name, mat_ft version) const {
    mat_t* file = Mat_CreateVer(path(name).c_str(), nullptr, version);
    std::size_t shape[] = {500, 8};
    Values values(4000);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::sqrt(i);
    for (const char* variable : {"first", "second"}) {
      matvar_t* array = Mat_VarCreate(variable, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape, values.data(), 0);
      Mat_VarWrite(file, array, MAT_COMPRESSION_ZLIB);
      Mat_VarFree(array);
    }
    Mat_Close(file);
    return path(name);
  }
};

TEST_F(Guest, TheHostKeepsItsDriversAndSettings) {
  GDALAllRegister();
  const std::string grid = convert(raster("a.tif", {1, 2}, {1, 2}), "a.nc", "netCDF");
  const std::string mat = compressed_mat("a.mat", MAT_FT_MAT73);
  GDALDriverH unwanted = GDALGetDriverByName("GIF");
  GDALDeregisterDriver(unwanted);
  const int drivers = GDALGetDriverCount();
  const GIntBig earlier_cache = GDALGetCacheMax64();
  GDALSetCacheMax64(123 << 20);
  CPLSetThreadLocalConfigOption("VRT_NUM_THREADS", "3");
  CPLErrorSetState(CE_Warning, CPLE_AppDefined, "the host's");
  Mat_LogInitFunc("host", count_matio_message);
  H5Eset_auto2(H5E_DEFAULT, host_hdf5_handler, nullptr);

  EXPECT_EQ(values_of(read_input({grid}, {})), (Values{1, 2}));
  EXPECT_EQ(values_of(read_input({mat}, {.variable = "first"}))[8], 1);
  file("broken.tif", "II*");
  EXPECT_TRUE(refused("broken.tif", {}, "cannot be read"));

  EXPECT_NE(GDALGetDriverByName("HTTP"), nullptr);
  EXPECT_EQ(GDALGetDriverCount(), drivers);
  EXPECT_EQ(GDALGetCacheMax64(), 123 << 20);
  EXPECT_STREQ(CPLGetConfigOption("VRT_NUM_THREADS", ""), "3");
  EXPECT_STREQ(CPLGetConfigOption("GDAL_MAX_BAND_COUNT", ""), "");
  EXPECT_STREQ(CPLGetLastErrorMsg(), "the host's");
  H5E_auto2_t handler = nullptr;
  H5Eget_auto2(H5E_DEFAULT, &handler, nullptr);
  EXPECT_EQ(handler, host_hdf5_handler);
  host_log_calls = 0;
  Mat_Message("still heard");
  EXPECT_EQ(host_log_calls, 1);

  Mat_LogClose();
  CPLSetThreadLocalConfigOption("VRT_NUM_THREADS", nullptr);
  GDALSetCacheMax64(earlier_cache);
  GDALRegisterDriver(unwanted);
}

TEST_F(Guest, AHostsLargeCacheIsNotFilled) {
  const GdalScope scope;
  const char* const sparse[] = {"SPARSE_OK=YES", "TILED=YES", nullptr};
  GDALClose(GDALCreate(GDALGetDriverByName("GTiff"), path("a.tif").c_str(), 2048, 4096, 1, GDT_Float64, sparse));
  const GIntBig earlier_cache = GDALGetCacheMax64();
  GDALSetCacheMax64(1 << 30);
  const Input input = read("a.tif");
  for (std::size_t line = 0; line < 4096; line += 256) {
    double value = 0;
    input.source->read(line * 2048, 1, &value);
  }
  EXPECT_LE(GDALGetCacheUsed64(), 32 << 20);  // of 64 MB
  GDALSetCacheMax64(earlier_cache);
}

TEST_F(Guest, Hdf5PrintsNothingFromAnotherThread) {
  const GdalScope scope;
  const char* const on_hdf5[] = {"FORMAT=NC4", nullptr};
  GDALClose(GDALCreateCopy(GDALGetDriverByName("netCDF"), path("a.nc").c_str(), raster("a.tif", {1, 2}, {1, 2}).get(),
                           FALSE, on_hdf5, nullptr, nullptr));
  std::filesystem::resize_file(compressed_mat("a.mat", MAT_FT_MAT73), 3000);
  ::testing::internal::CaptureStderr();
  std::thread([&] {
    EXPECT_EQ(values_of(read("a.nc")), (Values{1, 2}));
    EXPECT_TRUE(refused("a.mat", {}, "cut short"));
  }).join();
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
}

TEST_F(Guest, DamageInAMatFileIsFoundWithoutMatiosLog) {
  for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
    std::string bytes = read_text(compressed_mat("a.mat", version));
    bytes[bytes.size() - 9000] ^= 1;
    file("b.mat", bytes);
    EXPECT_TRUE(refused("b.mat", {.variable = "second"}, "damaged"));
    EXPECT_EQ(values_of(read("b.mat", {.variable = "first"}))[8], 1);
  }
}

/// Listens on the loopback address and never answers.
class Offline : public WithFiles {
 protected:
  Offline() {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address;
    EXPECT_EQ(bind(server_, reinterpret_cast<sockaddr*>(&address), size), 0);
    fcntl(server_, F_SETFL, O_NONBLOCK);
    listen(server_, 64);
    getsockname(server_, reinterpret_cast<sockaddr*>(&address), &size);
    port = ntohs(address.sin_port);
    url = fmt::format("http://127.0.0.1:{}/a.tif", port);
    CPLSetConfigOption("GDAL_HTTP_TIMEOUT", "1");  // so that a call fails the test, and does not hang it
  }
  ~Offline() override {
    EXPECT_LT(accept(server_, nullptr, nullptr), 0) << "the server was called";
    close(server_);
    CPLSetConfigOption("GDAL_HTTP_TIMEOUT", nullptr);
  }

  /// Sources side by side, each of a million pixels, from which size GDAL reads them on its pool of threads.
  static std::string mosaic(const Names& sources) {
    std::string xml =
        fmt::format("<VRTDataset rasterXSize='{}' rasterYSize='1000'><VRTRasterBand dataType='Byte' band='1'>",
                    1000 * sources.size());
    for (std::size_t i = 0; i < sources.size(); ++i) {
      xml += fmt::format(
          "<SimpleSource><SourceFilename>{}</SourceFilename><SourceBand>1</SourceBand><SourceProperties "
          "RasterXSize='1000' RasterYSize='1000' DataType='Byte'/><SrcRect xOff='0' yOff='0' xSize='1000' "
          "ySize='1000'/><DstRect xOff='{}' yOff='0' xSize='1000' ySize='1000'/></SimpleSource>",
          sources[i], 1000 * i);
    }
    return xml + "</VRTRasterBand></VRTDataset>";
  }

  int port = 0;
  std::string url;

 private:
  int server_ = socket(AF_INET, SOCK_STREAM, 0);
};

TEST_F(Offline, SourcesOnANetworkAreRefusedAtAnyDepth) {
  const GdalScope scope;
  const std::string inner = file("inner.vrt", mosaic({"/vsicurl/" + url}));
  const std::string zipped = "/vsizip/" + path("a.zip") + "/inner.vrt", xml = read_text(inner);
  VSILFILE* entry = VSIFOpenL(zipped.c_str(), "wb");
  ASSERT_EQ(VSIFWriteL(xml.data(), xml.size(), 1, entry), 1);
  ASSERT_EQ(VSIFCloseL(entry), 0);
  const std::string service =
      file("service.xml", "<WCS_GDAL><ServiceURL>" + url + "</ServiceURL><CoverageName>a</CoverageName></WCS_GDAL>");
  Names sources{inner, zipped, "vrt://" + inner + "?bands=1", "DERIVED_SUBDATASET:AMPLITUDE:" + inner};
  if (GDALGetDriverByName("WCS")) sources.push_back(service);
  if (GDALGetDriverByName("PostGISRaster"))
    sources.push_back(fmt::format("PG:host=127.0.0.1 port={} connect_timeout=1", port));
  for (const std::string& source : sources) {
    file("outer.vrt", mosaic({source}));
    EXPECT_TRUE(refused("outer.vrt", {}, "network")) << source;
  }
  EXPECT_TRUE(refused("service.xml", {}, ""));
  raster("local.tif", {1, 1}, {7});
  file("outer.vrt", mosaic({path("local.tif")}));
  EXPECT_EQ(values_of(read("outer.vrt"))[0], 7);
  file("local.tif.msk", xml);
  EXPECT_TRUE(refused("local.tif", {}, "network"));
}

TEST_F(Offline, TheScopeHoldsForAMosaicThatNoCheckHasSeen) {
  GdalScope scope;
  const Dataset both = open_dataset(file("both.vrt", mosaic({"/vsicurl/" + url, "/vsicurl/" + url + "f"})), scope);
  std::vector<GByte> pixels(2'000'000);
  std::ignore = GDALDatasetRasterIO(both.get(), GF_Read, 0, 0, 2000, 1000, pixels.data(), 2000, 1000, GDT_Byte, 1,
                                    nullptr, 0, 0, 0);
  EXPECT_NE(scope.loss(), "");
}

TEST_F(Offline, ProjFetchesNoGridThatACrsNames) {
  const int hosts = OSRGetPROJEnableNetwork();
  OSRSetPROJEnableNetwork(TRUE);
  {
    const GdalScope scope;
    ASSERT_FALSE(OSRGetPROJEnableNetwork());  // or the rest would wait for the server
    const SharedCrs remote = crs_from_text("+proj=longlat +ellps=intl +nadgrids=" + url),
                    plain = crs_from_text("EPSG:4326");
    OCTDestroyCoordinateTransformation(OCTNewCoordinateTransformation(remote.get(), plain.get()));
  }
  EXPECT_TRUE(OSRGetPROJEnableNetwork());
  OSRSetPROJEnableNetwork(hosts);
}

TEST_F(Offline, AMosaicThatLacksASourceIsNotReadInPart) {
  raster("local.tif", {1, 1}, {7});
  file("both.vrt", mosaic({path("local.tif"), path("gone.tif")}));
  EXPECT_TRUE(refused("both.vrt", {}, "gone.tif"));
}

}  // namespace
}  // namespace lowland::io
