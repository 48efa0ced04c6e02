#include "model/far_columns.hpp"

#include <fmt/core.h>

#include "core/random.hpp"
#include "model/model_data.hpp"
#include "prepare/columns.hpp"
#include "prepare/tables/logarithms.hpp"

namespace lowland {
namespace {

constexpr std::size_t kRowsLookedAt = 500;
/// A few strange rows are what a survey is for. This share of them is a fault of the file, or other ground.
constexpr double kFarShare = 0.2;
/// A value is far if it lies so many ranges outside the fitted range,
constexpr double kFarRanges = 3;
/// or if it is this many times less than the low values of a column that is never negative.
constexpr double kFarFactor = 20;

}  // namespace

std::string far_columns_warning(const Model& model, const RowSource& rows) {
  const ModelData& data = model.data();
  const Intake& intake = data.preparation.intake;
  const Matrix& fitted = data.stored.rows();
  if (data.schema.kind != Kind::table || rows.columns() != data.schema.columns || fitted.rows() < 10) return "";
  DoubleMatrix sample(std::min(rows.rows(), kRowsLookedAt), rows.columns());
  for (std::size_t i = 0; i < sample.rows(); ++i) rows.read(i * rows.rows() / sample.rows(), 1, sample[i]);
  const Matrix usual = take_rows(fitted, Random(0).choose(std::min(fitted.rows(), kRowsLookedAt), fitted.rows()));
  std::vector<Index> far;
  std::string example;
  for (std::size_t c = 0; c < intake.columns.size(); ++c) {
    std::vector<double> known = sorted_column(usual, c);
    for (double& value : known) value = value / intake.factor[c] + intake.origin[c];
    const std::vector<double> own = sorted_column(sample, intake.columns[c]);
    const double range = known.back() - known.front(), low = known[known.size() / 10];
    const double tiny = known.front() > -1e-6 * range && low > 1e-6 * range ? low / kFarFactor : 0;
    const auto count = std::ranges::count_if(own, [&](double value) {
      return value > known.back() + kFarRanges * range || value < known.front() - kFarRanges * range ||
             (value > 0 && value < std::min(tiny, known.front() > 1e-6 * range ? known.front() / 2 : tiny));
    });
    if (range == 0 || count == 0 || static_cast<double>(count) < kFarShare * static_cast<double>(own.size())) continue;
    if (far.empty()) {
      example = fmt::format("{} runs from {:.3g} to {:.3g} here, and from {:.3g} to {:.3g} there",
                            name_of_column(data.schema, intake.columns[c]), own.front(), own.back(), known.front(),
                            known.back());
    }
    far.push_back(intake.columns[c]);
  }
  if (far.empty()) return "";
  return fmt::format(
      "The new rows lie far outside the fitted ones in {}{}: {}. Their places mean little. Check that the units are "
      "those of the fit.",
      data.schema.column_names.empty() ? "columns " : "", some_columns(data.schema, far), example);
}

}  // namespace lowland
