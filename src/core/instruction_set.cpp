#include "core/instruction_set.hpp"

#include <cstdlib>

#include "core/simd.hpp"
#include "lowland/error.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/instruction_set.cpp"
#include <hwy/foreach_target.h>

#include "core/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lowland::HWY_NAMESPACE {

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace lowland::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lowland {

HWY_EXPORT(target_name);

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
    // Asking Highway 1.0 what is supported makes it dispatch to disabled targets too, until it is told the answer.
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
    return HWY_DYNAMIC_DISPATCH(target_name)();
  }();
  return chosen;
}

}  // namespace lowland
#endif
