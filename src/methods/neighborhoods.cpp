#include "methods/neighborhoods.hpp"

#include <fmt/core.h>

#include "core/packed_rows.hpp"
#include "core/random.hpp"
#include "core/stage.hpp"
#include "core/statistics/ranks.hpp"
#include "graph/bridges.hpp"

namespace lowland {
namespace {

/// The radius in the units of the space.
float radius_in(const Problem& problem, double radius) {
  return static_cast<float>(std::min<double>(radius / problem.unit, std::numeric_limits<float>::max()));
}

Graph links_within(const Problem& problem, float radius, std::size_t least) {
  const Graph* given = problem.search->given();
  if (!given) return radius_graph(problem.search->index(), radius, least);
  Graph graph;
  for (std::size_t i = 0; i < given->size(); ++i) {
    for (std::size_t j = 0; j < given->degree(i) && (j < least || given->values_of(i)[j] <= radius); ++j)
      graph.add_edge(given->targets_of(i)[j], given->values_of(i)[j]);
    graph.end_node();
  }
  return graph;
}

Graph unbridged_graph(const Problem& problem, std::size_t least, NeighborhoodOptions& options, Report& report) {
  if (options.radius) {
    const StageTimer timer(report, "neighbours");
    Graph graph = links_within(problem, radius_in(problem, *options.radius), least);
    // New rows are placed from as many neighbours as a fitted row has on average, within what --neighbors takes.
    options.count = std::min<std::size_t>(1000, (graph.targets.size() + graph.size() - 1) / graph.size());
    return graph;
  }
  std::size_t count = options.settled_count();
  if (count < least) {
    if (options.count_asked) {
      throw InputError(fmt::format("{} needs at least {} --neighbors for {} --dims, not {}", report.method, least,
                                   problem.dims(), count));
    }
    count = least + 3;  // the bare least would leave a local fit no rows to spare
  }
  if (count >= problem.size()) {
    report.warnings.push_back(fmt::format("There are only {} distinct rows, so each has {} neighbours, not {}.",
                                          problem.size(), problem.size() - 1, count));
    count = problem.size() - 1;
  }
  options.count = count;
  return nearest_graph(problem.search->neighbors(count, report), count);
}

Graph bridged_graph(const Problem& problem, Neighborhoods kind, NeighborhoodOptions& options, Report& report) {
  if (problem.size() <= kind.least) {
    throw InputError(
        fmt::format("{} needs at least {} distinct rows for {} --dims, and there are {}; use fewer --dims or pca",
                    report.method, kind.least + 1, problem.dims(), problem.size()));
  }
  Graph graph = unbridged_graph(problem, kind.least, options, report);
  const StageTimer timer(report, "graph");
  if (kind.undirected) graph = undirected(graph, Join::larger);
  if (const Bridging done = bridge(graph, problem.space); done.groups > 1) {
    report.warnings.push_back(fmt::format(
        "{} groups of rows had no neighbour outside themselves, and were joined by the {} shortest links between them. "
        "Their places relative to each other say little; more --neighbors may lower the number of connected "
        "components.",
        done.groups, done.edges));
  }
  return graph;
}

std::vector<std::size_t> counts_to_try(std::size_t rows, std::size_t least) {
  std::vector<std::size_t> counts;
  // Every count for small collections, where one more neighbour can change the map; wider steps for large ones.
  const std::size_t most = std::max<std::size_t>(rows < 400 ? 20 : 40, 2 * least);
  for (std::size_t k = least; k <= std::min(most, rows - 1); k += rows > 2000 || k >= 20 ? k / 4 + 1 : 1)
    counts.push_back(k);
  return counts;
}

/// Pearson's correlation over the pairs of rows, given the squared distances.
double distance_correlation(const Matrix& first, const Matrix& second) {
  double n = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;
  for (std::size_t i = 0; i < first.rows(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double a = std::sqrt(first[i][j]);
      const double b = std::sqrt(second[i][j]);
      n += 1, x += a, y += b, xx += a * a, yy += b * b, xy += a * b;
    }
  }
  const double spread = (n * xx - x * x) * (n * yy - y * y);
  return spread > 0 ? (n * xy - x * y) / std::sqrt(spread) : 0;
}

Fitted fit_with_best_count(const Problem& problem, Neighborhoods kind, NeighborhoodOptions& options,
                           const GraphFit& fit, Report& report) {
  const std::vector<std::size_t> counts =
      counts_to_try(problem.size(), std::min(std::max(kind.least, problem.dims() + 1), problem.size() - 1));
  problem.search->neighbors(counts.back(), report);
  // Half a million pairs are plenty for a correlation, and cost little beside a fit.
  const auto chosen = Random(problem.seed()).choose(1000, problem.size());
  const std::vector<Index> sample(chosen.begin(), chosen.end());
  const auto pair_distances = [&](const Space& space) {
    return space.squared_distances(row_pointers(space.rows(), sample), sample);
  };
  const Matrix in_data = pair_distances(problem.space);

  const StageTimer timer(report, "choosing K");
  Chart::Series curve{"correlation", {}, {}};
  for (const std::size_t count : counts) {
    report_progress("choosing K", static_cast<double>(curve.x.size()) / static_cast<double>(counts.size()));
    options.count = count;
    const MuteProgress one_bar;
    Report unread;
    const Space map(fit(bridged_graph(problem, kind, options, unread), unread).coordinates);
    curve.x.push_back(static_cast<double>(count));
    curve.y.push_back(distance_correlation(in_data, pair_distances(map)));
  }
  const auto best = std::ranges::max_element(curve.y);
  const double count = curve.x[best - curve.y.begin()];
  options.count = static_cast<std::size_t>(count);
  report.notes.push_back(fmt::format(
      "Of K = {} to {}, {} neighbours gave the map whose distances correlate best with the data's ({:.3f}).",
      counts.front(), counts.back(), count, *best));
  report.charts.push_back(
      {"neighbors",
       "Choice of the number of neighbours",
       "neighbours K",
       "correlation of distances",
       {curve},
       "The correlation between distances in the data and on the map, for each K that was tried. The highest was kept.",
       count});
  return fit(bridged_graph(problem, kind, options, report), report);
}

/// Along an axis that a few rows have taken over, the others are apart but cannot be seen to be. Three quarters of
/// normal values lie within 1.15 standard deviations of their median; on rolls, digits and noise, spoilt maps had them
/// within 0.005 to 0.14, and sound ones beyond 0.17.
void warn_of_spikes(const Problem& problem, const Matrix& coordinates, Report& report) {
  constexpr double kLeastBulk = 0.15;
  const std::size_t size = coordinates.rows();
  const std::vector<double> mean = mean_row(coordinates);
  for (std::size_t m = 0; m < std::min<std::size_t>(2, coordinates.cols()); ++m) {
    std::vector<double> values(size);
    double squares = 0;
    for (std::size_t i = 0; i < size; ++i) squares += std::pow(values[i] = coordinates[i][m] - mean[m], 2);
    const double median = median_of(values);
    for (double& value : values) value = std::abs(value - median);
    const double bulk = value_at_rank(values, 3 * size / 4);
    if (bulk >= kLeastBulk * std::sqrt(squares / static_cast<double>(problem.size()))) continue;
    double least = 0, most = 0;
    for (std::size_t i = 0; i < size; ++i)
      least = std::min(least, coordinates[i][m] - mean[m]), most = std::max(most, coordinates[i][m] - mean[m]);
    report.warnings.push_back(fmt::format(
        "The map has collapsed along axis {}: a few rows make its spread, and three quarters lie within {:.2g}% of "
        "it. Unless those few are truly apart, try other --neighbors or another method.",
        m + 1, 200 * bulk / (most - least)));
    return;
  }
}

void warn_of_collapse(const Problem& problem, std::size_t neighbors, const Matrix& coordinates, Report& report) {
  const std::size_t places = distinct_places(coordinates);
  report.fit.push_back({"distinct_places", "Distinct places on the map", static_cast<double>(places), std::nullopt,
                        "Rows that differ by under a ten-thousandth of the map's spread count as one place."});
  // A sound map of one dimension has room for some tens of thousands.
  if (2 * places >= std::min<std::size_t>(problem.size(), coordinates.cols() == 1 ? 10'000 : SIZE_MAX))
    return warn_of_spikes(problem, coordinates, report);
  report.warnings.push_back(fmt::format(
      "The map has collapsed: {} distinct rows share {} places, as happens when groups of rows are barely linked. Try "
      "more --neighbors than {}, --neighbors auto, or another method.",
      problem.size(), places, neighbors));
}

}  // namespace

std::vector<OptionInfo> neighborhood_options(double default_count) {
  return {
      whole_option("neighbors", default_count, 1, 1000,
                   "Neighbours of each row. More give a stiffer, more linear map; fewer follow curves but may tear. "
                   "auto tries a range and keeps the map whose distances correlate best with the data's.",
                   {"auto"}),
      real_option(
          "radius", "none", 0, INFINITY,
          "Link all rows within this distance, in the data's units, in place of a fixed number of neighbours.")};
}

NeighborhoodOptions::NeighborhoodOptions(const Options& options)
    : count(options.given_count("neighbors")),
      radius(options.given("radius")),
      count_asked(options.asked("neighbors")),
      radius_asked(options.asked("radius")) {}

void NeighborhoodOptions::record(Options& options) const {
  if (count) options.use("neighbors", static_cast<double>(*count));
}

std::size_t NeighborhoodOptions::settled_count() const {
  if (!count) throw InputError("--neighbors must be a number here");
  return *count;
}

std::optional<std::size_t> graph_neighbors_needed(const Options& options) {
  return NeighborhoodOptions(options).count.value_or(0);
}

Graph neighborhood_graph(const Problem& problem, Neighborhoods kind, NeighborhoodOptions options) {
  options.count_asked = false;  // a stored model names every option
  Report unread;
  return bridged_graph(problem, kind, options, unread);
}

Fitted fit_on_graph(const Problem& problem, Neighborhoods kind, NeighborhoodOptions& options, const GraphFit& fit,
                    Report& report) {
  if (options.radius && options.count_asked) {
    throw InputError("--neighbors and --radius are two ways to choose neighbourhoods; give only one");
  }
  Fitted fitted = !options.count && problem.size() > kind.least
                      ? fit_with_best_count(problem, kind, options, fit, report)
                      : fit(bridged_graph(problem, kind, options, report), report);
  warn_of_collapse(problem, options.settled_count(), fitted.coordinates, report);
  if (options.radius && kind.undirected) fitted.state["links_within"] = DoubleMatrix(1, 1, *options.radius);
  return fitted;
}

Placer within_radius(Placer placer, const Problem& problem, const Fitted& fitted) {
  if (!fitted.state.contains("links_within")) return placer;
  const float radius = radius_in(problem, fitted.stored<DoubleMatrix>("links_within", 1, 1)[0][0]);
  // Where the rows are dense, more than the average number lie within the radius.
  placer.neighbors = std::min<std::size_t>(1000, 3 * placer.neighbors);
  placer.place = [radius, place = std::move(placer.place)](const Matrix& rows, Neighbors nearest) {
    for (std::size_t i = 0; i < nearest.size(); ++i) {
      std::ranges::replace_if(
          nearest.distance.row(i).subspan(1), [radius](float distance) { return distance > radius; }, INFINITY);
    }
    return place(rows, nearest);
  };
  return placer;
}

std::size_t distinct_places(const Matrix& coordinates) {
  const std::vector<double> mean = mean_row(coordinates);
  std::vector<std::uint64_t> hashes(coordinates.rows());
  for (std::size_t m = 0; m < coordinates.cols(); ++m) {
    double squares = 0;
    for (std::size_t i = 0; i < hashes.size(); ++i) squares += std::pow(coordinates[i][m] - mean[m], 2);
    if (!(squares > 0)) continue;
    const double step = 1e-4 * std::sqrt(squares / static_cast<double>(hashes.size()));
    for (std::size_t i = 0; i < hashes.size(); ++i) {
      hashes[i] =
          Random::mix(hashes[i] + static_cast<std::uint64_t>(std::llround((coordinates[i][m] - mean[m]) / step)));
    }
  }
  std::ranges::sort(hashes);
  return static_cast<std::size_t>(std::unique(hashes.begin(), hashes.end()) - hashes.begin());
}

}  // namespace lowland
