#include "io/tables/sheet.hpp"

#include <algorithm>
#include <fstream>

#include "core/memory.hpp"
#include "io/base/draft.hpp"
#include "io/base/encoding.hpp"
#include "io/base/file_list.hpp"
#include "io/base/numbers.hpp"
#include "io/base/text_file.hpp"
#include "io/base/words.hpp"

namespace lowland::io {
namespace {

/// Such as #N/A or #DIV/0!, which is a missing value and not a comment.
bool starts_with_error_value(std::string_view line) {
  return !parse_cell(line.substr(0, line.find_first_of(",;|\t \n"))).is_text();
}

/// Splits text into cells as RFC 4180 has it, but lets spaces stand around a quoted cell and quotes inside a plain one.
class Splitter {
 public:
  Splitter(std::string_view text, char delimiter, std::size_t line = 1)
      : text_(text), delimiter_(delimiter), line_(line) {}

  /// A `sample` stops after a few hundred lines, and forgives a quote that is never closed.
  Sheet run(bool sample) {
    sheet_.delimiter = delimiter_;
    while (at_ < text_.size() && (!sample || sheet_.records.size() < 300)) {
      const std::size_t line = line_;
      skip_spaces();
      const std::string_view rest = text_.substr(at_);
      const bool comment = rest.starts_with("//") || (rest.starts_with('#') && !starts_with_error_value(rest));
      while (read_cell(sample || comment)) {
      }
      sheet_.end_record(line, comment);
      ++line_;
    }
    return std::move(sheet_);
  }

  /// For a part of a text: nothing if it ends inside quotes, and must be made longer.
  std::optional<Sheet> run_part() {
    is_part_ = true;
    Sheet sheet = run(false);
    if (is_cut_) return std::nullopt;
    return sheet;
  }

  std::size_t line() const { return line_; }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool at_separator() const { return peek() == '\n' || peek() == delimiter_ || (delimiter_ == ' ' && peek() == '\t'); }

  void skip_spaces() {
    while (peek() == ' ' || (peek() == '\t' && delimiter_ != '\t')) ++at_;
  }

  /// False at the end of the line.
  bool read_cell(bool forgiving) {
    skip_spaces();
    if (peek() == '=' && text_.substr(at_).starts_with("=\"")) ++at_;  // how exporters keep Excel from converting text
    if (peek() != '"' || !read_quoted(forgiving)) {
      const std::size_t begin = at_;
      while (!at_separator()) ++at_;
      sheet_.add_cell(text_.substr(begin, at_ - begin));
    }
    if (delimiter_ == ' ') skip_spaces();
    if (delimiter_ == ' ' && peek() != '\n') return true;
    const bool more = peek() != '\n';
    ++at_;
    return more;
  }

  /// False, with nothing consumed, if the quote is only the start of a plain cell such as "big" sample.
  bool read_quoted(bool forgiving) {
    const std::size_t begin = at_;
    std::string value;
    do {
      const std::size_t close = text_.find('"', at_ + 1);
      if (close == std::string_view::npos) {
        is_cut_ |= !forgiving;
        if (!forgiving && !is_part_) refuse("line {} opens a quote that is never closed", line_);
        at_ = begin;
        return false;
      }
      value.append(text_.substr(at_, close - at_));
      at_ = close + 1;
    } while (peek() == '"');
    if (delimiter_ != ' ') skip_spaces();
    if (!at_separator()) {
      at_ = begin;
      return false;
    }
    line_ += std::ranges::count(value, '\n');
    sheet_.add_cell(std::string_view(value).substr(1));
    return true;
  }

  std::string_view text_;
  char delimiter_;
  std::size_t at_ = 0, line_;
  bool is_part_ = false, is_cut_ = false;
  Sheet sheet_;
};

/// How well a delimiter explains the text: the characters that it turns into numbers, plus one. Zero if it leaves
/// most lines whole.
std::size_t fitness(std::string_view text, char delimiter) {
  const Sheet sample = Splitter(text, delimiter).run(true);
  std::size_t lines = 0, divided = 0, numeric = 0;
  bool last_divided = false;
  for (const Sheet::Record& record : sample.records) {
    if (record.comment) continue;
    std::size_t own = 0;
    bool holds_another_delimiter = false;
    for (std::size_t column = 0; column < record.size; ++column) {
      const std::string_view cell = sample.cell(record, column);
      const bool number = parse_cell(cell).is_number();
      own += number ? cell.size() : 0;
      holds_another_delimiter |= !number && cell.find_first_of(",;|") != std::string_view::npos;
    }
    ++lines;
    last_divided = record.size > 1 && (delimiter != ' ' || !holds_another_delimiter);
    divided += last_divided;
    numeric += last_divided ? own : 0;
  }
  return 2 * divided > lines || (last_divided && numeric > 0 && (divided > 1 || lines == 2)) ? numeric + 1 : 0;
}

char detect_delimiter(std::string_view text) {
  char best = 0;
  std::size_t best_fitness = 0;
  // Spaces also occur inside cells, so they get a turn only if nothing else but a comma finds numbers.
  for (const char candidate : {'\t', ';', '|', ',', ' '}) {
    if (candidate == ' ' && best != ',' && best_fitness > 1) break;
    const std::size_t score = fitness(text, candidate);
    if (score <= best_fitness || (candidate == ' ' && score == 1)) continue;
    best = candidate;
    best_fitness = score;
  }
  return best;
}

char named_delimiter(const std::string& name) {
  if (is_one_of(name, "tab|\\t")) return '\t';
  if (is_one_of(name, "space|spaces|whitespace")) return ' ';
  if (name == "comma") return ',';
  if (name == "semicolon") return ';';
  if (name == "none") return 0;
  if (name.size() != 1 || name == "\"" || name == "\n") {
    refuse("--delimiter is one character, tab, space or none, not {}", excerpt(name));
  }
  return name[0];
}

/// Takes Excel's "sep=" line off the text.
char choose_delimiter(std::string_view& text, const std::string& delimiter) {
  const std::string_view first_line = text.substr(0, text.find('\n'));
  const std::size_t mark = first_line.starts_with('"') ? 1 : 0;
  const bool excel_hint = first_line.size() == 5 + 2 * mark && fold(first_line.substr(mark, 4)) == "sep=";
  if (excel_hint) text.remove_prefix(first_line.size());
  return !delimiter.empty() ? named_delimiter(delimiter) : excel_hint ? first_line[4 + mark] : detect_delimiter(text);
}

/// Enough lines to find a table's layout in, even if they are 10,000 cells wide.
constexpr std::size_t kPartBytes = 1 << 22;

/// Reads a text in which a line ends with the byte 10, some whole lines at a time. A copy goes on from the same place.
class TextParts {
 public:
  TextParts(std::string path, const ReadOptions& options)
      : path_(std::move(path)),
        encoding_(options.encoding),
        asked_delimiter_(options.delimiter),
        size_(std::filesystem::file_size(path_)) {}

  bool at_end() const { return offset_ == size_; }

  Sheet next() {
    for (std::size_t length = kPartBytes;; length *= 2) {
      const bool last = size_ - offset_ < 2 * length;  // so that totals and remarks are in one part with some rows
      std::string bytes = read_bytes(last ? size_ - offset_ : length);
      if (!last) bytes.erase(bytes.rfind('\n') + 1);
      const std::size_t used = bytes.size();
      if (used == 0) continue;
      std::vector<std::string> warnings;
      const auto decode = [&] { return decode_text(std::move(bytes), encoding_, warnings); };
      const std::string decoded = offset_ == 0 ? decode() : about(fmt::format("counting from line {}", line_), decode);
      std::string_view text = decoded;
      if (offset_ == 0) delimiter_ = choose_delimiter(text, asked_delimiter_);
      Splitter splitter(text, delimiter_, line_);
      std::optional<Sheet> part = last ? splitter.run(false) : splitter.run_part();
      if (!part) continue;
      offset_ += used;
      line_ = splitter.line();
      part->warnings = warnings;
      part->is_last_part = last;
      part->expected_records = static_cast<std::size_t>(1.25 * line_ * size_ / offset_);
      return std::move(*part);
    }
  }

 private:
  std::string read_bytes(std::size_t count) const {
    require_memory(5.0 * count, "reading the table", "check that its quotes are closed");
    std::string bytes(count, 0);
    std::ifstream file(path_, std::ios::binary);
    if (!file.seekg(offset_).read(bytes.data(), count)) refuse("the file changed while it was being read");
    return bytes;
  }

  std::string path_, encoding_, asked_delimiter_;
  std::size_t size_, offset_ = 0, line_ = 1;
  char delimiter_ = 0;
};

}  // namespace

void Sheet::add_cell(std::string_view text) {
  text_.append(trim(text));
  ends_.push_back(text_.size());
}

void Sheet::end_record(std::size_t line, bool comment) {
  const std::size_t size = ends_.size() - 1 - open_;
  Record record{line, open_, size, size, comment};
  while (record.extent > 0 && cell(record, record.extent - 1).empty()) --record.extent;
  if (record.extent > 0) records.push_back(record);
  open_ += size;
}

void Sheet::end_row(std::size_t line) {
  const std::size_t size = ends_.size() - 1 - open_;
  records.push_back({line, open_, size, size, false});
  open_ += size;
}

Sheet Sheet::transposed() const {
  std::size_t width = 0;
  for (const Record& record : records) width = std::max(width, record.comment ? 0 : record.extent);
  require_memory(16.0 * width * records.size(), "the transposed table", "check --delimiter");
  Sheet result;
  result.delimiter = delimiter == ' ' ? '\t' : delimiter;
  result.notes = notes;
  result.warnings = warnings;
  for (std::size_t column = 0; column < width; ++column) {
    for (const Record& record : records) {
      if (!record.comment && (record.extent > 1 || width == 1)) result.add_cell(cell(record, column));
    }
    result.end_record(column + 1);
  }
  return result;
}

Sheet parse_sheet(std::string_view text, const std::string& delimiter) {
  const char chosen = choose_delimiter(text, delimiter);
  return Splitter(text, chosen).run(false);
}

Sheet read_sheet(const std::string& path, const ReadOptions& options) {
  Sheet sheet;
  if (format_of(path) == Format::workbook) {
    sheet = read_workbook(path, options.variable);
  } else {
    std::vector<std::string> warnings;
    const std::string text = decode_text(read_text(path), options.encoding, warnings);
    require_memory(5.0 * text.size(), "reading the table", "save it as .npy, which is streamed");
    sheet = parse_sheet(text, options.delimiter);
    sheet.warnings = warnings;
  }
  if (sheet.records.empty()) refuse("the table is empty");
  return options.transpose ? sheet.transposed() : std::move(sheet);
}

Sheet read_sheet_in_parts(const std::string& path, const ReadOptions& options) {
  std::error_code no_size;  // as for a pipe
  const bool is_long = std::filesystem::file_size(path, no_size) >= 2 * kPartBytes && !no_size;
  // UTF-16 and UTF-32 have zero bytes, and cannot be cut at any byte 10.
  if (!is_long || options.transpose || format_of(path) != Format::text ||
      read_text(path, 4096).find('\0') != std::string::npos) {
    return read_sheet(path, options);
  }
  TextParts parts(path, options);
  Sheet sheet = parts.next();
  if (sheet.records.empty()) return read_sheet(path, options);
  sheet.visit_rest = [parts](const Sheet::Visitor& visit) {
    for (TextParts rest = parts; !rest.at_end();) visit(rest.next());
  };
  return sheet;
}

}  // namespace lowland::io
