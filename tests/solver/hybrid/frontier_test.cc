#include <cmath>

#include "tests/solver/hybrid/solving.h"
#include "tests/solver/support/small_problems.h"

namespace hydrosched {
namespace {

std::vector<Solution> FrontierOf(const Problem& problem, int points,
                                 const SolveOptions& options = {}) {
  ThreadWorkers workers(2);
  Observer observer;
  return TraceFrontier(problem, points, options, workers, observer).value();
}

Problem CoalAndGas() {
  Problem problem{.demand_mw = {100},
                  .thermal_units = {LinearUnit("coal", 10), LinearUnit("gas", 30)}};
  problem.thermal_units[0].emission.linear = 2;
  problem.thermal_units[1].emission.linear = 1;
  return problem;
}

void ExpectTheStraightLine(const std::vector<Solution>& points) {
  ASSERT_EQ(points.size(), 5);
  for (int k = 0; k < 5; ++k) {
    const Totals& totals = points[k].totals.value();
    EXPECT_NEAR(totals.cost, 1000 + 500 * k, 60) << k;
    EXPECT_NEAR(totals.emission, 200 - (totals.cost - 1000) / 20, 1e-3) << k;
  }
}

TEST(Frontier, AStraightTradeOffIsCutIntoEqualParts) {
  ExpectTheStraightLine(FrontierOf(CoalAndGas(), 5));
}

TEST(Frontier, SheddingLoadIsNoWayToBeClean) {
  Problem problem = CoalAndGas();
  problem.unserved_energy_price = 35;
  ExpectTheStraightLine(FrontierOf(problem, 5));
}

TEST(Frontier, WithoutATradeOffThereIsOnePoint) {
  Problem problem = CoalAndGas();
  problem.thermal_units[1].emission.linear = 3;
  EXPECT_EQ(FrontierOf(problem, 5).size(), 1);
}

TEST(Frontier, ValvePointsLeaveNoPointDominatedAndNoWideHole) {
  const std::vector<Solution> points =
      FrontierOf(Example("hydro4_thermal3"), 5, {.trials = 1, .generations = 1});
  ASSERT_EQ(points.size(), 5);
  const Totals& cheapest = *points.front().totals;
  const Totals& cleanest = *points.back().totals;
  EXPECT_LT(cleanest.emission, 15'667.0);
  for (int k = 1; k < 5; ++k) {
    const double dearer =
        (points[k].totals->cost - points[k - 1].totals->cost) / (cleanest.cost - cheapest.cost);
    const double cleaner = (points[k - 1].totals->emission - points[k].totals->emission) /
                           (cheapest.emission - cleanest.emission);
    EXPECT_GT(dearer, 0);
    EXPECT_GT(cleaner, 0);
    EXPECT_THAT(std::hypot(dearer, cleaner), testing::DoubleNear(0.42, 0.12));
  }
}

}  // namespace
}  // namespace hydrosched
