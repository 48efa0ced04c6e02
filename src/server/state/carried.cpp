#include "server/state/carried.hpp"

#include <cmath>
#include <map>

#include "io/base/numbers.hpp"
#include "io/base/words.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kMostWords = 200;

/// Empty unless nine in ten of the cells that say anything are numbers.
std::vector<float> numbers_in(const std::vector<std::string>& cells) {
  std::vector<float> numbers;
  std::size_t count = 0, others = 0;
  for (const std::string& text : cells) {
    const io::Cell cell = io::parse_cell(text);
    const double number = std::isnan(cell.with_point) ? cell.with_comma : cell.with_point;
    numbers.push_back(cell.is_number() ? static_cast<float>(number) : NAN);
    count += cell.is_number();
    others += cell.is_text();
    if (10 * others > cells.size()) return {};
  }
  return count > 9 * others ? numbers : std::vector<float>();
}

Labels words_in(const std::vector<std::string>& cells) {
  std::map<std::string_view, std::int32_t> places;
  for (const std::string& cell : cells) {
    if (!cell.empty()) places.emplace(cell, 0);
    if (places.size() > kMostWords) return {};
  }
  Labels words;
  for (const auto& [word, place] : places) words.names.emplace_back(word);
  std::ranges::sort(words.names, io::natural_less);
  for (std::size_t i = 0; i < words.names.size(); ++i) places.at(words.names[i]) = static_cast<std::int32_t>(i);
  for (const std::string& cell : cells) words.classes.push_back(cell.empty() ? Labels::unlabelled : places.at(cell));
  return words;
}

}  // namespace

std::vector<CarriedColumn> colorable_columns(const std::vector<io::TextColumn>& carried) {
  std::vector<CarriedColumn> columns;
  for (const io::TextColumn& given : carried) {
    CarriedColumn column{given.name, numbers_in(given.values), {}};
    if (column.numbers.empty()) column.words = words_in(given.values);
    if (!column.numbers.empty() || !column.words.names.empty()) columns.push_back(std::move(column));
  }
  return columns;
}

}  // namespace lowland::server
