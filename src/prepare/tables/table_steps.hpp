// What --prepare auto does with a table of measurements.
#pragma once

#include "core/rows.hpp"
#include "lowland/report.hpp"
#include "prepare/survey.hpp"

namespace lowland {

/// Whether at least half of the `columns` are concentrations, by their names.
bool holds_assays(const Schema& schema, std::span<const Index> columns);

/// As --prepare would be written. Tells the report why, unless it is none.
std::string table_steps(const Schema& schema, const Survey& found, std::span<const Index> columns, Report& report);

}  // namespace lowland
