// What a rule makes of labels that it did not see.
#pragma once

#include "core/rows.hpp"
#include "lowland/report.hpp"

namespace lowland {

/// Each has a row or an entry for each label that was tested.
struct HeldOut {
  std::vector<Index> classes;  ///< The true ones.
  Matrix scores;
  std::vector<float> nearest;  ///< The squared distance from the nearest centre that stands for a label.
};

/// The one at which the chances of the classes fit the truth best.
float fitted_sharpness(const HeldOut& found);

/// Whether `challenger` gives the true classes higher chances, by more than so many standard errors.
bool is_better(const HeldOut& challenger, const HeldOut& holder, double errors);

/// Adds accuracy, kappa, the confusion matrix and the verdict. `how` says how the labels were held out.
void report_accuracy(const HeldOut& found, float reach, const std::vector<std::string>& names, std::string_view how,
                     Report& report);

}  // namespace lowland
