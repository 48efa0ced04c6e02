// Well logs in the Log ASCII Standard of the Canadian Well Logging Society: versions 1.2 and 2.0, and the logs of 3.0.
#include <algorithm>
#include <cmath>

#include "io/base/draft.hpp"
#include "io/base/encoding.hpp"
#include "io/base/numbers.hpp"
#include "io/base/text_file.hpp"
#include "io/base/words.hpp"
#include "io/tables/formats/formats.hpp"
#include "io/tables/formats/text_rows.hpp"
#include "prepare/tables/quantities.hpp"

namespace lowland::io {
namespace {

/// A line of a header: "MNEMONIC.UNIT  VALUE : DESCRIPTION".
struct LasItem {
  std::string name, unit, value, description;
};

LasItem las_item(std::string_view line) {
  const std::size_t dot = std::min(line.find_first_of(".:"), line.size());
  LasItem item{std::string(trim(line.substr(0, dot))), "", "", ""};
  std::string_view rest = line.substr(std::min(dot + 1, line.size()));
  if (const std::size_t colon = rest.rfind(':'); colon != std::string_view::npos) {
    item.description = trim(rest.substr(colon + 1));
    rest = rest.substr(0, colon);
  }
  const std::size_t space = std::min(rest.find_first_of(" \t"), rest.size());
  item.unit = rest.substr(0, space);
  item.value = trim(rest.substr(space));
  return item;
}

struct Well {
  std::string path, name;
  std::vector<LasItem> curves;
  std::optional<double> null, stop, step;
  bool wrapped = false, old_version = false;
  char delimiter = ' ';
  std::size_t first_line = 0, last_line = SIZE_MAX, lines = 0;  ///< Of the section of values.
  /// For each column of the table, the curve that fills it, and what brings it to the column's unit.
  std::vector<std::pair<std::optional<std::size_t>, double>> sources;
};

void take_las_item(Well& well, char section, const LasItem& item) {
  if (section == 'c') return well.curves.push_back(item);
  const std::string key = fold(item.name), value = item.value.empty() ? item.unit : item.value;
  if (section == 'v') {
    if (key == "wrap") well.wrapped = fold(value).starts_with('y');
    if (key == "vers") well.old_version = value.starts_with('1');
    if (key == "dlm" && fold(value) == "comma") well.delimiter = ',';
  } else if (section == 'w') {
    const Cell cell = parse_cell(value);
    const auto number = cell.is_number()
                            ? std::optional(std::isnan(cell.with_point) ? cell.with_comma : cell.with_point)
                            : std::nullopt;
    if (key == "null") well.null = number;
    if (key == "stop") well.stop = number;
    if (key == "step") well.step = number;
    if (key == "well") well.name = well.old_version && fold(value).starts_with("well") ? item.description : value;
  }
}

/// The first letter of a section's title, which for the sections of version 3.0 is that of their older names.
char las_section(std::string_view line) {
  const std::string title = fold(line.substr(1));
  if (title.starts_with("log_def")) return 'c';
  if (title.starts_with("log_data")) return 'a';
  const bool is_other = title.substr(0, title.find_first_of(" \t")).find('_') != std::string::npos &&
                        !matches(title, "curve*|well*|version*|ascii*");
  return title.empty() || is_other ? 'o' : title[0];
}

Well read_las_heading(const std::string& path, std::string_view text) {
  if (!is_las(text)) refuse("it is not a LAS well log, which starts with a section such as ~Version");
  Well well;
  well.path = path;
  char section = 0;
  for_each_line(text, [&](std::string_view line, std::size_t number) {
    if (line[0] == '~') {
      section = las_section(line);
      if (well.first_line > 0 && (section == 'a' || section == 'v'))
        refuse("line {} starts a second log; save each as a file of its own", number);
      if (well.first_line > 0) well.last_line = std::min(well.last_line, number);
      if (section == 'a') well.first_line = number + 1;
    } else if (section == 'a') {
      ++well.lines;
    } else if (line[0] != '#' && well.first_line == 0) {
      take_las_item(well, section, las_item(line));
    }
    return true;
  });
  if (well.curves.empty()) refuse("it has no section ~Curve that names its curves");
  if (well.lines == 0) refuse("it has no section ~A with values");
  if (well.name.empty()) well.name = valid_utf8(std::filesystem::path(path).stem());
  return well;
}

/// Values of a fixed width can run into each other, as in "12.5-999.25".
void add_las_values(std::string_view line, char delimiter, std::vector<std::string_view>& values) {
  for (std::string_view field : delimiter == ',' ? split(line, ',') : fields_of(line)) {
    for (std::size_t minus = 0; (minus = field.find('-', 1)) != std::string_view::npos; field.remove_prefix(minus)) {
      const std::string_view first = field.substr(0, minus);
      if (first.find('.') == std::string_view::npos || !parse_plain(first)) break;
      values.push_back(first);
    }
    values.push_back(field);
  }
}

/// Calls `visit` with the values of each depth, and the line on which they start.
void for_each_depth(const Well& well, std::string_view text,
                    const std::function<void(const std::vector<std::string_view>&, std::size_t)>& visit) {
  std::vector<std::string_view> values;
  std::size_t start = 0;
  const auto complain = [&] {
    refuse("line {} has {} values for the {} curves; the file may be cut short, or its WRAP be wrong", start,
           values.size(), well.curves.size());
  };
  for_each_line(text, [&](std::string_view line, std::size_t number) {
    if (number < well.first_line || line[0] == '#') return true;
    if (number >= well.last_line) return false;
    if (values.empty()) start = number;
    add_las_values(line, well.delimiter, values);
    if (values.size() < well.curves.size() && well.wrapped) return true;
    if (values.size() != well.curves.size()) complain();
    visit(values, start);
    values.clear();
    return true;
  });
  if (!values.empty()) complain();
}

/// The names that logging companies give to one measurement.
constexpr std::string_view kCurveFamilies[] = {"gr|grc|gamma|gam|gr_edtc|ecgr",
                                               "rhob|rhoz|den|zden|dens",
                                               "nphi|tnph|neu|cnc|npor",
                                               "dt|dtc|dtco|ac",
                                               "dts|dtsm|acs",
                                               "cali|cal|hcal",
                                               "pef|pe|pefz",
                                               "rdep|ild|lld|rt|rd|at90|resd",
                                               "rmed|ilm|rm|at30|resm"};

/// The size of a unit, among those that logs of one curve are given in; 0 for any other.
double las_unit_size(const std::string& unit) {
  constexpr double kFoot = 0.3048;
  constexpr std::pair<std::string_view, double> kSizes[] = {{"m|meter|meters|metre|metres", 1},
                                                            {"ft|f|feet", kFoot},
                                                            {"in|inch|inches", 0.0254},
                                                            {"mm", 1e-3},
                                                            {"cm", 1e-2},
                                                            {"usft|usf|uspf|usecft", 1 / kFoot},
                                                            {"usm|usecm", 1},
                                                            {"gcm3|gcc|gc3|gmcc", 1e3},
                                                            {"kgm3|km3", 1},
                                                            {"vv|m3m3|dec|decp|frac|ft3ft3|cfcf", 1},
                                                            {"pct|pu|percent", 1e-2},
                                                            {"api|gapi", 1}};
  for (const auto& [spellings, size] : kSizes) {
    if (is_one_of(squeezed(unit), spellings)) return size;
  }
  return 0;
}

/// Gives the curves of several wells common columns, named as in the first well that has them.
class CurveMatcher {
 public:
  explicit CurveMatcher(Sheet& sheet) : sheet_(sheet), names_(sheet.stated.names), units_(sheet.stated.units) {}

  void add(Well& well) {
    well.sources.resize(names_.size());
    std::vector<bool> placed(well.curves.size());
    for (const bool by_family : {false, true}) {
      for (std::size_t curve = 0; curve < placed.size(); ++curve) {
        for (std::size_t column = 0; column < names_.size() && !placed[curve]; ++column) {
          if (well.sources[column].first || !are_one(well, curve, column, by_family)) continue;
          well.sources[column] = {curve, factor(well, well.curves[curve], column)};
          placed[curve] = true;
          if (by_family) renamed_.push_back(well.curves[curve].name + " of " + well.name + " as " + names_[column]);
        }
      }
    }
    for (std::size_t curve = 0; curve < placed.size(); ++curve) {
      if (placed[curve]) continue;
      names_.push_back(well.curves[curve].name);
      units_.push_back(well.curves[curve].unit);
      well.sources.emplace_back(curve, 1);
    }
  }

  void report(std::vector<Well>& wells) {
    std::vector<std::string> partial;
    for (Well& well : wells) well.sources.resize(names_.size());
    for (std::size_t column = 0; column < names_.size(); ++column) {
      const auto count =
          std::ranges::count_if(wells, [&](const Well& well) { return well.sources[column].first.has_value(); });
      if (count < std::ssize(wells))
        partial.push_back(fmt::format("{} ({} of {})", names_[column], count, wells.size()));
    }
    const auto say = [](std::vector<std::string>& lines, std::string_view what, const std::vector<std::string>& items) {
      if (!items.empty()) lines.push_back(fmt::format("{}: {}.", what, list_of(items)));
    };
    say(sheet_.notes, "Curves with other names for one measurement were joined", renamed_);
    say(sheet_.notes, "Curves were brought to the units of the first well", converted_);
    say(sheet_.warnings, "These curves have other units than in the first well, and were not converted", unlike_);
    say(sheet_.warnings, "Only some wells have these curves, which --exclude leaves out", partial);
  }

 private:
  bool are_one(const Well& well, std::size_t curve, std::size_t column, bool by_family) const {
    if (curve == 0 || column == 0) return curve == column;  // the index, whatever its name
    const std::string own = fold(well.curves[curve].name), other = fold(names_[column]);
    const auto has_both = [&](std::string_view family) { return is_one_of(own, family) && is_one_of(other, family); };
    return by_family ? std::ranges::any_of(kCurveFamilies, has_both) : own == other;
  }

  double factor(const Well& well, const LasItem& curve, std::size_t column) {
    const std::string &unit = units_[column], own_key = squeezed(curve.unit);
    const double own = las_unit_size(curve.unit), wanted = las_unit_size(unit);
    if (own_key == squeezed(unit) || own_key.empty() || squeezed(unit).empty() || (own > 0 && own == wanted)) return 1;
    const bool known = own > 0 && wanted > 0;
    (known ? converted_ : unlike_)
        .push_back(fmt::format("{} of {} ({}, not {})", curve.name, well.name, curve.unit, unit));
    return known ? own / wanted : 1;
  }

  Sheet& sheet_;
  std::vector<std::string>&names_, &units_;
  std::vector<std::string> renamed_, converted_, unlike_;
};

void add_las_row(Sheet& part, const Well& well, const std::vector<std::string_view>& values, std::size_t line) {
  for (const auto& [curve, factor] : well.sources) {
    const std::string_view text = curve ? values[*curve] : "";
    const Cell cell = parse_cell(text);
    const double value = std::isnan(cell.with_point) ? cell.with_comma : cell.with_point;
    if (cell.is_number() && value == well.null) {
      part.add_cell("");
    } else {
      factor == 1 || !cell.is_number() ? part.add_cell(text) : part.add_cell(fmt::format("{:.9g}", value * factor));
    }
  }
  part.add_cell(well.name);
  part.end_row(line);
}

/// A file that was cut at the end of a line shows it only in its last depth.
void warn_if_cut_short(const Well& well, std::string_view text, Sheet& sheet) {
  if (!well.stop || !well.step || *well.step == 0 || well.stop == well.null) return;
  double last = kMissing;
  for_each_depth(well, text,
                 [&](const auto& values, std::size_t) { last = parse_plain(values[0]).value_or(kMissing); });
  if ((*well.stop - last) / *well.step > 2.5) {
    sheet.warnings.push_back(fmt::format("The log of {} ends at {}, but its header says {}; it may be cut short.",
                                         well.name, last, *well.stop));
  }
}

}  // namespace

bool is_las(std::string_view start) {
  bool found = false;
  for_each_line(start, [&](std::string_view line, std::size_t number) {
    found = matches(line, "~v*|~w*|~c*") && start.find("\n~", line.data() - start.data()) != std::string_view::npos;
    return !found && (line[0] == '#' || number < 5);
  });
  return found;
}

Sheet read_las(const std::vector<std::string>& paths, const ReadOptions& options) {
  Sheet sheet;
  CurveMatcher matcher(sheet);
  std::vector<Well> wells;
  std::size_t rows = 0;
  for (const std::string& path : paths) {
    about(path, [&] {
      const std::string text = decode_text(read_text(path), options.encoding, sheet.warnings);
      Well well = read_las_heading(path, text);
      warn_if_cut_short(well, text, sheet);
      if (std::ranges::count(wells, well.name, &Well::name) > 0)
        well.name += " (" + valid_utf8(std::filesystem::path(path).filename()) + ")";
      rows += well.lines;
      matcher.add(wells.emplace_back(std::move(well)));
    });
  }
  matcher.report(wells);
  sheet.stated.names.emplace_back("WELL");
  sheet.stated.depth = 0;
  sheet.stated.is_survey = true;
  return sheet_in_parts(std::move(sheet), rows,
                        [wells, encoding = options.encoding](Sheet& part, const auto& row_done) {
                          for (const Well& well : wells) {
                            about(well.path, [&] {
                              std::vector<std::string> said_before;
                              for_each_depth(well, decode_text(read_text(well.path), encoding, said_before),
                                             [&](const auto& values, std::size_t line) {
                                               add_las_row(part, well, values, line);
                                               row_done();
                                             });
                            });
                          }
                        });
}

}  // namespace lowland::io
