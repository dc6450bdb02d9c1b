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
    if (!relaxed.solved()) continue;
    if (breaches.empty()) breaches = std::move(relaxed.breaches);
    // The relaxation may get by with less than a real schedule needs.
    Settled real =
        Settle(system, std::move(relaxed.operation),
               {.softness = softness, .tolerance = 1e-12, .open = {0, system.intervals}}, core);
    if (real.found()) {
      if (!real.breaches.empty()) breaches = std::move(real.breaches);
      break;
    }
  }
  for (const Violation& breach : breaches) diagnosis.breaches.push_back(Rounded(breach));
  std::stable_sort(diagnosis.breaches.begin(), diagnosis.breaches.end(),
                   [](const Violation& a, const Violation& b) { return a.interval < b.interval; });
  return diagnosis;
}

}  // namespace hydrosched
