#pragma once

// The values of chosen rows, as the page shows and exports them.

#include "prepare/survey.hpp"
#include "server/message.hpp"
#include "server/view.hpp"

namespace lowland::server {

/// A pass over this many values in memory takes a moment.
inline constexpr std::size_t kMostSummedValues = 1 << 23;

struct SampledMoments {
  ColumnMoments moments;
  std::size_t used = 0;
};

/// The mean and deviation of each column over `rows`, or over a sample of them with about `most_values` in all.
SampledMoments moments_of(const View& view, const std::vector<std::size_t>& rows, std::size_t most_values);
Json statistics_of(const View& view, const std::vector<std::size_t>& rows, std::size_t most_values);

/// The name, coordinates, label, carried columns and values of each of `rows`.
Json table_json(const View& view, std::span<const std::size_t> rows);
std::string table_csv(const View& view, std::span<const std::size_t> rows);

/// Orders rows by a column of that table, from 0. Numbers come before text, and empty cells last.
void sort_rows(const View& view, std::size_t column, bool falling, std::vector<std::size_t>& rows);
/// The mask of the rows whose name, label or carried cells hold `text`, in any case.
std::string rows_with_text(const Dataset& data, std::string_view text);

std::string inverse_csv(const Schema& schema, const Matrix& positions, const Inversion& answer);

}  // namespace lowland::server
