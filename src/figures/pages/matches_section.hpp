#pragma once

// The mean spectrum of each class under its best matches in a library.

#include "derive/library/library.hpp"
#include "figures/pages/html.hpp"

namespace lowland::figures {

struct ShownMatch : LibraryMatch {
  std::string material, specimen;
  std::vector<double> values;  ///< Scaled to the brightness of the class.
};

struct MatchedClass {
  std::size_t index = 0;  ///< Among all classes.
  std::string name, verdict;
  std::vector<double> mean;
  std::vector<ShownMatch> matches;  ///< Best first.

  bool is_named() const { return !matches.empty() && matches[0].names(); }
};

/// What a library adds to the page of a class map.
struct LibraryView {
  std::vector<MatchedClass> classes;
  Matrix landmarks;
  std::vector<std::string> tags;  ///< The material of each landmark.
};

Fold matches_section(const std::vector<MatchedClass>& classes, const std::vector<double>& wavelengths);

}  // namespace lowland::figures
