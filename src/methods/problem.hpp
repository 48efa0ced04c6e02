#pragma once

// The input of every method, with the awkward cases already taken out.

#include <memory>
#include <mutex>
#include <numeric>

#include "core/options.hpp"
#include "graph/graph.hpp"
#include "methods/guidance.hpp"
#include "neighbors/search.hpp"

namespace lowland {

struct Forces;

/// The neighbour index of a space and its longest answer so far, each made when first needed. A search over K,
/// several methods on one input, and the placing of new rows all share them.
class SharedSearch {
 public:
  SharedSearch(Space space, Accuracy accuracy) : space_(std::move(space)), accuracy_(accuracy) {}
  /// Answers from the caller's graph, in which each node lists its neighbours, nearest first.
  SharedSearch(Space space, Graph given);

  /// That graph, or null.
  const Graph* given() const { return given_.size() > 0 ? &given_ : nullptr; }
  const NeighborSearch& index();
  /// At least `count` neighbours for each point, unless there are fewer points. Reports the recall if approximate.
  const Neighbors& neighbors(std::size_t count, Report& report);

 private:
  Space space_;
  Accuracy accuracy_;
  std::once_flag built_;
  std::unique_ptr<NeighborSearch> index_;
  Graph given_;
  Neighbors found_;
  double recall_ = 1;
};

/// What a method is given: distinct rows without missing values, at a size that float arithmetic is safe with.
struct Problem {
  Space space;
  std::vector<float> weights;  ///< How many input rows each stands for.
  double unit = 1;             ///< A distance of 1 in the space, in the data's units.
  Options options;
  std::shared_ptr<SharedSearch> search;
  /// For a supervised method, the class of each row whose label it may see; −1 for the others.
  std::vector<std::int32_t> classes = {};
  const Forces* forces = nullptr;  ///< The caller's own, during `fit_forces` only.

  /// The user's control points for lamp, if any: rows of the space, and where they lie if that was given too.
  Matrix control_rows = {};
  Matrix control_positions = {};
  Guidance guidance = {};  ///< With a row for each of the space's, during the fit only.

  std::size_t size() const { return space.size(); }
  /// The number of input rows that the problem stands for.
  double total_weight() const { return std::accumulate(weights.begin(), weights.end(), 0.0); }
  std::size_t dims() const { return options.count("dims"); }
  std::uint64_t seed() const { return options.count("seed"); }
};

}  // namespace lowland
