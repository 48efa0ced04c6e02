#include "prepare/tables/quantities.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace lowland {
namespace {

// Each list starts and ends with a space.
constexpr std::string_view kElementSymbols =
    " h li be b c n o f na mg al si p s cl k ca sc ti v cr mn fe co ni cu zn ga ge as se br rb sr y zr nb mo ru rh pd "
    "ag cd in sn sb te i cs ba la ce pr nd sm eu gd tb dy ho er tm yb lu hf ta w re os ir pt au hg tl pb bi th u ";
constexpr std::string_view kAnalytes =
    " sio2 tio2 al2o3 fe2o3 fe2o3t fe2o3tot feo feot feotot mno mgo cao na2o k2o p2o5 cr2o3 so3 bao sro nio zno cuo "
    "pbo li2o zro2 v2o5 wo3 u3o8 nb2o5 ta2o5 h2o caco3 loi toc tic so4 no3 hco3 po4 nh4 eth aluminium aluminum "
    "antimony arsenic barium beryllium bismuth boron cadmium calcium cerium chloride chromium cobalt copper fluoride "
    "gold iron lanthanum lead lithium magnesium manganese mercury molybdenum nickel niobium nitrate palladium "
    "phosphorus platinum potassium rubidium scandium selenium silicon silver sodium strontium sulfate sulfur sulphate "
    "sulphur thallium thorium tin titanium tungsten uranium vanadium yttrium zinc zirconium ";
constexpr std::string_view kAssayPrefixes = " xrf pxrf icp icpms inaa aas total tot soil assay ";
/// What is worked out from a concentration, and may be negative.
constexpr std::string_view kDerivedWords =
    " anom anomaly delta d eps epsilon mu ratio log log10 ln clr alr ilr z zscore score resid residual diff change "
    "permil index flux age ";
constexpr std::string_view kDecadeWords =
    " resistivity rdep rdeep rmed rsha rshal rxo rxoz ild ilm lld lls llm sfl sflu sfla msfl rild rilm rll3 resd resm "
    "ress at10 at20 at30 at60 at90 aht10 aht20 aht30 aht60 aht90 rla1 rla2 rla3 rla4 rla5 hdrs hmrs ohmm ohm "
    "conductivity permeability perm susceptibility magsus ";

bool is_listed(std::string_view word, std::string_view list) {
  return !word.empty() && list.find(" " + std::string(word) + " ") != std::string_view::npos;
}

bool is_analyte(std::string_view word) { return is_listed(word, kElementSymbols) || is_listed(word, kAnalytes); }

bool any_listed(std::span<const std::string> words, std::string_view list) {
  return std::ranges::any_of(words, [list](const std::string& word) { return is_listed(word, list); });
}

constexpr double kPercentInPpm = 1e4;

/// Takes a unit of concentration, and what follows it, off the words of a name.
double take_mass_unit(std::vector<std::string>& words) {
  for (std::size_t i = 1; i < words.size(); ++i) {
    const double ppm = std::max(ppm_in(words[i]), i + 1 < words.size() ? ppm_in(words[i] + words[i + 1]) : 0);
    if (ppm == 0) continue;
    words.resize(i);
    return ppm;
  }
  if (words.empty() || words[0].size() < 4) return 0;
  const std::size_t stem = words[0].size() - 3;  // as in CuPPM
  const double ppm = is_analyte(words[0].substr(0, stem)) ? ppm_in(words[0].substr(stem)) : 0;
  if (ppm > 0) words[0].resize(stem);
  return ppm;
}

/// How well a name alone shows that its column is a concentration.
enum class Evidence : std::uint8_t { none, letter, symbol, sure };

Evidence read_quantity(const std::string& name, const std::string& unit, Quantity& quantity) {
  std::vector<std::string> words = words_of(name);
  const double named_ppm = take_mass_unit(words), ppm = unit.empty() ? named_ppm : ppm_in(unit);
  if (words.empty() || any_listed(words, kDerivedWords)) return Evidence::none;
  quantity.spans_decades = any_listed(words, kDecadeWords) || squeezed(unit).starts_with("ohm") ||
                           is_listed(squeezed(name), " rt rd rs ") || is_listed(squeezed(unit), " msm mmhom md ");
  if (words.size() > 1 && is_listed(words[0], kAssayPrefixes)) words.erase(words.begin());
  const std::string& first = words[0];
  quantity.ppm = ppm;
  if (ppm > 0) return ppm != kPercentInPpm || is_analyte(first) ? Evidence::sure : Evidence::none;
  const bool is_ratio = name.find('/') != std::string::npos || any_listed(std::span(words).subspan(1), kElementSymbols);
  const bool molar = unit.find("mol") != std::string::npos || unit.find("eq") != std::string::npos;
  if (!is_analyte(first) || is_ratio || (!squeezed(unit).empty() && !molar)) return Evidence::none;
  if (first.size() == 1) return Evidence::letter;
  // Oxides are given in per cent, by a custom that hardly anyone states.
  if (first.size() > 2 && first.size() < 9 && (first.find_first_of("23") != std::string::npos || first.ends_with('o')))
    quantity.ppm = kPercentInPpm;
  const bool spelt_as_symbol = name.size() == 2 && name[0] <= 'Z' && name[1] >= 'a';
  return spelt_as_symbol || (first.size() > 2 && words.size() == 1) ? Evidence::sure : Evidence::symbol;
}

}  // namespace

std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words(1);
  const auto end_word = [&] {
    if (!words.back().empty()) words.emplace_back();
  };
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    const std::string_view rest = name.substr(i);
    if (rest.starts_with("\u00b5") || rest.starts_with("\u03bc")) {
      words.back() += 'u';
      ++i;
    } else if (rest.starts_with("\u00b0") || rest.starts_with("\u00a0")) {
      end_word();
      ++i;
    } else if (rest.starts_with("\xe2\x82") && rest.size() > 2 && (rest[2] & 0xf0) == 0x80) {  // a subscript digit
      words.back() += static_cast<char>('0' + (rest[2] & 0x0f));
      i += 2;
    } else if (c >= 'A' && c <= 'Z') {
      words.back() += static_cast<char>(c - 'A' + 'a');
    } else if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c & 0x80) != 0) {
      words.back() += c;
    } else {
      end_word();
      if (c == '%') words.insert(words.end() - 1, "pct");
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

std::string squeezed(std::string_view name) {
  std::string text;
  for (const std::string& word : words_of(name)) text += word;
  return text;
}

double ppm_in(std::string_view unit) {
  constexpr std::pair<std::string_view, double> kMassUnits[] = {
      {" ppm gt gpt mgkg ugg mgl ", 1},
      {" ppb ugkg ngg ugl ", 1e-3},
      {" ppt ngkg ngl pgg ", 1e-6},
      {" gkg mgg ", 1e3},
      {" ozt opt ", 34.2857},  // a troy ounce in a short ton
      {" pct wtpct wt percent perc pc masspct weightpct ", kPercentInPpm}};
  const std::string word = squeezed(unit);
  for (const auto& [spellings, ppm] : kMassUnits) {
    if (is_listed(word, spellings)) return ppm;
  }
  return 0;
}

std::vector<Quantity> quantities_of(const Schema& schema) {
  std::vector<Quantity> quantities(schema.columns);
  if (schema.kind != Kind::table || !schema.wavelengths.empty()) return quantities;
  std::vector<Evidence> evidence(schema.column_names.size());
  for (std::size_t c = 0; c < evidence.size(); ++c) {
    evidence[c] =
        read_quantity(schema.column_names[c], schema.readings.empty() ? "" : schema.readings[c].unit, quantities[c]);
  }
  const auto at_least = [&](Evidence least) {
    return std::ranges::count_if(evidence, [least](Evidence one) { return one >= least; });
  };
  const bool among_elements =
      at_least(Evidence::symbol) >= 2 || (at_least(Evidence::symbol) == 1 && at_least(Evidence::letter) >= 3);
  for (std::size_t c = 0; c < evidence.size(); ++c) {
    quantities[c].concentration = evidence[c] >= (among_elements ? Evidence::letter : Evidence::sure);
    quantities[c].spans_decades |= quantities[c].concentration;
  }
  return quantities;
}

}  // namespace lowland
