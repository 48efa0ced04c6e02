#include "io/base/columns.hpp"

#include <algorithm>
#include <cmath>

#include "io/base/numbers.hpp"
#include "io/base/words.hpp"

namespace lowland::io {
namespace {

/// Takes a unit of length off the end, and returns it in nanometres; 0 if there is none.
double take_unit(std::string& text) {
  for (const std::string_view unit : {"nm", "um", "\u03bcm"}) {
    if (!text.ends_with(unit)) continue;
    text = std::string(trim(std::string_view(text).substr(0, text.size() - unit.size())));
    return unit == "nm" ? 1 : 1000;
  }
  return 0;
}

/// "400nm-900nm", "0.4-0.9um", or "550nm" for the nearest band. False if `item` is not written so.
bool add_wavelengths(const Schema& schema, std::string_view item, std::set<std::size_t>& chosen) {
  const std::vector<std::string_view> ends = split(item, '-');
  std::string from = fold(ends.front()), to = fold(ends.back());
  const double to_unit = take_unit(to), from_unit = take_unit(from);
  const auto low = parse_plain(from), high = parse_plain(to);
  if (to_unit == 0 || ends.size() > 2 || !low || !high) return false;
  const std::vector<double>& all = schema.wavelengths;
  if (all.empty()) refuse("{} asks for wavelengths, but the input gives none; use band numbers", excerpt(item));
  double first = *low * (from_unit > 0 ? from_unit : to_unit), last = *high * to_unit;
  if (ends.size() == 1) first = last = std::ranges::min(all, {}, [&](double w) { return std::abs(w - last); });
  bool found = false;
  for (std::size_t band = 0; band < all.size(); ++band) {
    if (all[band] < first - 1e-6 || all[band] > last + 1e-6) continue;
    chosen.insert(band);
    found = true;
  }
  if (!found)
    refuse("no band lies in {}; they run from {} to {} nm", excerpt(item), std::ranges::min(all),
           std::ranges::max(all));
  return true;
}

/// "3-7", "3-" or "Cu-Zn".
bool add_range(const Schema& schema, std::string_view item, std::set<std::size_t>& chosen) {
  const std::size_t dash = item.find_first_of("-:", 1);
  if (dash == std::string_view::npos) return false;
  const auto first = find_column(schema.column_names, schema.columns, item.substr(0, dash));
  const auto last =
      find_column(schema.column_names, schema.columns, dash + 1 == item.size() ? "-1" : item.substr(dash + 1));
  if (!first || !last || *first > *last) return false;
  for (std::size_t column = *first; column <= *last; ++column) chosen.insert(column);
  return true;
}

template <class T>
std::vector<T> picked(const std::vector<T>& items, const std::vector<std::size_t>& indices) {
  std::vector<T> result;
  for (const std::size_t index : indices) {
    if (index < items.size()) result.push_back(items[index]);
  }
  return result;
}

}  // namespace

std::optional<std::size_t> find_name(const std::vector<std::string>& names, std::string_view name) {
  if (const auto exact = std::ranges::find(names, trim(name)); exact != names.end()) return exact - names.begin();
  const std::string wanted = fold(name);
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (fold(names[i]) != wanted) continue;
    if (found)
      refuse("{} could mean {} or {}; write it in the same case", excerpt(name), excerpt(names[*found]),
             excerpt(names[i]));
    found = i;
  }
  return found;
}

std::optional<std::size_t> find_column(const std::vector<std::string>& names, std::size_t count,
                                       std::string_view spec) {
  if (const auto named = find_name(names, spec)) return named;
  const std::int64_t number = parse_integer(trim(spec)).value_or(0), size = static_cast<std::int64_t>(count);
  if (number != 0 && std::abs(number) <= size) return number > 0 ? number - 1 : size + number;
  return std::nullopt;
}

std::set<std::size_t> select_columns(const Schema& schema, const std::string& list, std::string_view option) {
  if (const auto whole = find_column(schema.column_names, schema.columns, list))
    return {*whole};  // a name with a comma
  std::set<std::size_t> chosen;
  for (const std::string_view item : split(list, ',')) {
    if (item.empty()) continue;
    if (const auto column = find_column(schema.column_names, schema.columns, item)) {
      chosen.insert(*column);
    } else if (!add_wavelengths(schema, item, chosen) && !add_range(schema, item, chosen)) {
      refuse("{} {} is not among the {} here, which count from 1{}{}", option, excerpt(item), schema.columns,
             schema.column_names.empty() ? "" : ": ", list_of(schema.column_names));
    }
  }
  if (chosen.empty()) refuse("{} picks nothing", option);
  return chosen;
}

void skip_unselected(Schema& schema, const ReadOptions& options) {
  std::set<std::size_t> skipped(schema.skipped_columns.begin(), schema.skipped_columns.end());
  for (const auto& [option, list] : {std::pair{"--bands", options.bands}, {"--columns", options.columns}}) {
    if (list.empty()) continue;
    const std::set<std::size_t> chosen = select_columns(schema, list, option);
    for (std::size_t column = 0; column < schema.columns; ++column) {
      if (!chosen.contains(column)) skipped.insert(column);
    }
  }
  if (!options.exclude.empty()) skipped.merge(select_columns(schema, options.exclude, "--exclude"));
  schema.skipped_columns.assign(skipped.begin(), skipped.end());
}

void drop_columns(Draft& draft, const std::set<std::size_t>& dropped) {
  Schema& schema = draft.schema;
  std::vector<std::size_t> kept, bad, skipped;
  for (std::size_t column = 0; column < schema.columns; ++column) {
    if (dropped.contains(column)) continue;
    if (std::ranges::binary_search(schema.bad_columns, column)) bad.push_back(kept.size());
    if (std::ranges::binary_search(schema.skipped_columns, column)) skipped.push_back(kept.size());
    kept.push_back(column);
  }
  draft.read = [read = draft.read, kept, width = schema.columns](std::size_t first, std::size_t count, double* out) {
    constexpr std::size_t kBlock = 256;
    std::vector<double> block(std::min(count, kBlock) * width);
    for (std::size_t row = 0; row < count; ++row) {
      if (row % kBlock == 0) read(first + row, std::min(kBlock, count - row), block.data());
      for (const std::size_t column : kept) *out++ = block[row % kBlock * width + column];
    }
  };
  schema.columns = kept.size();
  schema.column_names = picked(schema.column_names, kept);
  schema.wavelengths = picked(schema.wavelengths, kept);
  schema.band_widths = picked(schema.band_widths, kept);
  schema.readings = picked(schema.readings, kept);
  schema.bad_columns = bad;
  schema.skipped_columns = skipped;
}

void require_model_columns(const Draft& draft, const Schema& model) {
  const Schema& own = draft.schema;
  if (own.columns != model.columns) {
    const bool turned = (own.kind == Kind::scene ? draft.grid.height : draft.rows) == model.columns;
    refuse("it has {} {}, but the model was fitted on {}{}", own.columns, own.kind == Kind::scene ? "bands" : "columns",
           model.columns,
           turned ? "; try --transpose"
           : own.wavelengths.empty() && !model.wavelengths.empty() && own.kind == Kind::scene
               ? "; with wavelengths in its header it could be resampled"
           : own.kind == Kind::table && own.columns > model.columns
               ? "; set the others aside with --labels or --columns"
               : "");
  }
}

std::vector<std::size_t> unflagged_columns(const Schema& schema) {
  std::vector<bool> bad(schema.columns);
  for (const std::size_t column : schema.bad_columns) bad.at(column) = true;
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < schema.columns; ++column) {
    if (!bad[column]) columns.push_back(column);
  }
  return columns;
}

void flag_columns(Schema& schema, const std::vector<std::size_t>& columns) {
  std::set<std::size_t> bad(columns.begin(), columns.end());
  bad.insert(schema.bad_columns.begin(), schema.bad_columns.end());
  schema.bad_columns.assign(bad.begin(), bad.end());
}

std::string band_list(const Schema& schema, const std::vector<std::size_t>& bands) {
  std::vector<std::string> runs;
  for (std::size_t begin = 0, end = 1; begin < bands.size(); begin = end++) {
    while (end < bands.size() && bands[end] == bands[end - 1] + 1) ++end;
    const std::size_t first = bands[begin], last = bands[end - 1];
    std::string& run =
        runs.emplace_back(first == last ? std::to_string(first + 1) : fmt::format("{}-{}", first + 1, last + 1));
    if (schema.wavelengths.empty()) continue;
    run += first == last ? fmt::format(" ({:.0f} nm)", schema.wavelengths[first])
                         : fmt::format(" ({:.0f}-{:.0f} nm)", schema.wavelengths[first], schema.wavelengths[last]);
  }
  return (bands.size() == 1 ? "band " : "bands ") + list_of(runs);
}

}  // namespace lowland::io
