#include "solver/evolution/kernels.h"

#include <algorithm>
#include <set>
#include <vector>

#include "gmock/gmock.h"
#include "solver/model/audit.h"
#include "tests/solver/evolution/instruction_sets.h"
#include "tests/solver/support/random_cascade.h"
#include "tests/solver/support/small_problems.h"

namespace hydrosched::evolution {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::UnorderedElementsAre;

struct Repaired {
  std::vector<double> genes;
  Schedule schedule;
  Fitness fitness;
};

class Kernels : public OnEachInstructionSet {
 protected:
  // Repairs and scores `genes` in the last lane, beside random candidates.
  Repaired Repair(const Problem& problem, const std::vector<double>& genes,
                  PowerRepair rule = PowerRepair::kPriorityList, const Objective& objective = {}) {
    const PublishedModel model(problem, objective);
    Batch batch(model);
    Rows rows(model, batch.lanes);
    for (int lane = 0; lane < batch.lanes; ++lane) DrawUniformly(model, random_, rows[lane]);
    const int lane = batch.lanes - 1;
    std::copy(genes.begin(), genes.end(), rows[lane]);
    Workers workers;
    StopPoll stop(workers);
    LoadLanes(model, rows, batch);
    RepairWater(model, random_, batch);
    RepairPower(model, rule, random_, stop, batch);
    Score(model, batch);
    std::vector<double> row(model.genes);
    std::vector<double> spill(model.plants * model.intervals);
    batch.CopyGenes(lane, row);
    batch.CopySpill(lane, spill);
    return {row, model.ToSchedule(row, spill), batch.FitnessOf(lane)};
  }

  Random seeds_{1, 0};
  LaneRandom random_{seeds_};
};

INSTANTIATE_TEST_SUITE_P(, Kernels, Kernels::All(), Kernels::Name);

Problem LakeEndingAt(double final_volume) {
  Problem problem = GasAndLakes({100, 100, 100}, {"lake"});
  problem.hydro_plants[0].final_volume = final_volume;
  problem.hydro_plants[0].max_discharge = 15;
  return problem;
}

// Dear, cheap and middling, in that order, each from 20 to 200 MW.
Problem ThreeUnits(double demand_mw) {
  Problem problem{.demand_mw = {demand_mw},
                  .thermal_units = {LinearUnit("a", 30), LinearUnit("b", 10), LinearUnit("c", 20)}};
  for (ThermalUnit& unit : problem.thermal_units) unit.min_mw = 20;
  return problem;
}

TEST_P(Kernels, WaterRepairSetsOneDischargeDrawnAtRandom) {
  std::set<std::vector<double>> seen;
  for (int round = 0; round < 40; ++round) {
    seen.insert(Repair(LakeEndingAt(17), {10, 10, 10}).schedule.hydro_plants[0].discharge);
  }
  EXPECT_THAT(
      seen, ElementsAre(ElementsAre(10, 10, 13), ElementsAre(10, 13, 10), ElementsAre(13, 10, 10)));
}

TEST_P(Kernels, WaterRepairClampsAndGoesOnToAnotherInterval) {
  const Repaired repaired = Repair(LakeEndingAt(12), {10, 10, 10});
  EXPECT_THAT(repaired.schedule.hydro_plants[0].discharge, UnorderedElementsAre(15, 13, 10));
  EXPECT_EQ(repaired.fitness.violation, 0);
}

TEST_P(Kernels, WhatTheWaterRepairLeavesOverIsViolation) {
  const Repaired repaired = Repair(LakeEndingAt(1), {10, 10, 10});
  EXPECT_THAT(repaired.schedule.hydro_plants[0].discharge, ElementsAre(15, 15, 15));
  EXPECT_NEAR(repaired.fitness.violation, 4, 1e-6);
}

TEST_P(Kernels, WaterRepairGoesUpstreamFirstWhateverTheOrder) {
  Problem problem = GasAndLakes({100}, {"mill", "lake"});
  problem.hydro_plants[0].final_volume = 50;
  problem.hydro_plants[1].final_volume = 30;
  problem.hydro_plants[1].downstream = "mill";
  problem.hydro_plants[1].delay_minutes = 15;
  EXPECT_THAT(Repair(problem, {1, 1}).genes, ElementsAre(15, 20, 65));
}

TEST_P(Kernels, VolumeAndOutputBreachesAddUp) {
  Problem problem = GasAndLakes({100, 100}, {"lake"});
  problem.hydro_plants[0].min_volume = 30;
  problem.hydro_plants[0].max_mw = 24;
  EXPECT_NEAR(Repair(problem, {25, 5}).fitness.violation, 5 + 10 + 1, 1e-6);
}

TEST_P(Kernels, ASpillwayTakesWhatWouldOverflowAndNoMore) {
  Problem problem = GasAndLakes({100, 100, 100}, {"lake"});
  problem.hydro_plants[0].inflow = {70};
  problem.hydro_plants[0].spillway = Spillway{.price = 1};
  const Repaired repaired = Repair(problem, {40, 40, 40});
  EXPECT_THAT(repaired.schedule.hydro_plants[0].spill, ElementsAre(0, 10, 30));
  EXPECT_EQ(repaired.fitness.objective, 3 * 600 + 40);
  problem.hydro_plants[0].final_volume = 95;
  EXPECT_THAT(Repair(problem, {40, 40, 40}).schedule.hydro_plants[0].spill, ElementsAre(0, 10, 35));
}

TEST_P(Kernels, AShortfallGoesToTheLowestPriorityValueFirst) {
  EXPECT_THAT(Repair(ThreeUnits(430), {100, 100, 100}).genes, ElementsAre(100, 200, 130));
}

TEST_P(Kernels, ASurplusLeavesTheHighestPriorityValueFirst) {
  EXPECT_THAT(Repair(ThreeUnits(200), {100, 100, 100}).genes, ElementsAre(20, 100, 80));
}

TEST_P(Kernels, WhatThePowerRepairLeavesOverIsViolation) {
  for (const PowerRepair rule : {PowerRepair::kPriorityList, PowerRepair::kRandomUnit}) {
    EXPECT_NEAR(Repair(ThreeUnits(650), {100, 100, 100}, rule).fitness.violation, 50, 1e-6);
    EXPECT_NEAR(Repair(ThreeUnits(45), {100, 100, 100}, rule).fitness.violation, 15, 1e-6);
  }
}

TEST_P(Kernels, WithoutTheListUnitsAreDrawnInEveryOrder) {
  std::set<std::vector<double>> seen;
  for (int round = 0; round < 100; ++round) {
    seen.insert(Repair(ThreeUnits(430), {100, 100, 100}, PowerRepair::kRandomUnit).genes);
  }
  EXPECT_THAT(
      seen, testing::AllOf(testing::SizeIs(6), testing::Each(UnorderedElementsAre(100, 130, 200))));
}

TEST_P(Kernels, PowerRepairRepeatsUntilTheLossesBalance) {
  Problem problem = GasAndLakes({90}, {});
  problem.losses = Losses{{"gas"}, {0.001}};
  const Repaired repaired = Repair(problem, {10});
  EXPECT_THAT(repaired.genes, ElementsAre(DoubleNear(100, 1e-6)));
  EXPECT_EQ(repaired.fitness.violation, 0);
}

TEST_P(Kernels, ScoreAndFeasibilityAgreeWithTheAuditOnRandomCascades) {
  int feasible = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const Problem problem = MakeRandomCascade(seed).problem;
    const Objective objective{static_cast<Goal>(seed % 3)};
    const Repaired repaired = Repair(problem, {}, static_cast<PowerRepair>(seed % 2), objective);
    const Evaluation audited = Audit(problem, objective, repaired.schedule);
    EXPECT_EQ(repaired.fitness.violation == 0, audited.feasible()) << seed;
    EXPECT_NEAR(repaired.fitness.objective, audited.totals.objective,
                1e-10 * std::abs(audited.totals.objective))
        << seed;
    feasible += audited.feasible();
  }
  EXPECT_THAT(feasible, testing::AllOf(testing::Gt(100), testing::Lt(300)));
}

TEST_P(Kernels, CrossoverTakesMutantsAtItsRateAndOneGeneAlways) {
  const Problem problem = GasAndLakes(std::vector<double>(4001, 100), {});
  const PublishedModel model(problem, {});
  Rows rows(model, 5);
  const std::vector<double> values = {1, 100, 90, 50};
  for (int k = 0; k < 4; ++k) std::fill_n(rows[k], model.padded_genes, values[k]);
  const auto count_after = [&](double factor, double rate, double value) {
    MutateAndCross(model, {rows[0], rows[1], rows[2], rows[3], factor, rate, 7}, random_, rows[4]);
    return std::count(rows[4], rows[4] + model.genes, value);
  };
  EXPECT_EQ(count_after(0.5, 0, 120), 1);
  EXPECT_EQ(rows[4][7], 120);
  EXPECT_EQ(count_after(0.5, 0, 1), 4000);
  EXPECT_NEAR(count_after(0.5, 0.85, 120), 3400, 100);
  EXPECT_EQ(count_after(3, 1, 200), 4001) << "220 is clamped to max_mw";
}

TEST_P(Kernels, AParticleKeepsItsInertiaAndIsPulledTowardsBothBests) {
  const Problem problem = GasAndLakes(std::vector<double>(4000, 100), {});
  const PublishedModel model(problem, {});
  Rows rows(model, 5);
  const std::vector<double> values = {100, 110, 97, 8};
  for (int k = 0; k < 4; ++k) std::fill_n(rows[k], model.padded_genes, values[k]);
  MoveParticle(model, {rows[0], rows[1], rows[2], 0.5, 2}, random_, rows[3], rows[4]);
  double mean_step = 0;
  for (int gene = 0; gene < model.genes; ++gene) {
    ASSERT_EQ(rows[4][gene], 100 + rows[3][gene]);
    mean_step += rows[3][gene] / model.genes;
  }
  EXPECT_NEAR(mean_step, 4 + 10 - 3, 0.4);
}

}  // namespace
}  // namespace hydrosched::evolution
