#include "io/tables/roles.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/base/draft.hpp"
#include "io/base/words.hpp"

namespace lowland::io {
namespace {

/// What stands before or after the heart of a place's name: a grid, a datum, a unit, or what was located.
constexpr std::string_view kPlaceAffixes =
    "utm|mga|amg|gda|agd|wgs|nad|etrs|nztm|nzmg|bng|osgb|itm|gk|kkj|sweref|sirgas|gps|zone|coordinates|coordinate|"
    "coords|coord|coor|coo|crd|location|loc|local|grid|map|mine|nat|reg|orig|original|best|collar|mid|midpoint|point|"
    "pos|position|world|proj|projected|geo|sample|samp|site|station|well|hole|surface|surf|ground|centroid|centre|"
    "center|decimal|dec|degrees|deg|dd|dms|metres|meters|feet|ft|km|cm|m|asl|amsl|msl|ahd|kb|bgs|bgl";
constexpr std::string_view kDepthAffixes = "depth|dept|md|interval|int|geol|measured|core";

/// Whether `text` is nothing but listed words, with digits and zone letters between them.
bool is_made_of(std::string_view text, const std::vector<std::string_view>& words) {
  if (text.empty()) return true;
  const std::size_t zone = text.starts_with('z') ? 1 : 0;
  if (text.size() > zone && is_digit(text[zone])) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of("0123456789", zone)));
    return is_one_of(text, "n|s") || is_made_of(text, words);
  }
  return std::ranges::any_of(words, [&](std::string_view word) {
    return text.starts_with(word) && is_made_of(text.substr(word.size()), words);
  });
}

/// If `name` is one of the `hearts` with affixes, those affixes. Two columns of one grid have the same.
std::optional<std::string> frame_of(std::string_view name, std::string_view hearts, bool of_depth = false) {
  static const std::vector<std::string_view> places = split(kPlaceAffixes, '|');
  static const std::vector<std::string_view> depths = [] {
    std::vector<std::string_view> all = split(kDepthAffixes, '|');
    all.insert(all.end(), places.begin(), places.end());
    return all;
  }();
  if (name.size() > 40) return std::nullopt;
  for (const std::string_view heart : split(hearts, '|')) {
    for (std::size_t at = name.find(heart); at != std::string_view::npos; at = name.find(heart, at + 1)) {
      const std::string_view before = name.substr(0, at), after = name.substr(at + heart.size());
      if (is_made_of(before, of_depth ? depths : places) && is_made_of(after, of_depth ? depths : places))
        return std::string(before) + std::string(after);
    }
  }
  return std::nullopt;
}

double median_size(const std::vector<double>& values) {
  std::vector<double> sizes;
  for (std::size_t row = 0; row < values.size(); row += values.size() / 1000 + 1) {
    if (!std::isnan(values[row])) sizes.push_back(std::abs(values[row]));
  }
  std::ranges::sort(sizes);
  return sizes.empty() ? 0 : sizes[sizes.size() / 2];
}

class RoleFinder {
  using Role = Roles::Role;
  using Pair = std::pair<std::size_t, std::size_t>;

 public:
  RoleFinder(const std::vector<TableColumn>& columns, const Sheet& sheet, std::optional<std::size_t> label,
             Roles& roles)
      : columns_(columns), stated_(sheet.stated), label_(label), roles_(roles) {
    for (const TableColumn& column : columns) {
      keys_.push_back(column.named ? squeezed(column.name) : "");
      assays_ += column.quantity.concentration;
      logs_ |= is_one_of(keys_.back(), "gr|rhob|nphi|dtc|cali|ild|rdep");
    }
  }

  void run() {
    mark_where(Role::bookkeeping, [&](std::size_t c) { return keeps_books(c); });
    find_depths();
    find_grids();
    const bool placed = std::ranges::count(roles_.of_column, Role::place) > 0;
    mark_where(Role::place, [&](std::size_t c) { return is_height(c, placed); });
    if (placed || assays_ > 1 || logs_)
      mark_where(Role::bookkeeping, [&](std::size_t c) { return keeps_survey_books(c); });
    find_hole();
    if (count_data() == 0) std::ranges::replace(roles_.of_column, Role::place, Role::data);  // places are all there is
  }

 private:
  bool is_data(std::size_t c) const {
    return roles_.of_column[c] == Role::data && c != label_ && columns_[c].is_numeric();
  }

  std::size_t count_data() const {
    std::size_t count = 0;
    for (std::size_t c = 0; c < columns_.size(); ++c) count += is_data(c);
    return count;
  }

  void mark_where(Role role, const std::function<bool(std::size_t)>& holds) {
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (roles_.of_column[c] == Role::data && !keys_[c].empty() && holds(c)) roles_.of_column[c] = role;
    }
  }

  /// Identifiers, in a table of any kind.
  bool keeps_books(std::size_t c) const {
    const std::string& name = columns_[c].name;
    if (matches(keys_[c], "{utm,mga,amg,}zone|epsg|srid|indexlevel#|ogcfid|shape{leng,length,area}")) return true;
    if (!columns_[c].is_whole()) return false;
    const bool ends_in_id = name.size() > 2 && (name.ends_with("ID") || name.ends_with("Id")) &&
                            name[name.size() - 3] >= 'a' && name[name.size() - 3] <= 'z';
    return ends_in_id || is_one_of(words_of(name).back(), "id|code|key") ||
           matches(keys_[c],
                   "{sample,samp,smp,lab,field,site,station,stn,hole,dh,bh,drillhole,borehole,well,core,box,tray,batch,"
                   "job,line,flight,rec,record,point,obs,observation,analysis,spot,run,seq,serial,order,report,row,"
                   "specimen,reading,ticket,tag,cert,certificate,id}{no,nr,nbr,num,numb,numbe,number,id,code,ref}") ||
           (name.ends_with('#') && matches(keys_[c], "sample|lab|hole|site|station|job|batch|reading"));
  }

  /// What only keeps the books if the table is a survey's: a year or a line can be a measurement elsewhere.
  bool keeps_survey_books(std::size_t c) const {
    const TableColumn& column = columns_[c];
    const std::string& key = keys_[c];
    const std::vector<std::string> words = words_of(column.name);
    if (matches(key, "fid|fiducial|line|flight|time|utc|{gps,utc}time|*date|recvdwt*|{sample,samp}{wt,weight,mass}*"))
      return true;
    if (roles_.bottom && frame_of(key, "interval|length|len|width|thickness|thick", true)) return true;
    if (roles_.top && is_one_of(key, "azimuth|azim|azi|dip|inclination|incl")) return true;
    // These curves are settings of the drill, or checks on the tool. The rate of penetration answers to the rock.
    if (roles_.top && (logs_ || stated_.depth) &&
        is_one_of(words[0], "bs|bit|bitsize|wob|rpm|mudweight|drho|dcor|zcor|hdra|tens|tension|etim|speed")) {
      return true;
    }
    const bool has_sign =
        column.name.find("+/-") != std::string::npos || column.name.find("\u00b1") != std::string::npos;
    const bool is_uncertainty =
        words.size() > 1 && matches(words.back(), "err|error|error#s|{,#}{sd,sigma}|#se|#s|unc|lod|dl|flag");
    if (assays_ > 1 && (has_sign || is_uncertainty)) return true;
    if (!column.is_whole() || column.quantity.concentration) return false;
    return matches(key,
                   "year|month|day|batch|job|lab|gid|oid|uwi|api|waypoint|wpt|photo*|obs|observatio*|dup|duplicate|"
                   "replicate|point|run|seq|record|reading|campaign|sheet|mapsheet|*lithology|*facies|lith|litho|"
                   "*confidence|formation|rock|*type|landuse|domain|unit|group|cluster") ||
           counts_rows(column.values);
  }

  /// Whether the values go up by one from nearly every row to the next.
  static bool counts_rows(const std::vector<double>& values) {
    std::size_t steps = 0;
    for (std::size_t row = 1; row < values.size(); ++row) steps += values[row] == values[row - 1] + 1;
    return values.size() >= 20 && 10 * steps >= 9 * values.size();
  }

  /// Columns whose names differ only in having one of the `firsts` and one of the `seconds` at their hearts. Each takes
  /// its nearest partner, so that the Y beside an X is a place and a later one is yttrium.
  std::vector<Pair> pairs_of(std::string_view firsts, std::string_view seconds, bool of_depth = false) const {
    std::vector<Pair> pairs;
    for (std::size_t a = 0; a < columns_.size(); ++a) {
      const auto frame = frame_of(keys_[a], firsts, of_depth);
      if (!frame) continue;
      const bool numbered = !frame->empty() && std::ranges::all_of(*frame, is_digit);
      if (numbered && firsts.size() == 1) continue;  // x1 and y1 are variables
      for (std::size_t away = 1; away < 2 * columns_.size(); ++away) {
        const std::size_t b = away % 2 ? a + (away + 1) / 2 : a - away / 2;
        if (b >= columns_.size() || frame_of(keys_[b], seconds, of_depth) != frame) continue;
        pairs.emplace_back(a, b);
        break;
      }
    }
    return pairs;
  }

  void mark_places(Pair pair) { roles_.of_column[pair.first] = roles_.of_column[pair.second] = Role::place; }
  bool are_numeric(Pair pair) const { return columns_[pair.first].is_numeric() && columns_[pair.second].is_numeric(); }

  void find_depths() {
    if (stated_.depth) roles_.of_column[*(roles_.top = stated_.depth)] = Role::place;
    for (const Pair& pair : pairs_of("from|top|start|upper|fr", "to|bottom|base|bot|btm|end|lower", true)) {
      // Alone, "start" and "end" or "upper" and "lower" could be anything.
      if (is_one_of(keys_[pair.first], "start|upper|fr") && assays_ < 2) continue;
      mark_places(pair);
      if (!roles_.top && are_numeric(pair)) roles_.top = pair.first, roles_.bottom = pair.second;
    }
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (roles_.of_column[c] != Role::data || columns_[c].quantity.concentration) continue;
      const bool in_well = logs_ || assays_ > 1;
      const bool by_short_name =
          in_well && !columns_[c].quantity.spans_decades && frame_of(keys_[c], "md|from|to", true);
      if (!by_short_name && !frame_of(keys_[c], "depth|dept|tvdss|tvd|tiefe|profondeur|profundidad", true)) continue;
      roles_.of_column[c] = Role::place;
      if (!roles_.top && columns_[c].is_numeric()) roles_.top = c;
    }
  }

  /// Whether a bare x and y say where the other columns were measured.
  bool locate_others(Pair pair) const {
    const auto is_assay = [&](std::size_t c) { return c < columns_.size() && columns_[c].quantity.concentration; };
    const auto [x, y] = pair;
    if (x + 1 != y && y + 1 != x && is_assay(y) && (is_assay(y - 1) || is_assay(y + 1))) return false;
    std::size_t others = 0, with_words = 0;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (!is_data(c) || is_one_of(keys_[c], "x|y|z") || c == x || c == y) continue;
      ++others;
      with_words += std::ranges::count_if(keys_[c], [](char letter) { return !is_digit(letter); }) > 1;
    }
    const bool on_a_grid = std::min(median_size(columns_[x].values), median_size(columns_[y].values)) > 1e4;
    return others > 0 && (on_a_grid || stated_.is_survey || logs_ || assays_ > std::size_t{is_assay(y)} ||
                          (with_words >= 2 && keys_[x] == "x"));
  }

  void take_grid(Pair pair, bool in_degrees) {
    mark_places(pair);
    if (roles_.east || !are_numeric(pair)) return;
    if (in_degrees &&
        (median_size(columns_[pair.first].values) > 360 || median_size(columns_[pair.second].values) > 90))
      return;
    roles_.east = pair.first;
    roles_.north = pair.second;
    roles_.in_degrees = in_degrees;
  }

  /// Degrees come before a grid whose projection is not known, since a GIS can place them.
  void find_grids() {
    if (stated_.points) take_grid({*stated_.points, *stated_.points + 1}, false);
    roles_.in_degrees = stated_.in_degrees;
    for (const Pair& pair : pairs_of("longitude|longitud|long|lon|lng|dlong", "latitude|latitud|lat|dlat"))
      take_grid(pair, true);
    constexpr std::string_view kEastings = "eastings|easting|rechtswert", kNorthings = "northings|northing|hochwert";
    for (const Pair& pair : pairs_of(kEastings, kNorthings)) take_grid(pair, false);
    if (std::ranges::count(keys_, "west") == 0) {
      for (const Pair& pair : pairs_of("east|este|leste", "north|norte")) take_grid(pair, false);
    }
    for (const auto& [firsts, seconds] : {std::pair{"x", "y"}, {"e", "n"}}) {
      for (const Pair& pair : pairs_of(firsts, seconds)) {
        if (keys_[pair.first].size() > 1 || locate_others(pair)) take_grid(pair, false);
      }
    }
    mark_where(Role::place, [&](std::size_t c) {
      return frame_of(keys_[c], "longitude|latitude") || frame_of(keys_[c], kEastings) ||
             frame_of(keys_[c], kNorthings) || frame_of(keys_[c], "xeast|ynorth|xlong|ylat");
    });
  }

  bool is_height(std::size_t c, bool placed) const {
    if (columns_[c].quantity.concentration) return false;
    if (frame_of(keys_[c], "elevation|elev|altitude|masl")) return true;
    if ((placed || assays_ > 1) && frame_of(keys_[c], "rl|alt|cota")) return true;
    if (keys_[c] != "z" && std::ranges::all_of(std::string_view(keys_[c]).substr(1), is_digit)) return false;
    return roles_.east && frame_of(keys_[c], "z|height|dem|dtm|radalt") && count_data() > 1;
  }

  void find_hole() {
    for (std::size_t c = 0; c < columns_.size() && roles_.top && !roles_.hole; ++c) {
      if (matches(keys_[c],
                  "{hole,drillhole,borehole,bore,well,wellbore,dh,bh,ddh,core}{,id,no,nr,num,number,name}|uwi") &&
          (columns_[c].is_whole() || !columns_[c].is_numeric())) {
        roles_.of_column[*(roles_.hole = c)] = Role::bookkeeping;
      }
    }
  }

  const std::vector<TableColumn>& columns_;
  const Sheet::Stated& stated_;
  std::optional<std::size_t> label_;
  std::vector<std::string> keys_;  ///< The names, squeezed.
  std::size_t assays_ = 0;
  bool logs_ = false;
  Roles& roles_;
};

/// -9999 and its kin stand for an unknown place too.
double known_place(double value) { return value == -9999 || value == -999.25 || value == -99999 ? kMissing : value; }

}  // namespace

void find_roles(const std::vector<TableColumn>& columns, const Sheet& sheet, std::optional<std::size_t> label,
                Roles& roles) {
  RoleFinder(columns, sheet, label, roles).run();
}

Labels holes_named(const std::vector<std::string>& cells) {
  Labels holes;
  std::map<std::string_view, std::int32_t> numbers;
  for (const std::string& cell : cells) {
    const auto [entry, is_new] = numbers.emplace(cell, numbers.size());
    if (is_new) holes.names.push_back(cell);
    holes.classes.push_back(entry->second);
  }
  return holes;
}

Sites sites_of(const std::vector<TableColumn>& columns, const Roles& roles, const Sheet& sheet) {
  Sites sites;
  if (roles.east && roles.north) {
    const TableColumn &east = columns[*roles.east], &north = columns[*roles.north];
    sites = {east.values, north.values, east.name, north.name, "", roles.in_degrees, {}, {}, "", {}};
    if (roles.east == sheet.stated.points) sites.crs = sheet.stated.crs;
    // Databases write 0, 0 for a site that was never located.
    const bool far_from_origin = median_size(sites.x) + median_size(sites.y) > (roles.in_degrees ? 5 : 1e5);
    for (std::size_t row = 0; row < sites.x.size(); ++row) {
      const double x = known_place(sites.x[row]), y = known_place(sites.y[row]);
      if (std::isnan(x + y) || (far_from_origin && x == 0 && y == 0) || (roles.in_degrees && std::abs(y) > 90))
        sites.x[row] = sites.y[row] = kMissing;
    }
  }
  const auto depths = [&](std::size_t c) {
    std::vector<float> known(columns[c].values.size());
    std::ranges::transform(columns[c].values, known.begin(), [](double value) {
      return static_cast<float>(std::clamp(known_place(value), -1e30, 1e30));
    });
    return known;
  };
  if (roles.top) {
    const TableColumn& top = columns[*roles.top];
    sites.top = depths(*roles.top);
    sites.depth_name = roles.bottom ? "Depth" : top.name;
    if (!top.reading.unit.empty()) sites.depth_name += " (" + top.reading.unit + ")";
  }
  if (roles.bottom) sites.bottom = depths(*roles.bottom);
  return sites;
}

}  // namespace lowland::io
