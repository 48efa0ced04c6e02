#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace lowland::io {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Without the spaces around it, no-break and zero-width ones included.
std::string_view trim(std::string_view text);

/// Trimmed and in lower case (Latin, Greek and Cyrillic), for comparing names.
std::string fold(std::string_view text);

/// The trimmed pieces between separators.
std::vector<std::string_view> split(std::string_view text, char separator);

/// Whether `word` is in `list`, whose words are separated by "|".
bool is_one_of(std::string_view word, std::string_view list);

/// Whether `text` fits one of the patterns that "|" separates, in any case. In a pattern, * is any run of characters,
/// ? is one character, # is one digit, and {a,b} is either a or b.
bool matches(std::string_view text, std::string_view patterns);

/// "a or b" for the patterns "a|b".
std::string in_words(std::string_view patterns);

/// In lower case and without the dot.
std::string extension_of(const std::filesystem::path& path);

/// The order in which "run2" comes before "run10".
bool natural_less(std::string_view a, std::string_view b);

/// "a, b, c and 4 more".
std::string list_of(const std::vector<std::string>& items, std::size_t limit = 12);

/// The names, with an ellipsis for a long beginning that all share and for their common ending. Words stay whole.
std::vector<std::string> differing_parts(const std::vector<std::string>& names);

/// The start of a piece of the user's text, in quotes, for a message.
std::string excerpt(std::string_view text);

}  // namespace lowland::io
