#include "prepare/columns.hpp"

#include <fmt/core.h>

#include <cmath>

#include "lowland/error.hpp"

namespace lowland {
namespace {

std::string_view column_noun(const Schema& schema) { return schema.kind == Kind::scene ? "band" : "column"; }

/// A table's columns by name; others by numbers from 1, with runs written as ranges.
std::string listed(const Schema& schema, std::span<const Index> columns) {
  const bool named = schema.kind == Kind::table && !schema.column_names.empty();
  std::string text;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (i > 0) text += ", ";
    text += named ? schema.column_names[columns[i]] : std::to_string(columns[i] + 1);
    const std::size_t first = i;
    while (!named && i + 1 < columns.size() && columns[i + 1] == columns[i] + 1) ++i;
    if (i > first) text += fmt::format("-{}", columns[i] + 1);
  }
  return text;
}

}  // namespace

std::string_view row_noun(Kind kind) {
  if (kind == Kind::scene) return "pixels";
  if (kind == Kind::images) return "images";
  return kind == Kind::distances ? "objects" : "rows";
}

std::string name_of_column(const Schema& schema, Index column) {
  return fmt::format("{} {}", column_noun(schema), listed(schema, {&column, 1}));
}

std::string some_columns(const Schema& schema, std::span<const Index> columns) {
  constexpr std::size_t kMostNamed = 12;
  if (columns.size() <= kMostNamed) return listed(schema, columns);
  return fmt::format("{} and {} more", listed(schema, columns.first(kMostNamed)), columns.size() - kMostNamed);
}

void drop_censored_columns(const Schema& schema, std::vector<Index>& columns, Report& report) {
  if (schema.readings.empty()) return;
  std::vector<Index> kept, dropped;
  for (const Index c : columns) (schema.readings[c].mostly_censored ? dropped : kept).push_back(c);
  if (dropped.empty() || kept.size() < 3) return;
  columns = kept;
  report.warnings.push_back(
      fmt::format("Dropped {}: below detection in over three quarters of the rows. --columns keeps what it names.",
                  listed(schema, dropped)));
}

std::vector<Index> live_columns(const Schema& schema, const Survey& found, bool can_be_filled, Report& report) {
  std::vector<Index> live = first_indices(schema.columns);
  if (schema.kind == Kind::images || schema.kind == Kind::distances) return live;
  const auto drop = [&](const auto& is_dead, std::string_view why, std::vector<std::string>& messages) {
    const auto dead = std::ranges::stable_partition(live, [&](Index c) { return !is_dead(c); });
    if (dead.empty()) return;
    const std::string which =
        fmt::format("{}{} {}", column_noun(schema), dead.size() > 1 ? "s" : "", listed(schema, dead));
    if (dead.size() == live.size())
      throw InputError(fmt::format("nothing is left to compare after dropping {}: {}", which, why));
    messages.push_back(fmt::format("Dropped {}: {}.", which, why));
    live.erase(dead.begin(), dead.end());
  };
  drop([&](Index c) { return std::ranges::count(schema.skipped_columns, c) > 0; }, "not among those asked for",
       report.notes);
  drop([&](Index c) { return std::ranges::count(schema.bad_columns, c) > 0; }, "flagged as bad", report.notes);
  const double fullest = std::ranges::max(take(found.present, live));
  drop([&](Index c) { return found.present[c] == 0 || (can_be_filled ? 4 : 2) * found.present[c] < fullest; },
       "wholly or mostly missing", schema.kind == Kind::scene ? report.notes : report.warnings);
  const auto constant = [&](Index c) { return found.least[c] == found.most[c]; };
  if (schema.kind == Kind::scene && !std::ranges::all_of(live, constant))
    drop(constant, "dead, with one value everywhere", report.notes);
  return live;
}

void warn_of_dominant_column(const Schema& schema, std::span<const Index> columns, const Matrix& stored,
                             Report& report) {
  if (columns.size() < 2 || stored.rows() < 5 || schema.kind == Kind::images || schema.kind == Kind::distances) return;
  const std::vector<double> mean = mean_row(stored);
  std::vector<double> squares(columns.size());
  for (std::size_t i = 0; i < stored.rows(); ++i) {
    for (std::size_t c = 0; c < squares.size(); ++c) squares[c] += (stored[i][c] - mean[c]) * (stored[i][c] - mean[c]);
  }
  const auto largest = std::ranges::max_element(squares);
  const double share = *largest / (std::accumulate(squares.begin(), squares.end(), 0.0) + 1e-300);
  if (share < (columns.size() <= 3 ? 0.97 : 0.85)) return;
  report.warnings.push_back(
      fmt::format("The {} {} makes up {:.0f}% of the squared distances, so the map shows little else. "
                  "--scale standard gives every {} the same weight.",
                  column_noun(schema), listed(schema, columns.subspan(largest - squares.begin(), 1)), 100 * share,
                  column_noun(schema)));
}

}  // namespace lowland
