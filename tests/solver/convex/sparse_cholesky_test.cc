#include "solver/convex/sparse_cholesky.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "gmock/gmock.h"
#include "solver/convex/range.h"
#include "solver/search/random.h"

namespace hydrosched {
namespace {

// Diagonally dominant, and so positive definite.
Grid<double> RandomMatrix(int size, Random& random) {
  Grid<double> matrix(size, size, 0.0);
  for (int a = 0; a < size; ++a) matrix(a, a) = 1;
  for (int links = random.Below(5 * size); links > 0; --links) {
    const int a = random.Below(size);
    const int b = random.Below(size);
    const double value = random.Uniform(0.1, 1);
    for (const int k : {a, b}) matrix(k, k) += value;
    if (a != b) matrix(a, b) = matrix(b, a) -= value;
  }
  return matrix;
}

SymmetricPattern PatternOf(const Grid<double>& matrix, int size) {
  SymmetricPattern pattern;
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < size; ++b) {
      if (matrix(a, b) != 0) pattern.index.push_back(b);
    }
    pattern.start.push_back(pattern.index.size());
  }
  return pattern;
}

std::vector<double> SolveWith(const Grid<double>& matrix, std::vector<double> right_side) {
  const int size = right_side.size();
  Workers workers;
  SparseCholesky cholesky;
  EXPECT_TRUE(cholesky.Analyse(PatternOf(matrix, size), workers));
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b <= a; ++b) {
      if (matrix(a, b) != 0) cholesky.values()[cholesky.Position(a, b)] = matrix(a, b);
    }
  }
  EXPECT_TRUE(cholesky.Factor(workers));
  cholesky.Solve(right_side);
  return right_side;
}

TEST(SparseCholesky, SolvesRandomSystems) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed, 0);
    const int size = 1 + random.Below(80);
    const Grid<double> matrix = RandomMatrix(size, random);
    std::vector<double> x(size);
    for (double& value : x) value = random.Uniform(-1, 1);
    std::vector<double> right_side(size);
    for (int a = 0; a < size; ++a) {
      right_side[a] = std::inner_product(x.begin(), x.end(), matrix[a].begin(), 0.0);
    }
    EXPECT_THAT(SolveWith(matrix, right_side), testing::Pointwise(testing::DoubleNear(1e-10), x))
        << seed;
  }
}

TEST(SparseCholesky, DropsADependentRow) {
  EXPECT_THAT(SolveWith(Grid<double>(2, 2, 2.0), {6, 6}), testing::UnorderedElementsAre(3, 0));
}

TEST(SparseCholesky, AStarIsOrderedWithoutFill) {
  Grid<double> star(50, 50, 0.0);
  for (int k = 0; k < 50; ++k) star(k, k) = star(0, k) = star(k, 0) = 1;
  Workers workers;
  SparseCholesky cholesky;
  ASSERT_TRUE(cholesky.Analyse(PatternOf(star, 50), workers));
  EXPECT_EQ(cholesky.values().size(), 50 + 49);
}

}  // namespace
}  // namespace hydrosched
