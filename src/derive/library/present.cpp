#include "derive/library/present.hpp"

#include <cmath>
#include <map>

#include "core/parallel.hpp"
#include "model/questions.hpp"

namespace lowland {
namespace {

/// Whoever gives no more materials than this has chosen them.
constexpr std::size_t kMostChosenMaterials = 32;
constexpr std::size_t kRivalMaterials = 6, kMostKeptSpecimens = 4;
/// Among many rows, noise alone takes a few to any material.
constexpr std::size_t kRowsPerNeededRow = 1000, kMostNeededRows = 5;
/// A lead of this much is beyond noise, however many other rows come near the material by chance.
constexpr float kClearLead = 0.1F;

Matrix match_fitted_rows(const SpectralLibrary& library, const Model& model) {
  constexpr std::size_t kStep = 4096;
  Matrix matches(fitted_count(model), 2 * kRivalMaterials);
  DoubleMatrix rows(0, model.schema().columns);
  for (std::size_t first = 0; first < matches.rows(); first += kStep) {
    report_progress("choosing materials", static_cast<double>(first) / static_cast<double>(matches.rows()));
    rows.resize_rows(std::min(kStep, matches.rows() - first));
    for (std::size_t i = 0; i < rows.rows(); ++i) read_fitted_row(model, static_cast<Index>(first + i), rows[i]);
    std::ranges::copy(library.best_for_rows(rows, kRivalMaterials).values(), matches[first]);
  }
  return matches;
}

/// By how much a row's best score is above that of the best material that is `kept`, or else of its last rival.
float lead_over_kept(const SpectralLibrary& library, std::span<const float> matches, const std::vector<bool>& kept) {
  std::size_t rival = 2;
  while (rival + 2 < matches.size() && !kept[library.material_of(static_cast<std::size_t>(matches[rival]))]) rival += 2;
  const bool found = kept[library.material_of(static_cast<std::size_t>(matches[rival]))];
  // With no kept material in sight, a row that goes without this one may go without a name.
  return found ? matches[1] - matches[rival + 1]
               : std::max<float>(matches[1] - matches[rival + 1], LibraryMatch::kCloseScores);
}

std::vector<std::size_t> commonest_specimens(const Matrix& matches, std::span<const Index> rows) {
  std::map<std::size_t, std::size_t> wins;
  for (const Index row : rows) ++wins[static_cast<std::size_t>(matches[row][0])];
  std::vector<std::size_t> specimens;
  specimens.reserve(wins.size());
  for (const auto& [specimen, count] : wins) specimens.push_back(specimen);
  std::ranges::stable_sort(specimens, std::greater(), [&](std::size_t specimen) { return wins[specimen]; });
  specimens.resize(std::min(specimens.size(), kMostKeptSpecimens));
  return specimens;
}

}  // namespace

ReferenceSpectra materials_present(const SpectralLibrary& library, const Model& model, std::size_t most) {
  const ReferenceSpectra& all = library.spectra();
  if (library.materials().size() <= kMostChosenMaterials) return all;
  const Matrix matches = match_fitted_rows(library, model);
  std::vector<std::vector<Index>> named(library.materials().size());
  for (Index row = 0; row < matches.rows(); ++row) {
    if (matches[row][1] >= LibraryMatch::kLeastScore)
      named[library.material_of(static_cast<std::size_t>(matches[row][0]))].push_back(row);
  }
  std::vector<Index> order = first_indices(named.size());
  std::ranges::stable_sort(order, std::greater(), [&](Index material) { return named[material].size(); });
  const std::size_t needed = std::min(1 + matches.rows() / kRowsPerNeededRow, kMostNeededRows);
  std::vector<bool> kept(named.size());
  std::vector<std::size_t> spectra;
  for (const Index material : order) {
    const std::vector<Index>& rows = named[material];
    if (rows.size() < needed || most == 0) break;
    std::size_t ahead = 0, clearly_ahead = 0;
    for (const Index row : rows) {
      const float lead = lead_over_kept(library, matches.row(row), kept);
      ahead += lead >= static_cast<float>(LibraryMatch::kCloseScores);
      clearly_ahead += lead >= kClearLead;
    }
    if (clearly_ahead < needed && (ahead < needed || 2 * ahead < rows.size())) continue;
    kept[material] = true;
    --most;
    std::ranges::copy(commonest_specimens(matches, rows), std::back_inserter(spectra));
  }
  // A map in which nothing has a name still needs a key.
  if (spectra.empty()) spectra = {std::isnan(matches[0][0]) ? 0 : static_cast<std::size_t>(matches[0][0])};
  return {take(all.names, spectra), take_rows(all.values, spectra), all.wavelengths, take(all.materials, spectra)};
}

DoubleMatrix sampled_means(const Model& model, std::span<const std::int32_t> classes, std::size_t count) {
  DoubleMatrix means(count, model.schema().columns);
  std::vector<double> rows(count), values(means.cols());
  for (std::size_t i = 0; i < classes.size(); ++i) {
    if (classes[i] == Labels::unlabelled) continue;
    read_fitted_row(model, sample_of(model).fitted_rows[i], values.data());
    std::ranges::transform(values, means.row(classes[i]), means[classes[i]], std::plus());
    ++rows[classes[i]];
  }
  for (std::size_t i = 0; i < means.size(); ++i) means.data()[i] /= rows[i / means.cols()];
  return means;
}

}  // namespace lowland
