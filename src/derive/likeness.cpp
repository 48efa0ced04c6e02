#include "derive/likeness.hpp"

#include <fmt/core.h>

#include "core/packed_rows.hpp"
#include "core/parallel.hpp"
#include "derive/derived.hpp"
#include "derive/library/matching.hpp"
#include "derive/strange/strangeness.hpp"
#include "model/questions.hpp"
#include "prepare/prepared_blocks.hpp"

namespace lowland {
namespace {

/// So many stand for a larger selection.
constexpr std::size_t kMostExamples = 512;

/// A quarter of the median distance between two fitted rows, squared.
float half_like_square(const Space& fitted) {
  Random random(0);
  std::vector<float> squares;
  for (int pair = 0; pair < 2000; ++pair) {
    const float square = fitted.squared_distance(random.below(fitted.size()), random.below(fitted.size()));
    if (square > 0) squares.push_back(square);
  }
  if (squares.empty()) return 1;
  std::ranges::sort(squares);
  return squares[squares.size() / 2] / 16;
}

/// The `examples` are prepared, and NaN where they cannot be compared.
std::vector<float> similarity_to_prepared(const Model& model, const RowSource& input, const Matrix& examples) {
  std::vector<Index> usable = first_indices(examples.rows());
  std::erase_if(usable, [&](Index row) { return std::isnan(examples[row][0]); });
  if (usable.empty()) throw InputError("the example has no values that the run compares; pick another");
  const PackedRows packed(examples, usable);
  const float half = half_like_square(fitted_prepared(model));
  const Matrix found = derive_for_input(model, input, "measuring likeness", [&](const Space& rows) {
    Matrix similarity(rows.size(), 1);
    parallel_for(rows.size(), 256, [&](std::size_t begin, std::size_t end) {
      Matrix squares(end - begin, packed.padded_rows());
      squared_distances(row_pointers(rows.rows(), begin, end), packed, squares.data(), squares.cols());
      for (std::size_t i = begin; i < end; ++i) {
        const std::span<const float> own = squares.row(i - begin).first(usable.size());
        similarity[i][0] = half / (half + std::max(0.0F, own[place_of_least(own)]));
      }
    });
    return similarity;
  });
  return {found.values().begin(), found.values().end()};
}

void require_rows_to_compare(const Model& model) {
  if (fitted_prepared(model).by_distances())
    throw InputError("a run of distances has no rows to compare; its matrix says how like the objects are");
}

Matrix prepared_examples(const Model& model, const DoubleMatrix& examples) {
  const MatrixSource some(take_rows(examples, random_rows(kMostExamples, examples.rows(), 0)));
  std::vector<std::size_t> all(some.rows());
  std::iota(all.begin(), all.end(), 0);
  return prepared_rows(preparation_of(model), some, all);
}

/// Whether at least half of them are like some fitted row.
bool lie_among_fitted(const Model& model, const DoubleMatrix& examples) {
  const Matrix prepared = prepared_examples(model, examples);
  const Space& fitted = fitted_prepared(model);
  const float half = half_like_square(fitted);
  std::size_t among = 0;
  for (std::size_t i = 0; i < prepared.rows(); ++i) {
    std::size_t row = std::isnan(prepared[i][0]) ? fitted.size() : 0;
    while (row < fitted.size() && fitted.squared_distance(prepared[i], row) > half) ++row;
    among += row < fitted.size();
  }
  return 2 * among >= prepared.rows();
}

}  // namespace

std::vector<float> distances_from_row(const Model& model, const RowSource& input, std::size_t pivot) {
  const std::optional<Space> query = prepared_input_row(model, input, pivot);
  if (!query) throw InputError(fmt::format("row {} has no values to compare; pick another", pivot + 1));
  const double unit = preparation_of(model).unit();
  const Matrix distances = derive_for_input(model, input, "measuring distances", [&](const Space& rows) {
    Matrix found(rows.size(), 1);
    parallel_for(rows.size(), 4096, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        found[i][0] = static_cast<float>(std::sqrt(rows.squared_distance(query->rows().data(), i)) * unit);
    });
    return found;
  });
  return {distances.values().begin(), distances.values().end()};
}

std::vector<float> similarity_to_rows(const Model& model, const RowSource& input,
                                      std::span<const std::size_t> examples) {
  require_rows_to_compare(model);
  if (examples.empty()) throw InputError("no row was given to compare with");
  if (const std::size_t last = std::ranges::max(examples); last >= input.rows())
    throw InputError(fmt::format("there is no row {}, since the input has {}", last + 1, input.rows()));
  std::vector<std::size_t> some;
  for (const Index place : random_rows(kMostExamples, examples.size(), 0)) some.push_back(examples[place]);
  std::vector<float> similarity =
      similarity_to_prepared(model, input, prepared_rows(preparation_of(model), input, some));
  for (const std::size_t row : examples) similarity[row] = std::isnan(similarity[row]) ? NAN : 1;
  return similarity;
}

std::vector<float> similarity_to_values(const Model& model, const RowSource& input, const DoubleMatrix& examples) {
  require_rows_to_compare(model);
  if (examples.cols() != input.columns())
    throw InputError(fmt::format("the example has {} values, and a row has {}", examples.cols(), input.columns()));
  return similarity_to_prepared(model, input, prepared_examples(model, examples));
}

std::vector<float> similarity_to_spectra(const Model& model, const RowSource& input, const SpectralLibrary& examples) {
  std::vector<float> similarity;
  similarity.reserve(input.rows());
  match_blocks(examples, preparation_of(model).intake, input, 1, [&](const MatchedBlock& block) {
    constexpr auto kHalf = static_cast<float>(1 - LibraryMatch::kLeastScore);
    for (std::size_t i = 0; i < block.rows.rows(); ++i) {
      const float score = block.matches[i][1];
      similarity.push_back(!block.usable[i] ? NAN : std::isnan(score) ? 0 : kHalf / (kHalf + 1 - score));
    }
  });
  return similarity;
}

std::vector<float> similarity_to_examples(const Model& model, const RowSource& input, const ReferenceSpectra& examples,
                                          Report& report) {
  if (examples.values.empty()) throw InputError("no example was given to compare with");
  if (!holds_spectra(model.schema()) || examples.values.cols() != input.columns() ||
      lie_among_fitted(model, examples.values))
    return similarity_to_values(model, input, examples.values);
  const SpectralLibrary library = library_for(model, examples);
  report.notes.emplace_back(
      "The example lies apart from the data, as a spectrum from a laboratory or in other units does. So it was "
      "compared "
      "as a library's is, by its shape and its absorptions and not by its brightness.");
  std::ranges::copy(library.notes(), std::back_inserter(report.notes));
  std::ranges::copy(library.warnings(), std::back_inserter(report.warnings));
  if (std::string warning = radiance_warning(library, model); !warning.empty())
    report.warnings.push_back(std::move(warning));
  return similarity_to_spectra(model, input, library);
}

}  // namespace lowland
