#include "core/parallel.hpp"
#include "graph/geodesics.hpp"

namespace lowland {

std::span<const ShortestPaths::Reached> ShortestPaths::from(Index source, float limit, std::size_t most) {
  for (const Reached& old : reached_) lengths_[old.node] = INFINITY;
  for (const Candidate old : frontier_) lengths_[index_of(old)] = INFINITY;
  reached_.clear();
  frontier_.assign(1, candidate(0, source));
  lengths_[source] = 0;
  while (!frontier_.empty() && reached_.size() < most) {
    std::ranges::pop_heap(frontier_, std::greater());
    const Index node = index_of(frontier_.back());
    const float length = squared_distance_of(frontier_.back());  // a candidate orders any length
    frontier_.pop_back();
    if (length > lengths_[node]) continue;
    reached_.push_back({node, length});
    for (std::size_t e = graph_.starts[node]; e < graph_.starts[node + 1]; ++e) {
      const Index target = graph_.targets[e];
      const float further = length + graph_.values[e];
      if (further >= lengths_[target] || further > limit) continue;
      lengths_[target] = further;
      frontier_.push_back(candidate(further, target));
      std::ranges::push_heap(frontier_, std::greater());
    }
  }
  return reached_;
}

Matrix geodesics_to(const Graph& graph, std::span<const Index> sources) {
  Matrix lengths(graph.size(), sources.size());
  const auto search = [&](std::size_t begin, std::size_t end) {
    ShortestPaths paths(graph);
    for (std::size_t s = begin; s < end; ++s) {
      for (const auto [node, length] : paths.from(sources[s])) lengths[node][s] = length;
    }
  };
  parallel_for(sources.size(), 16, search, "finding shortest paths");
  return lengths;
}

Matrix paths_through(const Neighbors& nearest, const Matrix& paths) {
  Matrix lengths(nearest.size(), paths.cols(), INFINITY);
  for (std::size_t i = 0; i < nearest.size(); ++i) {
    for (std::size_t j = 0; j < nearest.count(); ++j) {
      const auto shorter = [step = nearest.distance[i][j]](float known, float onward) {
        return std::min(known, step + onward);
      };
      std::ranges::transform(lengths.row(i), paths.row(nearest.index[i][j]), lengths[i], shorter);
    }
  }
  return lengths;
}

}  // namespace lowland
