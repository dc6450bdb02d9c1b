// Compiles the kernels for each instruction set, and picks the best one at run time.

#include "solver/evolution/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/evolution/kernels.cc"
#include "hwy/foreach_target.h"
// These must follow foreach_target.h.
#include "hwy/highway.h"
#include "solver/evolution/power_repair-inl.h"
#include "solver/evolution/score-inl.h"
#include "solver/evolution/variation-inl.h"
#include "solver/evolution/water_repair-inl.h"

#if HWY_ONCE
namespace hydrosched::evolution {

HWY_EXPORT(Width);
HWY_EXPORT(DrawUniformly);
HWY_EXPORT(MutateAndCross);
HWY_EXPORT(MoveParticle);
HWY_EXPORT(LoadLanes);
HWY_EXPORT(RepairWater);
HWY_EXPORT(RepairPower);
HWY_EXPORT(Score);

int LaneCount() { return HWY_DYNAMIC_DISPATCH(Width)(); }

void DrawUniformly(const PublishedModel& model, LaneRandom& random, double* row) {
  HWY_DYNAMIC_DISPATCH(DrawUniformly)(model, random, row);
}

void MutateAndCross(const PublishedModel& model, const Crossing& crossing, LaneRandom& random,
                    double* child) {
  HWY_DYNAMIC_DISPATCH(MutateAndCross)(model, crossing, random, child);
}

void MoveParticle(const PublishedModel& model, const Flight& flight, LaneRandom& random,
                  double* velocity, double* moved) {
  HWY_DYNAMIC_DISPATCH(MoveParticle)(model, flight, random, velocity, moved);
}

void LoadLanes(const PublishedModel& model, const Rows& rows, Batch& batch) {
  HWY_DYNAMIC_DISPATCH(LoadLanes)(model, rows, batch);
}

void RepairWater(const PublishedModel& model, LaneRandom& random, Batch& batch) {
  HWY_DYNAMIC_DISPATCH(RepairWater)(model, random, batch);
}

void RepairPower(const PublishedModel& model, PowerRepair rule, LaneRandom& random, StopPoll& stop,
                 Batch& batch) {
  HWY_DYNAMIC_DISPATCH(RepairPower)(model, rule, random, stop, batch);
}

void Score(const PublishedModel& model, Batch& batch) { HWY_DYNAMIC_DISPATCH(Score)(model, batch); }

}  // namespace hydrosched::evolution
#endif  // HWY_ONCE
