#include "solver/hybrid/hybrid.h"

#include <algorithm>
#include <utility>

#include "solver/convex/diagnosis.h"
#include "solver/convex/relaxation.h"
#include "solver/convex/settle.h"
#include "solver/hybrid/branch_and_bound.h"
#include "solver/hybrid/hand_in.h"
#include "solver/hybrid/trial.h"
#include "solver/model/audit.h"
#include "solver/model/screening.h"
#include "solver/search/scoreboard.h"

namespace hydrosched {
namespace {

// From this many assets times intervals, the relaxation takes long enough for a caller to want a
// schedule before it ends.
constexpr int kCellsOfALongRelaxation = 2000;

class HybridSearch {
 public:
  HybridSearch(const Problem& problem, const Objective& objective,
               std::optional<double> most_unserved_mwh, const SolveOptions& options,
               Workers& workers, Observer& observer, Parts parts)
      : parts_(parts),
        objective_(objective),
        options_(options),
        gap_tolerance_(options.gap_tolerance.value_or(kDefaultGapTolerance)),
        workers_(workers),
        system_(problem, WeightsOf(problem, objective), most_unserved_mwh),
        scoreboard_(problem, objective, observer),
        core_(workers) {
    if (most_unserved_mwh) scoreboard_.LimitUnservedEnergy(*most_unserved_mwh);
  }

  Solution Run() {
    if (options_.initial_schedule)
      scoreboard_.Offer(*options_.initial_schedule, Scoreboard::kNoTrial);
    bool impossible = !system_.contradictions.empty() || !SolveRelaxation();
    if (!impossible && relaxed_.has_point() && relaxed_.status != CoreResult::Status::kStopped) {
      RunTrials();
      if (!Closed() && parts_.branching) {
        impossible = BranchAndBound(system_, relaxed_.lower_bound, relaxation_work_, gap_tolerance_,
                                    core_, scoreboard_);
      }
    }
    return Conclude(impossible);
  }

 private:
  bool Closed() const { return scoreboard_.GapIsWithin(gap_tolerance_); }

  std::optional<Totals> Submit(const Operation& operation) {
    return HandIn(system_, operation, scoreboard_, Scoreboard::kNoTrial);
  }

  // False if the relaxation proves that there is no schedule.
  bool SolveRelaxation() {
    const size_t cells = (system_.suppliers.size() + system_.plants.size()) * system_.intervals;
    relaxed_ = Relax(system_, core_, [&](const Operation& early) {
      return cells >= kCellsOfALongRelaxation && !Submit(early);
    });
    relaxation_work_ = core_.work();
    if (relaxed_.status == CoreResult::Status::kInfeasible) return false;
    scoreboard_.ProveBound(relaxed_.lower_bound);
    if (relaxed_.has_point()) Submit(relaxed_.operation);
    return true;
  }

  // The best that can be had without a search: from the caller's schedule, and from the
  // relaxation if no unit has a choice to make.
  Settled SettleKnown(const Fleet& fleet, const Effort& effort) {
    std::vector<Settled> starts;
    if (options_.initial_schedule && !Closed()) {
      const Schedule given =
          Audit(system_.problem, objective_, *options_.initial_schedule).schedule;
      starts.push_back(Settle(system_, FromSchedule(system_, given), {}, core_));
    }
    if (fleet.movers().empty() && !Closed()) {
      starts.push_back(
          Settle(system_, relaxed_.operation, {.open = {0, system_.intervals}}, core_));
    }
    Settled best;
    for (Settled& start : starts) {
      if (start.found()) Submit(start.operation);
      if (!Closed())
        Polish(system_, start, effort.polishes, core_, scoreboard_, Scoreboard::kNoTrial);
      if (start.value < best.value) best = std::move(start);
    }
    return best;
  }

  void RunTrials() {
    const Fleet fleet(system_, relaxed_.operation.emission_price);
    const Effort effort(fleet, relaxation_work_, options_, parts_);
    TrialStart start{fleet, effort, relaxed_.operation, relaxed_.lower_bound};
    start.known = SettleKnown(fleet, effort);
    if (const std::optional<Evaluation> best = scoreboard_.best())
      start.known_totals = best->totals;
    if (!fleet.alone() && !fleet.movers().empty() && !Closed()) {
      start.response = MeasureResponse(fleet, relaxed_.operation, core_);
    }
    const int trials = Closed() ? options_.trials.value_or(1) : effort.trials;
    scoreboard_.PlanTrials(trials);
    workers_.ForEach(trials, [&](int trial) {
      if (trial == 0 || !workers_.ShouldStop()) RunTrial(start, trial, workers_, scoreboard_);
    });
  }

  void ExplainFailure(bool impossible) {
    Diagnosis diagnosis = Diagnose(system_, core_);
    if (diagnosis.nearest && Submit(*diagnosis.nearest)) {
      Polish(system_, Settle(system_, *std::move(diagnosis.nearest), {}, core_), kMostPolishes,
             core_, scoreboard_, Scoreboard::kNoTrial);
      return;
    }
    if (diagnosis.breaches.empty()) {
      diagnosis.breaches = EvidentViolations(system_.problem);
      diagnosis.proved = diagnosis.proved || !diagnosis.breaches.empty();
    }
    if (impossible || diagnosis.proved) scoreboard_.ProveInfeasible(std::move(diagnosis.breaches));
  }

  Solution Conclude(bool impossible) {
    if (!scoreboard_.best_objective()) ExplainFailure(impossible);
    Solution solution = scoreboard_.Conclude(gap_tolerance_);
    // Multipliers that prove a close bound are good prices, even if the solve went no further.
    const bool close = solution.totals && relaxed_.has_point() &&
                       RelativeGap(solution.totals->objective, relaxed_.lower_bound) < 1e-3;
    if (solution.schedule && (relaxed_.solved() || close)) {
      AttachPrices(system_, relaxed_.operation, *solution.schedule);
    }
    return solution;
  }

  const Parts parts_;
  const Objective& objective_;
  const SolveOptions& options_;
  const double gap_tolerance_;
  Workers& workers_;
  const System system_;
  Scoreboard scoreboard_;
  ConvexCore core_;
  RegionSolution relaxed_;
  double relaxation_work_ = 0;
};

// The same system, in which only unserved energy costs anything.
Problem WithOnlyUnservedCost(Problem problem) {
  problem.unserved_energy_price = 1;
  for (ThermalUnit& unit : problem.thermal_units) unit.fuel_cost = FuelCost();
  for (Market& market : problem.markets) market.price = {0};
  for (HydroPlant& plant : problem.hydro_plants) {
    if (plant.water_value) plant.water_value = 0;
    if (plant.spillway) plant.spillway->price = 0;
  }
  return problem;
}

}  // namespace

// The trace of room gives the convex core an interior.
double UnservedLimitFor(double mwh) { return mwh < 1e-7 ? 0 : mwh * (1 + 1e-10) + 1e-7; }

double UnservedMwh(const Problem& problem, const Schedule& schedule) {
  double mwh = 0;
  for (int t = 0; t < schedule.unserved_mw.size(); ++t)
    mwh += schedule.unserved_mw[t] * problem.hours(t);
  return mwh;
}

Solution RunHybridWithin(const Problem& problem, const Objective& objective,
                         std::optional<double> most_unserved_mwh, const SolveOptions& options,
                         Workers& workers, Observer& observer, Parts parts) {
  return HybridSearch(problem, objective, most_unserved_mwh, options, workers, observer, parts)
      .Run();
}

Solution RunHybrid(const Problem& problem, const Objective& objective, const SolveOptions& options,
                   Workers& workers, Observer& observer) {
  if (objective.goal != Goal::kEmission || !problem.unserved_energy_price) {
    return RunHybridWithin(problem, objective, std::nullopt, options, workers, observer);
  }
  SolveOptions serving = options;
  serving.gap_tolerance = 1e-8;
  Observer nobody;
  Solution served = RunHybridWithin(WithOnlyUnservedCost(problem), Objective(), std::nullopt,
                                    serving, workers, nobody);
  if (!served.schedule) {
    served.lower_bound.reset();
    served.trials.clear();
    return served;
  }
  const double least_mwh = UnservedMwh(problem, *served.schedule);
  SolveOptions cleaning = options;
  // The caller's schedule stays the start only if it serves as much, and is feasible.
  const bool keep_start = options.initial_schedule &&
                          UnservedMwh(problem, *options.initial_schedule) <= least_mwh + 1e-6 &&
                          Audit(problem, objective, *options.initial_schedule).feasible();
  if (!keep_start) cleaning.initial_schedule = std::move(served.schedule);
  return RunHybridWithin(problem, objective, UnservedLimitFor(least_mwh), cleaning, workers,
                         observer);
}

}  // namespace hydrosched
