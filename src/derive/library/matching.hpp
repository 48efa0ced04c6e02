// A library's matches for every row of an input, block by block.
#pragma once

#include <functional>

#include "derive/library/library.hpp"
#include "lowland/model.hpp"
#include "prepare/intake.hpp"

namespace lowland {

/// The library on the bands that `model` compares.
SpectralLibrary library_for(const Model& model, const ReferenceSpectra& spectra);

/// `SpectralLibrary::radiance_warning` for the rows that `model` was fitted on.
std::string radiance_warning(const SpectralLibrary& library, const Model& model);

/// The same for other rows.
std::string radiance_warning(const SpectralLibrary& library, const RowSource& source);

/// Where a material of a library lies on a map.
struct Landmark {
  std::size_t spectrum = 0;  ///< The one of its spectra that matches there.
  double share = 0;          ///< Of the fitted rows, those that it names.
  std::vector<float> position;
};

/// The `most` materials that name the most fitted rows, each amid the rows that match it best. A material that matches
/// nothing has no place: the map would put it beside whatever is least unlike it.
std::vector<Landmark> library_landmarks(const SpectralLibrary& library, const Model& model, std::size_t most);

struct MatchedBlock {
  std::size_t first;
  const DoubleMatrix& rows;                 ///< As they were read.
  const std::vector<std::uint8_t>& usable;  ///< Whether a run would map each.
  const Matrix& matches;                    ///< As `SpectralLibrary::best_for_rows` gives them.
};

void match_blocks(const SpectralLibrary& library, const Intake& intake, const RowSource& source, std::size_t count,
                  const std::function<void(const MatchedBlock&)>& take);

struct MatchedRows {
  ReferenceSpectra spectra;  ///< Those that were matched against, with their materials.
  Matrix matches;            ///< As `SpectralLibrary::best_for_rows` gives them.
  std::vector<std::string> warnings;
};

/// For an input that has no model. It is matched on the bands that are not flagged, empty or, in many rows, constant.
MatchedRows match_rows(const ReferenceSpectra& spectra, const RowSource& source, std::size_t count);

}  // namespace lowland
