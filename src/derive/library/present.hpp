// Which materials of a library an input holds.
#pragma once

#include "derive/library/library.hpp"
#include "lowland/model.hpp"

namespace lowland {

/// The part of a library that every row is matched against. A small library stays whole. Of a large one, a material is
/// kept if it names some fitted rows clearly better than any commoner one does, so that noise does not scatter the
/// pixels of one mineral among its look-alikes. The materials come by falling share of the rows.
ReferenceSpectra materials_present(const SpectralLibrary& library, const Model& model, std::size_t most);

/// The mean of the sampled rows of each class, in the input's units; NaN for a class that has none. `classes` has one
/// for each row of the model's sample.
DoubleMatrix sampled_means(const Model& model, std::span<const std::int32_t> classes, std::size_t count);

}  // namespace lowland
