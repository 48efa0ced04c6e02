// Which of a table's columns a map shows best.
#pragma once

#include "model/model_data.hpp"

namespace lowland {

/// Adds the table "drivers" to the report of a table with named columns that are not spectra.
void report_driving_columns(const ModelData& model, Report& report);

}  // namespace lowland
