#pragma once

// The map that the explorer shows at one moment.

#include "minima/minima.hpp"
#include "model/questions.hpp"
#include "server/state/dataset.hpp"
#include "server/state/mask.hpp"

namespace lowland::server {

/// A map and what it is a map of. It never changes, so a request keeps to one while a job makes the next.
struct View {
  std::shared_ptr<const Dataset> data;
  Model model;
  Matrix coordinates;  ///< For every input row.
  Report report;       ///< Whole for a re-fit; otherwise the settings asked for, the verdict and the warnings.
  ControlPoints controls = {};
  std::shared_ptr<const MinimaSearch> search = {};

  enum class Source : std::uint8_t { run, fit, controls };
  Source source = Source::run;

  /// The rows that a drill-down maps by themselves. The others keep their numbers, and have no place.
  struct Part {
    std::string mask = {};  ///< Empty for a map of the whole input.
    std::string name = {};
  };
  Part part = {};

  /// Worked out when first asked for.
  struct Diagnostics {
    std::mutex making;
    std::vector<RowValues> of_fitted_rows;
  };
  std::unique_ptr<Diagnostics> diagnostics = std::make_unique<Diagnostics>();

  std::size_t rows() const { return coordinates.rows(); }
  std::size_t mapped_rows() const {
    return std::ranges::count_if(coordinates.values(), [](float x) { return std::isfinite(x); }) / coordinates.cols();
  }
  /// Of `all` the input's rows, those that this is a map of.
  std::shared_ptr<const RowSource> own_of(const RowSource& all) const {
    return part.mask.empty() ? std::shared_ptr<const RowSource>(data, &all) : masked(all, part.mask);
  }
  bool has_inverse() const { return model.schema().kind != Kind::distances; }
};

using SharedView = std::shared_ptr<const View>;

}  // namespace lowland::server
