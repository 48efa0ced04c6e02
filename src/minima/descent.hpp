#pragma once

// Local descents to the minima of an objective, and the count of what they cost.

#include <array>
#include <functional>

#include "minima/objective.hpp"

namespace lowland {

/// The best point that one descent evaluated.
struct Minimum {
  std::vector<double> parameters;
  double value = 0;
  std::size_t generation = 0;
  std::array<float, 2> position = {};  ///< On the map.
  bool control = false;
};

/// What some descents cost.
struct Effort {
  std::size_t starts = 0;
  std::size_t failed_starts = 0;  ///< They could not be evaluated, and gave no minimum.
  std::size_t cut_short = 0;      ///< They ran out of evaluations, or met too many failures.
  std::size_t evaluations = 0;
  std::size_t failed_evaluations = 0;
  std::string first_failure = {};

  Effort& operator+=(const Effort& other);
};

struct Descents {
  std::vector<Minimum> minima;  ///< In the order of their starts.
  Effort effort;
};

/// Is told of each minimum as soon as its descent has ended, by one thread at a time and in no fixed order.
using OnFound = std::function<void(const Minimum&)>;

/// Runs a bounded local optimiser from each start, in parallel. A limit of 1 only evaluates the starts.
Descents descend(const Objective& objective, std::vector<Minimum> starts, std::size_t most_evaluations,
                 const OnFound& on_found = {});

/// The optimiser that `descend` uses.
std::string optimizer_name(const Objective& objective);

}  // namespace lowland
