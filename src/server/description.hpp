#pragma once

// What the page is told about a run, as JSON.

#include "server/state/session.hpp"

namespace lowland::server {

/// All that the page needs to know before it asks for arrays.
Json describe_run(const Session& session, const View& view);

/// A name and a colour for each.
Json describe_classes(const std::vector<std::string>& names);

Json describe_groups(const Groups& groups);
/// Each class has the colour of the selection that it was learnt from.
Json describe_learnt(const LearntClasses& classes);

Json describe_selections(const std::vector<Selection>& selections, std::size_t rows);

/// The names of the run's static figures.
std::vector<std::string> figures_in(const RunFolder& folder);

}  // namespace lowland::server
