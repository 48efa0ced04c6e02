#include "io/base/words.hpp"

#include <algorithm>

#include "io/base/encoding.hpp"

namespace lowland::io {
namespace {

constexpr std::string_view kSpaces[] = {" ", "\t", "\n", "\r", "\u00a0", "\u202f", "\u200b", "\u3000", "\ufeff"};

bool is_visible_ascii(char c) { return c > ' ' && c < 0x7f; }

char32_t lower_case(char32_t c) {
  if ((c >= 0xc0 && c <= 0xde && c != 0xd7) || (c >= 0x391 && c <= 0x3a9) || (c >= 0x410 && c <= 0x42f)) return c + 32;
  if (c >= 0x400 && c <= 0x40f) return c + 80;
  if ((c >= 0x100 && c <= 0x137) || (c >= 0x14a && c <= 0x177)) return c | 1;
  if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17e)) return c + (c & 1);
  return c == 0xb5 ? 0x3bc : c;  // the micro sign and mu are typed for each other
}

/// Takes a run of digits off the front, and returns it without leading zeros.
std::string_view take_digits(std::string_view& text) {
  std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  while (digits.starts_with('0')) digits.remove_prefix(1);
  return digits;
}

char lower_ascii(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && !(is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string fold(std::string_view text) {
  std::string folded(trim(text));
  for (std::size_t i = 0; i < folded.size(); ++i) {
    folded[i] = lower_ascii(folded[i]);
    if ((folded[i] & 0xe0) != 0xc0 || i + 1 == folded.size()) continue;
    const char32_t letter = lower_case((folded[i] & 0x1f) << 6 | (folded[i + 1] & 0x3f));
    folded[i] = static_cast<char>(0xc0 | letter >> 6);
    folded[++i] = static_cast<char>(0x80 | (letter & 0x3f));
  }
  return folded;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    pieces.push_back(trim(text.substr(begin, end - begin)));
    begin = end + 1;
  }
  return pieces;
}

bool is_one_of(std::string_view word, std::string_view list) {
  if (word.empty()) return false;
  for (std::size_t at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == '|') && (end == list.size() || list[end] == '|')) return true;
  }
  return false;
}

static bool fits_pattern(std::string_view text, std::string_view pattern) {
  for (; !pattern.empty(); text.remove_prefix(1), pattern.remove_prefix(1)) {
    if (pattern[0] == '*') {
      while (!fits_pattern(text, pattern.substr(1))) {
        if (text.empty()) return false;
        text.remove_prefix(1);
      }
      return true;
    }
    if (pattern[0] == '{') {
      const std::size_t end = pattern.find('}');
      return std::ranges::any_of(split(pattern.substr(1, end - 1), ','), [&](std::string_view choice) {
        return fits_pattern(text, std::string(choice).append(pattern.substr(end + 1)));
      });
    }
    if (text.empty() || (pattern[0] == '#' ? !is_digit(text[0]) : pattern[0] != '?' && pattern[0] != text[0]))
      return false;
  }
  return text.empty();
}

bool matches(std::string_view text, std::string_view patterns) {
  const std::string folded = fold(text), all = fold(patterns);
  return std::ranges::any_of(split(all, '|'),
                             [&](std::string_view one) { return !one.empty() && fits_pattern(folded, one); });
}

std::string in_words(std::string_view patterns) {
  std::string words;
  for (const std::string_view one : split(patterns, '|')) words.append(words.empty() ? "" : " or ").append(one);
  return words;
}

std::string extension_of(const std::filesystem::path& path) {
  const std::string extension = fold(path.extension().string());
  return extension.empty() ? extension : extension.substr(1);
}

bool natural_less(std::string_view a, std::string_view b) {
  const bool tie_break = a < b;
  while (!a.empty() && !b.empty()) {
    if (is_digit(a[0]) && is_digit(b[0])) {
      const std::string_view left = take_digits(a), right = take_digits(b);
      if (left != right) return left.size() != right.size() ? left.size() < right.size() : left < right;
    } else {
      const unsigned char left = lower_ascii(a[0]), right = lower_ascii(b[0]);
      if (left != right) return left < right;
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return a.empty() && b.empty() ? tie_break : a.empty();
}

std::string list_of(const std::vector<std::string>& items, std::size_t limit) {
  std::string list;
  for (std::size_t i = 0; i < std::min(limit, items.size()); ++i) list += (i > 0 ? ", " : "") + items[i];
  if (items.size() > limit) list += " and " + std::to_string(items.size() - limit) + " more";
  return list;
}

std::vector<std::string> differing_parts(const std::vector<std::string>& names) {
  constexpr std::size_t kLeastShared = 16;
  constexpr std::string_view kBreaks = "_-. /";
  if (names.size() < 2) return names;
  const std::string& first = names[0];
  std::size_t head = first.size(), tail = first.size();
  for (const std::string& name : names)
    head = std::min<std::size_t>(head, std::ranges::mismatch(first, name).in1 - first.begin());
  while (head > 0 && kBreaks.find(first[head - 1]) == std::string_view::npos) --head;
  if (head < kLeastShared) return names;
  for (const std::string& name : names) {
    const auto end = std::mismatch(first.rbegin(), first.rend() - head, name.rbegin(), name.rend() - head).first;
    tail = std::min<std::size_t>(tail, end - first.rbegin());
  }
  while (tail > 0 && kBreaks.find(first[first.size() - tail]) == std::string_view::npos) --tail;
  std::vector<std::string> parts;
  parts.reserve(names.size());
  for (const std::string& name : names)
    parts.push_back("…" + name.substr(head, name.size() - head - tail) + (tail > 0 ? "…" : ""));
  return parts;
}

std::string excerpt(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size > 0 && size < text.size() && (text[size] & 0xc0) == 0x80) --size;
  std::string shown = valid_utf8(std::string(text.substr(0, size)));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' '; }, ' ');
  return '"' + shown + (size < text.size() ? "...\"" : "\"");
}

}  // namespace lowland::io
