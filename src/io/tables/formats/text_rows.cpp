#include "io/tables/formats/text_rows.hpp"

#include <algorithm>

#include "io/base/words.hpp"

namespace lowland::io {

std::vector<std::string_view> fields_of(std::string_view line, char also) {
  std::vector<std::string_view> fields;
  const auto parts = [also](char c) { return c == ' ' || c == '\t' || c == also; };
  for (std::size_t begin = 0, end = 0; begin < line.size(); begin = ++end) {
    while (end < line.size() && !parts(line[end])) ++end;
    if (end > begin) fields.push_back(line.substr(begin, end - begin));
  }
  return fields;
}

void for_each_line(std::string_view text, const std::function<bool(std::string_view, std::size_t)>& visit) {
  for (std::size_t begin = 0, number = 1; begin < text.size(); ++number) {
    const std::size_t end = std::min(text.find('\n', begin), text.size());
    const std::string_view line = trim(text.substr(begin, end - begin));
    if (!line.empty() && !visit(line, number)) return;
    begin = end + 1;
  }
}

Sheet sheet_in_parts(Sheet heading, std::size_t rows, const RowMaker& make) {
  constexpr std::size_t kCellsInPart = 1 << 19;
  const std::size_t part_rows = kCellsInPart / heading.stated.names.size() + 1;
  heading.expected_records = rows;
  if (rows <= 4 * part_rows) {
    make(heading, [] {});
    return heading;
  }
  heading.visit_rest = [make, part_rows](const Sheet::Visitor& visit) {
    Sheet part;
    make(part, [&] {
      if (part.records.size() < part_rows) return;
      visit(part);
      part = {};
    });
    visit(part);
  };
  return heading;
}

}  // namespace lowland::io
