#pragma once
// The two codings that all of a Parquet file is built from: variable-length numbers, and Thrift's compact structures.

#include <cstdint>
#include <string_view>
#include <vector>

namespace lowland::io::parquet {

[[noreturn]] void damaged();

/// Takes values off the front of some bytes, and refuses the file if they run out.
class Bytes {
 public:
  explicit Bytes(std::string_view bytes) : rest_(bytes) {}

  std::string_view take(std::size_t count);
  std::uint8_t byte() { return static_cast<std::uint8_t>(take(1)[0]); }
  /// Of up to eight bytes, the lowest first.
  std::uint64_t fixed(std::size_t size);
  /// Seven bits in each byte, the lowest first.
  std::uint64_t varint();
  /// The same, with the sign in the lowest bit.
  std::int64_t zigzag();
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
};

/// A number, a text, a list or a structure. A field that is absent reads as 0, or as empty.
struct Thrift {
  std::int64_t number = 0;
  std::string_view text;
  std::vector<Thrift> items;  ///< Of a list, or the fields of a structure.
  int id = 0;                 ///< As a field.

  bool has(int field) const;
  const Thrift& operator[](int field) const;
  /// The number, if it is one that can count something in a file.
  std::size_t count() const;
};

/// Its texts point into the bytes.
Thrift read_structure(Bytes& bytes);

}  // namespace lowland::io::parquet
