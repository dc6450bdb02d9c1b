// Problems whose answers can be worked out by hand.

#include "tests/solver/hybrid/solving.h"
#include "tests/solver/support/small_problems.h"
#include "tests/solver/support/violation_matcher.h"

namespace hydrosched {
namespace {

using testing::ElementsAre;

// Gas gives up to 200 MW at 10, and oil the rest at 30. The lake may use 30 units of water.
Problem GasOilAndLake(std::vector<double> demand_mw) {
  Problem problem = GasAndLakes(std::move(demand_mw), {"lake"});
  problem.thermal_units.push_back(LinearUnit("oil", 30));
  problem.hydro_plants[0].final_volume = 20;
  return problem;
}

std::vector<Violation> Diagnosed(const Problem& problem) {
  const Solution solution = Solve(problem).value();
  EXPECT_EQ(solution.outcome, Outcome::kInfeasible);
  EXPECT_FALSE(solution.schedule);
  return solution.violations;
}

TEST(Hybrid, WaterGoesToThePeakAndIsWorthWhatItSaves) {
  const Solution solution = Scheduled(GasOilAndLake({100, 250}));
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_THAT(solution.schedule->hydro_plants[0].discharge, AreAbout({0, 30}));
  EXPECT_THAT(solution.schedule->marginal_price, AreAbout({10, 30}));
  EXPECT_THAT(solution.schedule->hydro_plants[0].marginal_water_value, AreAbout({30, 30}));
}

TEST(Hybrid, AUnitStopsAtTheEdgeOfAZone) {
  Problem problem{.demand_mw = {100},
                  .thermal_units = {LinearUnit("gas", 10), LinearUnit("oil", 30)}};
  problem.thermal_units[0].prohibited_zones_mw = {{80, 110}};
  const Solution solution = Scheduled(problem);
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_THAT(solution.schedule->thermal_units[0].power_mw, AreAbout({80}));
}

TEST(Hybrid, APlantThatIsPoorAtLowFlowsRunsInOneInterval) {
  Problem problem = GasOilAndLake({100, 100});
  problem.hydro_plants[0].production = {
      .table = ProductionTable{{{.discharge = {0, 20, 40}, .power_mw = {0, 5, 45}}}}};
  const Solution solution = Scheduled(problem);
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_NEAR(solution.totals->cost, 10 * (200 - 25), 1e-4);
}

TEST(Hybrid, ASurplusIsSpilledAndNotHiddenInTheTurbine) {
  Problem problem = GasOilAndLake({19});
  problem.hydro_plants[0].production.quadratic = {.qq = -0.005, .q = 1.05};
  problem.hydro_plants[0].spillway = Spillway{.price = 1};
  const HydroSchedule lake = Scheduled(problem).schedule->hydro_plants[0];
  EXPECT_THAT(lake.discharge, AreAbout({20}));
  EXPECT_THAT(lake.spill, AreAbout({10}));
}

TEST(Hybrid, TheEmissionGoalShedsNoMoreLoadThanItMust) {
  Problem problem{.demand_mw = {150, 450},
                  .thermal_units = {LinearUnit("coal", 10), LinearUnit("gas", 30)},
                  .unserved_energy_price = 5};
  problem.thermal_units[0].emission.linear = 2;
  problem.thermal_units[1].emission.linear = 1;
  const Solution solution = Scheduled(problem, {Goal::kEmission});
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_THAT(solution.schedule->unserved_mw, AreAbout({0, 50}));
  EXPECT_NEAR(solution.totals->emission, 150 + 600, 1e-4);
}

TEST(Diagnosis, NamesTheShortage) {
  EXPECT_THAT(Diagnosed(GasOilAndLake({100, 450})),
              testing::UnorderedElementsAre(IsBreach("demand_mw", "", 2, -10),
                                            IsBreach("final_volume", "lake", 2, -10)));
}

TEST(Diagnosis, BlamesTheEndTargetBeforeTheTurbines) {
  Problem problem = GasOilAndLake({100, 100});
  problem.hydro_plants[0].max_discharge = 10;
  EXPECT_THAT(Diagnosed(problem), ElementsAre(IsBreach("final_volume", "lake", 2, 10)));
}

TEST(Diagnosis, AFloodIsAnOverflowAndNoReasonToDrainTheLakeTooFar) {
  Problem problem = GasAndLakes({100, 100, 100, 100}, {"lake"});
  HydroPlant& lake = problem.hydro_plants[0];
  lake.min_volume = 50;
  lake.inflow = {0, 100, 40, 0};
  EXPECT_THAT(Diagnosed(problem), ElementsAre(IsBreach("max_volume", "lake", 2, 10),
                                              IsBreach("max_volume", "lake", 3, 10)));
}

TEST(Diagnosis, ProvesThatDemandFallsIntoAZone) {
  Problem problem{.demand_mw = {100}, .thermal_units = {LinearUnit("gas", 10)}};
  problem.thermal_units[0].prohibited_zones_mw = {{80, 105}};
  EXPECT_THAT(Diagnosed(problem), ElementsAre(IsBreach("demand_mw", "", 1, 5)));
}

}  // namespace
}  // namespace hydrosched
