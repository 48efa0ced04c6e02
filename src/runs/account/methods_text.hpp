#pragma once

// How a run was made, for a paper and for the shell.

#include "figures/run_account.hpp"
#include "pipeline/report_json.hpp"

namespace lowland::runs {

/// Sets the account's `methods`, `citations` and `in_data_units`.
void describe_methods(const Model& model, const Report& report, figures::RunAccount& account);

/// The call of `lowland embed` that reads `origin` with these settings, quoted for a POSIX shell.
std::string embed_command_line(const Origin& origin, const std::string& method, const Settings& settings);

}  // namespace lowland::runs
