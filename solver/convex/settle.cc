#include "solver/convex/settle.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/convex/relaxation.h"
#include "solver/convex/turbine.h"
#include "solver/convex/turbine_table.h"

namespace hydrosched {
namespace {

constexpr int kMostRounds = 17;
// From this round on, all that could still go astray is narrowed at once.
constexpr int kPatientRounds = 10;
// A larger error in an output is no remnant of the barrier.
constexpr double kOutputErrorMw = 1e-4;

// Whether the convex fit of the function is above it in places.
bool HasLooseHull(const Production& production) {
  return production.table ? DependsOnHead(production) : !IsConcave(*production.quadratic);
}

void ConfineToPiece(const Plant& plant, const Operation& guess, int i, int t, Region& region) {
  if (plant.discharge.offline[t]) return;
  const Production& production = plant.data->production;
  Range& flows = region.discharge(i, t);
  flows = plant.discharge.zones.BandNear(flows, guess.discharge(i, t));
  if (production.table) {
    region.head(i, t) = HeadBand(*production.table, guess.head(i, t));
    const Range heads = region.head(i, t).Narrow({-1e18, 1e18});
    flows = ConcaveRun(production, heads, flows, guess.discharge(i, t));
  }
  if (production.table || HasLooseHull(production)) region.production_fit(i, t) = Fit::kExact;
}

// Leaves a table one straight segment. If the plant can spill, that is the one which gives the
// output that the solve wanted; otherwise the one that passes its water.
void ConfineToSegment(const Plant& plant, const Operation& found, int i, int t, Region& region) {
  const Production& production = plant.data->production;
  Range& flows = region.discharge(i, t);
  const std::vector<double> knots = Knots(*production.table, region.head(i, t), flows);
  if (knots.size() <= 2) return;
  int k = 1;
  while (k + 1 < knots.size() && knots[k] < found.discharge(i, t)) ++k;
  const double least_flow = found.discharge(i, t) + found.spill(i, t) - plant.most_spill[t];
  while (k > 1 && knots[k - 1] >= least_flow &&
         HydroOutputMw(production, found.head(i, t), knots[k - 1]) > found.output(i, t)) {
    --k;
  }
  flows = {knots[k - 1], knots[k]};
}

class Settling {
 public:
  Settling(const System& system, const SettleOptions& options, Operation guess)
      : system_(system),
        options_(options),
        region_(system, options.softness),
        confined_(system.plants.size(), system.intervals, 0),
        latest_(std::move(guess)) {}

  Settled Run(ConvexCore& core) {
    ConfineSuppliers();
    if (options_.exact || !system_.losses.convex()) region_.loss_fit = Fit::kExact;
    ConfineRivers(/*first=*/true, /*all=*/false);
    if (options_.exact) MakeExact(/*all=*/true);
    for (int round = 1; round <= kMostRounds; ++round) {
      RegionSolution solution = SolveOrEase(core);
      if (!solution.solved()) return {};
      latest_ = std::move(solution.operation);
      const double value = region_.blames() ? latest_.breach_cost : ValueOf(system_, latest_);
      const bool all = round >= kPatientRounds;
      if (value >= options_.cutoff || (!ConfineRivers(/*first=*/false, all) && !MakeExact(all))) {
        LeanOutwards();
        return {std::move(latest_), value, std::move(solution.breaches), !made_exact_};
      }
    }
    return {};
  }

 private:
  void ConfineSuppliers() {
    for (int s = 0; s < system_.suppliers.size(); ++s) {
      const SetPoint& power = system_.suppliers[s].power;
      if (power.zones.empty()) continue;
      power.MakeLegal(region_.power[s], latest_.power[s]);
      for (int t = 0; t < system_.intervals; ++t) {
        region_.power(s, t) = power.zones.BandNear(region_.power(s, t), latest_.power(s, t));
      }
    }
    region_.touch = latest_.power;
  }

  // How far the plant is from being on one piece: 0 if it is, more if the choice is less clear.
  double Doubt(int i, int t) const {
    const Plant& plant = system_.plants[i];
    const double flow = latest_.discharge(i, t);
    if (const Range* zone = plant.discharge.zones.Around(flow)) {
      return std::min(flow - zone->low, zone->high - flow) / zone->width();
    }
    const double excess_mw =
        plant.data->production.table ? -OutputError(system_, latest_, i, t) : 0;
    return excess_mw > kOutputErrorMw ? excess_mw : 0;
  }

  // The intervals in which to confine the plant next.
  std::vector<int> NextToConfine(int i, bool first, bool all) const {
    const Plant& plant = system_.plants[i];
    const Production& production = plant.data->production;
    const bool gradual = options_.rounded_share < 1;
    const bool exact =
        options_.exact || (HasLooseHull(production) && !(gradual && production.table));
    const bool whole = first ? exact : all && IsLumpy(plant);
    std::vector<int> next;
    std::vector<std::pair<double, int>> doubtful;
    for (int t = 0; t < system_.intervals; ++t) {
      if (confined_(i, t) != 0 || plant.discharge.offline[t]) continue;
      if (whole || (first && !options_.open.Holds(t))) {
        next.push_back(t);
      } else if (const double doubt = Doubt(i, t); doubt > 0) {
        doubtful.emplace_back(doubt, t);
      }
    }
    if (first && gradual) return next;
    std::sort(doubtful.begin(), doubtful.end());
    for (int k = 0; k < options_.rounded_share * doubtful.size(); ++k) {
      next.push_back(doubtful[k].second);
    }
    return next;
  }

  // Confines plants that are between two pieces, and returns whether there were any.
  bool ConfineRivers(bool first, bool all) {
    bool changed = false;
    for (int i = 0; i < system_.plants.size(); ++i) {
      const Plant& plant = system_.plants[i];
      const std::vector<int> next = NextToConfine(i, first, all);
      if (next.empty()) continue;
      changed = true;
      plant.discharge.MakeLegal(region_.discharge[i], latest_.discharge[i], system_.hours);
      for (const int t : next) Confine(i, t);
      if (!plant.discharge.zones.empty()) plant.discharge.Tighten(region_.discharge[i]);
      if (first && options_.radius > 0 && HasLooseHull(plant.data->production)) {
        KeepNear(i, options_.radius);
      }
    }
    return changed;
  }

  void Confine(int i, int t) {
    if (std::exchange(confined_(i, t), 1) == 0) {
      ConfineToPiece(system_.plants[i], latest_, i, t, region_);
    }
  }

  void KeepNear(int i, double radius) {
    for (int t = 0; t < system_.intervals; ++t) {
      const double step = radius * system_.plants[i].discharge.limits[t].width();
      Range& flows = region_.discharge(i, t);
      flows = flows.Narrow(Range::Of(latest_.discharge(i, t)).Widen(step));
    }
  }

  // A convex fit wastes power where that pays or costs nothing, which no plant can. Returns
  // whether anything was narrowed.
  bool MakeExact(bool all) {
    bool changed = false;
    bool wasteful = options_.exact;
    for (int t = 0; t < system_.intervals; ++t) {
      wasteful = wasteful || LossError(system_, latest_, t) > kOutputErrorMw;
      for (int i = 0; i < system_.plants.size(); ++i) {
        wasteful = wasteful || OutputError(system_, latest_, i, t) > kOutputErrorMw;
      }
    }
    if (!wasteful) return false;
    made_exact_ = true;
    if (system_.losses.curved())
      changed = std::exchange(region_.loss_fit, Fit::kExact) != Fit::kExact;
    for (int i = 0; i < system_.plants.size(); ++i) {
      const Plant& plant = system_.plants[i];
      for (int t = 0; t < system_.intervals; ++t) {
        const Range before = region_.discharge(i, t);
        if (!plant.data->production.table) {
          changed |= std::exchange(region_.production_fit(i, t), Fit::kExact) != Fit::kExact;
        } else if (!plant.discharge.offline[t] &&
                   (all || OutputError(system_, latest_, i, t) > kOutputErrorMw)) {
          changed |= confined_(i, t) == 0;
          Confine(i, t);
          ConfineToSegment(plant, latest_, i, t, region_);
          changed |= region_.discharge(i, t) != before;
        }
      }
    }
    return changed;
  }

  // A failed solve is tried again with soft water balances, and then within ever smaller ranges,
  // on which the curved functions are ever straighter.
  RegionSolution SolveOrEase(ConvexCore& core) {
    const CoreOptions options{.tolerance = options_.tolerance};
    RegionSolution solution = SolveRegion(system_, region_, core, options);
    if (system_.plants.empty()) return solution;
    if (!solution.solved() && region_.softness == Softness::kDemand) {
      region_.softness = Softness::kDemandAndWater;
      solution = SolveRegion(system_, region_, core, options);
    }
    for (const double radius : {0.2, 0.03}) {
      if (solution.status != CoreResult::Status::kUnsolved) break;
      if (solution.has_point()) latest_.discharge = solution.operation.discharge;
      for (int i = 0; i < system_.plants.size(); ++i) KeepNear(i, radius);
      solution = SolveRegion(system_, region_, core, options);
    }
    return solution;
  }

  void LeanOutwards() {
    const auto lean = [](double& value, Range piece, Range whole, double scale) {
      if (value > piece.high - 1e-5 * scale && piece.high < whole.high) {
        value = std::nextafter(piece.high, kInfinity);
      } else if (value < piece.low + 1e-5 * scale && piece.low > whole.low) {
        value = std::nextafter(piece.low, -kInfinity);
      }
    };
    for (int i = 0; i < system_.plants.size(); ++i) {
      const Plant& plant = system_.plants[i];
      if (!plant.data->production.table) continue;
      for (int t = 0; t < system_.intervals; ++t) {
        lean(latest_.head(i, t), region_.head(i, t), Range(), plant.volume_reach[t].width() / 100);
        lean(latest_.discharge(i, t), region_.discharge(i, t), plant.discharge.reach[t],
             plant.flow_scale / 1e4);
      }
    }
  }

  const System& system_;
  const SettleOptions& options_;
  Region region_;
  Grid<char> confined_;
  Operation latest_;
  bool made_exact_ = false;
};

}  // namespace

Settled Settle(const System& system, Operation guess, const SettleOptions& options,
               ConvexCore& core) {
  return Settling(system, options, std::move(guess)).Run(core);
}

bool IsLumpy(const Plant& plant) {
  const Production& production = plant.data->production;
  if (!plant.discharge.zones.empty() || HasLooseHull(production)) return true;
  const Range flows{plant.data->min_discharge, *plant.data->max_discharge};
  return production.table && ConcaveRun(production, Range::Of(0), flows, flows.low) != flows;
}

bool HasLumpyPlants(const System& system) {
  return std::any_of(system.plants.begin(), system.plants.end(), IsLumpy);
}

}  // namespace hydrosched
