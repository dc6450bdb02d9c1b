// Fuel and emission, for a candidate in each lane.

#if defined(HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_
#undef HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_
#else
#define HYDROSCHED_SOLVER_EVOLUTION_SCORE_INL_H_
#endif

#include <array>
#include <numbers>

#include "solver/evolution/kernels.h"
#include "solver/evolution/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hydrosched::evolution::HWY_NAMESPACE {

// Highway's own Sin and Exp are good to the last bits, and make the scoring twice as slow.
// Ranking needs about ten digits, and the totals come from the audit.

// Taylor's coefficients of sin(pi x) / x in x^2, and of exp(x), highest power first.
constexpr auto kSineTerms = [] {
  std::array<double, 8> terms = {};
  double term = std::numbers::pi;
  for (int k = 0; k < terms.size(); ++k) {
    terms[terms.size() - 1 - k] = term;
    term *= -std::numbers::pi * std::numbers::pi / ((2 * k + 2) * (2 * k + 3));
  }
  return terms;
}();
constexpr auto kExpTerms = [] {
  std::array<double, 10> terms = {};
  double term = 1;
  for (int k = 0; k < terms.size(); ++k) {
    terms[terms.size() - 1 - k] = term;
    term /= k + 1;
  }
  return terms;
}();

// Horner's rule over the first `kLast` + 1 terms, unrolled.
template <const auto& kTerms, size_t kLast = kTerms.size() - 1>
HWY_INLINE Vector Polynomial(Vector x) {
  if constexpr (kLast == 0) {
    return All(kTerms[0]);
  } else {
    return hn::MulAdd(Polynomial<kTerms, kLast - 1>(x), x, All(kTerms[kLast]));
  }
}

// sin(pi turns), or its negative.
HWY_INLINE Vector UnsignedSine(Vector turns) {
  const Vector x = hn::Sub(turns, hn::Round(turns));
  return hn::Mul(x, Polynomial<kSineTerms>(hn::Mul(x, x)));
}

HWY_INLINE Vector Exponential(Vector x) {
  x = Between(x, All(-708), All(709));
  const Vector doublings = hn::Round(hn::Mul(x, All(std::numbers::log2e)));
  const Vector rest = hn::NegMulAdd(doublings, All(std::numbers::ln2), x);
  const IndexVector exponent = hn::ShiftLeft<52>(ToIndex(hn::Add(doublings, All(1023))));
  return hn::Mul(hn::BitCast(Doubles(), exponent), Polynomial<kExpTerms>(rest));
}

HWY_INLINE Vector FuelRateInLanes(const Generator& unit, Vector mw) {
  const Vector smooth =
      hn::MulAdd(hn::MulAdd(All(unit.quadratic), mw, All(unit.linear)), mw, All(unit.constant));
  if (unit.valve_amplitude == 0) return smooth;
  const Vector turns = hn::Mul(All(unit.valve_points_per_mw), hn::Sub(All(unit.min_mw), mw));
  return hn::Add(smooth, hn::Abs(hn::Mul(All(unit.valve_amplitude), UnsignedSine(turns))));
}

HWY_INLINE Vector EmissionRateInLanes(const Emission& curve, Vector mw) {
  const Vector smooth =
      hn::MulAdd(hn::MulAdd(All(curve.quadratic), mw, All(curve.linear)), mw, All(curve.constant));
  if (curve.exp_scale == 0) return smooth;
  return hn::MulAdd(All(curve.exp_scale), Exponential(hn::Mul(All(curve.exp_rate), mw)), smooth);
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
