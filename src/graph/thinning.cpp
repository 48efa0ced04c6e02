#include "graph/thinning.hpp"

#include "core/parallel.hpp"
#include "core/random.hpp"

namespace lowland {

Graph thinned(const Graph& graph, double links) {
  constexpr std::size_t kNodesPerPart = 1024;
  struct Node {
    float strong;       // the least weight that it always keeps
    std::uint32_t lot;  // a link draws the product of its ends' lots, which is the same from both
  };
  std::vector<Node> nodes(graph.size());
  parallel_for(graph.size(), kNodesPerPart, [&](std::size_t begin, std::size_t end) {
    Random random(0, begin);
    for (std::size_t i = begin; i < end; ++i) {
      const std::span<const float> weights = graph.values_of(i);
      nodes[i] = {std::reduce(weights.begin(), weights.end()) / static_cast<float>(links),
                  static_cast<std::uint32_t>(random.bits() | 1)};
    }
  });

  Graph thin{std::vector<std::size_t>(graph.size() + 1), {}, {}};
  std::vector<Graph> parts(graph.size() / kNodesPerPart + 1);
  parallel_for(graph.size(), kNodesPerPart, [&](std::size_t begin, std::size_t end) {
    std::vector<Index> targets(graph.starts[end] - graph.starts[begin] + 1);
    std::vector<float> values(targets.size());
    std::size_t kept = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t before = kept;
      for (std::size_t e = graph.starts[i]; e < graph.starts[i + 1]; ++e) {
        const Node other = nodes[graph.targets[e]];
        const float strong = std::min(nodes[i].strong, other.strong);
        targets[kept] = graph.targets[e];
        values[kept] = std::max(graph.values[e], strong);
        kept += graph.values[e] > strong * 0x1p-32F * static_cast<float>(nodes[i].lot * other.lot);
      }
      thin.starts[i + 1] = kept - before;
    }
    parts[begin / kNodesPerPart].targets.assign(targets.data(), targets.data() + kept);
    parts[begin / kNodesPerPart].values.assign(values.data(), values.data() + kept);
  });
  std::partial_sum(thin.starts.begin(), thin.starts.end(), thin.starts.begin());
  thin.targets.reserve(thin.starts.back());
  thin.values.reserve(thin.starts.back());
  for (const Graph& part : parts) {
    thin.targets.insert(thin.targets.end(), part.targets.begin(), part.targets.end());
    thin.values.insert(thin.values.end(), part.values.begin(), part.values.end());
  }
  return thin;
}

}  // namespace lowland
