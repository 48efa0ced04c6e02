#pragma once

#include <string_view>

namespace lowland::server {

// The page, as it was built into the program.
std::string_view page_html();
std::string_view page_script();
std::string_view page_styles();

}  // namespace lowland::server
