// Fuel and emission, for a candidate in each lane.

#if defined(HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_
#undef HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_
#else
#define HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_
#endif

#include "hwy/contrib/math/math-inl.h"
#include "solver/evolution/kernels.h"
#include "solver/evolution/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hydrosched::evolution::HWY_NAMESPACE {

HWY_INLINE Vector FuelRateInLanes(const Generator& unit, Vector mw) {
  const Vector smooth =
      hn::MulAdd(hn::MulAdd(All(unit.quadratic), mw, All(unit.linear)), mw, All(unit.constant));
  if (unit.valve_amplitude == 0) return smooth;
  const Vector angle = hn::Mul(All(unit.valve_frequency), hn::Sub(All(unit.min_mw), mw));
  return hn::Add(smooth, hn::Abs(hn::Mul(All(unit.valve_amplitude), hn::Sin(Doubles(), angle))));
}

HWY_INLINE Vector EmissionRateInLanes(const Emission& curve, Vector mw) {
  const Vector smooth =
      hn::MulAdd(hn::MulAdd(All(curve.quadratic), mw, All(curve.linear)), mw, All(curve.constant));
  if (curve.exp_scale == 0) return smooth;
  return hn::MulAdd(All(curve.exp_scale), hn::Exp(Doubles(), hn::Mul(All(curve.exp_rate), mw)),
                    smooth);
}

inline void Score(const PublishedModel& model, Batch& batch) {
  Vector objective = All(0);
  for (int t = 0; t < model.intervals; ++t) {
    const double* mw = batch.genes.at(model.OutputGene(0, t) * Width());
    if (model.weights.cost != 0) {
      Vector fuel = All(0);
      for (int j = 0; j < model.units; ++j) {
        fuel = hn::Add(fuel, FuelRateInLanes(model.generators[j], Get(mw, j)));
      }
      objective = hn::MulAdd(All(model.weights.cost * model.hours[t]), fuel, objective);
    }
    if (model.weights.emission[t] != 0) {
      Vector emitted = All(0);
      for (int j = 0; j < model.units; ++j) {
        emitted = hn::Add(emitted, EmissionRateInLanes(model.generators[j].emission, Get(mw, j)));
      }
      objective = hn::MulAdd(All(model.weights.emission[t] * model.hours[t]), emitted, objective);
    }
  }
  AddTo(batch.objective.data(), 0, objective);
}

}  // namespace hydrosched::evolution::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_
