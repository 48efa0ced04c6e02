#include <cmath>

#include "io/files.hpp"

namespace lowland::io {
namespace {

class Images : public WithFiles {
 protected:
  void png(const std::string& name, Grid grid, const Values& values, GDALDataType type = GDT_Byte) const {
    convert(raster("source.tif", grid, values, type), name, "PNG");
  }
};

TEST_F(Images, AFolderIsReadInNaturalOrderWithoutItsStrays) {
  png("set/sand/run10.png", {1, 1}, {3});
  png("set/sand/RUN2.PNG", {1, 1}, {2});
  png("set/clay/\u6ce5.png", {1, 1}, {1});
  for (const char* stray : {"Thumbs.db", "sand/._run10.png", "sand/run10.png.aux.xml", "notes.txt"})
    file(std::string("set/") + stray, "<a/>");
  const Input input = read("set");
  EXPECT_EQ(values_of(input), (Values{1, 2, 3}));
  EXPECT_EQ(input.row_names, (Names{"clay/\u6ce5.png", "sand/RUN2.PNG", "sand/run10.png"}));
  EXPECT_EQ(classes_of(input.labels), (Names{"clay", "sand", "sand"}));
  EXPECT_TRUE(mentions(input.notes, "notes.txt"));
  EXPECT_EQ(classes_of(read("set", {.labels = file("labels.csv", "file,kind\nrun10,x\nrun2.png,y\n")}).labels),
            (Names{"", "y", "x"}));

  file("list.txt", "set/sand/run10.png\r\nset\\sand\\RUN2.PNG\r\n");
  EXPECT_EQ(values_of(read("list.txt")), (Values{3, 2}));
  file("list.txt", "set/sand/run10.png\nset/gone.png\n");
  EXPECT_TRUE(refused("list.txt", {}, "gone.png"));
  file("set/broken.png", "not a picture");
  EXPECT_TRUE(refused("set", {}, "broken.png"));
}

TEST_F(Images, DepthPaletteAndAlphaDoNotChangeAPicture) {
  png("set/1.png", {1, 2}, {51, 255});
  png("set/2.png", {1, 2}, {51 * 257, 65535}, GDT_UInt16);
  png("set/3.png", {1, 2}, {51, 51, 51, 255, 0, 0, 0, 0});
  const Dataset indexed = raster("indexed.tif", {1, 2}, {1, 0}, GDT_Byte);
  GDALColorTableH palette = GDALCreateColorTable(GPI_RGB);
  const GDALColorEntry white{255, 255, 255, 255}, grey{51, 51, 51, 255};
  GDALCreateColorRamp(palette, 0, &white, 1, &grey);
  GDALSetRasterColorTable(GDALGetRasterBand(indexed.get(), 1), palette);
  GDALDestroyColorTable(palette);
  convert(indexed, "set/4.png", "PNG");
  EXPECT_EQ(values_of(read("set")), (Values{51, 255, 51, 255, 51, 255, 51, 255}));
}

TEST_F(Images, GreyMeetsColour) {
  png("set/a.png", {1, 1}, {9});
  const Schema grey_model = read("set", {.kind = Kind::images}).source->schema();
  png("set/b.png", {1, 1}, {100, 0, 0});
  EXPECT_EQ(values_of(read("set")), (Values{9, 9, 9, 100, 0, 0}));
  EXPECT_EQ(values_of(read("set", {.model = &grey_model})), (Values{9, 29.9F}));
}

TEST_F(Images, OtherSizesAreResampledAroundNodata) {
  raster("set/a.tif", {1, 2}, {1e8 + 0.5, 2}, GDT_Float64);
  npy("set/b.npy", "<f8", "1, 2", bytes_of(Values{NAN, 4}));
  raster("set/c.tif", {2, 2}, {2, 10, 4, NAN});
  const Input input = read("set");
  EXPECT_EQ(values_of(input), (Values{1e8 + 0.5, 2, kGap, 4, 3, 10}));
  EXPECT_TRUE(mentions(input.notes, "1 of the 3 images had another size"));
  raster("ramp.tif", {1, 2}, {0, 8});
  EXPECT_EQ(values_of(read("ramp.tif", {.image_height = 1, .image_width = 4})), (Values{0, 2, 6, 8}));
}

TEST_F(Images, StandUprightAsTheirExifTagSays) {
  png("plain.png", {2, 3}, {1, 2, 3, 4, 5, 6});
  const std::string plain = first_bytes(path("plain.png"), 1000);
  const auto tagged = [&](char code) {
    using namespace std::string_literals;
    const std::string exif = "MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"s + code + "\0\0\0\0\0\0"s;
    constexpr std::size_t kAfterHeader = 33;  // the chunk's checksum is left wrong, which readers put up with
    file("set/a.png",
         plain.substr(0, kAfterHeader) + "\0\0\0\x1a"s + "eXIf" + exif + "crc!" + plain.substr(kAfterHeader));
  };
  const std::vector<Values> upright{{1, 2, 3, 4, 5, 6}, {3, 2, 1, 6, 5, 4}, {6, 5, 4, 3, 2, 1}, {4, 5, 6, 1, 2, 3},
                                    {1, 4, 2, 5, 3, 6}, {4, 1, 5, 2, 6, 3}, {6, 3, 5, 2, 4, 1}, {3, 6, 2, 5, 1, 4}};
  for (char code = 1; code <= 8; ++code) {
    tagged(code);
    const Input input = read("set", {.kind = Kind::images});
    EXPECT_EQ(values_of(input), upright[code - 1]);
    EXPECT_EQ(input.source->schema().image_height, code < 5 ? 2 : 3);
  }
  EXPECT_EQ(values_of(read("set", {.kind = Kind::images, .reading_rules = 1})), upright[0]);
}

TEST_F(Images, ArraysAndBandsHoldStacks) {
  const Values values{1, 2, 3, 4, 5, 6}, turned{1, 3, 5, 2, 4, 6};
  npy("rows.npy", "<f8", "3, 2", bytes_of(values));
  EXPECT_EQ(values_of(read("rows.npy", {.transpose = true, .image_height = 1, .image_width = 3})), turned);
  EXPECT_TRUE(refused("rows.npy", {.image_height = 1, .image_width = 3}, "--transpose"));
  npy("stack.npy", "<f8", "3, 1, 2", bytes_of(values));
  EXPECT_EQ(read("stack.npy", {.kind = Kind::images}).source->rows(), 3);
  EXPECT_EQ(values_of(read("stack.npy", {.image_height = 3, .image_width = 1})), turned);
  raster("steps.tif", {1, 3}, values);
  EXPECT_EQ(values_of(read("steps.tif", {.kind = Kind::images})), turned);
}

TEST_F(Images, TilesKnowWhereTheyWere) {
  std::array<double, 6> transform{100, 10, 0, 500, 0, -10};
  const Values grid{NAN, NAN, 1, 2, 5, 6, 0, NAN, 9, 3, 4, 7, NAN, 0};
  GDALSetGeoTransform(raster("grid.tif", {2, 7}, grid).get(), transform.data());
  const Input input = read("grid.tif", {.tile_size = 2});
  EXPECT_EQ(values_of(input), (Values{1, 2, 3, 4, 5, 6, 7, kGap}));
  EXPECT_EQ(input.carried.at(1).values, (Names{"2", "4"}));
  EXPECT_EQ(input.carried.at(2).values, (Names{"130", "150"}));
  EXPECT_EQ(input.carried.at(3).values, (Names{"490", "490"}));
  EXPECT_TRUE(mentions(input.notes, "1 of them are mostly nodata"));
  EXPECT_TRUE(refused("grid.tif", {.tile_size = 3}, "larger than the raster"));
}

}  // namespace
}  // namespace lowland::io
