// The first link of the preparation, and the only one that can be undone.
#pragma once

#include "core/rows.hpp"
#include "prepare/passes/pieces.hpp"
#include "prepare/step_table.hpp"
#include "prepare/survey.hpp"

namespace lowland {

/// How an input row becomes a stored one: (value − origin) × factor for each column that is kept. It is done in double
/// precision, so that small differences between large values survive, and brings the spread near 1, so that float
/// squares neither overflow nor vanish.
struct Intake {
  enum class Missing : std::uint8_t { skip, fill_by_column, fill_by_row, fill_by_regression };

  std::vector<Index> columns;  ///< Rising.
  std::vector<double> origin;
  std::vector<double> factor;
  std::vector<double> typical;  ///< The median of every input column, kept or not.
  double unit = 1;              ///< A stored 1 in the units of the (scaled) data; a power of two.
  Missing missing = Missing::skip;
  StepTraits::Refuses refuses = StepTraits::Refuses::nothing;
  DoubleMatrix regression;  ///< What `fill_by_regression` goes by.

  /// False if the row is to be left out.
  bool store(const double* input, float* stored) const;
  /// The input row that a stored one stands for. Columns that were not kept get their typical value.
  void restore(const float* stored, double* input) const;
  /// Whether a step has given the columns units of their own.
  bool scales_columns() const {
    return std::ranges::any_of(factor, [&](double one) { return one * unit != 1; });
  }
  /// Leaves out the rows that the first step after the intake refuses.
  void refuse_for(std::span<const PlannedStep> plan);
  /// Keeps only the columns at these places in `columns`.
  void keep(std::span<const Index> places);
};

/// Values are clipped here, so that sums of their squares stay finite in float.
inline constexpr double kLargestStored = 1e8;

/// Never −0, which would make equal rows differ in their bytes.
inline float clipped(double value) {
  return static_cast<float>(std::min(std::max(value, -kLargestStored), kLargestStored)) + 0.0F;
}

/// The steps of a plan that the intake leaves to be done.
std::span<const PlannedStep> after_intake(std::span<const PlannedStep> plan);

ColumnFacts facts_of(const Survey& found, std::size_t column);
/// What `scale` makes of a column; one without spread is only centred.
ColumnScale sound_scale(ColumnScale (*scale)(const ColumnFacts&), const ColumnFacts& column);

/// What --missing says.
enum class GapRule : std::uint8_t { automatic, skip, fill };

struct SurveyedInput {
  Intake intake;
  std::vector<bool> usable;  ///< For each input row, whether it is mapped.
  ChainSettings chain;       ///< With auto replaced by what it picked.
};

/// Drops dead columns first and only then masks rows with missing values, and reports both.
SurveyedInput plan_intake(const RowSource& source, std::vector<bool> wanted, ChainSettings chain, GapRule gaps,
                          Report& report);

/// The stored form of the `wanted` rows, all of which are usable.
Matrix gather(const RowSource& source, const Intake& intake, const std::vector<bool>& wanted);

/// The stored form of those rows of a piece that are wanted and usable. `input_rows` receives their numbers.
Matrix store_piece(const Intake& intake, std::size_t first, const DoubleMatrix& piece, const IsWanted& is_wanted,
                   std::vector<std::size_t>& input_rows);

}  // namespace lowland
