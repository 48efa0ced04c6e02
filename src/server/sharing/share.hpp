#pragma once

// A copy of the explorer that works without a server.

#include "server/state/session.hpp"

namespace lowland::server {

/// The page with its script, its styles and the answers that its linked views need, as one HTML file.
std::string shared_page(Session& session, const View& view);

}  // namespace lowland::server
