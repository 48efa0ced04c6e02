#pragma once

#include "methods/method.hpp"

namespace lowland {

struct Neighborhoods {
  std::size_t least = 1;    ///< The fewest neighbours that the method can work with.
  bool undirected = false;  ///< Two rows are linked if either is near the other.
};

/// --neighbors and --radius.
std::vector<OptionInfo> neighborhood_options(double default_count);

/// The graph that --neighbors or --radius ask for, with lengths on its edges, bridged so that it hangs together.
Graph neighborhood_graph(Problem& problem, Neighborhoods kind, Report& report);

/// The same graph once more, for a fitted problem.
Graph neighborhood_graph(const Problem& problem, Neighborhoods kind);

using GraphFit = std::function<Fitted(const Graph&, Report&)>;

/// Fits on the neighbourhood graph. With `--neighbors auto` it fits for a range of K, and keeps the map whose distances
/// correlate best with the data's (Boschetti, section 5).
Fitted fit_on_graph(Problem& problem, Neighborhoods kind, const GraphFit& fit, Report& report);

/// The number of different rows after rounding each coordinate to 1e-4 of its standard deviation.
std::size_t distinct_places(const Matrix& coordinates);

}  // namespace lowland
