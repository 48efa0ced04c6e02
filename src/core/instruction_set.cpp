#include "core/simd.hpp"

#include <hwy/targets.h>

#include <cstdlib>
#include <string_view>

#include "core/instruction_set.hpp"
#include "lowland/error.hpp"

namespace lowland {

std::string_view instruction_set() {
  static const std::string_view chosen = [] {
    const char* variable = std::getenv("LOWLAND_SIMD");
    const std::string_view limit = variable ? variable : "";
    if (limit == "avx2") {
      hwy::DisableTargets(HWY_AVX2 - 1);  // better targets have lower bits
    } else if (limit == "portable") {
      hwy::DisableTargets(HWY_STATIC_TARGET - 1);
    } else if (!limit.empty()) {
      throw InputError("LOWLAND_SIMD must be avx2, portable or unset");
    }
    const auto usable = hwy::SupportedTargets() & HWY_TARGETS;
    return hwy::TargetName(usable & -usable);
  }();
  return chosen;
}

}  // namespace lowland
