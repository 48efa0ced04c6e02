#include "derive/library/matching.hpp"

#include <cmath>

#include "core/packed_rows.hpp"
#include "core/parallel.hpp"
#include "model/questions.hpp"

namespace lowland {
namespace {

constexpr std::size_t kLandmarkSampleRows = 6000, kMostLandmarkRows = 200;

/// The one of `rows` with the least sum of distances to the others.
Index most_central(const Matrix& map, std::span<const Index> rows) {
  return std::ranges::min(rows, {}, [&](Index row) {
    double sum = 0;
    for (const Index other : rows) sum += std::sqrt(squared_distance(map[row], map[other], map.cols()));
    return sum;
  });
}

/// The mean of each column that can be matched on, and NaN for the others.
std::vector<double> means_of_live_bands(const RowSource& source) {
  constexpr std::size_t kLookedAtRows = 200, kLeastRowsToTellConstant = 20;
  std::vector<double> row(source.columns()), sums(row.size()), counts(row.size());
  std::vector<double> least(row.size(), INFINITY), most(row.size(), -INFINITY);
  for (const std::size_t place : Random(0).choose(kLookedAtRows, source.rows())) {
    source.read(place, 1, row.data());
    for (std::size_t c = 0; c < row.size(); ++c) {
      if (!std::isfinite(row[c])) continue;
      sums[c] += row[c];
      ++counts[c];
      least[c] = std::min(least[c], row[c]);
      most[c] = std::max(most[c], row[c]);
    }
  }
  const bool varies = least != most && source.rows() >= kLeastRowsToTellConstant;
  for (std::size_t c = 0; c < row.size(); ++c) sums[c] = varies && least[c] == most[c] ? NAN : sums[c] / counts[c];
  for (const auto* unwanted : {&source.schema().bad_columns, &source.schema().skipped_columns}) {
    for (const std::size_t column : *unwanted) sums[column] = NAN;
  }
  return sums;
}

std::size_t rows_matched_at_once(const RowSource& source) {
  return std::clamp<std::size_t>((std::size_t{1} << 20) / source.columns(), 1, 16'384);
}

}  // namespace

static std::vector<double> mean_of_fitted(const Model& model) {
  const std::vector<Index> some = random_rows(2000, fitted_count(model), 0);
  std::vector<double> row(model.schema().columns), mean(row.size(), NAN);
  const std::vector<Index>& compared = preparation_of(model).intake.columns;
  for (const Index column : compared) mean[column] = 0;
  for (const Index fitted : some) {
    read_fitted_row(model, fitted, row.data());
    for (const Index column : compared) mean[column] += row[column] / static_cast<double>(some.size());
  }
  return mean;
}

SpectralLibrary library_for(const Model& model, const ReferenceSpectra& spectra) {
  return {spectra, preparation_of(model).intake.columns, mean_of_fitted(model)};
}

std::string radiance_warning(const SpectralLibrary& library, const Model& model) {
  return library.radiance_warning(mean_of_fitted(model));
}

std::string radiance_warning(const SpectralLibrary& library, const RowSource& source) {
  return library.radiance_warning(means_of_live_bands(source));
}

std::vector<Landmark> library_landmarks(const SpectralLibrary& library, const Model& model, std::size_t most) {
  const std::vector<Index> some = random_rows(kLandmarkSampleRows, fitted_count(model), 0);
  DoubleMatrix rows(some.size(), model.schema().columns);
  for (std::size_t i = 0; i < some.size(); ++i) read_fitted_row(model, some[i], rows[i]);
  const Matrix matches = library.best_for_rows(rows, 1), map = take_rows(fitted_coordinates(model), some);
  std::vector<std::vector<Index>> named(library.materials().size());
  for (Index i = 0; i < some.size(); ++i) {
    if (matches[i][1] >= LibraryMatch::kLeastScore)
      named[library.material_of(static_cast<std::size_t>(matches[i][0]))].push_back(i);
  }
  std::ranges::stable_sort(named, std::greater(), [](const std::vector<Index>& own) { return own.size(); });
  std::vector<Landmark> landmarks;
  for (std::vector<Index>& own : named) {
    if (own.empty() || landmarks.size() == most) break;
    std::ranges::stable_sort(own, std::greater(), [&](Index i) { return matches[i][1]; });
    const Index heart = most_central(map, std::span(own).first(std::min((own.size() + 1) / 2, kMostLandmarkRows)));
    landmarks.push_back({static_cast<std::size_t>(matches[heart][0]),
                         static_cast<double>(own.size()) / static_cast<double>(some.size()),
                         {map[heart], map[heart + 1]}});
  }
  return landmarks;
}

void match_blocks(const SpectralLibrary& library, const Intake& intake, const RowSource& source, std::size_t count,
                  const std::function<void(const MatchedBlock&)>& take) {
  const std::size_t step = rows_matched_at_once(source);
  DoubleMatrix rows(0, source.columns());
  for (std::size_t first = 0; first < source.rows(); first += step) {
    report_progress("matching", static_cast<double>(first) / static_cast<double>(source.rows()));
    rows.resize_rows(std::min(step, source.rows() - first));
    source.read(first, rows.rows(), rows.data());
    std::vector<std::uint8_t> usable(rows.rows());
    parallel_for(rows.rows(), 512, [&](std::size_t begin, std::size_t end) {
      std::vector<float> stored(intake.columns.size());
      for (std::size_t i = begin; i < end; ++i) {
        usable[i] = intake.store(rows[i], stored.data());
        if (!usable[i]) std::ranges::fill(rows.row(i), NAN);
      }
    });
    take({first, rows, usable, library.best_for_rows(rows, count)});
  }
}

MatchedRows match_rows(const ReferenceSpectra& spectra, const RowSource& source, std::size_t count) {
  const std::vector<double> mean = means_of_live_bands(source);
  std::vector<Index> bands = first_indices(mean.size());
  std::erase_if(bands, [&](Index band) { return std::isnan(mean[band]); });
  const SpectralLibrary library(spectra, bands, mean);
  MatchedRows matched{library.spectra(), Matrix(source.rows(), 2 * count), library.warnings()};
  if (std::string warning = library.radiance_warning(mean); !warning.empty())
    matched.warnings.push_back(std::move(warning));
  DoubleMatrix rows(0, source.columns());
  for (std::size_t first = 0; first < source.rows(); first += rows.rows()) {
    report_progress("matching", static_cast<double>(first) / static_cast<double>(source.rows()));
    rows.resize_rows(std::min(rows_matched_at_once(source), source.rows() - first));
    source.read(first, rows.rows(), rows.data());
    std::ranges::copy(library.best_for_rows(rows, count).values(), matched.matches[first]);
  }
  return matched;
}

}  // namespace lowland
