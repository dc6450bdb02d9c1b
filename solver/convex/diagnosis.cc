#include "solver/convex/diagnosis.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/convex/relaxation.h"
#include "solver/convex/settle.h"
#include "solver/model/breach.h"

namespace hydrosched {
namespace {

// The last digits of an amount are what is left of the barrier.
Violation Rounded(const Violation& breach) {
  const double unit = std::pow(10.0, 7 - std::floor(std::log10(std::abs(breach.amount))));
  return DescribeBreach(breach.constraint, breach.id, breach.interval,
                        std::round(breach.amount * unit) / unit);
}

// The nearest side of a zone may be the one that leaves a limit out of reach, so all discharges
// within zones are also tried above them, and below.
Settled SettleBreaches(const System& system, const Operation& relaxed, Softness softness,
                       ConvexCore& core) {
  const SettleOptions options{
      .softness = softness, .tolerance = 1e-12, .open = {0, system.intervals}};
  Settled best = Settle(system, relaxed, options, core);
  for (double Range::*side : {&Range::high, &Range::low}) {
    Operation guess = relaxed;
    bool moved = false;
    for (int i = 0; i < system.plants.size(); ++i) {
      for (double& flow : guess.discharge[i]) {
        const Range* zone = system.plants[i].discharge.zones.Around(flow);
        // Still inside, where Settle sees that there is a side to choose.
        if (zone != nullptr) flow = zone->Widen(-0.1 * zone->width()).*side;
        moved = moved || zone != nullptr;
      }
    }
    if (!moved) break;
    Settled other = Settle(system, std::move(guess), options, core);
    if (other.value < best.value) best = std::move(other);
  }
  return best;
}

}  // namespace

Diagnosis Diagnose(const System& system, ConvexCore& core) {
  Diagnosis diagnosis{.breaches = system.contradictions, .proved = !system.contradictions.empty()};
  std::vector<Violation> breaches;
  for (const Softness softness : {Softness::kBlameTargets, Softness::kBlameLimits}) {
    RegionSolution relaxed = SolveRegion(system, Region(system, softness, Fit::kTwoSided), core,
                                         {.tolerance = 1e-12, .prove_bound = true});
    if (softness == Softness::kBlameTargets) {
      // A feasible schedule would have no breaches, and so an objective of zero.
      diagnosis.proved |= relaxed.tolerant_bound > 0;
    }
    if (relaxed.has_point()) diagnosis.nearest = relaxed.operation;
    if (!relaxed.solved()) continue;
    if (breaches.empty()) breaches = std::move(relaxed.breaches);
    // The relaxation may get by with less than a real schedule needs.
    Settled real = SettleBreaches(system, relaxed.operation, softness, core);
    if (real.found()) {
      if (!real.breaches.empty()) breaches = std::move(real.breaches);
      diagnosis.nearest = std::move(real.operation);
      break;
    }
  }
  for (const Violation& breach : breaches) diagnosis.breaches.push_back(Rounded(breach));
  std::stable_sort(diagnosis.breaches.begin(), diagnosis.breaches.end(),
                   [](const Violation& a, const Violation& b) { return a.interval < b.interval; });
  return diagnosis;
}

}  // namespace hydrosched
