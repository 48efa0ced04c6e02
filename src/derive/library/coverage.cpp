#include "derive/library/coverage.hpp"

#include <fmt/core.h>

#include <cmath>

#include "derive/library/signature.hpp"
#include "lowland/error.hpp"

namespace lowland {
namespace {

/// With three bands, nearly any two spectra lie at a small angle.
constexpr std::size_t kLeastMatchedBands = 4;
/// A spectrum may lack this share of the bands, which are then drawn straight across.
constexpr double kMostGapShare = 0.15;

std::string range_of_bands(const ReferenceSpectra& all, const std::vector<Index>& bands) {
  if (all.wavelengths.empty() || bands.empty()) return "";
  return fmt::format(" ({:.0f} to {:.0f} nm)", all.wavelengths[bands.front()], all.wavelengths[bands.back()]);
}

void choose_bands(const ReferenceSpectra& all, std::span<const Index> compared, CoveredSpectra& covered) {
  const auto place = [&](Index band) { return all.wavelengths.empty() ? 10.0 * band : all.wavelengths[band]; };
  std::vector<Index> wanted(compared.begin(), compared.end());
  std::ranges::stable_sort(wanted, {}, place);
  std::vector<std::size_t> counts(all.values.cols());
  for (std::size_t i = 0; i < all.values.rows(); ++i) {
    for (const Index band : wanted) counts[band] += std::isfinite(all.values[i][band]);
  }
  const std::size_t fullest = std::ranges::max(counts);
  for (const Index band : wanted) {
    if (2 * counts[band] <= fullest) continue;
    covered.bands.push_back(band);
    covered.wavelengths.push_back(place(band));
  }
  const std::string extent =
      fmt::format("covers {}{} of the {} bands that could be matched on{}", covered.bands.size(),
                  range_of_bands(all, covered.bands), wanted.size(), range_of_bands(all, wanted));
  if (covered.bands.size() < kLeastMatchedBands) {
    throw InputError(fmt::format(
        "the library {}, and matching needs {}; give a library of the same wavelengths, and check their unit", extent,
        kLeastMatchedBands));
  }
  if (5 * covered.bands.size() < 4 * wanted.size()) {
    covered.warnings.push_back(fmt::format(
        "The library {}. The names rest on those alone, and absorptions elsewhere were not looked at.", extent));
  } else if (covered.bands.size() < wanted.size()) {
    covered.notes.push_back(fmt::format("The library {}.", extent));
  }
}

}  // namespace

CoveredSpectra covered_spectra(const ReferenceSpectra& all, std::span<const Index> compared) {
  if (all.values.empty() || all.names.size() != all.values.rows())
    throw InputError("the library must hold at least one spectrum, and a name for each");
  CoveredSpectra covered;
  choose_bands(all, compared, covered);
  const std::vector<Index>& bands = covered.bands;
  ReferenceSpectra& kept =
      covered.spectra = {{}, DoubleMatrix(all.values.rows(), all.values.cols(), NAN), all.wavelengths};
  std::vector<float> values(bands.size());
  for (std::size_t i = 0; i < all.values.rows(); ++i) {
    for (std::size_t b = 0; b < bands.size(); ++b) values[b] = static_cast<float>(all.values[i][bands[b]]);
    const auto gaps = static_cast<double>(fill_spectral_gaps(values, covered.wavelengths));
    if (gaps > kMostGapShare * static_cast<double>(bands.size()) || std::ranges::max(values) <= 0) continue;
    for (std::size_t b = 0; b < bands.size(); ++b) kept.values[kept.names.size()][bands[b]] = values[b];
    kept.names.push_back(all.names[i]);
    if (!all.materials.empty()) kept.materials.push_back(all.materials[i]);
  }
  kept.values.resize_rows(kept.names.size());
  if (kept.names.empty()) {
    throw InputError(
        fmt::format("no spectrum of the library covers the bands{} with values above 0; map a narrower "
                    "range with --bands",
                    range_of_bands(all, bands)));
  }
  if (const std::size_t lost = all.names.size() - kept.names.size(); lost > 0) {
    (lost > kept.names.size() / 2 ? covered.warnings : covered.notes)
        .push_back(fmt::format("Left out {} of the library's {} spectra, which do not cover the bands{}. A run on a "
                               "narrower range, by --bands, may use more of them.",
                               lost, all.names.size(), range_of_bands(all, bands)));
  }
  return covered;
}

}  // namespace lowland
