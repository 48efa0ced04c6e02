// The most novel parts of an input, each kind once. docs/methods/strangest.md has the rules.
#pragma once

#include "derive/strange/strangeness.hpp"

namespace lowland {

struct StrangePlace : Strangeness {
  std::size_t row = 0;  ///< Its most novel one.
  float novelty = 0;
  std::size_t rows = 1;    ///< In a scene, with the novel pixels that touch it.
  std::size_t others = 0;  ///< How many less novel places were found that are strange in the same way.
};

/// Materials and then faults, each by falling novelty. `novelty` has a value for each row of the model's `input`.
std::vector<StrangePlace> strange_places(const Model& model, const RowSource& input, std::span<const float> novelty);

}  // namespace lowland
