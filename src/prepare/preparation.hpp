// The chain of fitted steps between an input and the method that maps it.
//
//     input row ── intake ──▶ stored row ── steps ──▶ prepared row
//
// A model keeps stored rows, which the intake can turn back into input rows. So its inverse answers in the data's own
// units and columns, although no later step can be undone. Methods see only prepared rows.
#pragma once

#include "neighbors/space.hpp"
#include "prepare/intake.hpp"
#include "prepare/step_table.hpp"

namespace lowland {

struct FittedStep {
  const Step* step;
  StepState state;
  RowChange change;
};

/// False for a step that keeps only some components, or that mixes in other pixels.
inline bool keeps_whole_row(const Step& step) { return !step.traits.takes_count && !step.traits.on_ground; }

struct Preparation {
  /// What --prepare came to: none, or the names of steps.
  std::string name = "none";
  Intake intake;
  /// Without the first of the chain, if the intake does its work.
  std::vector<FittedStep> steps;

  void add(const Step& step, StepState state, const Schema& schema);

  /// Of a prepared row.
  std::size_t columns() const { return steps.empty() ? intake.columns.size() : steps.back().change.columns; }
  /// Whether distances between prepared rows are in the units of those between stored ones.
  bool keeps_units() const;
  /// A distance of 1 between prepared rows, in the data's units; 1 if a step has left those units.
  double unit() const { return keeps_units() ? intake.unit : 1; }
  /// The place in `steps` of the one that works on the ground, or their number if none does.
  std::size_t ground_step() const;
  /// How many of the first steps keep the whole of a row, and nothing but that row. Novelty is judged after them.
  std::size_t whole_steps() const;
  /// How many pixels away another pixel can be, and still bear on a prepared one.
  std::size_t margin() const { return ground_step() < steps.size() ? steps[ground_step()].change.margin : 0; }

  /// Takes rows through the steps from `first` up to `last`, each row by itself.
  Space through(Space rows, std::size_t first = 0, std::size_t last = SIZE_MAX) const;
};

/// The sample of an input that a preparation learns from.
struct SampledRows {
  const RowSource& source;
  std::span<const std::size_t> input_rows;  ///< Rising.
  Space stored;
};

/// Fits the steps one after another, each on what the last made of the sample, and returns the prepared sample.
Space fit_steps(Preparation& preparation, std::span<const PlannedStep> plan, const SampledRows& sample, Report& report);

/// The line and column of each of `rows` in a scene.
Matrix pixel_positions(std::span<const std::size_t> rows, Grid grid);

}  // namespace lowland
