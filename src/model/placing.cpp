#include "model/placing.hpp"

#include "core/parallel.hpp"
#include "prepare/prepared_blocks.hpp"

namespace lowland {
namespace {

Matrix place_features(const ModelData& model, const Placer& placer, const Matrix& rows) {
  const Neighbors nearest = placer.find            ? placer.find(rows)
                            : placer.neighbors > 0 ? model.problem.search->index().nearest(rows, placer.neighbors)
                                                   : Neighbors(rows.rows(), 0);
  Matrix placed(rows.rows(), model.problem.dims());
  parallel_for(rows.rows(), std::min<std::size_t>(256, rows.rows() / 16 + 1), [&](std::size_t begin, std::size_t end) {
    std::vector<std::size_t> unseen;
    for (std::size_t i = begin; i < end; ++i) {
      if (nearest.count() > 0 && nearest.distance[i][0] == 0) {
        std::ranges::copy(model.fitted.coordinates.row(nearest.index[i][0]), placed[i]);
      } else {
        unseen.push_back(i);
      }
    }
    Neighbors theirs;
    theirs.index = take_rows(nearest.index, unseen);
    theirs.distance = take_rows(nearest.distance, unseen);
    const Matrix found = placer.place(take_rows(rows, unseen), theirs);
    for (std::size_t i = 0; i < unseen.size(); ++i) std::ranges::copy(found.row(i), placed[unseen[i]]);
  });
  return placed;
}

/// Whether the input row of this number, with this fingerprint, is a pixel of the fitted scene. Called from several
/// threads at once.
using IsFittedScene = std::function<bool(std::size_t row, std::uint32_t fingerprint)>;

Matrix joint_rows(const ModelData& model, const SpatialKernel& kernel, const Matrix& features,
                  std::vector<std::size_t> input_rows, const IsFittedScene& is_fitted_scene) {
  std::vector<std::uint8_t> known(input_rows.size());
  parallel_for(known.size(), 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) known[i] = is_fitted_scene(input_rows[i], fingerprint(features.row(i)));
  });
  std::vector<Index> strangers = first_indices(known.size());
  std::erase_if(strangers, [&](Index i) { return known[i]; });
  const Matrix spectra = kernel.spectral(features);
  if (!strangers.empty()) {
    const Neighbors alike = model.spectral_search->index().nearest(take_rows(spectra, strangers), 1);
    for (std::size_t i = 0; i < strangers.size(); ++i)
      input_rows[strangers[i]] = model.sample.input_rows[alike.index[i][0]];
  }
  return kernel.joint_rows(spectra, pixel_positions(input_rows, model.sample.grid));
}

void place_wanted(const ModelData& model, const Placer& placer, const RowSource& source,
                  const std::vector<bool>& wanted, const IsFittedScene& is_fitted_scene,
                  const NoveltyDetector* detector, const TakePlaced& take) {
  // A brief placer becomes a last step, so that a block never has to hold the prepared rows.
  static const Step kPlacing{"placing", "", {.takes_count = true}};
  const bool as_step = placer.is_brief && !model.kernel;
  Preparation preparation = model.preparation;
  const auto place_piece = [&](const Matrix& rows) { return placer.place(rows, {}); };
  if (as_step) preparation.steps.push_back({&kPlacing, {}, {model.problem.dims(), place_piece}});
  const auto place = [&](const PreparedBlock& block) {
    Space rows = block.rows;
    if (const auto& kernel = model.kernel)
      rows = Space(joint_rows(model, *kernel, rows.rows(), block.input_rows, is_fitted_scene));
    Matrix placed = as_step ? rows.rows() : place_features(model, placer, rows.rows());
    for (float& value : placed.values()) value *= model.map_unit();
    take(block.spread(placed), detector ? block.spread(transposed(as_row(block.novelty))) : Matrix());
  };
  for_each_prepared_block(preparation, source, wanted, "placing rows", place, detector);
}

}  // namespace

void place_rows(const ModelData& model, const Placer& placer, const RowSource& source, const NoveltyDetector* detector,
                const TakePlaced& take) {
  const bool same_shape = source.rows() == model.sample.input_size && source.grid().width == model.sample.grid.width;
  const auto recognise = [&](std::size_t row, std::uint32_t print) {
    return same_shape && model.kernel && model.kernel->fingerprints[row] == print;
  };
  place_wanted(model, placer, source, {}, recognise, detector, take);
}

void place_unfitted_rows(ModelData& model, const RowSource& source, const std::vector<bool>& unfitted,
                         const NoveltyDetector* detector, const TakePlaced& take) {
  const auto record = [&](std::size_t row, std::uint32_t print) {
    if (model.kernel) model.kernel->fingerprints[row] = print;
    return true;
  };
  place_wanted(model, model.placer(), source, unfitted, record, detector, take);
}

}  // namespace lowland
