// What the rest of Lowland may ask of a model, besides what its public class answers.
#pragma once

#include "lowland/model.hpp"
#include "methods/method.hpp"
#include "model/fit_sample.hpp"
#include "prepare/preparation.hpp"

namespace lowland {

const Method& method_of(const Model& model);
const FitSample& sample_of(const Model& model);
const Preparation& preparation_of(const Model& model);
bool has_spatial_kernel(const Model& model);

// The fitted rows are the distinct rows of the sample, or with a spatial kernel all of its pixels.
std::size_t fitted_count(const Model& model);
Matrix fitted_coordinates(const Model& model);
/// As the preparation made them, without positions.
const Space& fitted_prepared(const Model& model);
/// Writes one in the input's units and columns.
void read_fitted_row(const Model& model, Index fitted, double* out);
/// The mean of each over the compared columns, in the input's units.
std::vector<float> fitted_brightness(const Model& model);
/// Their tears and false neighbours.
std::vector<RowValues> fitted_distortions(const Model& model);
/// Theirs: 1 for a typical row, and more for one that is unlike the bulk.
std::vector<float> fitted_novelty(const Model& model);
/// How many input rows each stands for, against a random row of the sample. A row sought for its rarity has under 1.
const std::vector<float>& fitted_weights(const Model& model);
/// The maps that --trace kept, one in each row; null if it kept none.
const Matrix* fitted_trace(const Model& model);

/// The key of the novelty among a report's values for each row.
inline constexpr std::string_view kNoveltyKey = "novelty";

/// Receives the coordinates of a block of rows, and one column of their novelty.
using TakePlaced = std::function<void(const Matrix& coordinates, const Matrix& novelty)>;
/// As `Model::apply_blocks`, in the same single pass.
void place_with_novelty(const Model& model, const RowSource& rows, const Settings& settings, const TakePlaced& take);

/// Whether `source` has the shape of the model's input and, on a sample of rows, its values.
bool is_input_of(const Model& model, const RowSource& source);

/// A row of the model's input, prepared. Nothing if it cannot be compared.
std::optional<Space> prepared_input_row(const Model& model, const RowSource& input, std::size_t row);

/// The fitted rows that are most like a row, and what they make of it. Empty for a row that cannot be compared.
struct Surroundings {
  std::vector<std::size_t> rows;  ///< Of the input, nearest first.
  std::vector<double> distances;
  std::vector<double> rebuilt;  ///< Their best weighted sum, in the input's units and columns.
  double error = NAN;           ///< Its root mean square difference from the row, over the compared columns.
};

Surroundings surroundings_of(const Model& model, const RowSource& input, std::size_t row, std::size_t count);

/// As much of its input as a model holds; the other rows are NaN. Several threads may read at once.
class FittedRows : public RowSource {
 public:
  explicit FittedRows(const Model& model)
      : RowSource(model.schema(), sample_of(model).input_size, sample_of(model).grid), model_(model) {}

  void read(std::size_t first, std::size_t count, double* out) const override;

 private:
  Model model_;
};

}  // namespace lowland
