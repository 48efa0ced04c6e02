#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "files.hpp"

namespace lowland::io {
namespace {

class RealData : public ::testing::Test {
 protected:
  void SetUp() override {
    const char* named = std::getenv("LOWLAND_DATA");
    folder_ = named ? named : "../shared/data";
    if (!named && !std::filesystem::exists(folder_)) GTEST_SKIP() << "no real data: set LOWLAND_DATA to its folder";
  }

  std::string path(const std::string& name) const { return (folder_ / name).string(); }
  Input read(const std::string& name, const ReadOptions& options = {}) const {
    return read_input({path(name)}, options);
  }

 private:
  std::filesystem::path folder_;
};

double sum_of(const Input& input) {
  const Values values = values_of(input);
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// The sums are SciPy's and NumPy's.
TEST_F(RealData, MatFiles) {
  const Input pines = read("indian-pines/IP_200_M.mat", {.labels = path("indian-pines/Indian_pines_gt.mat")});
  EXPECT_EQ(sum_of(pines), 500655400);
  EXPECT_EQ(std::ranges::count(pines.labels.classes, Labels::unlabelled), 145 * 145 - 10249);
  EXPECT_EQ(read_labels(path("formats/npy/Indian_pines_gt.npy"), pines).classes, pines.labels.classes);
  EXPECT_EQ(values_of(read("salinas-a/SalinasA_corrected.mat"))[(10 * 86 + 20) * 204 + 30], 796);
  EXPECT_EQ(read("ksc/testKSC1.mat", {.labels = "-1"}).labels.names.size(), 10);
  EXPECT_EQ(values_of(read("frey/frey_rawface.mat",
                           {.transpose = true, .image_height = 28, .image_width = 20}))[7 * 560 + 300],
            153);
  EXPECT_EQ(values_of(read("formats/mat/test3dmatrix_6.1_SOL2.mat")),
            values_of(read("formats/mat/test3dmatrix_7.4_GLNX86.mat")));
  EXPECT_DOUBLE_EQ(values_of(read("formats/mat/testhdf5_7.4_GLNX86.mat")).at(4), 3.141592653589793);
}

TEST_F(RealData, Envi) {
  const Input gamsberg = read("gamsberg/cubus_gamsberg_subset");
  EXPECT_NEAR(sum_of(gamsberg), 193859935, 1);
  EXPECT_NEAR(gamsberg.source->schema().wavelengths.at(0), 426.82, 1e-4);
  const Values expected = values_of(read("formats/envi/envi_rgbsmall_bsq.hdr"));
  EXPECT_EQ(values_of(read("formats/envi/envi_rgbsmall_bil.img")), expected);
  EXPECT_EQ(values_of(read("formats/envi/envi_rgbsmall_bip.hdr")), expected);
  EXPECT_NE(read("formats/envi/aea.dat").georeference.crs.find("Albers"), std::string::npos);
  EXPECT_TRUE(refuses([&] { read("formats/envi/enmap_berlin_HEADER_ONLY.hdr"); }, "no binary file"));
}

TEST_F(RealData, Grids) {
  const Values expected = values_of(read("formats/geosoft/om_expected.nc"));
  for (const std::string name : {"om_float.grd", "om_compress.grd", "om_short.grd"}) {
    const Values values = values_of(read("formats/geosoft/" + name));
    EXPECT_TRUE(std::ranges::equal(values, expected, [](double a, double b) { return std::abs(a - b) < 1e-3; }))
        << name;
  }
  EXPECT_EQ(values_of(read("formats/surfer/gsg_binary.grd")), values_of(read("formats/surfer/gsg_7binary.grd")));
  EXPECT_EQ(values_of(read("formats/esri-ascii/nodata_float.asc")).at(1), 123);
  const Input tiles = read("blanca/brtpgrd.gxf", {.tile_size = 32});
  EXPECT_EQ(tiles.source->rows(), 243);
  EXPECT_GT(std::ranges::min(values_of(tiles)), -1e5);
}

}  // namespace
}  // namespace lowland::io
