#include "solvers/sparse/cholesky.hpp"

#include <cblas.h>
#include <gtest/gtest.h>

#include <csignal>
#include <cstdlib>
#include <set>

#include "core/parallel.hpp"
#include "solvers/dense.hpp"
#include "solvers/sparse/elimination_tree.hpp"
#include "support/points.hpp"

namespace lowland {
namespace {

/// Each row is tied to six others at most `reach` after it, within its own run of `piece` rows.
SparseSymmetric tied_rows(Index size, Index reach, Index piece) {
  Random random(1);
  std::vector<Patch> patches;
  for (Index row = 0; row < size; ++row) {
    for (int tie = 0; tie < 6; ++tie) {
      const auto other = static_cast<Index>(row - row % piece + (row + 1 + random.below(reach)) % piece);
      if (other != row) patches.push_back({{row, other}, convert<double>(testing::gaussian_rows(1, 2, row + tie))});
    }
    patches.push_back({{row}, DoubleMatrix(1, 1, 0.1)});
  }
  return sum_of_patches(patches, size);
}

std::vector<double> solution(const SparseSymmetric& matrix, const std::vector<double>& wanted, int threads) {
  const ControlScope scope({.threads = threads, .progress = {}});
  SparseCholesky factor(matrix);
  EXPECT_TRUE(factor.factorize(0.5));
  std::vector<double> found(wanted.size());
  factor.solve(wanted.data(), found.data());
  return found;
}

TEST(Cholesky, SolvesAlikeOnAnyNumberOfThreads) {
  // One row, a narrow band, a factor that is nearly dense, and pieces that are all too small for a trunk.
  for (const auto& [size, reach, piece] :
       {std::array<Index, 3>{1, 1, 1}, {5000, 20, 5000}, {3000, 3000, 3000}, {2000, 9, 10}}) {
    const SparseSymmetric matrix = tied_rows(size, reach, piece);
    const Matrix drawn = testing::gaussian_rows(1, size);
    const std::vector<double> wanted(drawn.values().begin(), drawn.values().end()), found = solution(matrix, wanted, 1);
    std::vector<double> image(size);
    matrix.multiply(found.data(), image.data());
    for (Index i = 0; i < size; ++i) image[i] += 0.5 * found[i];
    EXPECT_LT(testing::distance(image.data(), wanted.data(), size), 1e-10) << size;
    EXPECT_EQ(solution(matrix, wanted, 3), found) << size;
  }
}

TEST(Cholesky, TellsAMatrixThatIsNotDefiniteAndCanTryAgain) {
  for (const Index row : {0, 700, 1499}) {
    SparseSymmetric matrix = tied_rows(1500, 40, 1500);
    matrix.values[matrix.starts[row]] = -1;
    SparseCholesky factor(matrix);
    EXPECT_FALSE(factor.factorize(0));
    EXPECT_TRUE(factor.factorize(1000));
  }
}

TEST(EliminationTree, HasTheParentsAndHeightsOfAPlainElimination) {
  const Pattern pattern(tied_rows(300, 30, 100));
  for (const std::vector<Index>& order : {minimum_degree_order(pattern).order, dissection_order(pattern)}) {
    const EliminationTree tree(pattern, order);
    const std::vector<Index> places = places_in(tree.order);
    std::vector<std::set<Index>> below(pattern.size());
    for (Index column = 0; column < pattern.size(); ++column) {
      for (const int other : pattern[tree.order[column]]) below[column].insert(places[other]);
      below[column].erase(below[column].begin(), below[column].upper_bound(column));
      EXPECT_EQ(tree.heights[column], below[column].size() + 1);
      ASSERT_EQ(tree.parents[column], below[column].empty() ? pattern.size() : *below[column].begin());
      for (const Index row : below[column]) below[row].insert(below[column].begin(), below[column].end());
    }
  }
}

TEST(SerialBlas, GivesTheHostItsThreadsBack) {
  const int before = openblas_get_num_threads();
  openblas_set_num_threads(2);
  const int hosts = openblas_get_num_threads();  // 1 in a build without threads
  {
    const SerialBlas outer;
    column_products(DoubleMatrix(3, 2, 1.0));
    EXPECT_EQ(openblas_get_num_threads(), 1);
  }
  column_products(DoubleMatrix(3, 2, 1.0));
  EXPECT_EQ(openblas_get_num_threads(), hosts);
  openblas_set_num_threads(before);
}

TEST(Dissection, LeavesTheHostsRandomNumbersAndSignalsAsTheyWere) {
  const Pattern pattern(tied_rows(2000, 100, 2000));
  std::srand(7);
  const std::array undisturbed = {std::rand(), std::rand()};
  struct sigaction mine = {}, before = {}, after = {};
  mine.sa_sigaction = [](int, siginfo_t*, void*) {};
  mine.sa_flags = SA_SIGINFO;
  sigaction(SIGTERM, &mine, &before);

  std::srand(7);
  EXPECT_EQ(std::rand(), undisturbed[0]);
  const std::vector<Index> order = dissection_order(pattern);
  EXPECT_EQ(std::rand(), undisturbed[1]);
  sigaction(SIGTERM, &before, &after);
  EXPECT_EQ(after.sa_sigaction, mine.sa_sigaction);
  EXPECT_EQ(after.sa_flags & (SA_SIGINFO | SA_RESETHAND), SA_SIGINFO);
  EXPECT_EQ(dissection_order(pattern), order);
}

}  // namespace
}  // namespace lowland
