#include "server/group_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "derive/strange/strangeness.hpp"
#include "runs/reading.hpp"
#include "server/tables.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kValuesOfGroup = 200'000;
/// A mean that is this many of the map's standard deviations from the map's own is worth a word.
constexpr double kNotable = 0.5;

struct Departure {
  Index column;
  double size;  ///< In standard deviations.
};

std::vector<Departure> departures_of(const View& view, std::span<const double> mean, const ColumnMoments& all) {
  std::vector<Departure> departures;
  for (const Index c : preparation_of(view.model).intake.columns) {
    const double size = (mean[c] - all.mean[c]) / all.deviation[c];
    if (std::isfinite(size)) departures.push_back({c, size});
  }
  return departures;
}

void sort_by_size(std::vector<Departure>& departures) {
  std::ranges::stable_sort(departures, std::greater(), [](const Departure& one) { return std::abs(one.size); });
}

std::vector<std::string> words_for_columns(const Schema& schema, std::vector<Departure> departures) {
  const std::vector<std::string> titles = runs::column_titles(schema);
  sort_by_size(departures);
  std::vector<std::string> words;
  for (const auto& [column, size] : departures) {
    if (words.size() < 2 && std::abs(size) >= kNotable) words.push_back((size > 0 ? "high " : "low ") + titles[column]);
  }
  return words;
}

/// Its brightness, and the band that departs most once that is allowed for.
std::vector<std::string> words_for_spectrum(const Schema& schema, std::vector<Departure> departures) {
  std::vector<std::string> words;
  if (departures.empty()) return words;
  double level = 0;
  for (const Departure& one : departures) level += one.size / static_cast<double>(departures.size());
  if (std::abs(level) >= kNotable) words.emplace_back(level > 0 ? "bright" : "dark");
  for (Departure& one : departures) one.size -= level;
  sort_by_size(departures);
  const auto [band, size] = departures.front();
  const std::string place = schema.wavelengths.empty() ? fmt::format("in band {}", band + 1)
                                                       : fmt::format("at {:.0f} nm", schema.wavelengths[band]);
  if (std::abs(size) >= kNotable) words.push_back((size > 0 ? "high " : "low ") + place);
  return words;
}

std::vector<std::string> words_for(const View& view, const std::vector<std::size_t>& rows, const ColumnMoments& all,
                                   const SpectralLibrary* library) {
  const std::vector<double> mean = moments_of(view, rows, kValuesOfGroup).moments.mean;
  if (library) {
    const std::vector<LibraryMatch> best = library->best(mean, 1);
    if (!best.empty() && best[0].names()) return {"like " + library->material_name(best[0].spectrum)};
  }
  const Schema& schema = view.data->schema();
  return (holds_spectra(schema) ? words_for_spectrum : words_for_columns)(schema, departures_of(view, mean, all));
}

}  // namespace

std::vector<GroupName> name_groups(const View& view, const Labels& groups, const SpectralLibrary* library) {
  std::vector<std::vector<std::size_t>> members(groups.names.size());
  std::vector<std::size_t> grouped;
  for (std::size_t row = 0; row < groups.classes.size(); ++row) {
    if (groups.classes[row] == Labels::unlabelled) continue;
    members[groups.classes[row]].push_back(row);
    grouped.push_back(row);
  }
  const bool described = view.data->has_values() && !grouped.empty();
  const ColumnMoments all = described ? moments_of(view, grouped, 5 * kValuesOfGroup).moments : ColumnMoments();
  std::vector<GroupName> names;
  for (const std::vector<std::size_t>& rows : members) {
    const std::size_t number = names.size() + 1;
    const auto words = described && !rows.empty() ? words_for(view, rows, all, library) : std::vector<std::string>();
    const std::string plain = fmt::format("Group {}", number);
    names.push_back(words.empty() ? GroupName{plain, plain}
                                  : GroupName{fmt::format("{}: {}", number, fmt::join(words, ", ")),
                                              fmt::format("{}: {}", number, words.front())});
  }
  return names;
}

}  // namespace lowland::server
