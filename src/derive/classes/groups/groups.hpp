// Groups without labels.
#pragma once

#include "derive/classes/classifier.hpp"
#include "derive/classes/ground.hpp"

namespace lowland {

struct GroupOptions {
  std::string method = "linked";         ///< Or kmeans, spectral or hdbscan.
  std::optional<std::size_t> count;      ///< Chosen from the data if there is none.
  std::optional<std::size_t> min_size;   ///< For hdbscan: the fewest sampled rows in a group.
  std::optional<std::size_t> neighbors;  ///< For hdbscan: the rows that a density is measured over.
  UseOfGround ground = UseOfGround::automatic;
  std::uint64_t seed = 0;
};

/// Finds them in the model's sample of its own input, and says in the report what it chose.
Classifier fit_groups(const PreparedInput& input, const GroupOptions& options, Report& report);

}  // namespace lowland
