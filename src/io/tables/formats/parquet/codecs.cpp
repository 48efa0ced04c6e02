#include "io/tables/formats/parquet/codecs.hpp"

#include <cpl_compressor.h>
#include <cpl_conv.h>

#include "core/memory.hpp"
#include "io/base/draft.hpp"
#include "io/gdal/gdal_access.hpp"
#include "io/tables/formats/parquet/bytes.hpp"

namespace lowland::io::parquet {
namespace {

enum Codec : std::uint8_t { kUncompressed, kSnappy, kGzip, kLzo, kBrotli, kHadoopLz4, kZstd, kRawLz4 };

/// Snappy's raw format is a size, and then runs of bytes that are given or are copied from earlier in the result.
/// GDAL has the other codecs, but not this one.
std::string from_snappy(Bytes bytes, std::size_t size) {
  if (bytes.varint() != size) damaged();
  std::string out;
  out.reserve(size);
  while (!bytes.rest().empty() && out.size() <= size) {
    const std::size_t tag = bytes.byte(), kind = tag & 3, high = tag >> 2;
    if (kind == 0) {
      out += bytes.take(1 + (high < 60 ? high : bytes.fixed(high - 59)));
      continue;
    }
    const std::size_t length = kind == 1 ? 4 + (high & 7) : 1 + high;
    const std::size_t back = kind == 1 ? (high >> 3 << 8) + bytes.byte() : bytes.fixed(kind == 2 ? 2 : 4);
    if (back == 0 || back > out.size()) damaged();
    for (std::size_t i = 0; i < length; ++i) out += out[out.size() - back];
  }
  return out;
}

std::string through_gdal(const char* codec, std::string_view stored, std::size_t size) {
  const GdalScope scope;
  const CPLCompressor* const decompressor = CPLGetDecompressor(codec);
  if (!decompressor) refuse("it is compressed with {}, which this GDAL lacks; write it with snappy or gzip", codec);
  std::string out(size, 0);
  void* buffer = out.data();
  const char* const options[] = {"HEADER=NO", nullptr};  // of lz4
  if (!decompressor->pfnFunc(stored.data(), stored.size(), &buffer, &size, options, decompressor->user_data)) damaged();
  out.resize(size);
  return out;
}

}  // namespace

std::string decompress(std::int64_t codec, std::string_view stored, std::size_t size) {
  if (codec == kUncompressed || size == 0) return std::string(stored.substr(0, size));
  if (codec != kSnappy && codec != kGzip && codec != kZstd && codec != kRawLz4) {
    refuse("it is compressed with {}; write it with snappy, zstd or gzip",
           codec == kBrotli ? "brotli" : "a codec that is no longer in use");
  }
  require_memory(static_cast<double>(size), "a page of the Parquet file", "write it with smaller pages");
  std::string out = codec == kSnappy ? from_snappy(Bytes(stored), size)
                                     : through_gdal(codec == kGzip   ? "gzip"
                                                    : codec == kZstd ? "zstd"
                                                                     : "lz4",
                                                    stored, size);
  if (out.size() != size) damaged();
  return out;
}

}  // namespace lowland::io::parquet
