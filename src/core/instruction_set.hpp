#pragma once

#include <string_view>

namespace lowland {

/// The name of the vector instructions in use. The first call applies the limit that the environment variable
/// LOWLAND_SIMD may set: `avx2` or `portable`.
std::string_view instruction_set();

}  // namespace lowland
