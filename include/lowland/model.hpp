#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "lowland/control.hpp"
#include "lowland/data.hpp"
#include "lowland/error.hpp"
#include "lowland/report.hpp"

namespace lowland {

struct ModelData;

/// The rows that some positions on a map stand for.
struct Inversion {
  DoubleMatrix rows;              ///< In the input's units and columns. NaN only for a position that is not finite.
  std::vector<double> distances;  ///< From each to the nearest fitted row, in the units that the fit compared.
  /// How far each answer is from the data or its position from the map's points, whichever is more, in units of the
  /// spacing that 95% of the fitted rows are within. Beyond `kFar` an answer is an extrapolation.
  std::vector<double> remoteness;
  Settings used;

  static constexpr double kFar = 3;
};

/// A fitted map. It never changes, copies share it, and several threads may use it at once.
class Model {
 public:
  /// For Lowland's own use; a model comes from `fit` or `load_model`.
  explicit Model(std::shared_ptr<const ModelData> data) : data_(std::move(data)) {}
  const ModelData& data() const { return *data_; }

  const std::string& method() const;
  const Settings& settings() const;
  const Schema& schema() const;
  std::size_t dims() const;

  /// Places new rows. A row's place depends on the model and the row alone, and a fitted row gets its fitted place.
  /// Rows that would have been left out of the fit get NaN. `settings` may hold the options marked `at_apply`.
  Matrix apply(const RowSource& rows, const Settings& settings = {}, const Control& control = {}) const;

  /// The same in bounded memory: `take` receives the coordinates block by block, in order.
  void apply_blocks(const RowSource& rows, const std::function<void(const Matrix&)>& take,
                    const Settings& settings = {}, const Control& control = {}) const;

  /// Turns positions back into rows. A fitted position gives its row. `settings` are those of `lowland invert`.
  Inversion invert(const Matrix& positions, const Settings& settings = {}, const Control& control = {}) const;

 private:
  std::shared_ptr<const ModelData> data_;
};

struct Embedding {
  Matrix coordinates;  ///< One row for each input row; NaN for those left out.
  Model model;
  Report report;
};

/// Maps `rows` with one of `methods()`, or with "auto".
Embedding fit(const RowSource& rows, std::string_view method = "auto", const Settings& settings = {},
              const Labels& labels = {}, const Control& control = {});

/// The rows that the others follow in a LAMP map.
struct ControlPoints {
  std::vector<std::size_t> rows;  ///< Of the input, from 0.
  Matrix positions = {};          ///< One for each, in the data's units; if empty, they are laid out for you.
};

/// Maps `rows` with lamp, from these control points.
Embedding fit_lamp(const RowSource& rows, const ControlPoints& controls, const Settings& settings = {},
                   const Labels& labels = {}, const Control& control = {});

}  // namespace lowland
