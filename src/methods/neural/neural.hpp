#pragma once

#include "methods/method.hpp"

namespace lowland {

Method isotop_method();
Method som_method();

/// A map of prototypes, from which every row is interpolated.
Fitted fit_from_prototypes(const Problem& problem, Matrix prototypes, Matrix positions);
Placer prototype_placer(const Problem& problem, const Fitted& fitted);

}  // namespace lowland
