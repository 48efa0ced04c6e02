#pragma once

// New maps of the explorer's rows, or of a part of them, and their saving as runs.

#include "server/view.hpp"

namespace lowland::server {

/// Another map of the rows of `base`.
View fitted_view(const View& base, const std::string& method, const Settings& settings, const Control& control);

/// A map of a `part` of the rows of `above`, which is prepared by itself.
View drilled_view(const View& above, const View::Part& part, const Control& control);

/// Writes a whole run. A part keeps its rows as mask.npy, which is the --mask of its input.
void save_view(const View& view, const std::filesystem::path& target, const Control& control);

}  // namespace lowland::server
