// Threads, stopping, warm starts and the options of the search.

#include <algorithm>

#include "tests/solver/hybrid/solving.h"
#include "tests/solver/support/entangled.h"

namespace hydrosched {
namespace {

const SolveOptions kShortSearch = {.trials = 3, .population = 4, .generations = 1};

class StopsAfterPolls : public Workers {
 public:
  explicit StopsAfterPolls(int polls) : left_(polls) {}

  bool ShouldStop() override { return --left_ < 0; }

 private:
  int left_;
};

class Listener : public Observer {
 public:
  void OnProgress(const Progress& progress) override { fractions.push_back(progress.fraction); }
  void OnIncumbent(const Schedule& /*schedule*/, const Totals& totals) override {
    objectives.push_back(totals.objective);
  }

  std::vector<double> fractions;
  std::vector<double> objectives;
};

TEST(Hybrid, TheAnswerIsTheSameOnAnyNumberOfThreads) {
  const Problem problem = Entangled(Example("hydro4_thermal3"));
  const Solution one = Scheduled(problem, {}, kShortSearch, Workers());
  const Solution three = Scheduled(problem, {}, kShortSearch, ThreadWorkers(3));
  EXPECT_EQ(one.lower_bound, three.lower_bound);
  ASSERT_EQ(three.trials.size(), 3);
  for (int k = 0; k < 3; ++k) {
    EXPECT_EQ(one.trials[k].totals.value().objective, three.trials[k].totals.value().objective);
    EXPECT_EQ(one.schedule->thermal_units[k].power_mw, three.schedule->thermal_units[k].power_mw);
    EXPECT_EQ(one.schedule->hydro_plants[k].discharge, three.schedule->hydro_plants[k].discharge);
  }
}

TEST(Hybrid, PopulationAndGenerationsSetTheEvaluations) {
  for (const Trial& trial : Scheduled(Example("hydro4_thermal3"), {}, kShortSearch).trials) {
    EXPECT_EQ(trial.evaluations, 8);
  }
}

TEST(Hybrid, ProgressRisesAndSchedulesImproveUpToTheAnswer) {
  Workers workers;
  Listener listener;
  const Solution solution =
      Solve(Example("hydro4_thermal3"), {}, kShortSearch, workers, listener).value();
  EXPECT_TRUE(std::is_sorted(listener.fractions.begin(), listener.fractions.end()));
  EXPECT_NEAR(listener.fractions.back(), 1, 1e-9);
  ASSERT_GT(listener.objectives.size(), 1);
  EXPECT_TRUE(std::is_sorted(listener.objectives.rbegin(), listener.objectives.rend()));
  EXPECT_EQ(listener.objectives.back(), solution.totals->objective);
}

TEST(Hybrid, AStopAtAnyMomentLeavesATrueAnswer) {
  const Problem problem = Entangled(Example("hydro4_thermal3"));
  const double reachable = Scheduled(problem, {}, kShortSearch).totals->objective;
  for (int polls = 0; polls < 3000; polls += 1 + polls / 4) {
    SCOPED_TRACE(polls);
    StopsAfterPolls workers(polls);
    Listener listener;
    const Solution solution = Solve(problem, {}, {}, workers, listener).value();
    EXPECT_EQ(solution.stop_reason, StopReason::kCancelled);
    EXPECT_THAT(solution.outcome, testing::AnyOf(Outcome::kFeasible, Outcome::kNoSolutionFound));
    EXPECT_LE(solution.lower_bound.value_or(0), reachable);
    EXPECT_EQ(solution.schedule.has_value(), !listener.objectives.empty());
  }
}

TEST(Hybrid, ATimeLimitEndsAnEndlessSearch) {
  const Solution solution = Solve(Example("hydro4_thermal3"), {},
                                  {.time_limit = absl::Milliseconds(50), .generations = 1'000'000})
                                .value();
  EXPECT_EQ(solution.stop_reason, StopReason::kTimeLimit);
}

TEST(WarmStart, AFeasibleStartIsNeverMadeWorse) {
  const Problem problem = Example("dynamic5");
  const Solution good = Scheduled(problem, {}, {.trials = 2});
  const SolveOptions hasty{
      .trials = 1, .population = 4, .generations = 1, .initial_schedule = good.schedule};
  EXPECT_LE(Scheduled(problem, {}, hasty).totals->objective, good.totals->objective);
  EXPECT_EQ(Scheduled(problem, {}, hasty, StopsAfterPolls(0)).totals->objective,
            good.totals->objective);
}

TEST(WarmStart, ASlightlyInfeasibleStartIsRepaired) {
  Problem problem = Example("dynamic5");
  const Solution before = Scheduled(problem, {}, {.trials = 2});
  problem.demand_mw[10] += 0.5;
  ASSERT_FALSE(Evaluate(problem, {}, *before.schedule)->feasible());
  const SolveOptions hasty{
      .trials = 1, .population = 4, .generations = 1, .initial_schedule = before.schedule};
  EXPECT_LE(Scheduled(problem, {}, hasty).totals->objective, before.totals->objective + 10);
}

}  // namespace
}  // namespace hydrosched
