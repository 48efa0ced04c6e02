#include "derive/classes/prepared_input.hpp"

#include "core/parallel.hpp"
#include "model/questions.hpp"
#include "prepare/prepared_blocks.hpp"

namespace lowland {
namespace {

/// Longer rows are cut to this many principal components, which bounds the time that a row takes.
constexpr std::size_t kMostClassColumns = 64;
constexpr std::size_t kRowsForComponents = 4000;
constexpr std::size_t kMostKeptValues = 40'000'000;

LinearMap reduction_for(const Model& model) {
  const Matrix& rows = fitted_prepared(model).rows();
  if (rows.cols() <= kMostClassColumns) return {};
  const Matrix some = take_rows(rows, random_rows(kRowsForComponents, rows.rows(), 0));
  return principal_axes(some, {}, std::min(kMostClassColumns, some.rows())).map;
}

}  // namespace

PreparedInput::PreparedInput(Model model, const RowSource& source)
    : model_(std::move(model)), source_(source), reduction_(reduction_for(model_)) {
  keeps_rows_ = source.rows() * columns() <= kMostKeptValues;
}

PreparedInput::PreparedInput(Model model, const RowSource& source, LinearMap reduction)
    : model_(std::move(model)), source_(source), reduction_(std::move(reduction)) {}

std::size_t PreparedInput::columns() const {
  return reduction_.axes.empty() ? fitted_prepared(model_).rows().cols() : reduction_.axes.rows();
}

Grid PreparedInput::grid() const {
  const Grid grid = source_.grid();
  return source_.schema().kind == Kind::scene && grid.height * grid.width == source_.rows() ? grid : Grid{};
}

void PreparedInput::read_blocks(std::string_view stage, const std::function<void(Matrix)>& visit) const {
  for_each_prepared_block(preparation_of(model_), source_, {}, stage, [&](const PreparedBlock& block) {
    const Matrix& rows = block.rows.rows();
    if (reduction_.axes.empty()) return visit(rows.rows() == block.count ? rows : block.spread(rows));
    visit(block.spread(reduction_(rows)));
  });
}

const std::vector<Matrix>& PreparedInput::kept_blocks() const {
  const std::scoped_lock lock(reading_);
  if (blocks_.empty()) {
    std::vector<Matrix> blocks;  // kept only when whole, since reading may be cancelled
    read_blocks("reading", [&](Matrix block) { blocks.push_back(std::move(block)); });
    blocks_ = std::move(blocks);
  }
  return blocks_;
}

void PreparedInput::for_each_block(std::string_view stage, const std::function<void(const Matrix&)>& visit) const {
  if (!keeps_rows_) return read_blocks(stage, visit);
  const std::vector<Matrix>& blocks = kept_blocks();
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    report_progress(stage, static_cast<double>(i) / static_cast<double>(blocks.size()));
    const MuteProgress one_bar;
    visit(blocks[i]);
  }
}

Matrix PreparedInput::rows(std::span<const std::size_t> rising) const {
  if (!keeps_rows_) {
    Matrix prepared = prepared_rows(preparation_of(model_), source_, rising);
    return reduction_.axes.empty() ? prepared : reduction_(prepared);
  }
  Matrix found(rising.size(), columns());
  std::size_t first = 0, next = 0;
  for (const Matrix& block : kept_blocks()) {
    for (; next < rising.size() && rising[next] < first + block.rows(); ++next)
      std::ranges::copy(block.row(rising[next] - first), found[next]);
    first += block.rows();
  }
  return found;
}

}  // namespace lowland
