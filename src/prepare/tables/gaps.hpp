// The gaps in a table: when they are filled, and with what.
#pragma once

#include "prepare/intake.hpp"

namespace lowland {

/// Whether the input is a table of measurements whose gaps the other columns can fill.
bool suits_regression(const Schema& schema);

/// Fills the gaps by regression if skipping would lose over `most_lost` of the rows, and says so. Sets the intake's
/// rule.
void plan_filling(const RowSource& source, const std::vector<bool>& wanted, const Survey& found, double most_lost,
                  Intake& intake, Report& report);

/// Of `Intake::regression`, which has a column for each that is kept.
std::size_t regression_rows(std::size_t columns);

/// Writes the likeliest values for the row's gaps to `stored`. False if it has too few values to go by.
bool fill_by_regression(const Intake& intake, const double* input, float* stored);

/// Such as "Au (12), Pt (7)": the columns with the most gaps, in the wanted rows that have any value. Empty if none.
std::string columns_with_gaps(const RowSource& source, const std::vector<bool>& wanted, std::span<const Index> columns);

}  // namespace lowland
