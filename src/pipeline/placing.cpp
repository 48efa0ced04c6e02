#include "pipeline/placing.hpp"

#include "core/parallel.hpp"
#include "pipeline/survey.hpp"

namespace lowland {
namespace {

/// The neighbour search gains from large batches, in which many rows share a cell.
constexpr std::size_t kBatchValues = 1 << 23;
constexpr std::size_t kMostBatchRows = 1 << 16;

Matrix place_features(const ModelData& model, const Placer& placer, const Matrix& rows) {
  const Neighbors nearest =
      placer.neighbors > 0 ? model.problem.search->index().nearest(rows, placer.neighbors) : Neighbors(rows.rows(), 0);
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

/// Input rows on their way to being placed.
class Batch {
 public:
  explicit Batch(const ModelData& model) : model_(model), stored_(0, model.preparation.columns.size()) {}

  bool full() const { return stored_.size() >= kBatchValues || rows_ >= kMostBatchRows; }

  void add(const DoubleMatrix& block, const std::function<bool(std::size_t)>& is_wanted) {
    const std::size_t before = stored_.rows();
    stored_.resize_rows(before + block.rows());
    std::vector<std::uint8_t> usable(block.rows());
    parallel_for(block.rows(), block.rows() / 4 + 1, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        usable[i] = is_wanted(i) && model_.preparation.store(block[i], stored_[before + i]);
    });
    for (std::size_t i = 0; i < block.rows(); ++i) {
      if (!usable[i]) continue;
      if (places_.size() < before + i) std::ranges::copy(stored_.row(before + i), stored_[places_.size()]);
      places_.push_back(rows_ + i);
    }
    stored_.resize_rows(places_.size());
    rows_ += block.rows();
  }

  /// The coordinates of the rows added, which are then forgotten.
  Matrix place(const Placer& placer) {
    const Matrix placed = place_features(model_, placer, model_.features(Space(stored_)).rows());
    Matrix all(rows_, placed.cols(), NAN);
    for (std::size_t i = 0; i < places_.size(); ++i) {
      std::ranges::transform(placed.row(i), all[places_[i]],
                             [unit = model_.map_unit()](float value) { return value * unit; });
    }
    stored_.resize_rows(0);
    places_.clear();
    rows_ = 0;
    return all;
  }

 private:
  const ModelData& model_;
  Matrix stored_;                    // the usable rows
  std::vector<std::size_t> places_;  // where they stand among all rows
  std::size_t rows_ = 0;
};

}  // namespace

void place_rows(const ModelData& model, const Placer& placer, const RowSource& source, const std::vector<bool>& wanted,
                const std::function<void(const Matrix&)>& take) {
  Batch batch(model);
  for_each_block(source, {}, "placing rows", [&](std::size_t first, const DoubleMatrix& block) {
    batch.add(block, [&](std::size_t i) { return wanted.empty() || wanted[first + i]; });
    if (!batch.full() && first + block.rows() < source.rows()) return;
    const MuteProgress one_bar;
    take(batch.place(placer));
  });
}

}  // namespace lowland
