#include "server/state/dataset.hpp"

#include "figures/scenes/scene_figure.hpp"
#include "prepare/survey.hpp"
#include "server/message.hpp"

namespace lowland::server {
namespace {

constexpr std::size_t kMostHeldDoubles = 1 << 24;
constexpr std::size_t kMostHeldFloats = 1 << 28;

/// A reader serves one thread at a time.
class LockedRows : public RowSource {
 public:
  explicit LockedRows(std::shared_ptr<RowSource> source)
      : RowSource(source->schema(), source->rows(), source->grid()), source_(std::move(source)) {}

  void read(std::size_t first, std::size_t count, double* out) const override {
    const std::scoped_lock lock(reading_);
    source_->read(first, count, out);
  }

 private:
  std::shared_ptr<RowSource> source_;
  mutable std::mutex reading_;
};

template <class T>
std::unique_ptr<const RowSource> copy_into_memory(const RowSource& source) {
  BasicMatrix<T> values(source.rows(), source.columns());
  for_each_block(source, {}, "reading", [&](std::size_t first, const DoubleMatrix& block) {
    std::copy_n(block.data(), block.size(), values[first]);
  });
  return std::make_unique<MatrixSource<T>>(std::move(values), source.schema(), source.grid());
}

}  // namespace

Dataset::Dataset(io::Input input, Origin origin, std::string title, std::string problem)
    : input_(std::move(input)), origin_(std::move(origin)), title_(std::move(title)), problem_(std::move(problem)) {
  input_.source = std::make_shared<LockedRows>(input_.source);
  carried_ = colorable_columns(input_.carried);
  if (schema().kind == Kind::scene)
    std::ranges::copy(figures::composite_bands(rows()), std::back_inserter(usual_bands_));
}

bool Dataset::can_be_held() const { return has_values() && problem_.empty() && size() <= kMostHeldFloats; }

bool Dataset::is_at_hand() const { return is_held_ || (can_be_held() && size() <= kMostHeldDoubles); }

const RowSource& Dataset::quick_rows() const {
  if (!can_be_held()) return rows();
  const std::scoped_lock lock(making_);
  if (!held_) held_ = size() <= kMostHeldDoubles ? copy_into_memory<double>(rows()) : copy_into_memory<float>(rows());
  is_held_ = true;
  return *held_;
}

const figures::Album& Dataset::album() const {
  if (!has_pictures()) throw Refusal(Status::conflict, "the rows of this run are not images");
  const std::scoped_lock lock(making_);
  if (!album_) album_ = std::make_unique<figures::Album>(rows());
  return *album_;
}

}  // namespace lowland::server
