// Compiled alone, since it reads the heavy JSON header.
#include "derive/library/library_storage.hpp"

#include "lowland/error.hpp"
#include "model/json.hpp"

namespace lowland {
namespace {

constexpr std::string_view kFormat = "lowland-library";
constexpr int kVersion = 1;

}  // namespace

StoredModel to_stored(const ReferenceSpectra& spectra) {
  const Json json = {{"format", kFormat},
                     {"version", kVersion},
                     {"names", spectra.names},
                     {"materials", spectra.materials},
                     {"wavelengths", spectra.wavelengths}};
  return {text_of(json), {{"spectra", spectra.values}}};
}

ReferenceSpectra spectra_from_stored(StoredModel kept, std::size_t columns) {
  constexpr const char* kDamaged = "the stored library is damaged, or belongs to another model; classify again";
  ReferenceSpectra spectra;
  try {
    const Json json = Json::parse(kept.json);
    if (json.at("format").get<std::string>() != kFormat) throw InputError(kDamaged);
    if (json.at("version").get<double>() > kVersion)
      throw InputError("the stored library was written by a newer Lowland; install that one");
    json.at("names").get_to(spectra.names);
    json.at("materials").get_to(spectra.materials);
    json.at("wavelengths").get_to(spectra.wavelengths);
  } catch (const Json::exception&) {
    throw InputError(kDamaged);
  }
  auto* values = std::get_if<DoubleMatrix>(&kept.arrays["spectra"]);
  if (!values || values->cols() != columns || values->rows() != spectra.names.size() ||
      spectra.materials.size() != spectra.names.size() ||
      (!spectra.wavelengths.empty() && spectra.wavelengths.size() != columns)) {
    throw InputError(kDamaged);
  }
  spectra.values = std::move(*values);
  return spectra;
}

}  // namespace lowland
