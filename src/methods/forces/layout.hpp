#pragma once

// What all force methods share. A new one needs only its `ForceLaw`, and `force_method` makes its entry.

#include "methods/forces/descent.hpp"
#include "methods/method.hpp"

namespace lowland {

/// What sets a force method apart, besides its law.
struct LayoutDefaults {
  double perplexity = 15;  ///< As in Lunga and Ersoy's experiments.
  double iterations = 500;
  double exaggeration = 12;  ///< 0 for a method without repulsion, which has no use for it.
  double dims = 2;
  double least_dims = 1;
};

/// The options of the graph and the descent, after a method's `own`.
std::vector<OptionInfo> layout_options(std::vector<OptionInfo> own, const LayoutDefaults& defaults, bool on_sphere);

/// How a map is moved, by the options that every force method has.
struct LayoutPlan {
  /// A law without repulsion has no --repulsion, and one with a constraint has no --tie.
  LayoutPlan(const Options& options, bool repels, bool free);

  bool random_start;
  bool traced;
  DescentOptions descent;
  Summation summation = Summation::automatic;
};

/// How rows are linked to their neighbours.
struct Linking {
  std::size_t count;  ///< Of the nearest other rows.
  /// Gives an undirected graph whose node i is row `order[i]`, and whose weights sum to the mass of all rows.
  std::function<Graph(const Neighbors&, std::size_t count, std::span<const Index> order)> weigh;
  std::string_view option;  ///< The one that lowers `count`, for an error to name.
};

/// Builds the graph, starts from the principal coordinates and descends.
Fitted lay_out(Problem& problem, ForceLaw law, const Linking& linking, const LayoutPlan& plan, Report& report);

/// The same for a method that has all of `layout_options`, and so Gaussian weights.
Fitted lay_out(Problem& problem, ForceLaw law, Report& report);

/// Where the options allow an approximate search, keeps with a large map the lists that place new rows quickly.
void add_short_lists(const Problem& problem, const Neighbors& neighbors, Fitted& fitted, Report& report);

/// Puts a new row amid those of its nearest fitted rows that lie together on the map.
Placer plane_placer(const Problem& problem, const Fitted& fitted);
Placer sphere_placer(const Problem& problem, const Fitted& fitted);

std::optional<std::size_t> layout_neighbors_needed(const Options& options);

/// The entry of the method that `kLaw` defines. The law reads the method's `own` options, and records the defaults
/// that it works out.
template <ForceLaw (*kLaw)(Problem&)>
Method force_method(std::string name, std::string summary, std::vector<OptionInfo> own, const LayoutDefaults& defaults,
                    const MethodTraits& traits = {.spatial = Spatial::on_request}) {
  return {.info = {std::move(name), std::move(summary), layout_options(std::move(own), defaults, traits.on_sphere)},
          .fit = [](Problem& problem, Report& report) { return lay_out(problem, kLaw(problem), report); },
          .placer = traits.on_sphere ? sphere_placer : plane_placer,
          .fit_rows = 200'000,
          .traits = traits,
          .neighbors_needed = layout_neighbors_needed,
          .force_law = kLaw};
}

}  // namespace lowland
