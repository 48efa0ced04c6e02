#include "prepare/steps/components.hpp"

#include "prepare/intake.hpp"

namespace lowland {
namespace {

/// An imaging spectrometer's scene has some 10 to 30 components above its noise, and 32 fill the vector kernels.
constexpr std::size_t kUsualComponents = 32;

}  // namespace

PrincipalAxes leading_axes(const Matrix& rows, std::optional<std::size_t> count) {
  PrincipalAxes found =
      principal_axes(rows, {}, std::min({count.value_or(kUsualComponents), rows.cols(), rows.rows()}));
  while (found.variances.size() > 1 && found.variances.back() <= 0) found.variances.pop_back();
  found.map.axes.resize_rows(found.variances.size());
  return found;
}

StepState state_of(const LinearMap& map) { return {{{"mean", as_row(map.mean)}, {"axes", map.axes}}}; }

RowChange project_rows(const StepState& state, const Schema& /*schema*/, std::size_t columns) {
  const std::span<const double> mean = state.array("mean", 1, columns).values();
  const LinearMap map{{mean.begin(), mean.end()}, state.array("axes", 0, columns)};
  return {map.axes.rows(), [map = PackedMap(map)](const Matrix& rows) {
            Matrix projected = map(rows);
            constexpr auto kMost = static_cast<float>(kLargestStored);  // as `clipped`, in a form that is vectorised
            for (float& value : projected.values()) {
              const float low = value < -kMost ? -kMost : value, within = low > kMost ? kMost : low;
              value = (value == value ? within : 0) + 0.0F;
            }
            return projected;
          }};
}

}  // namespace lowland
