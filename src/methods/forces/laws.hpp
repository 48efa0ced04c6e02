#pragma once

#include "lowland/forces.hpp"
#include "methods/forces/energy.hpp"
#include "methods/problem.hpp"

namespace lowland {

// The rows of Lunga and Ersoy's Table I. Each records in the problem's options the defaults that it works out.
ForceLaw mafe_br_law(Problem& problem);
ForceLaw mafe_ur_law(Problem& problem);
ForceLaw mafe_e_law(Problem& problem);
ForceLaw mafe_h_law(Problem& problem);
ForceLaw sne_law(Problem& problem);
ForceLaw tsne_law(Problem& problem);
ForceLaw spherical_sne_law(Problem& problem);
ForceLaw cauchy_law(Problem& problem);
ForceLaw gaussian_law(Problem& problem);

/// The law of the problem's own `forces`.
ForceLaw custom_law(Problem& problem);

}  // namespace lowland
