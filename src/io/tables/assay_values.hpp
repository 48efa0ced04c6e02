#pragma once
// How laboratories and loggers write values that were not measured, by the rules in docs/reference/tables.md.

#include <span>

#include "io/base/draft.hpp"
#include "io/tables/table_column.hpp"

namespace lowland::io {

struct RemarkedCell {
  std::string number;  ///< What is left to be read as a number; empty if there is none.
  Remark remark = Remark::none;
};

/// For a cell that is not a plain number. Nothing if it is not a laboratory's way of writing one either.
std::optional<RemarkedCell> read_remark(std::string_view text, bool of_concentration);

/// Replaces codes and words in the compared `columns` by what they stand for, and tells `table` of it. With `fitted`,
/// which has a reading for each column, a model's rules hold; otherwise the columns' readings are learnt.
void settle_values(std::span<TableColumn* const> columns, std::span<const ColumnReading> fitted,
                   const ReadOptions& options, Draft& table);

}  // namespace lowland::io
