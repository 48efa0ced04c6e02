#include "derive/library/shortlist.hpp"

#include <cmath>

#include "solvers/principal_axes.hpp"

namespace lowland {
namespace {

/// Narrow features take the most axes to describe.
constexpr std::array<std::size_t, 3> kShortlistAxes{24, 48, 12};
/// After the axes comes one more column, for the squared length of the last part.
constexpr std::size_t kShortlistColumns = kShortlistAxes[0] + kShortlistAxes[1] + kShortlistAxes[2] + 1;
constexpr std::size_t kSpareMaterials = 4;
constexpr std::size_t kSpectraPerMaterial = 3;

/// Keeps the `count` highest of the values that it is offered, highest first.
class Highest {
 public:
  void restart(std::size_t count) { kept_.assign(count, {-INFINITY, 0}); }
  float least() const { return kept_.back().first; }
  void offer(float value, Index place) {
    if (value <= least()) return;
    std::size_t i = kept_.size() - 1;
    for (; i > 0 && kept_[i - 1].first < value; --i) kept_[i] = kept_[i - 1];
    kept_[i] = {value, place};
  }
  const std::vector<std::pair<float, Index>>& kept() const { return kept_; }

 private:
  std::vector<std::pair<float, Index>> kept_;
};

}  // namespace

bool Shortlist::pays(const Matrix& signatures) { return signatures.rows() > 100; }

Shortlist::Shortlist(const Matrix& signatures, std::span<const Index> material_of) {
  const std::size_t size = signatures.cols() / 3;
  for (std::size_t part = 0; part < 3; ++part) {
    Matrix values(signatures.rows(), size);
    for (std::size_t i = 0; i < values.rows(); ++i) std::copy_n(signatures[i] + part * size, size, values[i]);
    const LinearMap map = principal_axes(values, {}, std::min(kShortlistAxes[part], size)).map;
    axes_[part] = PackedRows(convert<float>(map.axes));
    for (std::size_t axis = 0; axis < map.axes.rows(); ++axis)
      origins_[part].push_back(static_cast<float>(dot(map.axes.row(axis), map.mean)));
  }
  const Groups by_material(material_of, std::ranges::max(material_of) + 1);
  order_ = by_material.members();
  starts_ = {0};
  for (std::size_t material = 0; material < by_material.size(); ++material)
    starts_.push_back(starts_.back() + static_cast<Index>(by_material[material].size()));
  // Spectra point nearly the same way, so their part is estimated as a distance, which loses less than a product.
  Matrix projected = project(take_rows(signatures, order_));
  for (std::size_t i = 0; i < projected.rows(); ++i) {
    const std::span<float> last = projected.row(i).last(kShortlistAxes[2] + 1);
    last.back() = -std::inner_product(last.begin(), last.end() - 1, last.begin(), 0.0F) / 2;
  }
  projected_ = PackedRows(projected);
}

/// Only the last part is taken about its mean.
Matrix Shortlist::project(const Matrix& signatures) const {
  Matrix projected(signatures.rows(), kShortlistColumns);
  std::vector<const float*> parts = row_pointers(signatures, 0, signatures.rows());
  for (std::size_t part = 0, first = 0; part < 3; first += kShortlistAxes[part++]) {
    Matrix along(signatures.rows(), axes_[part].padded_rows());
    dot_products(parts, axes_[part], along.data(), along.cols());
    for (std::size_t i = 0; i < along.rows(); ++i) {
      for (std::size_t axis = 0; axis < axes_[part].rows(); ++axis)
        projected[i][first + axis] = along[i][axis] - (part == 2 ? origins_[part][axis] : 0);
      parts[i] += axes_[part].cols();
    }
  }
  return projected;
}

std::vector<std::vector<Index>> Shortlist::candidates(const Matrix& queries, const Matrix& weights,
                                                      std::size_t materials) const {
  Matrix projected = project(queries);
  for (std::size_t i = 0; i < projected.rows(); ++i) {
    float* value = projected[i];
    for (std::size_t part = 0; part < 3; ++part) {
      for (std::size_t axis = 0; axis < kShortlistAxes[part]; ++axis) *value++ *= weights[i][part];
    }
    *value = weights[i][2];
  }
  thread_local Matrix estimates;
  if (estimates.rows() < queries.rows() || estimates.cols() != projected_.padded_rows())
    estimates = Matrix(queries.rows(), projected_.padded_rows());
  dot_products(row_pointers(projected, 0, projected.rows()), projected_, estimates.data(), estimates.cols());

  std::vector<std::vector<Index>> found(queries.rows());
  Highest best_materials, best_spectra;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const float* estimate = estimates[i];
    best_materials.restart(std::min(materials + kSpareMaterials, starts_.size() - 1));
    for (Index place = 0; place < order_.size(); ++place) {
      if (estimate[place] <= best_materials.least()) continue;
      const auto next = std::ranges::upper_bound(starts_, place);
      best_materials.offer(*std::max_element(estimate + place, estimate + *next),
                           static_cast<Index>(next - starts_.begin() - 1));
      place = *next - 1;
    }
    for (const auto& [value, material] : best_materials.kept()) {
      const Index first = starts_[material], end = starts_[material + 1];
      best_spectra.restart(
          std::min<std::size_t>(end - first, found[i].empty() ? 2 * kSpectraPerMaterial : kSpectraPerMaterial));
      for (Index place = first; place < end; ++place) best_spectra.offer(estimate[place], place);
      for (const auto& kept : best_spectra.kept()) found[i].push_back(order_[kept.second]);
    }
  }
  return found;
}

}  // namespace lowland
