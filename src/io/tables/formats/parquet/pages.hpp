#pragma once
// The values of one column in one group of rows, decoded a page at a time. The numbers of fields, types and encodings
// are those of parquet.thrift in Apache's specification of the format.

#include <optional>
#include <string>

#include "io/tables/formats/parquet/bytes.hpp"

namespace lowland::io::parquet {

enum class Type : std::uint8_t { boolean, int32, int64, int96, real32, real64, bytes, fixed_bytes };

/// How the values of a column are stored.
struct Storage {
  Type type = Type::boolean;
  std::size_t width = 0;  ///< Of a value in bytes; 0 if they differ.
  unsigned levels = 0;    ///< How many of the column and the groups around it may be null.
};

class ChunkReader {
 public:
  /// `chunk` is the column's metadata in a group of rows.
  ChunkReader(std::string path, const Thrift& chunk, Storage storage);

  /// The bytes of the next value as they are plainly stored, valid until the next call. Nothing for a null.
  std::optional<std::string_view> next();

 private:
  /// Values one after another, and where each ends.
  struct Values {
    std::string bytes;
    std::vector<std::size_t> ends = {0};

    void add(std::string_view value);
    std::string_view operator[](std::size_t index) const;
  };

  void read_page();
  void read_data_page(const Thrift& header, std::string_view stored);
  Values decode(Bytes bytes, std::int64_t encoding, std::size_t count) const;
  Values decode_differences(Bytes bytes, std::int64_t encoding, std::size_t count) const;

  std::string path_;
  Storage storage_;
  std::int64_t codec_;
  std::size_t offset_, end_;
  Values dictionary_, values_;
  std::vector<std::uint32_t> levels_,
      entries_;  ///< For each row of the page, and for each value if it has a dictionary.
  std::size_t row_ = 0, value_ = 0;
};

/// Refuses the file if it has no such bytes.
std::string read_range(const std::string& path, std::size_t offset, std::size_t count);

}  // namespace lowland::io::parquet
