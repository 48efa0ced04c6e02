// Borůvka's algorithm over a k-d tree, after March, Ram and Gray, "Fast Euclidean Minimum Spanning Tree", and McInnes
// and Healy, "Accelerated Hierarchical Density Based Clustering". All lengths are squared until the end.
#include "derive/classes/groups/spanning_tree.hpp"

#include <array>
#include <cmath>

#include "core/packed_rows.hpp"
#include "core/parallel.hpp"
#include "derive/classes/class_kernels.hpp"

namespace lowland {
namespace {

/// A whole leaf is compared in the time that a few boxes take.
constexpr std::size_t kLeafRows = 128;
/// Rows that search between two updates of what their pieces have found.
constexpr std::size_t kWaveRows = 2048;
constexpr Index kSeveralPieces = UINT32_MAX;

/// A k-d tree whose nodes are runs of the rows, in its own `order`.
struct BoxTree {
  struct Node {
    Index begin, end;
    Index left = 0;  // the right child follows it; 0 for a leaf
    PackedRows packed = {};
  };

  explicit BoxTree(const Matrix& rows)
      : order(first_indices(rows.rows())),
        nodes{{0, static_cast<Index>(rows.rows())}},
        lows(0, round_up(rows.cols(), kBoxPadding)),
        highs(lows) {
    for (std::size_t n = 0; n < nodes.size(); ++n) split(rows, n);
  }

  void split(const Matrix& rows, std::size_t n) {
    const Index begin = nodes[n].begin, end = nodes[n].end;
    const std::span<Index> own(order.data() + begin, end - begin);
    lows.resize_rows(n + 1);
    highs.resize_rows(n + 1);
    float *const low = lows[n], *const high = highs[n];
    std::ranges::copy(rows.row(own[0]), low);
    std::ranges::copy(rows.row(own[0]), high);
    std::vector<float> spread(rows.cols());
    for (std::size_t i = 0; i < own.size(); ++i) {
      const float *const row = rows[own[i]], *const other = rows[own[own.size() - 1 - i]];
      for (std::size_t c = 0; c < spread.size(); ++c) {
        low[c] = std::min(low[c], row[c]);
        high[c] = std::max(high[c], row[c]);
        spread[c] += std::abs(row[c] - other[c]);
      }
    }
    if (own.size() <= kLeafRows) {
      nodes[n].packed = PackedRows(rows, own);
      return;
    }
    const std::size_t column = std::ranges::max_element(spread) - spread.begin();
    const auto half = static_cast<Index>(round_up(own.size() / 2, PackedRows::kPanel));
    std::ranges::nth_element(own, own.begin() + half, {}, [&](Index i) { return std::pair(rows[i][column], i); });
    nodes[n].left = static_cast<Index>(nodes.size());
    nodes.push_back({begin, begin + half});
    nodes.push_back({begin + half, end});
  }

  std::vector<Index> order;
  std::vector<Node> nodes;
  Matrix lows, highs;
};

/// The pieces of the tree while they grow together. Rows go by their place in the order of the `BoxTree`.
class Forest {
 public:
  Forest(const Matrix& rows, const Neighbors& neighbors)
      : boxes_(rows),
        rows_(rows.rows(), boxes_.lows.cols()),
        listed_(rows.rows(), neighbors.count()),
        listed_lengths_(rows.rows(), neighbors.count()),
        cores_(rows.rows()),
        sets_(rows.rows()),
        piece_of_(rows.rows()),
        piece_of_node_(boxes_.nodes.size()) {
    const std::vector<Index> place_of = places_in(boxes_.order);
    for (Index i = 0; i < size(); ++i) {
      const Index row = boxes_.order[i];
      std::ranges::copy(rows.row(row), rows_[i]);
      for (std::size_t j = 0; j < listed_.cols(); ++j) listed_[i][j] = place_of[neighbors.index[row][j]];
      cores_[i] = neighbors.distance.row(row).back() * neighbors.distance.row(row).back();
    }
    // No neighbour is farther than the core distance, so the cores alone decide these lengths.
    for (Index i = 0; i < size(); ++i) {
      for (std::size_t j = 0; j < listed_.cols(); ++j)
        listed_lengths_[i][j] = std::max(cores_[i], cores_[listed_[i][j]]);
      known_.push_back({i, i, HUGE_VALF});
    }
    at_least_ = cores_;
  }

  std::vector<Edge> grow() {
    std::vector<Edge> edges;
    while (edges.size() + 1 < size()) {
      report_progress("finding groups", static_cast<double>(edges.size()) / static_cast<double>(size()));
      const Index largest = number_pieces();
      start_from_known_edges();
      search_but_for(largest);
      // Every other piece joins one, which is enough, and the largest would cost the most.
      shortest_[largest].value = HUGE_VALF;
      const std::size_t before = edges.size();
      for (const auto& [from, to, square] : shortest_) {
        if (square < HUGE_VALF && sets_.join(from, to))
          edges.push_back({boxes_.order[from], boxes_.order[to], std::sqrt(square)});
      }
      if (edges.size() == before) throw Error("the distances are too large for single precision");
    }
    return edges;
  }

 private:
  std::size_t size() const { return cores_.size(); }

  /// Returns the largest.
  Index number_pieces() {
    std::vector<Index> counts(size());
    for (Index i = 0; i < size(); ++i) ++counts[piece_of_[i] = sets_.find(i)];
    for (std::size_t n = boxes_.nodes.size(); n-- > 0;) {
      const BoxTree::Node& node = boxes_.nodes[n];
      const auto parts = node.left ? std::span(piece_of_node_).subspan(node.left, 2)
                                   : std::span(piece_of_).subspan(node.begin, node.end - node.begin);
      piece_of_node_[n] = std::ranges::count(parts, parts[0]) == std::ssize(parts) ? parts[0] : kSeveralPieces;
    }
    return static_cast<Index>(std::ranges::max_element(counts) - counts.begin());
  }

  void offer(const Edge& edge) {
    if (piece_of_[edge.from] == piece_of_[edge.to]) return;
    for (const Index end : {edge.from, edge.to}) {
      if (edge.value < shortest_[piece_of_[end]].value) shortest_[piece_of_[end]] = edge;
    }
  }

  void start_from_known_edges() {
    shortest_.assign(size(), {0, 0, HUGE_VALF});
    for (Index i = 0; i < size(); ++i) {
      for (std::size_t j = 0; j < listed_.cols(); ++j) offer({i, listed_[i][j], listed_lengths_[i][j]});
      offer(known_[i]);
    }
  }

  void search_but_for(Index spared) {
    std::vector<Index> wave;
    for (Index next = 0; next < size(); wave.clear()) {
      for (; next < size() && wave.size() < kWaveRows; ++next) {
        if (piece_of_[next] != spared && at_least_[next] < shortest_[piece_of_[next]].value) wave.push_back(next);
      }
      parallel_for(wave.size(), 64, [&](std::size_t begin, std::size_t end) {
        float bound = 0;
        for (std::size_t w = begin; w < end; ++w) {
          const Index row = wave[w];
          if (w == begin || piece_of_[row] != piece_of_[wave[w - 1]]) bound = shortest_[piece_of_[row]].value;
          if (at_least_[row] >= bound) continue;
          Edge found{row, row, bound};
          search(0, found);
          if (found.to != row) known_[row] = found;
          at_least_[row] = bound = found.value;
        }
      });
      for (const Index row : wave) offer(known_[row]);
    }
  }

  /// Shortens `found`, if the node holds a nearer row of another piece.
  void search(Index n, Edge& found) const {
    const BoxTree::Node& node = boxes_.nodes[n];
    const float* const query = rows_[found.from];
    const Index piece = piece_of_[found.from];
    if (node.left == 0) {
      float squares[kLeafRows];
      squared_distances({&query, 1}, node.packed, squares, kLeafRows);
      if (squares[place_of_least({squares, node.end - node.begin})] >= found.value) return;
      for (Index other = node.begin; other < node.end; ++other) {
        const float length = std::max({squares[other - node.begin], cores_[other], cores_[found.from]});
        if (length < found.value && piece_of_[other] != piece) found = {found.from, other, length};
      }
      return;
    }
    std::array<float, 2> gaps{HUGE_VALF, HUGE_VALF};
    for (const Index child : {node.left, node.left + 1}) {
      if (piece_of_node_[child] != piece)
        gaps[child - node.left] = squared_gap(query, boxes_.lows[child], boxes_.highs[child], rows_.cols());
    }
    const Index nearer = gaps[1] < gaps[0];
    for (const Index side : {nearer, 1 - nearer}) {
      if (std::max(gaps[side], at_least_[found.from]) < found.value) search(node.left + side, found);
    }
  }

  BoxTree boxes_;
  Matrix rows_;  // padded as the boxes are
  IndexMatrix listed_;
  Matrix listed_lengths_;
  std::vector<float> cores_;
  std::vector<float> at_least_;  // no edge from a row to another piece is shorter
  std::vector<Edge> known_;      // the last that a search from each row found
  std::vector<Edge> shortest_;   // by piece: out of it, so far
  DisjointSets sets_;
  std::vector<Index> piece_of_, piece_of_node_;
};

}  // namespace

ReachabilityTree reachability_tree(const Matrix& rows, std::size_t neighbors) {
  const Neighbors found = NeighborSearch(Space(rows), Accuracy::exact).nearest(rows, neighbors);
  ReachabilityTree tree{std::vector<float>(rows.rows()), Forest(rows, found).grow()};
  for (std::size_t i = 0; i < rows.rows(); ++i) tree.cores[i] = found.distance.row(i).back();
  std::ranges::stable_sort(tree.edges, {}, &Edge::value);
  return tree;
}

}  // namespace lowland
