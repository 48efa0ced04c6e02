#pragma once
// Spectra of one instrument, as another would have measured them.

#include <span>
#include <string>

#include "io/base/draft.hpp"

namespace lowland::io {

/// If both have wavelengths and these differ, gives the rows the bands of `target`, with a note. Refuses spectra that
/// do not cover the bands which `target` compares. `owner` names it in messages, such as "the model".
void resample_to_bands(Draft& spectra, const Schema& target, const std::string& owner);

/// Spectra of `schema` on the bands of `target`, which are NaN where they are not covered. Both have wavelengths.
DoubleMatrix resampled_where_covered(const DoubleMatrix& spectra, const Schema& schema, const Schema& target);

/// The median size of the values that are neither 0 nor missing; NaN if there are none.
double typical_size(std::span<const double> values);

/// Whether two typical sizes are too far apart to be in the same unit.
bool seem_other_units(double a, double b);

/// Resamples the rows to the model's bands where that is called for, and refuses them if they still do not fit it.
void follow_model(Draft& rows, const Schema& model);

}  // namespace lowland::io
