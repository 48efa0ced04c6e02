// Which columns of an input are compared.
#pragma once

#include "core/rows.hpp"
#include "lowland/report.hpp"
#include "prepare/survey.hpp"

namespace lowland {

/// "pixels", "images", "objects" or "rows".
std::string_view row_noun(Kind kind);

/// Such as "band 42" or "column Cu".
std::string name_of_column(const Schema& schema, Index column);

/// Such as "Cu, Pb and 12 more", or "3-9" for columns without names.
std::string some_columns(const Schema& schema, std::span<const Index> columns);

/// The columns to compare: not skipped, flagged, mostly missing or, in a scene, constant. Reports the others. If gaps
/// `can_be_filled`, a column may have more of them.
std::vector<Index> live_columns(const Schema& schema, const Survey& found, bool can_be_filled, Report& report);

/// Logarithms would give such columns as much weight as any, for differences that were not measured.
void drop_censored_columns(const Schema& schema, std::vector<Index>& columns, Report& report);

/// Warns if one column of the stored rows all but decides the distances.
void warn_of_dominant_column(const Schema& schema, std::span<const Index> columns, const Matrix& stored,
                             Report& report);

}  // namespace lowland
