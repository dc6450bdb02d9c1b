// The power repair, for a candidate in each lane.

#if defined(HYDROSCHED_SOLVER_EVOLUTION_POWER_REPAIR_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HYDROSCHED_SOLVER_EVOLUTION_POWER_REPAIR_INL_H_
#undef HYDROSCHED_SOLVER_EVOLUTION_POWER_REPAIR_INL_H_
#else
#define HYDROSCHED_SOLVER_EVOLUTION_POWER_REPAIR_INL_H_
#endif

#include <algorithm>
#include <cmath>

#include "solver/evolution/kernels.h"
#include "solver/evolution/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hydrosched::evolution::HWY_NAMESPACE {

// Adds a shortfall to the lowest priority value first, and takes a surplus from the highest first.
// Returns what is still short, or minus what is still too much.
HWY_INLINE Vector AbsorbByPriority(const GeneRun& run, const int* priority_list, Vector short_mw) {
  Vector to_add = hn::Max(short_mw, All(0));
  Vector to_take = hn::Min(short_mw, All(0));
  for (int k = 0; k < run.count; ++k) {
    const int unit = priority_list[k];
    const Vector wanted = hn::Add(Get(run.values, unit), to_add);
    const Vector mw = hn::Min(wanted, All(run.high[unit]));
    Put(mw, run.values, unit);
    to_add = hn::Sub(wanted, mw);
    // The two passes are interleaved, as no lane has both a shortfall and a surplus.
    const int dear_unit = priority_list[run.count - 1 - k];
    const Vector dear_wanted = hn::Add(Get(run.values, dear_unit), to_take);
    const Vector dear_mw = hn::Max(dear_wanted, All(run.low[dear_unit]));
    Put(dear_mw, run.values, dear_unit);
    to_take = hn::Sub(dear_wanted, dear_mw);
    if (k % 4 == 3 && AllWithin(hn::Add(to_add, to_take), 0)) break;
  }
  return hn::Add(to_add, to_take);
}

// Kron's formula.
inline Vector LossesInLanes(const PublishedModel& model, int t, Batch& batch) {
  const Losses& losses = *model.problem.losses;
  const size_t count = model.loss_sources.size();
  double* mw = batch.lossy_mw.at(0);
  for (size_t i = 0; i < count; ++i) {
    const LossSource source = model.loss_sources[i];
    Put(source.is_hydro ? Get(batch.plant_mw.at(0), model.DischargeGene(source.index, t))
                        : Get(batch.genes.at(0), model.OutputGene(source.index, t)),
        mw, i);
  }
  Vector total = All(losses.b00);
  for (size_t i = 0; i < count; ++i) {
    Vector row = All(losses.b0.empty() ? 0 : losses.b0[i]);
    for (size_t j = 0; j < count; ++j)
      row = hn::MulAdd(All(losses.b[i * count + j]), Get(mw, j), row);
    total = hn::MulAdd(row, Get(mw, i), total);
  }
  return total;
}

inline void RepairPower(const PublishedModel& model, PowerRepair rule, LaneRandom& random,
                        StopPoll& stop, Batch& batch) {
  // Each round leaves only the change in the losses, a few percent of what it moved.
  constexpr int kMostLossRounds = 60;
  const int units = model.units;
  const bool lossy = model.problem.losses.has_value();
  Vector breaches = All(0);
  for (int t = 0; t < model.intervals; ++t) {
    const int first_gene = model.OutputGene(0, t);
    const GeneRun run{.values = batch.genes.at(first_gene * Width()),
                      .count = units,
                      .low = model.low.data() + first_gene,
                      .high = model.high.data() + first_gene,
                      .weight = nullptr,
                      .order = batch.unit_order.data()};
    const double demand_mw = model.problem.demand_mw[t];
    // An imbalance this small is rounding. It is a tenth of what the audit allows.
    const double slack_mw = std::max(1e-7, 1e-10 * std::abs(demand_mw));
    Vector short_mw = All(0);
    bool settled = false;
    for (int round = 0;; ++round) {
      short_mw = hn::Sub(All(demand_mw), Get(batch.hydro_mw.at(0), t));
      for (int unit = 0; unit < units; ++unit) short_mw = hn::Sub(short_mw, Get(run.values, unit));
      if (lossy) {
        if (stop.After(model.problem.losses->b.size())) return;
        short_mw = hn::Add(short_mw, LossesInLanes(model, t, batch));
        if (settled || round == kMostLossRounds) break;
      }
      const Vector left_mw =
          rule == PowerRepair::kPriorityList
              ? AbsorbByPriority(run, model.priority_list.data() + t * units, short_mw)
              : AbsorbAtRandom(run, short_mw, random);
      settled = AllWithin(hn::Sub(short_mw, left_mw), slack_mw);
      short_mw = left_mw;
      if (!lossy) break;
    }
    breaches = hn::Add(breaches, hn::Abs(Beyond(short_mw, All(-slack_mw), All(slack_mw))));
  }
  AddTo(batch.violation.data(), 0, breaches);
}

}  // namespace hydrosched::evolution::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // HYDROSCHED_SOLVER_EVOLUTION_POWER_REPAIR_INL_H_
