#pragma once

// The publications that a paper should cite for a method, a step of preparation or a score.

#include <string_view>

namespace lowland::runs {

struct Publication {
  std::string_view subject;    ///< The name of a method, a step or a score.
  std::string_view in_words;   ///< What a paper would call it.
  std::string_view cited_as;   ///< Empty if it needs no source.
  std::string_view reference;  ///< As in docs/reference/bibliography.md.
};

/// Null for a subject that has no entry.
const Publication* publication_on(std::string_view subject);

}  // namespace lowland::runs
