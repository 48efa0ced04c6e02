#include "prepare/preparation.hpp"

#include "prepare/prepared_blocks.hpp"

namespace lowland {

void Preparation::add(const Step& step, StepState state, const Schema& schema) {
  RowChange change = step.make(state, schema, columns());
  steps.push_back({&step, std::move(state), std::move(change)});
}

bool Preparation::keeps_units() const {
  return std::ranges::all_of(steps, [](const FittedStep& fitted) { return fitted.step->traits.keeps_units; });
}

std::size_t Preparation::ground_step() const {
  const auto on_ground = [](const FittedStep& fitted) { return fitted.step->traits.on_ground; };
  return std::ranges::find_if(steps, on_ground) - steps.begin();
}

std::size_t Preparation::whole_steps() const {
  return std::ranges::find_if_not(steps, [](const FittedStep& one) { return keeps_whole_row(*one.step); }) -
         steps.begin();
}

Space Preparation::through(Space rows, std::size_t first, std::size_t last) const {
  for (std::size_t s = first; s < std::min(last, steps.size()); ++s) rows = Space(steps[s].change.apply(rows.rows()));
  return rows;
}

Space fit_steps(Preparation& preparation, std::span<const PlannedStep> plan, const SampledRows& sample,
                Report& report) {
  const Schema& schema = sample.source.schema();
  const Matrix pixels =
      schema.kind == Kind::scene ? pixel_positions(sample.input_rows, sample.source.grid()) : Matrix();
  std::span<const Index> bands = preparation.intake.columns;
  Space rows = sample.stored;
  for (const auto& [step, count] : after_intake(plan)) {
    const bool as_read = preparation.steps.empty() && !preparation.intake.scales_columns();
    const StepInput input{rows.rows(), schema, bands, preparation.unit(), sample.source.grid(), pixels, count, as_read};
    preparation.add(*step, step->fit ? step->fit(input, report) : StepState(), schema);
    // The pixels around those of the sample are not in it, so a step on the ground reads the scene again.
    rows = step->traits.on_ground ? Space(prepared_rows(preparation, sample.source, sample.input_rows))
                                  : preparation.through(rows, preparation.steps.size() - 1);
    if (!step->traits.keeps_columns) bands = {};
  }
  for (const auto& [step, count] : plan) {
    if (step->scale_column && preparation.name != "none")
      report.notes.push_back(step->name + " gave every column the same spread, whatever its unit.");
  }
  return rows;
}

Matrix pixel_positions(std::span<const std::size_t> rows, Grid grid) {
  Matrix positions(rows.size(), 2);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::size_t line = rows[i] / grid.width;
    positions[i][0] = static_cast<float>(line);
    positions[i][1] = static_cast<float>(rows[i] % grid.width);
  }
  return positions;
}

}  // namespace lowland
