// Walks back from positions on a map to rows.
#pragma once

#include <map>

#include "lowland/methods.hpp"
#include "lowland/model.hpp"
#include "methods/affine/inverse_map.hpp"
#include "prepare/tables/logarithms.hpp"

namespace lowland {

struct Intake;

const std::vector<OptionInfo>& inverse_options();

/// The root mean square difference of two rows of the input, over the compared columns that `row` has.
double compared_error(const Intake& plan, std::span<const double> row, std::span<const double> rebuilt);

/// A model's inverse in the user's units, with what it has learnt about itself. Several threads may use it.
class Inverter {
 public:
  explicit Inverter(const ModelData& model);

  Inversion operator()(const Matrix& positions, const Settings& settings) const;
  /// The default answer at one position, in which the fitted row `left_out` has no part. Empty if no other is left.
  std::vector<double> without(std::optional<Index> left_out, std::span<const float> position) const;
  /// Adds the leave-one-out error of the default inverse to the report's quality.
  void report_held_out_error(Report& report) const;

 private:
  Matrix as_stored(Matrix mixed) const;
  const HeldOutErrors& held_out(const InverseRule& rule) const;
  void measure_remoteness(const Matrix& positions, const Matrix& rows, std::span<const std::size_t> places,
                          Inversion& out) const;

  const ModelData& model_;
  /// Columns that were compared by their logarithms are mixed as such. Otherwise the largest would rule every answer,
  /// and small ones could turn negative.
  std::optional<ColumnLogarithms> logarithms_;
  Space mixed_;  // the rows that answers are made of
  double unit_;  // a 1 in them, in the units that errors are told in
  InverseMap inverse_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<bool, bool>, HeldOutErrors> held_out_;
  mutable std::once_flag spaced_;
  mutable double map_spacing_ = 0;
  mutable double data_spacing_ = 0;
};

/// What the map alone says of the row of the input that lies at `position`: its inverse, made without that row.
std::vector<double> invert_without(const Model& model, std::size_t input_row, std::span<const float> position);

}  // namespace lowland
