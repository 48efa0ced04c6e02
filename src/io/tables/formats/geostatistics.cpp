// Geosoft XYZ and GSLIB (which is also called Geo-EAS): numbers between spaces, below the names of their columns.
#include <algorithm>

#include "io/base/draft.hpp"
#include "io/base/encoding.hpp"
#include "io/base/numbers.hpp"
#include "io/base/text_file.hpp"
#include "io/base/words.hpp"
#include "io/tables/formats/formats.hpp"
#include "io/tables/formats/text_rows.hpp"

namespace lowland::io {
namespace {

std::shared_ptr<const std::string> survey_text(const std::string& path, const ReadOptions& options, Sheet& sheet) {
  sheet.stated.is_survey = true;
  return std::make_shared<const std::string>(decode_text(read_text(path), options.encoding, sheet.warnings));
}

std::size_t count_lines(std::string_view text) { return std::ranges::count(text, '\n') + 1; }

/// Commas part the values only where spaces do not, since they may also be decimal marks.
std::vector<std::string_view> survey_fields(std::string_view line) {
  std::vector<std::string_view> fields = fields_of(line);
  const bool with_commas = fields.size() == 1 || (!fields.empty() && fields[0].ends_with(','));
  return with_commas ? split(line, ',') : fields;
}

/// Such as "Line 1010" or "Tie 90.1".
bool starts_survey_line(std::string_view line) {
  return !is_digit(line[0]) && line.size() < 60 && fields_of(line).size() <= 3 &&
         matches(line, "{line,tie,base,test,trend,special,random}{ ,\t,#}*|line|tie") &&
         line.find(',') == std::string_view::npos && (fields_of(line).size() < 3 || is_digit(line.back()));
}

bool is_xyz_comment(std::string_view line) { return line[0] == '/' || line[0] == '\\'; }

/// Of the comments above the first row that have a word for each value, the last that is not a rule or the units.
std::vector<std::string> xyz_names(const std::vector<std::string_view>& comments, std::size_t width) {
  std::vector<std::string> names;
  bool underlined = false;
  for (const std::string_view comment : comments) {
    if (comment.starts_with("//") && matches(comment, "//*flight*|//*date*")) continue;
    const auto words = fields_of(comment.substr(std::min(comment.size(), comment.find_first_not_of("/\\"))), ',');
    if (words.size() != width) continue;
    const auto is_rule = [](std::string_view word) { return word.find_first_not_of("=-_") == std::string_view::npos; };
    underlined |= !names.empty() && std::ranges::all_of(words, is_rule);
    const auto is_no_name = [&](std::string_view word) { return is_rule(word) || parse_cell(word).is_number(); };
    const bool units = std::ranges::any_of(
        words, [](std::string_view word) { return word[0] == '(' || word[0] == '[' || is_one_of(word, "m|nT|ppm|%"); });
    if (!underlined && !units && std::ranges::none_of(words, is_no_name)) names.assign(words.begin(), words.end());
  }
  return names;
}

void add_survey_row(Sheet& part, const std::vector<std::string_view>& fields, std::size_t width, std::size_t number) {
  if (fields.size() != width) refuse("line {} has {} values, and there are {} columns", number, fields.size(), width);
  for (const std::string_view field : fields) part.add_cell(field);
}

struct GslibHeading {
  std::vector<std::string> names;
  std::size_t first_row = 0;  ///< Its line; 0 if the text does not start with a title, a count and so many names.
};

GslibHeading gslib_heading(std::string_view text) {
  GslibHeading heading;
  std::size_t count = 0;
  for_each_line(text, [&](std::string_view line, std::size_t number) {
    if (number == 1) return true;
    const std::vector<std::string_view> fields = fields_of(line, ',');
    if (fields.empty()) return false;
    if (count == 0) {
      count = static_cast<std::size_t>(std::max<std::int64_t>(0, parse_integer(fields[0]).value_or(0)));
      return number == 2 && count > 0;
    }
    const bool is_row = !parse_cell(fields[0]).is_text() && !std::isalpha(static_cast<unsigned char>(line[0]));
    if (heading.names.size() == count) {
      if (survey_fields(line).size() == count && (is_row || count > 1)) heading.first_row = number;
      return false;
    }
    heading.names.emplace_back(line);
    return !is_row;
  });
  return heading;
}

}  // namespace

bool is_geosoft_xyz(std::string_view start) {
  bool has_slash = false, has_line = false, has_row = false;
  for_each_line(start, [&](std::string_view line, std::size_t /*number*/) {
    has_slash |= line[0] == '/' && !line.starts_with("//");
    if (is_xyz_comment(line)) return true;
    if (starts_survey_line(line)) return has_line = true;
    const std::vector<std::string_view> fields = survey_fields(line);
    has_row =
        2 * std::ranges::count_if(fields, [](auto field) { return parse_cell(field).is_text(); }) < std::ssize(fields);
    return false;
  });
  return has_row && (has_slash || has_line);
}

Sheet read_geosoft_xyz(const std::string& path, const ReadOptions& options) {
  Sheet sheet;
  const auto text = survey_text(path, options, sheet);
  std::vector<std::string_view> comments;
  std::size_t width = 0;
  bool has_lines = false;
  for_each_line(*text, [&](std::string_view line, std::size_t /*number*/) {
    if (is_xyz_comment(line)) {
      comments.push_back(line);
    } else if (starts_survey_line(line)) {
      has_lines = true;
    } else {
      width = survey_fields(line).size();
    }
    return width == 0;
  });
  std::vector<std::string>& names = sheet.stated.names = xyz_names(comments, width);
  if (names.empty()) {
    names.resize(width);
    if (width > 2) names[0] = "X", names[1] = "Y";
    sheet.warnings.emplace_back(
        "No comment names the columns, so the first two were taken as X and Y. Name them in a line that starts with "
        "/.");
  }
  if (has_lines) names.emplace_back("Line");
  return sheet_in_parts(std::move(sheet), count_lines(*text), [=](Sheet& part, const auto& row_done) {
    std::string survey_line;
    for_each_line(*text, [&](std::string_view line, std::size_t number) {
      if (is_xyz_comment(line)) return true;
      if (starts_survey_line(line)) {
        survey_line.clear();
        for (const std::string_view word : fields_of(line)) survey_line.append(word) += ' ';
        return true;
      }
      add_survey_row(part, survey_fields(line), width, number);
      if (has_lines) part.add_cell(survey_line);
      part.end_row(number);
      row_done();
      return true;
    });
  });
}

bool is_gslib(std::string_view start) { return gslib_heading(start).first_row > 0; }

Sheet read_gslib(const std::string& path, const ReadOptions& options) {
  Sheet sheet;
  const auto text = survey_text(path, options, sheet);
  const GslibHeading heading = gslib_heading(*text);
  if (heading.first_row == 0) refuse("the file changed while it was being read");
  sheet.stated.names = heading.names;
  return sheet_in_parts(std::move(sheet), count_lines(*text), [=](Sheet& part, const auto& row_done) {
    for_each_line(*text, [&](std::string_view line, std::size_t number) {
      if (number < heading.first_row) return true;
      add_survey_row(part, survey_fields(line), heading.names.size(), number);
      part.end_row(number);
      row_done();
      return true;
    });
  });
}

}  // namespace lowland::io
