#pragma once
// Which columns of a table say where a row was sampled, or only keep its books.

#include <optional>
#include <vector>

#include "io/tables/table_column.hpp"

namespace lowland::io {

struct Roles {
  enum class Role : std::uint8_t { data, place, bookkeeping };
  std::vector<Role> of_column;
  /// The columns that the rows' sites are made from.
  std::optional<std::size_t> east, north, top, bottom, hole;
  bool in_degrees = false;
};

/// Adds to `roles`, which know the plain identifiers, by the rules in docs/reference/tables.md. `label` is the column
/// of labels, which is never data.
void find_roles(const std::vector<TableColumn>& columns, const Sheet& sheet, std::optional<std::size_t> label,
                Roles& roles);

/// Without the holes, which are text.
Sites sites_of(const std::vector<TableColumn>& columns, const Roles& roles, const Sheet& sheet);

/// In the order in which they first occur.
Labels holes_named(const std::vector<std::string>& cells);

}  // namespace lowland::io
