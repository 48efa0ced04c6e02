// An input's rows as a classifier sees them: prepared by the model, and cut to their leading components if they are
// long.
#pragma once

#include <functional>
#include <mutex>

#include "lowland/model.hpp"
#include "solvers/principal_axes.hpp"

namespace lowland {

/// Several threads may use one at once, if its source allows that.
class PreparedInput {
 public:
  /// The model's own input, which must outlive this. Up to a bound of some 160 MB, the rows are read once and kept.
  PreparedInput(Model model, const RowSource& source);
  /// Other rows, for a classifier that was fitted with this `reduction`. None are kept.
  PreparedInput(Model model, const RowSource& source, LinearMap reduction);

  const Model& model() const { return model_; }
  const RowSource& source() const { return source_; }
  /// Without axes if the prepared rows are short enough as they are.
  const LinearMap& reduction() const { return reduction_; }
  std::size_t columns() const;
  /// The size of a scene; zero for rows that lie on no ground.
  Grid grid() const;

  /// Visits blocks that cover the input in order. A row that cannot be compared is NaN.
  void for_each_block(std::string_view stage, const std::function<void(const Matrix&)>& visit) const;
  Matrix rows(std::span<const std::size_t> rising) const;

 private:
  void read_blocks(std::string_view stage, const std::function<void(Matrix)>& visit) const;
  const std::vector<Matrix>& kept_blocks() const;

  Model model_;
  const RowSource& source_;
  LinearMap reduction_;
  bool keeps_rows_ = false;
  mutable std::mutex reading_;
  mutable std::vector<Matrix> blocks_;
};

}  // namespace lowland
