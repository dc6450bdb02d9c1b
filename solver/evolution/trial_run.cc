#include "solver/evolution/trial_run.h"

#include <algorithm>

#include "solver/evolution/kernels.h"

namespace hydrosched::evolution {

TrialRun::TrialRun(const PublishedModel& model, const Settings& settings, int trial,
                   std::span<const double> start, Workers& workers)
    : model_(model),
      settings_(settings),
      start_(start),
      stop_(workers),
      random_(settings.seed, trial),
      lane_random_(random_),
      batch_(model),
      proposed_(model, batch_.lanes),
      population_(MakePopulation(model, settings, random_, lane_random_)),
      best_row_(model.genes),
      best_spill_(model.plants * model.intervals) {
  // Lanes that the population does not fill are computed too, and need numbers to work on.
  for (int lane = 0; lane < batch_.lanes; ++lane) {
    std::copy(model.low.begin(), model.low.end(), proposed_[lane]);
  }
}

bool TrialRun::RunGeneration(int generation) {
  const PowerRepair rule = settings_.method == Method::kDePriorityList ? PowerRepair::kPriorityList
                                                                       : PowerRepair::kRandomUnit;
  // A batch goes through all the steps while it is in the cache.
  for (int first = 0; first < settings_.population; first += batch_.lanes) {
    const int count = std::min(batch_.lanes, settings_.population - first);
    Propose(generation, first, count);
    RepairWater(model_, lane_random_, batch_);
    RepairPower(model_, rule, lane_random_, stop_, batch_);
    if (stop_.After(model_.padded_genes)) return false;
    Score(model_, batch_);
    KeepBetter(generation, first, count);
  }
  population_->EndGeneration();
  return true;
}

void TrialRun::Propose(int generation, int first_member, int count) {
  for (int lane = 0; lane < count; ++lane) {
    const int member = first_member + lane;
    if (generation > 0) {
      population_->Propose(generation, member, proposed_[lane]);
    } else if (member == 0 && !start_.empty()) {
      std::copy(start_.begin(), start_.end(), proposed_[lane]);
    } else {
      DrawUniformly(model_, lane_random_, proposed_[lane]);
    }
  }
  LoadLanes(model_, proposed_, batch_);
}

void TrialRun::KeepBetter(int generation, int first_member, int count) {
  for (int lane = 0; lane < count; ++lane) {
    population_->Select(generation, first_member + lane, batch_, lane);
    if (best_ && !batch_.FitnessOf(lane).Replaces(*best_)) continue;
    best_ = batch_.FitnessOf(lane);
    batch_.CopyGenes(lane, best_row_);
    batch_.CopySpill(lane, best_spill_);
  }
  evaluations_ += count;
}

}  // namespace hydrosched::evolution
