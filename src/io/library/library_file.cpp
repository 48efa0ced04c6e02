#include "io/library/library_file.hpp"

#include <cmath>
#include <sstream>

#include "core/memory.hpp"
#include "io/base/file_list.hpp"
#include "io/base/words.hpp"
#include "io/library/spectra_table.hpp"
#include "io/scenes/band_resampling.hpp"

namespace lowland::io {
namespace {

/// The USGS writes −1.23e34 for a band that it has deleted, also in tables that do not say so.
constexpr double kDeletedBelow = -1e30;

/// Libraries that were made from SPECPR files keep these among their spectra.
bool is_specpr_record(const std::string& name) {
  return matches(name, "error bars*|errors for*|errorbars*|wavelengths*|resolution *|bandpass*");
}

std::string single_spaced(const std::string& name) {
  std::istringstream words(name);
  std::string text;
  for (std::string word; words >> word;) text += (text.empty() ? "" : " ") + word;
  return text;
}

/// An array, or a table without wavelengths, lies whichever way gives it the run's number of bands.
Input open_spectra(const std::string& path, const Schema& target) {
  const Format format = format_of(path);
  if (format == Format::text || format == Format::workbook) {
    if (std::optional<Draft> table = spectra_in(read_sheet(path, {}))) {
      DoubleMatrix values(table->rows, table->schema.columns);
      table->read(0, table->rows, values.data());
      table->source = std::make_shared<MatrixSource<double>>(std::move(values), table->schema);
      table->files = {path};
      return std::move(static_cast<Input&>(*table));
    }
  }
  Input input = read_input({path}, {});
  const RowSource& rows = *input.source;
  const bool lies_across = rows.schema().kind == Kind::table && rows.schema().wavelengths.empty() &&
                           rows.columns() != target.columns && rows.rows() == target.columns;
  return lies_across ? read_input({path}, {.transpose = true}) : input;
}

void require_same_bands(const Schema& own, const Schema& target) {
  if (own.columns == target.columns) return;
  if (target.wavelengths.empty()) {
    refuse(
        "the run's {} bands have no wavelengths, so the library's {} cannot be resampled to them; map a file that "
        "states its wavelengths, such as an ENVI file, or give a library of the same bands",
        target.columns, own.columns);
  }
  refuse(
      "it states no wavelengths, and has {} bands where the run has {}; give them in its header, or in the first row "
      "or column of a table",
      own.columns, target.columns);
}

}  // namespace

LibraryFile library_of(const RowSource& spectra, const std::vector<std::string>& names, const Schema& target) {
  const Schema& own = spectra.schema();
  if (own.kind != Kind::table) refuse("it is no library; give an ENVI spectral library, or a table of spectra");
  if (target.kind == Kind::images || target.kind == Kind::distances)
    refuse("a library names spectra, and this run is of {}", target.kind == Kind::images ? "images" : "distances");
  require_memory(32.0 * spectra.rows() * std::max(own.columns, target.columns), "the library", "give a smaller one");
  LibraryFile library;
  ReferenceSpectra& kept = library.spectra;
  kept.values = DoubleMatrix(spectra.rows(), own.columns);
  for (std::size_t row = 0; row < spectra.rows(); ++row) {
    const std::string name = row < names.size() ? single_spaced(names[row]) : "";
    if (is_specpr_record(name)) continue;
    const std::span<double> values = kept.values.row(kept.names.size());
    spectra.read(row, 1, values.data());
    std::ranges::replace_if(
        values, [](double value) { return value < kDeletedBelow; }, kMissing);
    for (const std::size_t band : own.bad_columns) values[band] = kMissing;
    kept.names.push_back(name.empty() ? fmt::format("spectrum {}", row + 1) : name);
  }
  kept.values.resize_rows(kept.names.size());
  if (const std::size_t records = spectra.rows() - kept.names.size(); records > 0) {
    library.notes.push_back(
        fmt::format("Passed over {} records of the library that hold error bars or wavelengths.", records));
  }
  kept.wavelengths = target.wavelengths.empty() ? own.wavelengths : target.wavelengths;
  if (own.wavelengths.empty() || target.wavelengths.empty()) {
    require_same_bands(own, target);
    library.warnings.push_back(
        fmt::format("The {} states no wavelengths, so the library's {} bands were taken to be the run's, in order.",
                    own.wavelengths.empty() ? "library" : "run's input", own.columns));
    return library;
  }
  kept.values = resampled_where_covered(kept.values, own, target);
  if (std::ranges::none_of(kept.values.values(), [](double value) { return std::isfinite(value); })) {
    const auto [own_low, own_high] = std::ranges::minmax(own.wavelengths);
    const auto [low, high] = std::ranges::minmax(target.wavelengths);
    refuse(
        "the library runs from {:g} to {:g} nm, and does not cover the run's bands, from {:g} to {:g} nm; give a "
        "library of those wavelengths, and check their unit",
        own_low, own_high, low, high);
  }
  if (own.wavelengths != target.wavelengths) {
    library.notes.push_back(
        fmt::format("The library was resampled from its {} bands to the run's {}.", own.columns, target.columns));
  }
  return library;
}

LibraryFile read_library(const std::string& path, const Schema& target) {
  return about(path, [&] {
    if (std::error_code unknown; !is_url(path) && !std::filesystem::exists(path, unknown))
      refuse("there is no such file; give an ENVI spectral library, or a table of spectra");
    const Input input = open_spectra(path, target);
    std::vector<std::string> names = input.row_names;
    if (names.empty() && !input.carried.empty()) names = input.carried.front().values;
    if (input.source->rows() == 1 && (names.empty() || names[0].empty())) names = {std::filesystem::path(path).stem()};
    LibraryFile library = library_of(*input.source, names, target);
    library.files = input.files;
    for (const std::string& warning : input.warnings_so_far()) library.warnings.push_back("In the library: " + warning);
    return library;
  });
}

}  // namespace lowland::io
