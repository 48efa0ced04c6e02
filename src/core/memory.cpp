#include "core/memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>

#include "lowland/error.hpp"

namespace lowland {
namespace {

double memory_limit() {
  double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const char* file : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double container = 0; std::ifstream(file) >> container) limit = std::min(limit, container);
  }
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) {
    limit = std::min(limit, static_cast<double>(space.rlim_cur));
  }
  return limit;
}

}  // namespace

void require_memory(double bytes, std::string_view what, std::string_view way_round) {
  static const double usable = 0.85 * memory_limit();
  if (bytes <= usable) return;
  throw InputError(fmt::format("{} needs {:.1f} GB of memory, and {:.1f} GB can be used here; {}", what, bytes / 1e9,
                               usable / 1e9, way_round));
}

void prefer_huge_pages([[maybe_unused]] void* buffer, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  if (std::align(kHugePage, kHugePage, buffer, bytes)) madvise(buffer, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace lowland
