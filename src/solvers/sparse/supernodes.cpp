#include "solvers/sparse/supernodes.hpp"

#include "solvers/sparse/elimination_tree.hpp"

// The thresholds for joining runs are the defaults that Chen, Davis, Hager and Rajamanickam give in "Algorithm 887:
// CHOLMOD" and its user guide.
namespace lowland {
namespace {

/// Dissection saves about half of the operations, and runs on one thread. For each entry of the matrix it takes as long
/// as half this many operations take on two.
constexpr double kOperationsWorthDissecting = 60'000;

EliminationTree best_tree(const Pattern& pattern) {
  MinimumDegreeOrder quick = minimum_degree_order(pattern);
  if (quick.operations >= kOperationsWorthDissecting * static_cast<double>(pattern.others.size())) {
    EliminationTree dissected(pattern, dissection_order(pattern));
    if (dissected.entries() < quick.entries) return dissected;
  }
  return {pattern, std::move(quick.order)};
}

/// Runs of columns that have exactly the same rows.
std::vector<Panel> exact_runs(const EliminationTree& tree) {
  std::vector<Index> children(tree.order.size() + 1);
  for (const Index parent : tree.parents) ++children[parent];
  std::vector<Panel> runs;
  for (Index column = 0; column < tree.order.size(); ++column) {
    if (children[column] != 1 || tree.heights[column - 1] != tree.heights[column] + 1)
      runs.push_back({column, 0, tree.heights[column]});
    ++runs.back().width;
  }
  return runs;
}

/// Joins runs to their parents although that stores some zeros: BLAS is slow on narrow panels, so the narrower they
/// are, the more zeros are worth it.
std::vector<Panel> joined_runs(const std::vector<Panel>& runs, const std::vector<Index>& parents) {
  std::vector<Panel> joined;
  double zeros = 0;
  for (std::size_t r = runs.size(); r-- > 0;) {
    const Panel& run = runs[r];
    if (!joined.empty() && parents[run.first + run.width - 1] < joined.back().first + joined.back().width) {
      const Panel both{run.first, run.width + joined.back().width, run.width + joined.back().height};
      const double width = both.width, added = static_cast<double>(run.width) * (both.height - run.height);
      const double share = (zeros + added) / (width * both.height - width * (width - 1) / 2);
      if (width <= 4 || added == 0 || share < (width <= 16 ? 0.8 : width <= 48 ? 0.1 : 0.05)) {
        if (width > 4) zeros += added;
        joined.back() = both;
        continue;
      }
    }
    joined.push_back(run);
    zeros = 0;
  }
  std::ranges::reverse(joined);
  return joined;
}

/// A row is in every panel on the way from its entries in the matrix up to its own panel.
void list_rows(const Pattern& pattern, const std::vector<Index>& parents, Supernodes& nodes) {
  std::vector<std::size_t> next;
  std::size_t count = 0;
  for (Panel& panel : nodes.panels) {
    next.push_back(panel.rows = count);
    count += panel.height;
  }
  nodes.rows.resize(count);
  const std::vector<Index> places = places_in(nodes.order), owner = nodes.owners();
  std::vector<Index> last_row(nodes.panels.size(), pattern.size());
  for (Index row = 0; row < pattern.size(); ++row) {
    const auto add_to = [&](Index p) { nodes.rows[next[p]++] = last_row[p] = row; };
    add_to(owner[row]);
    for (const int other : pattern[nodes.order[row]]) {
      if (places[other] > row) continue;
      for (Index p = owner[places[other]]; last_row[p] != row;
           p = owner[parents[nodes.panels[p].first + nodes.panels[p].width - 1]]) {
        add_to(p);
      }
    }
  }
}

std::vector<Panel> cut_panels(const std::vector<Panel>& panels, std::size_t widest) {
  std::vector<Panel> cut;
  for (const Panel& panel : panels) {
    const std::size_t pieces = (panel.width + widest - 1) / widest;
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      const auto begin = static_cast<Index>(panel.width * piece / pieces);
      const auto end = static_cast<Index>(panel.width * (piece + 1) / pieces);
      cut.push_back({panel.first + begin, end - begin, panel.height - begin, panel.rows + begin});
    }
  }
  return cut;
}

}  // namespace

std::vector<Index> Supernodes::owners() const {
  std::vector<Index> owner(order.size());
  for (Index p = 0; p < panels.size(); ++p) std::fill_n(owner.begin() + panels[p].first, panels[p].width, p);
  return owner;
}

Supernodes find_supernodes(const SparseSymmetric& matrix, std::size_t widest) {
  const Pattern pattern(matrix);
  const EliminationTree tree = best_tree(pattern);
  Supernodes found{tree.order, joined_runs(exact_runs(tree), tree.parents), {}};
  list_rows(pattern, tree.parents, found);
  found.panels = cut_panels(found.panels, widest);
  return found;
}

}  // namespace lowland
