#include "io/tables/sheet_numbers.hpp"

#include <cmath>

#include "io/base/draft.hpp"
#include "io/base/words.hpp"

namespace lowland::io {

Cell ColumnSummary::add(std::size_t line, std::string_view text, const Cell& cell) {
  if (cell.is_text()) texts.add(line, text);
  if (!cell.is_number()) return cell;
  ++numbers;
  below_limit += cell.limit == '<';
  above_limit += cell.limit == '>';
  if (cell.with_point == cell.with_comma) {
    whole_numbers += cell.with_point == std::floor(cell.with_point);
  } else {
    (std::isnan(cell.with_comma) ? need_point : std::isnan(cell.with_point) ? need_comma : ambiguous).add(line, text);
  }
  return cell;
}

DecimalMarks::DecimalMarks(const ReadOptions& options, char delimiter) : delimiter_(delimiter) {
  if (options.decimal.empty() || options.decimal == "auto") return;
  if (!is_one_of(options.decimal, ".|point|dot|,|comma"))
    refuse("--decimal is point or comma, not {}", excerpt(options.decimal));
  stated_comma_ = is_one_of(options.decimal, ",|comma");
}

void DecimalMarks::observe(const ColumnSummary& column) {
  seen_point_ |= column.need_point.count > 0;
  seen_comma_ |= column.need_comma.count > 0;
}

bool DecimalMarks::is_comma(const ColumnSummary& column, std::vector<std::string>& warnings) const {
  const auto &point = column.need_point, &comma = column.need_comma, &either = column.ambiguous;
  if (stated_comma_) {
    const auto& wrong = *stated_comma_ ? point : comma;
    if (wrong.count > 0)
      refuse("line {} has {}, which is not a number under this --decimal", wrong.line, excerpt(wrong.text));
    return *stated_comma_;
  }
  if (point.count > 0 && comma.count > 0) {
    refuse("line {} has {} but line {} has {}; write them with the same decimal mark", point.line, excerpt(point.text),
           comma.line, excerpt(comma.text));
  }
  if (point.count > 0 || comma.count > 0 || either.count == 0) return comma.count > 0;
  if (seen_point_ != seen_comma_) return seen_comma_;
  // Only semicolons hint at a country where points group thousands, and there a column of counts would hold small
  // whole numbers too.
  const bool has_comma = either.text.find(',') != std::string_view::npos;
  if (!seen_point_ && !has_comma && delimiter_ != ';') return false;
  if (!seen_point_ && delimiter_ == ';' && (has_comma || column.whole_numbers == 0)) {
    const std::string warning =
        fmt::format("The {} in numbers was taken as a decimal mark; if it groups thousands, use --decimal {}.",
                    has_comma ? "comma" : "point", has_comma ? "point" : "comma");
    if (warnings.empty() || warnings.back() != warning) warnings.push_back(warning);
    return has_comma;
  }
  refuse("{} on line {} could have a decimal mark or a thousands separator; say --decimal point or --decimal comma",
         excerpt(either.text), either.line);
}

}  // namespace lowland::io
