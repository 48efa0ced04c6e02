#include "io/tables/formats/parquet/bytes.hpp"

#include <algorithm>

#include "io/base/draft.hpp"

namespace lowland::io::parquet {
namespace {

enum ThriftType : std::uint8_t {
  kTrue = 1,
  kFalse,
  kI8,
  kI16,
  kI32,
  kI64,
  kReal,
  kText,
  kList,
  kSet,
  kMap,
  kStructure
};

/// Parquet's own structures go five deep.
constexpr int kDeepest = 16;

Thrift read_value(Bytes& bytes, int type, int depth);

void read_fields(Bytes& bytes, Thrift& structure, int depth) {
  for (int id = 0, head = 0; (head = bytes.byte()) != 0;) {
    id = static_cast<std::int16_t>(head >> 4 ? id + (head >> 4) : bytes.zigzag());
    const int type = head & 15;  // which is the value itself, for a field that is true or false
    structure.items.push_back(type == kTrue || type == kFalse ? Thrift{type == kTrue, {}, {}}
                                                              : read_value(bytes, type, depth));
    structure.items.back().id = id;
  }
}

Thrift read_value(Bytes& bytes, int type, int depth) {
  if (++depth > kDeepest) damaged();
  Thrift value;
  if (type >= kTrue && type <= kI8) {
    value.number = bytes.byte();
  } else if (type >= kI16 && type <= kI64) {
    value.number = bytes.zigzag();
  } else if (type == kReal || type == kText) {
    value.text = bytes.take(type == kReal ? 8 : bytes.varint());
  } else if (type == kList || type == kSet) {
    const int head = bytes.byte();
    for (std::uint64_t left = head >> 4 == 15 ? bytes.varint() : head >> 4; left > 0; --left)
      value.items.push_back(read_value(bytes, head & 15, depth));
  } else if (type == kStructure) {
    read_fields(bytes, value, depth);
  } else {
    damaged();  // Parquet has no maps
  }
  return value;
}

}  // namespace

void damaged() { refuse("the Parquet file is damaged or cut short; write it again"); }

std::string_view Bytes::take(std::size_t count) {
  if (count > rest_.size()) damaged();
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

std::uint64_t Bytes::fixed(std::size_t size) {
  std::uint64_t value = 0;
  const std::string_view taken = take(size);
  for (std::size_t i = size; i-- > 0;) value = value << 8 | static_cast<std::uint8_t>(taken[i]);
  return value;
}

std::uint64_t Bytes::varint() {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const std::uint64_t next = byte();
    value |= (next & 127) << shift;
    if (next < 128) return value;
  }
  damaged();
}

std::int64_t Bytes::zigzag() {
  const std::uint64_t value = varint();
  return static_cast<std::int64_t>(value >> 1 ^ (0 - (value & 1)));
}

bool Thrift::has(int field) const { return std::ranges::count(items, field, &Thrift::id) > 0; }

const Thrift& Thrift::operator[](int field) const {
  static const Thrift absent;
  const auto found = std::ranges::find(items, field, &Thrift::id);
  return found == items.end() ? absent : *found;
}

std::size_t Thrift::count() const {
  if (number < 0 || number > std::int64_t{1} << 48) damaged();
  return static_cast<std::size_t>(number);
}

Thrift read_structure(Bytes& bytes) { return read_value(bytes, kStructure, 0); }

}  // namespace lowland::io::parquet
