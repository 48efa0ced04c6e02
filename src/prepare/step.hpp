// What a step of preparation is to the rest of Lowland: its entry in the table, what it learns, and what it then does.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "core/rows.hpp"
#include "lowland/data.hpp"
#include "lowland/report.hpp"

namespace lowland {

/// What a step learns from: the sample of the input, as the steps before it left it.
struct StepInput {
  const Matrix& rows;
  const Schema& schema;
  /// The input column that each column of `rows` stands for. Empty after a step that mixes columns.
  std::span<const Index> bands;
  /// A value of 1 in `rows`, in the data's units. It is 1 after a step that leaves those units.
  double unit;
  /// For a scene, its size, and the line and column of each row, in the input's order.
  Grid grid;
  const Matrix& pixels;
  /// The N of "step:N".
  std::optional<std::size_t> count;
  bool as_read = false;  ///< No step has changed the values yet.

  /// Where each column lies along the spectrum: its wavelength in nanometres if that is known, or else its number.
  std::vector<double> positions() const;
  /// Whether `positions` are wavelengths.
  bool has_wavelengths() const { return !bands.empty() && !schema.wavelengths.empty(); }
};

/// What a step has learnt. It is saved with the model.
struct StepState {
  std::map<std::string, DoubleMatrix> arrays;

  /// A model file may be damaged, so the array's shape is checked; 0 stands for any size.
  const DoubleMatrix& array(const std::string& name, std::size_t rows, std::size_t cols) const;
  /// The same for an array whose values number something of which there are `count`.
  IndexMatrix indices(const std::string& name, std::size_t rows, std::size_t cols, std::size_t count) const;
};

/// Whole lines of a scene. A pixel that is left out is NaN.
struct GroundPatch {
  const Matrix& pixels;
  std::size_t width;
};

/// What a fitted step does. Several threads may use it at once.
struct RowChange {
  std::size_t columns = 0;  ///< Of the result.
  /// A row's result depends on that row alone. A step on the ground gets here only rows that have no ground.
  std::function<Matrix(const Matrix& rows)> apply;
  /// For a step on the ground: the results for the `wanted` pixels, from those at most `margin` lines or columns away.
  std::function<Matrix(const GroundPatch& patch, std::span<const Index> wanted)> apply_on_ground = {};
  std::size_t margin = 0;
};

/// What one pass over the input shows of a column.
struct ColumnFacts {
  double least, lower_quartile, median, upper_quartile, most;
  double mean, deviation;
};

/// A value becomes (value − origin) / divisor.
struct ColumnScale {
  double origin = 0;
  double divisor = 1;
};

/// What a step needs and keeps. The rest of Lowland asks this, and never goes by the step's name.
struct StepTraits {
  /// Rows that a step can make nothing of. They are left out, if it is the first step.
  enum class Refuses : std::uint8_t { nothing, zeros, constants };
  enum class Needs : std::uint8_t { any_rows, spectra, scene, images };

  /// Users can name it in --prepare. The others are reached through --scale and --metric.
  bool listed = true;
  /// It can be given as "step:N".
  bool takes_count = false;
  /// Spectra and images must still have their own columns when they reach it.
  Needs needs = Needs::any_rows;
  /// It divides or takes logarithms, so the values are not centred for it.
  bool uses_zero = false;
  Refuses refuses = Refuses::nothing;
  /// Each column of the result stands for the same column of the input.
  bool keeps_columns = false;
  /// A zero in the result is still the data's own zero.
  bool keeps_zero = false;
  /// Distances in the result are in the units of those in the input.
  bool keeps_units = false;
  /// A pixel's result depends on the pixels around it.
  bool on_ground = false;
};

/// An entry in the table of steps. A step's source file returns it from a function that the table names.
struct Step {
  std::string name;
  std::string summary;
  StepTraits traits;
  /// Learns from the sample, and tells the report what the step does. Null if there is nothing to learn or to tell.
  StepState (*fit)(const StepInput&, Report&) = nullptr;
  /// Makes the change for rows of so many columns.
  RowChange (*make)(const StepState&, const Schema&, std::size_t columns) = nullptr;
  /// Set if the step only shifts and scales each column. At the head of a chain it is then done by the intake, in
  /// double precision.
  ColumnScale (*scale_column)(const ColumnFacts&) = nullptr;
};

/// A change that fills each row of the result by `change(row, result)`, on all threads.
RowChange row_by_row(std::size_t columns, std::function<void(std::span<const float>, float*)> change);

}  // namespace lowland
