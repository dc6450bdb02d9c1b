// How new candidates are made, and moved into the lanes.

#if defined(HYDROSCHED_SOLVER_EVOLUTION_VARIATION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HYDROSCHED_SOLVER_EVOLUTION_VARIATION_INL_H_
#undef HYDROSCHED_SOLVER_EVOLUTION_VARIATION_INL_H_
#else
#define HYDROSCHED_SOLVER_EVOLUTION_VARIATION_INL_H_
#endif

#include <algorithm>

#include "solver/evolution/kernels.h"
#include "solver/evolution/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hydrosched::evolution::HWY_NAMESPACE {

inline void DrawUniformly(const PublishedModel& model, LaneRandom& random, double* row) {
  for (size_t k = 0; k < model.padded_genes / Width(); ++k) {
    const Vector low = Get(model.low.data(), k);
    const Vector high = Get(model.high.data(), k);
    Put(hn::Min(hn::MulAdd(NextUniform(random), hn::Sub(high, low), low), high), row, k);
  }
}

inline void MutateAndCross(const PublishedModel& model, const Crossing& crossing,
                           LaneRandom& random, double* child) {
  // Copies, because a vector store might alias any member and force it to be loaded again.
  const Crossing x = crossing;
  const double* low = model.low.data();
  const double* high = model.high.data();
  const size_t steps = model.padded_genes / Width();
  WordVector older = LoadState(random.older);
  WordVector newer = LoadState(random.newer);
  for (size_t k = 0; k < steps; ++k) {
    const Vector mutant = hn::MulAdd(All(x.factor), hn::Sub(Get(x.b, k), Get(x.c, k)), Get(x.a, k));
    const auto crosses = hn::Lt(ToUniform(NextBits(older, newer)), All(x.rate));
    Put(hn::IfThenElse(crosses, Between(mutant, Get(low, k), Get(high, k)), Get(x.parent, k)),
        child, k);
  }
  SaveState(older, newer, random);
  const int gene = x.forced_gene;
  child[gene] = std::clamp(x.a[gene] + x.factor * (x.b[gene] - x.c[gene]), low[gene], high[gene]);
}

inline void MoveParticle(const PublishedModel& model, const Flight& flight, LaneRandom& random,
                         double* velocity, double* moved) {
  const Flight f = flight;
  const double* low = model.low.data();
  const double* high = model.high.data();
  const size_t steps = model.padded_genes / Width();
  WordVector older = LoadState(random.older);
  WordVector newer = LoadState(random.newer);
  for (size_t k = 0; k < steps; ++k) {
    const Vector position = Get(f.position, k);
    Vector pull = hn::Mul(ToUniform(NextBits(older, newer)), hn::Sub(Get(f.own_best, k), position));
    pull = hn::MulAdd(ToUniform(NextBits(older, newer)), hn::Sub(Get(f.swarm_best, k), position),
                      pull);
    const Vector step =
        hn::MulAdd(All(f.acceleration), pull, hn::Mul(All(f.inertia), Get(velocity, k)));
    Put(step, velocity, k);
    Put(Between(hn::Add(position, step), Get(low, k), Get(high, k)), moved, k);
  }
  SaveState(older, newer, random);
}

inline void LoadLanes(const PublishedModel& model, const Rows& rows, Batch& batch) {
  const size_t stride = model.padded_genes;
  const double* first_row = rows[0];
  double* genes = batch.genes.at(0);
  if (Width() == 1) {
    std::copy_n(first_row, stride, genes);
    return;
  }
#if HWY_TARGET != HWY_SCALAR
  // Two genes of two candidates at a time: every instruction set can interleave such pairs.
  const hn::Full128<double> pair;
  for (size_t gene = 0; gene < stride; gene += 2) {
    for (size_t lane = 0; lane < Width(); lane += 2) {
      const auto one = hn::LoadU(pair, first_row + lane * stride + gene);
      const auto other = hn::LoadU(pair, first_row + (lane + 1) * stride + gene);
      hn::StoreU(hn::InterleaveLower(pair, one, other), pair, genes + gene * Width() + lane);
      hn::StoreU(hn::InterleaveUpper(pair, one, other), pair, genes + (gene + 1) * Width() + lane);
    }
  }
#endif
}

}  // namespace hydrosched::evolution::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // HYDROSCHED_SOLVER_EVOLUTION_VARIATION_INL_H_
