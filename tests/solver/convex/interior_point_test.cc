#include "solver/convex/interior_point.h"

#include <cmath>
#include <vector>

#include "gmock/gmock.h"
#include "solver/convex/dual_bound.h"
#include "solver/search/random.h"

namespace hydrosched {
namespace {

using Status = CoreResult::Status;

CoreResult Solved(const Program& program, CoreOptions options = {}) {
  Workers workers;
  options.prove_bound = true;
  return ConvexCore(workers).Solve(program, options);
}

// Minimises x + 3 y with x + y = `sum`, x up to 4 and y up to 10.
Program TwoSuppliers(double sum) {
  Program program;
  const int row = program.AddRow(Range::Of(sum), 1e-6);
  for (const Range supplier : {Range{1, 4}, Range{3, 10}}) {
    const Affine output = program.AddVariable({0, supplier.high});
    program.Add(Program::kObjective, output, supplier.low);
    program.Add(row, output);
  }
  return program;
}

TEST(ConvexCore, FindsTheOptimumItsPriceAndItsProof) {
  const CoreResult result = Solved(TwoSuppliers(6));
  ASSERT_EQ(result.status, Status::kSolved);
  EXPECT_NEAR(result.x[0], 4, 1e-7);
  EXPECT_NEAR(result.x[1], 2, 1e-7);
  EXPECT_NEAR(result.multipliers[1], -3, 1e-7);
  EXPECT_LE(result.lower_bound, 10);
  EXPECT_NEAR(result.lower_bound, 10, 1e-7);
}

TEST(ConvexCore, ProvesThatRowsContradictEachOther) {
  Program program = TwoSuppliers(12);
  program.Require({.terms = {{1, 1}, {0, -1}}}, {-kInfinity, 1}, 1e-6);
  EXPECT_EQ(Solved(program).status, Status::kInfeasible);
}

TEST(ConvexCore, ARepeatedRowChangesNothing) {
  Program program = TwoSuppliers(6);
  program.Add(program.AddRow(Range::Of(12), 1e-6), {.terms = {{0, 2}, {1, 2}}});
  const CoreResult result = Solved(program);
  ASSERT_EQ(result.status, Status::kSolved);
  EXPECT_NEAR(result.objective, 10, 1e-7);
}

TEST(ConvexCore, EndsOnceTheCutoffIsProved) {
  const CoreResult result = Solved(TwoSuppliers(6), {.cutoff = 8});
  EXPECT_EQ(result.status, Status::kCutOff);
  EXPECT_THAT(result.lower_bound, testing::AllOf(testing::Ge(8), testing::Le(10)));
}

TEST(ConvexCore, MinimisesAnExponentialWithinACircle) {
  Program program;
  const Affine x = program.AddVariable({-5, 5});
  const Affine y = program.AddVariable({3, 5});
  const int circle = program.AddRow({-kInfinity, 25}, 1e-6);
  program.AddSquare(circle, x, 1);
  program.AddSquare(circle, y, 1);
  program.AddExponential(Program::kObjective, x, 1, -0.5);
  const CoreResult result = Solved(program);
  EXPECT_NEAR(result.objective, std::exp(-2), 1e-8);
  EXPECT_NEAR(result.lower_bound, std::exp(-2), 1e-8);
}

TEST(ConvexCore, SolvesAProductLocally) {
  Program program;
  const Affine x = program.AddVariable({0.1, 20});
  const Affine y = program.AddVariable({0.1, 20});
  program.AddProduct(program.AddRow(Range::Of(36), 1e-6), x, y, 1);
  program.Add(Program::kObjective, Affine(x).Add(y, 4));
  const CoreResult result = Solved(program);
  ASSERT_EQ(result.status, Status::kSolved);
  EXPECT_NEAR(result.x[0] * result.x[1], 36, 1e-6);
  EXPECT_NEAR(result.objective, 24, 1e-3);
}

TEST(DualBound, HoldsForAnyPointAndAnyMultipliers) {
  Program program = TwoSuppliers(6);
  program.AddSquare(Program::kObjective, {.terms = {{0, 1}}}, 1);
  const double optimum = 17;  // x = 1, y = 5.
  Random random(1, 0);
  for (int draw = 0; draw < 1000; ++draw) {
    const std::vector<double> x = {random.Uniform(0, 4), random.Uniform(0, 10)};
    const std::vector<double> multipliers = {0, random.Uniform(-8, 8)};
    EXPECT_LE(ProveLowerBound(program, x, multipliers).exact, optimum);
    EXPECT_FALSE(ProveNoFeasiblePoint(program, x, multipliers));
  }
}

}  // namespace
}  // namespace hydrosched
