#pragma once

#include <string_view>

namespace lowland {

/// Throws an InputError that names the need, `what` needs it and the `way_round`, if `bytes` is more than this
/// process can hope to get. The size is a double so that a product of absurd sizes cannot wrap round.
void require_memory(double bytes, std::string_view what, std::string_view way_round);

/// Asks the system to back a large, untouched buffer with huge pages, which spares it most of its page faults.
void prefer_huge_pages(void* buffer, std::size_t bytes);

}  // namespace lowland
