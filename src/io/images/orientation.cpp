// GDAL passes the tag on only for JPEG files, so it is looked up here. See CIPA DC-008, "Exchangeable image file format
// for digital still cameras".
#include "io/images/orientation.hpp"

#include <cpl_vsi.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include "io/gdal/gdal_access.hpp"

namespace lowland::io {
namespace {

constexpr std::uint64_t kOrientationTag = 274;
/// EXIF data comes among the first parts of a file. This bounds the search through a damaged one.
constexpr int kMostFileParts = 64;
constexpr std::string_view kExifMark{"Exif\0\0", 6};

class PictureFile {
 public:
  explicit PictureFile(const std::string& name)
      : file_(VSIFOpenL(name.c_str(), "rb"), [](VSILFILE* file) { static_cast<void>(VSIFCloseL(file)); }) {}

  /// Zeros where the file has ended.
  std::string bytes(std::uint64_t at, std::size_t count) const {
    std::string found(count, '\0');
    if (file_ && VSIFSeekL(file_.get(), at, SEEK_SET) == 0 && VSIFReadL(found.data(), 1, count, file_.get()) != count)
      found.assign(count, '\0');
    return found;
  }

  bool has(std::uint64_t at, std::string_view mark) const { return bytes(at, mark.size()) == mark; }

  std::uint64_t number(std::uint64_t at, std::size_t size, bool big_endian) const {
    const std::string digits = bytes(at, size);
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i)
      value = value << 8 | static_cast<unsigned char>(digits[big_endian ? i : size - 1 - i]);
    return value;
  }

 private:
  std::unique_ptr<VSILFILE, void (*)(VSILFILE*)> file_;
};

/// EXIF data is laid out as a TIFF file. This is where that begins; 0 also for a file that has none.
std::uint64_t exif_start(const PictureFile& file) {
  if (file.has(0, "\xff\xd8")) {
    std::uint64_t at = 2;
    for (int part = 0; part < kMostFileParts && file.has(at, "\xff") && !file.has(at, "\xff\xda"); ++part) {
      if (file.has(at, "\xff\xe1") && file.has(at + 4, kExifMark)) return at + 4 + kExifMark.size();
      at += 2 + file.number(at + 2, 2, true);
    }
  } else if (file.has(0, "\x89PNG")) {
    std::uint64_t at = 8;
    for (int part = 0; part < kMostFileParts && !file.has(at + 4, "IDAT"); ++part) {
      if (file.has(at + 4, "eXIf")) return at + 8;
      at += 12 + file.number(at, 4, true);
    }
  } else if (file.has(0, "RIFF") && file.has(8, "WEBP")) {
    std::uint64_t at = 12;
    for (int part = 0; part < kMostFileParts; ++part) {
      if (file.has(at, "EXIF")) return at + 8 + (file.has(at + 8, kExifMark) ? kExifMark.size() : 0);
      at += 8 + (file.number(at + 4, 4, false) + 1) / 2 * 2;
    }
  }
  return 0;
}

std::uint64_t orientation_code(const PictureFile& file) {
  const std::uint64_t start = exif_start(file);
  const bool big_endian = file.has(start, "MM");
  const auto number = [&](std::uint64_t at, std::size_t size) { return file.number(start + at, size, big_endian); };
  if ((!big_endian && !file.has(start, "II")) || number(2, 2) != 42) return 1;
  const std::uint64_t directory = number(4, 4), entries = number(directory, 2);
  for (std::uint64_t i = 0; i < entries; ++i) {
    const std::uint64_t entry = directory + 2 + 12 * i;
    if (number(entry, 2) == kOrientationTag) return number(entry + 8, number(entry + 2, 2) == 4 ? 4 : 2);
  }
  return 1;
}

}  // namespace

Orientation orientation_of(const std::string& path) {
  constexpr std::array<Orientation, 8> kByCode{{{false, false, false},
                                                {true, false, false},
                                                {true, true, false},
                                                {false, true, false},
                                                {false, false, true},
                                                {false, true, true},
                                                {true, true, true},
                                                {true, false, true}}};
  const GdalScope scope(path);
  const std::uint64_t code = orientation_code(PictureFile(gdal_name(path)));
  return code >= 1 && code <= kByCode.size() ? kByCode[code - 1] : Orientation();
}

}  // namespace lowland::io
