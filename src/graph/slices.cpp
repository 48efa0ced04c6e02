#include "graph/slices.hpp"

#include "core/parallel.hpp"

namespace lowland {

SlicedGraph::SlicedGraph(const Graph& graph) : runs((graph.size() + kRun - 1) / kRun) {
  parallel_for(graph.size(), kRun, [&](std::size_t begin, std::size_t end) {
    Run& run = runs[begin / kRun];
    std::vector<Index> degrees(end - begin);
    for (std::size_t i = begin; i < end; ++i) degrees[i - begin] = static_cast<Index>(graph.degree(i));
    run.nodes = Groups(degrees, std::ranges::max(degrees) + 1).members();
    for (Index& node : run.nodes) node += static_cast<Index>(begin);
    while (run.nodes.size() % kWidth != 0) run.nodes.push_back(run.nodes.back());
    for (std::size_t last = kWidth - 1; last < run.nodes.size(); last += kWidth)
      run.depths.push_back(degrees[run.nodes[last] - begin]);
    run.targets.resize(kWidth * std::reduce(run.depths.begin(), run.depths.end(), std::size_t{0}));
    run.values.resize(run.targets.size());
    for (std::size_t slice = 0, first = 0; slice < run.depths.size(); first += kWidth * run.depths[slice++]) {
      for (std::size_t lane = 0; lane < kWidth; ++lane) {
        const Index node = run.nodes[slice * kWidth + lane];
        const std::span<const Index> targets = graph.targets_of(node);
        const std::span<const float> values = graph.values_of(node);
        for (std::size_t k = 0, at = first + lane; k < run.depths[slice]; ++k, at += kWidth) {
          run.targets[at] = k < targets.size() ? targets[k] : node;
          if (k < targets.size()) run.values[at] = values[k];
        }
      }
    }
  });
}

}  // namespace lowland
