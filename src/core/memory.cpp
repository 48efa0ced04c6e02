#include "core/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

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

}  // namespace lowland
