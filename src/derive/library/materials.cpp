#include "derive/library/materials.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <sstream>
#include <string_view>

namespace lowland {
namespace {

constexpr std::array<std::string_view, 20> kWordsForAnything{
    "area",  "class", "cluster", "core", "endmember", "group", "hole",     "mean",     "pixel",   "plot",
    "point", "rock",  "roi",     "site", "sample",    "unit",  "spectrum", "specimen", "station", "target"};

bool is_ascii_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Such as HS22.3B or KGa-1, but not the 2 of "Soil 2" nor the B2 of "Basalt B2".
bool is_specimen_code(const std::string& word) {
  return std::ranges::count_if(word, is_ascii_letter) >= 2 && word.find_first_of("0123456789") != std::string::npos;
}

std::string material_in(const std::string& name) {
  std::istringstream stream(name);
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  if (words.size() > 1 && words[0].ends_with(".spc")) words.erase(words.begin());  // ENVI's copy of the USGS library
  // The USGS ends a name with the spectrometer and the kind of measurement.
  const bool usgs = words.size() > 2 && std::set<std::string>{"AREF", "RREF", "RTGC", "TRAN"}.contains(words.back());
  if (usgs) words.resize(words.size() - 2);
  const auto ends_name = [usgs](const std::string& word) {
    return is_specimen_code(word) || (usgs && word.find_first_of("0123456789") != std::string::npos);
  };
  std::string material;
  for (std::size_t i = 0; i < words.size() && (i == 0 || !ends_name(words[i])); ++i)
    material += (i > 0 ? " " : "") + words[i];
  std::string lower = material;
  for (char& c : lower) c = is_ascii_letter(c) ? static_cast<char>(c | 0x20) : c;
  return material.empty() || std::ranges::count(kWordsForAnything, lower) > 0 ? name : material;
}

}  // namespace

std::vector<std::string> materials_in(const std::vector<std::string>& names) {
  std::vector<std::string> materials(names.size());
  std::ranges::transform(names, materials.begin(), material_in);
  // Whoever matches against several specimens of one mineral wants to tell them apart.
  const bool all_one = names.size() > 1 && std::ranges::count(materials, materials[0]) == std::ssize(materials);
  return all_one ? names : materials;
}

}  // namespace lowland
