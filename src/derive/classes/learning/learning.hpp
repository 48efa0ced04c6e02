// Classes from a few labels.
#pragma once

#include "derive/classes/classifier.hpp"
#include "derive/classes/ground.hpp"

namespace lowland {

/// `labels` has a class for each row of the model's own input, most of them unlabelled. A class that has no usable
/// label is left out. The classifier's `numbers` are left to the caller. The report gets what held-out labels say of
/// it.
Classifier fit_classes(const PreparedInput& input, const Labels& labels, UseOfGround ground, std::uint64_t seed,
                       Report& report);

}  // namespace lowland
