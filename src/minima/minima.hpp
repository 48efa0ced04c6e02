#pragma once

// The parameter search: a map of the minima found so far, from which the next starts are chosen.

#include "core/rows.hpp"
#include "minima/descent.hpp"

namespace lowland {

struct MinimaOptions {
  /// For each start. Raising it lets slow descents finish.
  std::size_t most_evaluations = 5000;
  std::uint64_t seed = 0;
  /// For whoever must keep the finds of a search that may not reach its end.
  OnFound on_found = {};
};

/// A rectangle on the map, by two opposite corners.
struct MapRegion {
  std::array<double, 2> from;
  std::array<double, 2> to;
};

/// The loop in section 5 of Amorim et al., "iLAMP": minima are mapped by LAMP, positions on the map are turned back
/// into parameters, and descents from those add a generation of minima. A call that throws leaves the search as it was.
class MinimaSearch {
 public:
  /// The minima that an inverse is made from. More blend the parameters of more basins; fewer stay near the known ones.
  static constexpr std::size_t kNeighbors = 10;
  /// The best new minima that become control points after a generation. Each shifts the other minima, so there are few.
  static constexpr std::size_t kPromoted = 3;

  /// Generation 0 is what `starts` random starts descend to.
  MinimaSearch(Objective objective, std::size_t starts, MinimaOptions options);
  /// Evaluates `known` without moving them. Control points among them keep their positions, which restores a map.
  MinimaSearch(Objective objective, std::vector<Minimum> known, MinimaOptions options);
  /// Takes `known` as they are, values included, and evaluates nothing.
  static MinimaSearch restored(Objective objective, std::vector<Minimum> known, MinimaOptions options);

  const Objective& objective() const { return objective_; }
  /// In the order of finding. One that was reached from several starts is there several times.
  const std::vector<Minimum>& minima() const { return minima_; }
  /// The best of each set of minima that agree to a thousandth of every range, the lowest value first.
  std::vector<Index> distinct() const;
  /// For each minimum, the place in `distinct` of the one that stands for it.
  std::vector<Index> places_among(const std::vector<Index>& distinct) const;
  /// Their parameters as shares of the ranges, which is what the map is of.
  Matrix shares_of(const std::vector<Minimum>& minima) const;
  /// For the start, then for each call of `explore`.
  const std::vector<Effort>& efforts() const { return efforts_; }
  /// Of the newest generation.
  std::size_t generation() const { return first_generation_ + efforts_.size() - 1; }

  Matrix positions_in(const MapRegion& region, std::size_t count) const;
  /// What a user would click: positions scattered around the five best minima.
  Matrix positions_around_best(std::size_t count) const;
  /// Parameters for each position, inside the bounds.
  DoubleMatrix invert(const Matrix& positions) const;
  /// Descends from the inverse of each position, and adds the results as a generation. Earlier minima do not move.
  void explore(const Matrix& positions) { descend_from(invert(positions)); }
  /// The same from parameters inside the bounds, a row for each start.
  void descend_from(const DoubleMatrix& points) { add_generation(descents_from(points, options_.on_found)); }
  /// Its two halves. The descents may join a search that has grown meanwhile.
  Descents descents_from(const DoubleMatrix& points, const OnFound& on_found) const;
  void add_generation(Descents found);

  /// Makes a minimum a control point, if it is not one, and maps the others again.
  void pin(Index minimum, std::array<float, 2> position);
  /// Makes these minima the only control points, and maps the others again.
  void set_controls(std::span<const std::size_t> minima, const Matrix& positions);
  /// Makes the `count` best new minima of the newest generation control points, where they lie.
  void promote_best(std::size_t count);

  /// Descents from random starts, until they have used as many evaluations as `explore` has. They are placed on the map
  /// but do not join the search.
  Descents random_baseline() const;

 private:
  enum class Purpose : std::uint8_t { starts, positions };
  MinimaSearch(Objective objective, MinimaOptions options);
  void take_up(const std::vector<Minimum>& known);
  Random random_for(Purpose purpose) const;
  std::vector<Minimum> random_starts(std::size_t count, Random& random) const;
  void begin(Descents first);
  void lay_out();
  /// Sets the positions of those that are not control points, by the control points in `by`.
  void place(std::vector<Minimum>& minima, const std::vector<Minimum>& by) const;

  Objective objective_;
  MinimaOptions options_;
  std::vector<Minimum> minima_;
  std::vector<Effort> efforts_;
  std::size_t first_generation_ = 0;
};

/// A row for each.
Matrix positions_of(const std::vector<Minimum>& minima);

}  // namespace lowland
