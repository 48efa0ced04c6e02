#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace lowland::io::parquet {

/// The `size` bytes that a page stands for, by the number of its codec.
std::string decompress(std::int64_t codec, std::string_view stored, std::size_t size);

}  // namespace lowland::io::parquet
