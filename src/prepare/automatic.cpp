#include "prepare/automatic.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/statistics/correlation.hpp"
#include "prepare/columns.hpp"
#include "prepare/steps/band_noise.hpp"
#include "prepare/tables/table_steps.hpp"

namespace lowland {
namespace {

/// Next to each other, the bands of a spectrometer correlate at 0.99 or so. Assays and logs stay far below this.
constexpr double kSpectralCorrelation = 0.95;
/// With fewer rows for each band, the components are as much chance as scene. Reed, Mallett and Brennan, "Rapid
/// Convergence Rate in Adaptive Arrays", find that at two, half of the signal-to-noise ratio is lost.
constexpr std::size_t kLeastRowsPerBand = 2;

bool holds_spectra(const Schema& schema, const Survey& found, std::span<const Index> columns) {
  if (schema.kind != Kind::table) return schema.kind == Kind::scene;
  if (!schema.wavelengths.empty()) return true;
  if (columns.size() < kLeastBandsForNoise || holds_assays(schema, columns)) return false;
  std::size_t alike = 0;
  for (std::size_t c = 1; c < columns.size(); ++c) {
    Correlation neighbors;
    for (std::size_t i = 0; i < found.probe.rows(); ++i)
      neighbors.add(found.probe[i][columns[c - 1]], found.probe[i][columns[c]]);
    alike += neighbors.value() >= kSpectralCorrelation;
  }
  return 2 * alike >= columns.size();
}

}  // namespace

std::string automatic_steps(const Schema& schema, const Survey& found, std::span<const Index> columns, Report& report) {
  if (!holds_spectra(schema, found, columns))
    return schema.kind == Kind::table ? table_steps(schema, found, columns, report) : "none";
  if (columns.size() < 3) return "none";  // one or two bands fit on a map as they are
  if (found.rows < kLeastRowsPerBand * columns.size()) {
    report.notes.push_back(fmt::format(
        "The spectra are compared as they are, since {} {} are too few to tell noise from signal in {} bands. "
        "--prepare brightness or continuum takes brightness out.",
        found.rows, row_noun(schema.kind), columns.size()));
    return "none";
  }
  report.notes.push_back(
      fmt::format("{} prepared with mnf; --prepare none compares them as they are.",
                  schema.kind == Kind::scene ? "The spectra were" : "The rows look like spectra, and were"));
  return "mnf";
}

}  // namespace lowland
