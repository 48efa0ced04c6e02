#include "derive/library/library.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <map>
#include <mutex>
#include <numbers>
#include <optional>

#include "core/packed_rows.hpp"
#include "core/parallel.hpp"
#include "derive/library/coverage.hpp"
#include "derive/library/materials.hpp"
#include "derive/library/radiance.hpp"
#include "derive/library/shortlist.hpp"
#include "derive/library/signature.hpp"

namespace lowland {
namespace {

// Narrow features tell most of a mineral. docs/measured/library.md sets the score beside the angle alone.
constexpr double kDepthsWeight = 0.35;
constexpr double kNarrowWeight = 0.65;
/// What a squared radian costs a spectrum with clear absorptions, and at most one that has none.
constexpr double kLeastAngleCost = 1;
constexpr double kMostAngleCost = 30;
/// Absorptions that stand less clearly out of the noise are not trusted to make up for it in full.
constexpr double kLeastClearShare = 0.25;
/// Beyond this angle, in radians, between a spectrum and its own copy without noise, it is shadow or water.
constexpr double kMostNoiseAngle = 0.35;

/// A spectrum's score against a reference is `offset` less the weighted halves of the squared distances between the
/// three parts of their signatures.
struct MatchQuery {
  std::array<float, 3> weights{};
  double offset = 1;
};

}  // namespace

struct SpectralLibrary::Data : CoveredSpectra {
  SpectralSigner signer;
  bool is_radiance = false;
  Matrix signatures;
  std::vector<std::string> materials;
  std::vector<Index> material_of;
  mutable std::once_flag shortlist_made;
  mutable std::optional<Shortlist> shortlist;

  /// Nothing for a spectrum that cannot be matched.
  std::optional<MatchQuery> ask(const double* spectrum, float* signature) const {
    thread_local std::vector<float> values;
    values.resize(bands.size());
    for (std::size_t b = 0; b < bands.size(); ++b) values[b] = static_cast<float>(spectrum[bands[b]]);
    if (2 * fill_spectral_gaps(values, wavelengths) > bands.size()) return std::nullopt;
    const auto [depths, narrow, noise_angle] = signer.sign(values, signature);
    if (!std::isfinite(noise_angle + depths + narrow) || noise_angle > kMostNoiseAngle) return std::nullopt;
    // The correlation that the very same material would reach, through this much noise.
    const double clear = kDepthsWeight * depths * depths + kNarrowWeight * narrow * narrow;
    const double scale = 1 / std::max(clear, kLeastClearShare);
    const double angle_cost = kLeastAngleCost / std::max(clear, kLeastAngleCost / kMostAngleCost);
    const double by_depths = scale * kDepthsWeight * depths, by_narrow = scale * kNarrowWeight * narrow;
    return MatchQuery{
        {static_cast<float>(by_depths), static_cast<float>(by_narrow), static_cast<float>(2 * angle_cost)},
        1 - scale * clear + by_depths + by_narrow + angle_cost * noise_angle * noise_angle};
  }

  double cosine(const float* signature, std::size_t spectrum, std::size_t part) const {
    const std::size_t first = part * signer.part();
    return 1 - squared_distance(signature + first, signatures[spectrum] + first, signer.part()) / 2.0;
  }

  /// The best of `candidates` for each of the `count` best materials. Only their scores are set.
  void rank(const MatchQuery& query, const float* signature, std::span<const Index> candidates, std::size_t count,
            std::vector<LibraryMatch>& found) const {
    found.clear();
    for (const Index spectrum : candidates) {
      double score = query.offset;
      for (std::size_t part = 0; part < 3; ++part)
        score -= query.weights[part] * (1 - cosine(signature, spectrum, part));
      if (found.size() == count && score <= found.back().score) continue;
      const auto same = std::ranges::find(found, material_of[spectrum],
                                          [&](const LibraryMatch& match) { return material_of[match.spectrum]; });
      if (same != found.end() && same->score >= score) continue;
      if (same != found.end()) found.erase(same);
      found.insert(std::ranges::upper_bound(found, score, std::greater(), &LibraryMatch::score), {spectrum, score});
      if (found.size() > count) found.pop_back();
    }
    // The allowance for noise is an estimate, and may be too kind.
    const double excess = found.empty() ? 0 : std::max(0.0, found.front().score - 1);
    for (LibraryMatch& match : found) match.score -= excess;
  }
};

SpectralLibrary::SpectralLibrary(const ReferenceSpectra& spectra, std::span<const Index> compared,
                                 std::span<const double> mean) {
  const auto data = std::make_shared<Data>();
  const std::vector<Index> clear = mean.empty() ? std::vector(compared.begin(), compared.end())
                                                : bands_clear_of_air(spectra.wavelengths, mean, compared);
  static_cast<CoveredSpectra&>(*data) = covered_spectra(spectra, clear);
  if (clear.size() < compared.size()) {
    data->notes.push_back(fmt::format(
        "The spectra were seen through the air, so {} bands in and beside its absorptions were not matched on.",
        compared.size() - clear.size()));
  }
  data->is_radiance =
      !spectra.wavelengths.empty() && !signs_of_radiance(spectra.wavelengths, mean_row(spectra.values)).empty();
  data->signer = SpectralSigner(data->wavelengths);
  const DoubleMatrix& values = data->spectra.values;
  data->signatures = Matrix(values.rows(), data->signer.size());
  std::vector<float> spectrum(data->bands.size());
  for (std::size_t i = 0; i < values.rows(); ++i) {
    for (std::size_t b = 0; b < spectrum.size(); ++b) spectrum[b] = static_cast<float>(values[i][data->bands[b]]);
    data->signer.sign(spectrum, data->signatures[i]);
  }
  std::vector<std::string>& of_each = data->spectra.materials;
  if (of_each.empty()) of_each = materials_in(data->spectra.names);
  std::map<std::string, Index> numbers;
  for (const std::string& material : of_each) {
    const auto [entry, is_new] = numbers.emplace(material, static_cast<Index>(numbers.size()));
    if (is_new) data->materials.push_back(material);
    data->material_of.push_back(entry->second);
  }
  if (!data->signer.sees_features()) {
    data->warnings.push_back(
        fmt::format("{} bands are too few to show absorptions, so spectra were matched by their angle alone. Many "
                    "materials look alike in so few bands: take the names as hints.",
                    data->bands.size()));
  }
  data_ = data;
}

const ReferenceSpectra& SpectralLibrary::spectra() const { return data_->spectra; }
const std::vector<Index>& SpectralLibrary::bands() const { return data_->bands; }
const std::vector<std::string>& SpectralLibrary::materials() const { return data_->materials; }
Index SpectralLibrary::material_of(std::size_t spectrum) const { return data_->material_of[spectrum]; }
const std::vector<std::string>& SpectralLibrary::notes() const { return data_->notes; }
const std::vector<std::string>& SpectralLibrary::warnings() const { return data_->warnings; }

std::vector<LibraryMatch> SpectralLibrary::best(std::span<const double> spectrum, std::size_t count) const {
  std::vector<float> signature(data_->signer.size());
  std::vector<LibraryMatch> found;
  const std::optional<MatchQuery> query = data_->ask(spectrum.data(), signature.data());
  if (!query || count == 0) return found;
  data_->rank(*query, signature.data(), first_indices(data_->signatures.rows()), count, found);
  for (LibraryMatch& match : found) {
    const auto cosine = [&](std::size_t part) { return data_->cosine(signature.data(), match.spectrum, part); };
    match.angle = std::acos(std::clamp(cosine(2), -1.0, 1.0)) * 180 / std::numbers::pi;
    match.feature_fit = data_->signer.sees_features() ? kDepthsWeight * cosine(0) + kNarrowWeight * cosine(1) : NAN;
  }
  return found;
}

Matrix SpectralLibrary::best_for_rows(const DoubleMatrix& rows, std::size_t count) const {
  const Data& data = *data_;
  std::call_once(data.shortlist_made, [&] {
    if (Shortlist::pays(data.signatures)) data.shortlist.emplace(data.signatures, data.material_of);
  });
  const std::vector<Index> all = first_indices(data.signatures.rows());
  Matrix result(rows.rows(), 2 * count, NAN);
  parallel_for(count > 0 ? rows.rows() : 0, 48, [&](std::size_t begin, std::size_t end) {
    Matrix signatures(end - begin, data.signer.size()), weights(end - begin, 3);
    std::vector<std::optional<MatchQuery>> queries(end - begin);
    for (std::size_t i = 0; i < queries.size(); ++i) {
      queries[i] = data.ask(rows[begin + i], signatures[i]);
      if (queries[i]) std::ranges::copy(queries[i]->weights, weights[i]);
      if (!queries[i]) std::ranges::fill(signatures.row(i), 0.0F);
    }
    const auto candidates =
        data.shortlist ? data.shortlist->candidates(signatures, weights, count) : std::vector<std::vector<Index>>();
    std::vector<LibraryMatch> found;
    for (std::size_t i = 0; i < queries.size(); ++i) {
      const std::optional<MatchQuery>& query = queries[i];
      if (!query) continue;
      data.rank(*query, signatures[i], candidates.empty() ? all : candidates[i], count, found);
      float* out = result[begin + i];
      for (const LibraryMatch& match : found) {
        *out++ = static_cast<float>(match.spectrum);
        *out++ = static_cast<float>(match.score);
      }
    }
  });
  return result;
}

std::vector<double> SpectralLibrary::scaled_to(std::size_t reference, std::span<const double> spectrum) const {
  const std::span<const double> own = data_->spectra.values.row(reference);
  double products = 0, squares = 0;
  for (const Index band : data_->bands) {
    if (!std::isfinite(spectrum[band])) continue;
    products += own[band] * spectrum[band];
    squares += own[band] * own[band];
  }
  std::vector<double> scaled(own.begin(), own.end());
  for (double& value : scaled) value *= squares > 0 ? products / squares : 1;
  return scaled;
}

std::string SpectralLibrary::verdict(std::span<const LibraryMatch> matches) const {
  if (matches.empty()) return "It is too dark, too noisy or too incomplete to be matched.";
  const std::string& first = material_name(matches[0].spectrum);
  if (!matches[0].names()) return fmt::format("Nothing in the library matches it; the nearest is {}.", first);
  if (!data_->signer.sees_features())
    return fmt::format("Its shape is nearest to {}, which in so few bands is only a hint.", first);
  if (matches.size() > 1 && matches[0].score - matches[1].score < LibraryMatch::kCloseScores)
    return fmt::format("It matches {}, and {} about as well.", first, material_name(matches[1].spectrum));
  return fmt::format("It matches {} {}.", first,
                     matches[0].score >= LibraryMatch::kGoodScore ? "well" : "only roughly");
}

std::string SpectralLibrary::radiance_warning(std::span<const double> mean_spectrum) const {
  const std::vector<double>& wavelengths = data_->spectra.wavelengths;
  if (wavelengths.empty()) return "";
  const std::string signs = signs_of_radiance(wavelengths, mean_spectrum);
  if (signs.empty() || data_->is_radiance) return "";
  return fmt::format(
      "The spectra look like radiance and not reflectance, since {}. A library of reflectance cannot name them; use "
      "the "
      "product's surface reflectance (level 2), or correct for the atmosphere first.",
      signs);
}

}  // namespace lowland
