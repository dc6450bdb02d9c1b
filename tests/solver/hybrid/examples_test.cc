// The values are those of examples/README.md.

#include "tests/solver/hybrid/solving.h"
#include "tests/solver/support/entangled.h"
#include "tests/solver/support/random_cascade.h"

namespace hydrosched {
namespace {

struct Known {
  const char* name;
  double objective;
  Goal goal = Goal::kCost;
};

void PrintTo(const Known& known, std::ostream* out) {
  *out << known.name << (known.goal == Goal::kCost ? "" : "_other_goal");
}

using ProvedOptimum = testing::TestWithParam<Known>;
TEST_P(ProvedOptimum, IsReachedToACent) {
  const Solution solution = Scheduled(Example(GetParam().name), {}, {.gap_tolerance = 1e-8});
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_NEAR(solution.totals->objective, GetParam().objective, 0.01);
}
INSTANTIATE_TEST_SUITE_P(Examples, ProvedOptimum,
                         testing::Values(Known{"hydro4_thermal1", 925'866.41},
                                         Known{"skellefte_week", -26'819'302.93},
                                         Known{"rts_gmlc_48h", 3'646'403.08},
                                         Known{"thermal3", 8'234.07}, Known{"thermal13", 17'963.83},
                                         Known{"thermal40", 121'412.54},
                                         Known{"thermal6_zones", 15'449.90}));

using BestKnown = testing::TestWithParam<Known>;
TEST_P(BestKnown, IsReachedWithDefaultOptions) {
  const Solution solution = Scheduled(Example(GetParam().name), {GetParam().goal});
  EXPECT_LE(solution.totals->objective, GetParam().objective * 1.0005);
  EXPECT_LE(solution.lower_bound.value(), GetParam().objective);
}
INSTANTIATE_TEST_SUITE_P(Examples, BestKnown,
                         testing::Values(Known{"hydro4_thermal3", 39'885.17},
                                         Known{"hydro4_thermal3", 98'451.71, Goal::kCombined},
                                         Known{"dynamic5", 43'084},
                                         Known{"dynamic10", 1'016'277.08}));

using RelaxedBound = testing::TestWithParam<Known>;
TEST_P(RelaxedBound, IsWithinReach) {
  const Solution solution = Scheduled(Example(GetParam().name));
  EXPECT_NEAR(solution.lower_bound.value(), GetParam().objective, 1e-5 * GetParam().objective);
  EXPECT_LE(solution.gap.value(), 2e-4);
}
INSTANTIATE_TEST_SUITE_P(Examples, RelaxedBound,
                         testing::Values(Known{"hydro40_thermal30", 397'401.1},
                                         Known{"utility_week", 2'292'649.8}));

TEST(Hybrid, TheEmissionGoalOfThePapersSystemIsProved) {
  const Solution solution = Scheduled(Example("hydro4_thermal3"), {Goal::kEmission});
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_LE(solution.totals->emission, 15'667.0);
}

TEST(Hybrid, SeedsAgreeOnARiverWithRampsLossesAndZones) {
  const Problem problem = Entangled(Example("hydro4_thermal3"));
  const double first = Scheduled(problem, {}, {.seed = 1}).totals->objective;
  EXPECT_NEAR(Scheduled(problem, {}, {.seed = 2}).totals->objective, first, 1e-3 * first);
}

TEST(Hybrid, HeadDependentOutputIsOptimisedAndNotOnlyRelaxed) {
  Problem problem = Example("skellefte_week");
  for (HydroPlant& plant : problem.hydro_plants) {
    const ProductionCurve& curve = plant.production.table->curves[0];
    const double slope = curve.power_mw.back() / curve.discharge.back();
    plant.production = {
        .quadratic = QuadraticProduction{.vq = 0.1 * slope / *plant.max_volume, .q = 0.9 * slope}};
  }
  // The relaxation's own flows leave a gap of 0.49%.
  EXPECT_LT(Scheduled(problem, {}, {.trials = 1, .generations = 1}).gap.value(), 0.003);
}

TEST(Hybrid, RandomCascadesAreSolvedAtLeastAsWellAsTheirWitnesses) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const RandomCascade cascade = MakeRandomCascade(seed);
    const double witness = Evaluate(cascade.problem, {}, cascade.witness)->totals.objective;
    const Solution solution = Scheduled(cascade.problem, {}, {.trials = 1, .gap_tolerance = 1e-3});
    EXPECT_LE(solution.lower_bound.value(), witness + 1e-6);
    EXPECT_LE(solution.totals->objective, witness + 1e-3 * std::abs(witness));
  }
}

}  // namespace
}  // namespace hydrosched
