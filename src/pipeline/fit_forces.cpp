#include "core/parallel.hpp"
#include "lowland/forces.hpp"
#include "methods/forces/forces.hpp"
#include "pipeline/fit.hpp"
#include "pipeline/method_table.hpp"

namespace lowland {

Embedding fit_forces(const RowSource& rows, const Forces& forces, const Settings& settings, const Labels& labels,
                     const Control& control) {
  const ControlScope scope(control);
  const Method& method = method_named(kCustomForces);
  ReadyInput ready = make_ready(rows, labels, Options(method.info, settings));
  ready.data.problem.forces = &forces;
  return fit_ready(rows, ready, method, settings);
}

}  // namespace lowland
