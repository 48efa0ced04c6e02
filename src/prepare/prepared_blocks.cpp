#include "prepare/prepared_blocks.hpp"

#include <cmath>

#include "core/aligned.hpp"
#include "core/parallel.hpp"
#include "prepare/novelty/detector.hpp"

namespace lowland {
namespace {

/// The neighbour search gains from large blocks, in which many rows share a cell. These bound one at 32 MB.
constexpr std::size_t kMostBlockValues = 1 << 23;
constexpr std::size_t kMostBlockRows = 1 << 16;
/// The margins of a block are read twice. With this many lines for each of theirs, that adds a quarter.
constexpr std::size_t kLinesPerMarginLine = 8;

class BlockReader {
 public:
  BlockReader(const Preparation& preparation, const RowSource& source, const NoveltyDetector* detector = nullptr)
      : preparation_(preparation),
        source_(source),
        detector_(detector),
        width_(source.grid().width),
        margin_(width_ > 0 && width_ * source.grid().height == source.rows() ? preparation.margin() : 0),
        early_steps_(margin_ > 0 ? preparation.ground_step() : preparation.steps.size()),
        rows_(std::make_shared<Matrix>(0, early_steps_ > 0 ? preparation.steps[early_steps_ - 1].change.columns
                                                           : preparation.intake.columns.size())) {}

  std::size_t block_rows() const {
    const std::size_t usual = std::clamp<std::size_t>(kMostBlockValues / rows_->cols(), 1, kMostBlockRows);
    return margin_ > 0 ? round_up(std::max(usual, kLinesPerMarginLine * margin_ * width_), width_) : usual;
  }

  PreparedBlock read(std::size_t first, std::size_t count, const IsWanted& is_wanted) {
    PreparedBlock block{first, count, {}, Space(rows_)};
    if (margin_ == 0) {
      block.input_rows = read_alone(first, first + count, is_wanted);
    } else if (any_wanted(first, first + count, is_wanted)) {
      read_on_ground(block, is_wanted);
    } else {
      block.rows = Space(Matrix(0, preparation_.columns()));
    }
    for (std::size_t i = 0; detector_ && i < block.input_rows.size(); ++i)
      block.novelty.push_back(novelty_[block.input_rows[i] - first_read_]);
    return block;
  }

 private:
  static bool any_wanted(std::size_t begin, std::size_t end, const IsWanted& is_wanted) {
    while (begin < end && !is_wanted(begin)) ++begin;
    return begin < end;
  }

  /// Fills `rows_` with the usable rows after the early steps, and returns their numbers. The steps are taken a piece
  /// at a time, while it is in the cache.
  std::vector<std::size_t> read_alone(std::size_t begin, std::size_t end, const IsWanted& is_wanted) {
    first_read_ = begin;
    rows_->resize_rows(end - begin);
    novelty_.resize(end - begin);
    std::vector<std::uint8_t> usable(end - begin);
    for_each_piece(source_, {begin, end, is_wanted}, [&](std::size_t first, const DoubleMatrix& piece) {
      std::vector<std::size_t> numbers;
      const std::size_t whole_steps = std::min(preparation_.whole_steps(), early_steps_);
      const Space whole = preparation_.through(
          Space(store_piece(preparation_.intake, first, piece, is_wanted, numbers)), 0, whole_steps);
      const std::vector<float> novelty = detector_ ? (*detector_)(whole.rows()) : std::vector<float>(numbers.size());
      const Space changed = preparation_.through(whole, whole_steps, early_steps_);
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        usable[numbers[i] - begin] = 1;
        novelty_[numbers[i] - begin] = novelty[i];
        std::ranges::copy(changed.rows().row(i), (*rows_)[numbers[i] - begin]);
      }
    });
    std::vector<std::size_t> input_rows;
    for (std::size_t i = 0; i < usable.size(); ++i) {
      if (!usable[i]) continue;
      if (input_rows.size() < i) std::ranges::copy(rows_->row(i), (*rows_)[input_rows.size()]);
      input_rows.push_back(begin + i);
    }
    rows_->resize_rows(input_rows.size());
    return input_rows;
  }

  void read_on_ground(PreparedBlock& block, const IsWanted& is_wanted) {
    const std::size_t end = block.first + block.count;
    const std::size_t top = (std::max(block.first / width_, margin_) - margin_) * width_;
    const std::size_t bottom = std::min(round_up(end, width_) + margin_ * width_, source_.rows());
    const PreparedBlock lines{top, bottom - top, read_alone(top, bottom, [](std::size_t) { return true; }),
                              Space(rows_)};
    std::vector<Index> wanted;
    for (const std::size_t row : lines.input_rows) {
      if (row < block.first || row >= end || !is_wanted(row)) continue;
      block.input_rows.push_back(row);
      wanted.push_back(static_cast<Index>(row - top));
    }
    Matrix changed = preparation_.steps[early_steps_].change.apply_on_ground({lines.spread(*rows_), width_}, wanted);
    block.rows = preparation_.through(Space(std::move(changed)), early_steps_ + 1);
  }

  const Preparation& preparation_;
  const RowSource& source_;
  const NoveltyDetector* detector_;
  std::size_t width_;
  std::size_t margin_;       // 0 also for rows that lie on no grid
  std::size_t early_steps_;  // those before the one on the ground
  // Kept from block to block, since fresh memory costs a page fault every 4 kB.
  std::shared_ptr<Matrix> rows_;
  std::vector<float> novelty_;  // of the input's rows from `first_read_` on
  std::size_t first_read_ = 0;
};

}  // namespace

Matrix PreparedBlock::spread(const Matrix& values) const {
  Matrix all(count, values.cols(), NAN);
  for (std::size_t i = 0; i < input_rows.size(); ++i) std::ranges::copy(values.row(i), all[input_rows[i] - first]);
  return all;
}

void for_each_prepared_block(const Preparation& preparation, const RowSource& source, const std::vector<bool>& wanted,
                             std::string_view stage, const std::function<void(const PreparedBlock&)>& visit,
                             const NoveltyDetector* detector) {
  BlockReader reader(preparation, source, detector);
  const std::size_t step = reader.block_rows();
  for (std::size_t first = 0; first < source.rows(); first += step) {
    report_progress(stage, static_cast<double>(first) / static_cast<double>(source.rows()));
    const MuteProgress one_bar;
    visit(reader.read(first, std::min(step, source.rows() - first),
                      [&](std::size_t row) { return wanted.empty() || wanted[row]; }));
  }
}

Matrix prepared_rows(const Preparation& preparation, const RowSource& source, std::span<const std::size_t> input_rows) {
  std::vector<Index> order = first_indices(input_rows.size());
  std::ranges::sort(order, {}, [&](Index i) { return input_rows[i]; });
  const std::vector<std::size_t> rising = take(std::vector(input_rows.begin(), input_rows.end()), order);
  Matrix prepared(input_rows.size(), preparation.columns(), NAN);
  BlockReader reader(preparation, source);
  for (auto begin = rising.begin(), end = begin; begin != rising.end(); begin = end) {
    report_progress("reading", static_cast<double>(*begin) / static_cast<double>(source.rows()));
    const MuteProgress one_bar;
    end = std::lower_bound(begin, rising.end(), *begin + reader.block_rows());
    const PreparedBlock block = reader.read(*begin, *std::prev(end) + 1 - *begin,
                                            [&](std::size_t row) { return std::binary_search(begin, end, row); });
    for (std::size_t i = 0; i < block.input_rows.size(); ++i) {
      for (const std::size_t& row : std::ranges::equal_range(begin, end, block.input_rows[i]))
        std::ranges::copy(block.rows.rows().row(i), prepared[order[&row - rising.data()]]);
    }
  }
  return prepared;
}

}  // namespace lowland
