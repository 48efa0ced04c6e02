#include "io/tables/formats/parquet/pages.hpp"

#include <algorithm>
#include <bit>
#include <fstream>

#include "core/memory.hpp"
#include "io/base/draft.hpp"
#include "io/tables/formats/parquet/codecs.hpp"

namespace lowland::io::parquet {
namespace {

enum PageType : std::uint8_t { kDataPage = 0, kDictionaryPage = 2, kDataPageV2 = 3 };
enum Encoding : std::uint8_t {
  kPlain = 0,
  kPlainDictionary = 2,
  kRuns = 3,
  kDeltaNumbers = 5,
  kDeltaLengths = 6,
  kDeltaPrefixes = 7,
  kRunDictionary = 8,
  kSplitStreams = 9
};

/// Number `index` of those that `packed` holds in `bits` each, from the lowest bit of the first byte on.
std::uint64_t unpack(std::string_view packed, std::size_t index, std::size_t bits) {
  std::uint64_t value = 0;
  for (std::size_t done = 0, at = index * bits; done < bits;) {
    if (at / 8 >= packed.size()) damaged();
    const std::size_t taken = std::min(8 - at % 8, bits - done);
    value |= std::uint64_t{(static_cast<std::uint8_t>(packed[at / 8]) >> at % 8) & ((1U << taken) - 1)} << done;
    done += taken;
    at += taken;
  }
  return value;
}

/// Runs that each repeat one number, or pack numbers by eights.
std::vector<std::uint32_t> read_runs(Bytes bytes, std::size_t bits, std::size_t count) {
  if (bits > 32) damaged();
  std::vector<std::uint32_t> values;
  while (values.size() < count) {
    const std::uint64_t head = bytes.varint(), length = std::min<std::uint64_t>(head >> 1, count);
    if (head % 2 == 0) {
      values.resize(std::min(count, values.size() + length), static_cast<std::uint32_t>(bytes.fixed((bits + 7) / 8)));
      continue;
    }
    const std::string_view packed = bytes.take(std::min(length * bits, bytes.rest().size()));
    for (std::size_t i = 0; i < 8 * length && values.size() < count; ++i)
      values.push_back(static_cast<std::uint32_t>(unpack(packed, i, bits)));
  }
  return values;
}

/// A first number, and then blocks of differences, each less the block's least. Sums wrap around, by design.
std::vector<std::uint64_t> read_deltas(Bytes& bytes, std::size_t count) {
  const std::uint64_t block = bytes.varint(), pieces = bytes.varint(), stated = bytes.varint();
  if (pieces == 0 || block < pieces || block > 1 << 24 || stated != count) damaged();
  std::vector<std::uint64_t> values{static_cast<std::uint64_t>(bytes.zigzag())};
  while (values.size() < count) {
    const auto least = static_cast<std::uint64_t>(bytes.zigzag());
    for (const char width : bytes.take(pieces)) {
      if (values.size() >= count) break;
      const auto bits = static_cast<std::uint8_t>(width);
      if (bits > 64) damaged();
      const std::string_view packed = bytes.take(block / pieces * bits / 8);
      for (std::size_t i = 0; i < block / pieces && values.size() < count; ++i)
        values.push_back(values.back() + least + unpack(packed, i, bits));
    }
  }
  values.resize(count);
  return values;
}

std::string lowest_bytes(std::uint64_t value, std::size_t count) {
  std::string bytes;
  for (; bytes.size() < count; value >>= 8) bytes += static_cast<char>(value & 255);
  return bytes;
}

std::size_t values_in_page(const Thrift& page) {
  require_memory(32.0 * static_cast<double>(page[1].count()), "a page of the Parquet file",
                 "write it with smaller pages");
  return page[1].count();
}

}  // namespace

std::string read_range(const std::string& path, std::size_t offset, std::size_t count) {
  const std::size_t size = std::filesystem::file_size(path);
  if (offset > size || count > size - offset) damaged();
  std::string bytes(count, 0);
  std::ifstream file(path, std::ios::binary);
  if (!file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes))) damaged();
  return bytes;
}

void ChunkReader::Values::add(std::string_view value) {
  bytes += value;
  ends.push_back(bytes.size());
}

std::string_view ChunkReader::Values::operator[](std::size_t index) const {
  if (index + 1 >= ends.size()) damaged();
  return std::string_view(bytes).substr(ends[index], ends[index + 1] - ends[index]);
}

ChunkReader::ChunkReader(std::string path, const Thrift& chunk, Storage storage)
    : path_(std::move(path)),
      storage_(storage),
      codec_(chunk[4].number),
      offset_(chunk[11].number > 0 ? std::min(chunk[11].count(), chunk[9].count()) : chunk[9].count()),
      end_(offset_ + chunk[7].count()) {}

std::optional<std::string_view> ChunkReader::next() {
  while (row_ == levels_.size()) read_page();
  if (levels_[row_++] != storage_.levels) return std::nullopt;
  return entries_.empty() ? values_[value_++] : dictionary_[entries_[value_++]];
}

void ChunkReader::read_page() {
  constexpr std::size_t kLongestHeader = 1 << 16;  // it may hold the page's least and greatest text
  if (offset_ >= end_) damaged();
  const std::string start = read_range(path_, offset_, std::min(kLongestHeader, end_ - offset_));
  Bytes bytes(start);
  const Thrift header = read_structure(bytes);
  offset_ += start.size() - bytes.rest().size();
  const std::string stored = read_range(path_, offset_, header[3].count());
  offset_ += stored.size();
  if (header[1].number == kDictionaryPage)
    dictionary_ = decode(Bytes(decompress(codec_, stored, header[2].count())), kPlain, values_in_page(header[7]));
  if (header[1].number == kDataPage || header[1].number == kDataPageV2) read_data_page(header, stored);
}

/// The first version of a page compresses its levels with its values. The second keeps them apart.
void ChunkReader::read_data_page(const Thrift& header, std::string_view stored) {
  const bool second = header[1].number == kDataPageV2;
  const Thrift& page = header[second ? 8 : 5];
  Bytes apart(stored);
  std::string_view levels = apart.take(second ? page[5].count() : 0);
  if (levels.size() > header[2].count()) damaged();
  const bool compressed = !second || !page.has(7) || page[7].number != 0;
  const std::string plain = decompress(compressed ? codec_ : 0, apart.rest(), header[2].count() - levels.size());
  Bytes bytes(plain);
  if (!second && storage_.levels > 0) {
    if (page[3].number != kRuns) refuse("it marks its nulls in a way that is no longer in use; write it again");
    levels = bytes.take(bytes.fixed(4));
  }
  const std::size_t rows = values_in_page(page);
  levels_ = storage_.levels > 0 ? read_runs(Bytes(levels), std::bit_width(storage_.levels), rows)
                                : std::vector<std::uint32_t>(rows);
  const auto count = static_cast<std::size_t>(std::ranges::count(levels_, storage_.levels));
  const std::int64_t encoding = page[second ? 4 : 2].number;
  row_ = value_ = 0;
  entries_.clear();
  if (count == 0) return;
  if (encoding == kPlainDictionary || encoding == kRunDictionary) {
    const std::size_t bits = bytes.byte();
    entries_ = read_runs(bytes, bits, count);
  } else {
    values_ = decode(bytes, encoding, count);
  }
}

ChunkReader::Values ChunkReader::decode(Bytes bytes, std::int64_t encoding, std::size_t count) const {
  Values values;
  const std::size_t width = storage_.width;
  if (storage_.type == Type::boolean && encoding == kRuns) {
    for (const std::uint32_t bit : read_runs(Bytes(bytes.take(bytes.fixed(4))), 1, count))
      values.add(lowest_bytes(bit, 1));
  } else if (storage_.type == Type::boolean) {
    for (std::size_t i = 0; i < count; ++i) values.add(lowest_bytes(unpack(bytes.rest(), i, 1), 1));
  } else if (encoding == kPlain) {
    for (std::size_t i = 0; i < count; ++i) values.add(bytes.take(width > 0 ? width : bytes.fixed(4)));
  } else if (encoding == kSplitStreams) {
    const std::string_view streams = bytes.take(count * width);
    std::string value(width, 0);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t b = 0; b < width; ++b) value[b] = streams[b * count + i];
      values.add(value);
    }
  } else {
    return decode_differences(bytes, encoding, count);
  }
  return values;
}

ChunkReader::Values ChunkReader::decode_differences(Bytes bytes, std::int64_t encoding, std::size_t count) const {
  if (encoding < kDeltaNumbers || encoding > kDeltaPrefixes)
    refuse("it uses the encoding {}, which is not known; write it with the usual settings", encoding);
  Values values;
  if (encoding == kDeltaNumbers) {
    if (storage_.width > 8) damaged();
    for (const std::uint64_t number : read_deltas(bytes, count)) values.add(lowest_bytes(number, storage_.width));
    return values;
  }
  const auto shared = encoding == kDeltaPrefixes ? read_deltas(bytes, count) : std::vector<std::uint64_t>(count);
  const std::vector<std::uint64_t> lengths = read_deltas(bytes, count);
  std::string value;
  for (std::size_t i = 0; i < count; ++i) {
    if (static_cast<std::uint32_t>(shared[i]) > value.size()) damaged();
    value.resize(static_cast<std::uint32_t>(shared[i]));
    values.add(value += bytes.take(static_cast<std::uint32_t>(lengths[i])));
  }
  return values;
}

}  // namespace lowland::io::parquet
