// The spectra that a scene was matched against, as a folder of classes keeps them. docs/reference/library.md has the
// layout.
#pragma once

#include "core/stored_model.hpp"
#include "derive/library/library.hpp"

namespace lowland {

StoredModel to_stored(const ReferenceSpectra& spectra);
/// Checks every size against the `columns` of the model, so that a damaged file gives an InputError and nothing worse.
ReferenceSpectra spectra_from_stored(StoredModel kept, std::size_t columns);

}  // namespace lowland
