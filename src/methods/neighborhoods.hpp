#pragma once

// The graph of neighbours that a method fits on: its options, its bridges and the choice of K.

#include "methods/method.hpp"

namespace lowland {

struct Neighborhoods {
  std::size_t least = 1;    ///< The fewest neighbours that the method can work with.
  bool undirected = false;  ///< Two rows are linked if either is near the other.
};

/// --neighbors and --radius.
std::vector<OptionInfo> neighborhood_options(double default_count);

struct NeighborhoodOptions {
  explicit NeighborhoodOptions(const Options& options);
  /// Writes back the count that a fit has settled.
  void record(Options& options) const;
  /// For placing. Throws an InputError if there is none, as in a damaged model.
  std::size_t settled_count() const;

  std::optional<std::size_t> count;  ///< K. Empty until the fit has chosen it.
  std::optional<double> radius;      ///< In the data's units. If set, it makes the graph, and K only places new rows.
  bool count_asked;                  ///< A default gives way to what the method needs, and the user's K does not.
  bool radius_asked;
};

/// `Method::neighbors_needed` for a method that always fits on this graph.
std::optional<std::size_t> graph_neighbors_needed(const Options& options);

/// The graph of a fitted problem once more, with lengths on its edges, bridged so that it hangs together.
Graph neighborhood_graph(const Problem& problem, Neighborhoods kind, NeighborhoodOptions options);

using GraphFit = std::function<Fitted(const Graph&, Report&)>;

/// Fits on the neighbourhood graph, and settles `options.count`. Without a count it fits for a range of K, and keeps
/// the map whose distances correlate best with the data's (Boschetti, section 5).
Fitted fit_on_graph(const Problem& problem, Neighborhoods kind, NeighborhoodOptions& options, const GraphFit& fit,
                    Report& report);

/// For a placer that leads paths through a row's neighbours. If the graph was made with a radius, the neighbours beyond
/// it, but for the nearest, become infinitely far, since they would open short cuts that no fitted row has. Models of
/// release 0.1 keep their placer.
Placer within_radius(Placer placer, const Problem& problem, const Fitted& fitted);

/// The number of different rows after rounding each coordinate to 1e-4 of its standard deviation.
std::size_t distinct_places(const Matrix& coordinates);

}  // namespace lowland
