// The two halves of a fit. A comparison runs the first once, and the second for each method.
#pragma once

#include "model/model_data.hpp"

namespace lowland {

/// An input made ready for any method.
struct ReadyInput {
  FitData data;
  std::vector<bool> unfitted;  ///< The usable rows outside the sample, which are placed after the fit.
  std::vector<float> novelty;  ///< Of those rows, if it was found on the way; otherwise empty.
  Report report;
  Guidance guidance = {};  ///< With a row for each input row.
};

/// Surveys, samples and merges the rows, by the options that all methods share.
ReadyInput make_ready(const RowSource& source, const Labels& labels, const Options& options);

/// Fits one method. `ready` was made from `source` with the same shared options.
Embedding fit_ready(const RowSource& source, const ReadyInput& ready, const Method& method, const Settings& asked);

}  // namespace lowland
