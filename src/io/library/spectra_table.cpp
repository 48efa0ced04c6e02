#include "io/library/spectra_table.hpp"

#include <algorithm>
#include <cmath>

#include "io/base/numbers.hpp"
#include "io/base/words.hpp"
#include "io/rasters/raster.hpp"
#include "io/tables/table.hpp"

namespace lowland::io {
namespace {

constexpr std::size_t kLeastTableBands = 4;
/// Titles, names and other headings take no more lines or columns than this.
constexpr std::size_t kMostHeadings = 40;

/// The cells of a sheet, either way round.
struct SpectraCells {
  const Sheet& sheet;
  bool by_columns;  ///< A spectrum runs down a column.
  std::size_t widest;
  bool decimal_comma;

  std::size_t spectra() const { return by_columns ? widest : sheet.records.size(); }
  std::size_t places() const { return by_columns ? sheet.records.size() : widest; }
  const Sheet::Record& record(std::size_t spectrum, std::size_t place) const {
    return sheet.records[by_columns ? place : spectrum];
  }
  std::string_view text(std::size_t spectrum, std::size_t place) const {
    return sheet.cell(record(spectrum, place), by_columns ? spectrum : place);
  }
  /// NaN for anything else.
  double number(std::string_view text) const {
    const Cell cell = parse_cell(text);
    if (!cell.is_number()) return kMissing;
    return std::isnan(cell.with_point) || (decimal_comma && !std::isnan(cell.with_comma)) ? cell.with_comma
                                                                                          : cell.with_point;
  }
};

bool has_decimal_commas(const Sheet& sheet) {
  for (const Sheet::Record& record : sheet.records) {
    for (std::size_t column = 0; column < record.extent; ++column) {
      const std::string_view text = sheet.cell(record, column);
      if (text.find(',') == std::string_view::npos) continue;
      if (const Cell cell = parse_cell(text); cell.is_number() && std::isnan(cell.with_point)) return true;
    }
  }
  return false;
}

struct WavelengthLine {
  std::size_t line = 0;             ///< Among the spectra.
  std::vector<std::size_t> places;  ///< Of its wavelengths.
  std::vector<double> values;
};

/// Such as 450, "450 nm", "0.45 um" or the X450 that R makes of it.
double wavelength_in(const SpectraCells& cells, std::string_view cell) {
  std::string text = fold(cell);
  for (const std::string_view unit : {"nm", "um", "\u03bcm", "\u00b5m"}) {
    if (text.ends_with(unit)) text.resize(text.size() - unit.size());
  }
  if (text.starts_with('x')) text.erase(0, 1);
  return cells.number(trim(text));
}

/// Where spectrometers overlap, a few wavelengths turn back. Rows that count 1, 2, 3 are none.
bool are_wavelengths(const std::vector<double>& values) {
  if (values.size() < kLeastTableBands) return false;
  std::size_t rises = 0, falls = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    rises += values[i] > values[i - 1];
    falls += values[i] < values[i - 1];
  }
  const auto [low, high] = std::ranges::minmax(values);
  const bool whole = std::ranges::all_of(values, [](double value) { return value == std::round(value); });
  return 10 * std::max(rises, falls) >= 9 * (values.size() - 1) &&
         ((low >= 150 && high <= 250'000) || (low >= 0.15 && high <= 250 && !whole));
}

/// The first line that is mostly numbers, unless that only counts the bands.
std::optional<WavelengthLine> find_wavelengths(const SpectraCells& cells) {
  for (std::size_t line = 0; line < std::min(cells.spectra(), kMostHeadings); ++line) {
    WavelengthLine found{line, {}, {}};
    for (std::size_t place = 0; place < cells.places(); ++place) {
      const double value = wavelength_in(cells, cells.text(line, place));
      if (!std::isfinite(value) || (cells.by_columns && cells.record(line, place).comment)) continue;
      found.places.push_back(place);
      found.values.push_back(value);
    }
    if (are_wavelengths(found.values)) return line + 1 < cells.spectra() ? std::optional(found) : std::nullopt;
    if (found.values.size() >= kLeastTableBands && found.values[0] > 1 + 1e-9) break;
    if (found.values.size() >= kLeastTableBands && found.values[1] != found.values[0] + 1) break;
  }
  return std::nullopt;
}

/// The first heading of the spectrum that is text, or else its first heading.
std::string name_of_spectrum(const SpectraCells& cells, std::size_t spectrum, const WavelengthLine& wavelengths) {
  std::string_view number;
  for (std::size_t place = 0; place < cells.places(); ++place) {
    const std::string_view text = cells.text(spectrum, place);
    if (text.empty() || std::ranges::binary_search(wavelengths.places, place)) continue;
    if (cells.by_columns && (place > wavelengths.places[0] || cells.record(spectrum, place).extent < cells.widest))
      continue;  // a title or a footnote
    if (!parse_cell(text).is_number()) return std::string(text);
    if (number.empty()) number = text;
  }
  return std::string(number);
}

Draft spectra_along(const SpectraCells& cells, const WavelengthLine& wavelengths) {
  Draft table;
  const std::size_t bands = wavelengths.places.size();
  DoubleMatrix values(cells.spectra(), bands);
  std::vector<double> widths;
  for (std::size_t spectrum = wavelengths.line + 1; spectrum < cells.spectra(); ++spectrum) {
    if (!cells.by_columns && cells.record(spectrum, 0).comment) continue;
    const std::span<double> own = values.row(table.row_names.size());
    std::optional<std::size_t> odd_place;
    for (std::size_t band = 0; band < bands; ++band) {
      const std::string_view text = cells.text(spectrum, wavelengths.places[band]);
      own[band] = cells.number(text);
      if (std::isnan(own[band]) && !odd_place && parse_cell(text).is_text()) odd_place = wavelengths.places[band];
    }
    if (std::ranges::none_of(own, [](double value) { return std::isfinite(value); })) continue;
    if (odd_place) {
      refuse("line {} has {} among the values of a spectrum; correct it, or leave the cell empty",
             cells.record(spectrum, *odd_place).line, excerpt(cells.text(spectrum, *odd_place)));
    }
    const std::string name = name_of_spectrum(cells, spectrum, wavelengths);
    if (matches(name, "fwhm*|bandwidth*")) {
      widths.assign(own.begin(), own.end());
    } else if (!matches(name, "wavelength*")) {
      table.row_names.push_back(name);
    } else if (!std::ranges::equal(own, wavelengths.values)) {
      refuse("it has several lists of wavelengths, which differ; give all spectra the same one");
    }
  }
  if (table.row_names.empty()) refuse("it has wavelengths, but no spectrum beside them");
  values.resize_rows(table.row_names.size());
  table.rows = values.rows();
  table.schema.columns = bands;
  hold_values(table, std::move(values));
  set_wavelengths(table, wavelengths.values, "", widths);
  return table;
}

}  // namespace

std::optional<Draft> spectra_in(const Sheet& sheet) {
  std::size_t widest = 0;
  for (const Sheet::Record& record : sheet.records) widest = std::max(widest, record.comment ? 0 : record.extent);
  const bool comma = has_decimal_commas(sheet);
  const SpectraCells columns{sheet, true, widest, comma}, rows{sheet, false, widest, comma};
  const std::optional<WavelengthLine> down = find_wavelengths(columns), along = find_wavelengths(rows);
  if (down && (!along || down->places.size() >= along->places.size())) return spectra_along(columns, *down);
  return along ? std::optional(spectra_along(rows, *along)) : std::nullopt;
}

}  // namespace lowland::io
