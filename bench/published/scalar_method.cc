#include "bench/published/scalar_method.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/evolution/population.h"
#include "solver/model/curves.h"

namespace hydrosched::bench {
namespace {

using evolution::Fitness;
using evolution::PublishedModel;

constexpr double kRounding = 1e-7;

double Outside(double value, double low, double high) {
  return std::max({0.0, low - value - kRounding, value - high - kRounding});
}

}  // namespace

ScalarRepair::ScalarRepair(const PublishedModel& model, std::optional<uint64_t> seed)
    : model_(&model),
      draws_intervals_(seed.has_value()),
      random_(seed.value_or(0)),
      unused_intervals_(model.intervals),
      plant_mw_(model.plants * model.intervals),
      low_mw_(model.units),
      high_mw_(model.units),
      lossy_mw_(model.loss_sources.size()) {
  std::iota(unused_intervals_.begin(), unused_intervals_.end(), 0);
}

double ScalarRepair::RepairWater(int plant, std::vector<double>& genes) {
  const PublishedModel& model = *model_;
  const evolution::Reservoir& reservoir = model.reservoirs[plant];
  const HydroPlant& data = model.problem.hydro_plants[plant];
  double* discharge = &genes[model.DischargeGene(plant, 0)];
  entering_volume_ = reservoir.given_volume;
  for (const evolution::Feeder& feeder : reservoir.feeders) {
    for (const Arrival& arrival : feeder.arrivals) {
      entering_volume_[arrival.to] +=
          arrival.volume * genes[model.DischargeGene(feeder.plant, arrival.from)];
    }
  }
  double volume = reservoir.initial_volume;
  for (int t = 0; t < model.intervals; ++t) {
    volume += entering_volume_[t] - discharge[t] * model.volume_per_flow[t];
  }
  double excess =
      volume - std::clamp(volume, reservoir.min_final_volume, reservoir.max_final_volume);
  for (int k = 0; k < model.intervals && excess != 0; ++k) {
    if (draws_intervals_) {
      std::swap(unused_intervals_[k],
                unused_intervals_[std::uniform_int_distribution(k, model.intervals - 1)(random_)]);
    }
    const int t = unused_intervals_[k];
    const double wanted = discharge[t] + excess / model.volume_per_flow[t];
    discharge[t] = std::clamp(wanted, data.min_discharge, *data.max_discharge);
    excess = (wanted - discharge[t]) * model.volume_per_flow[t];
  }
  double violation = Outside(excess, 0, 0);
  volume = reservoir.initial_volume;
  for (int t = 0; t < model.intervals; ++t) {
    const double change = entering_volume_[t] - discharge[t] * model.volume_per_flow[t];
    const double mw =
        HydroOutputMw(data.production, volume + reservoir.end_share_of_head * change, discharge[t]);
    volume += change;
    plant_mw_[model.DischargeGene(plant, t)] = mw;
    violation += Outside(volume, reservoir.min_volume, reservoir.max_volume) +
                 Outside(mw, reservoir.min_mw, reservoir.max_mw);
  }
  return violation;
}

void ScalarRepair::KeepToRamps(int t, std::vector<double>& genes) {
  const PublishedModel& model = *model_;
  for (int j = 0; j < model.units; ++j) {
    const ThermalUnit& unit = model.problem.thermal_units[j];
    low_mw_[j] = unit.min_mw;
    high_mw_[j] = *unit.max_mw;
    if (!unit.ramp_up_mw_per_hour && !unit.ramp_down_mw_per_hour) continue;
    if (t == 0 && !unit.initial_mw) continue;
    const double before = t == 0 ? *unit.initial_mw : genes[model.OutputGene(j, t - 1)];
    const double hours = (model.hours[std::max(t - 1, 0)] + model.hours[t]) / 2;
    low_mw_[j] = std::max(low_mw_[j], before - hours * unit.ramp_down_mw_per_hour.value_or(1e9));
    high_mw_[j] = std::min(high_mw_[j], before + hours * unit.ramp_up_mw_per_hour.value_or(1e9));
    double& mw = genes[model.OutputGene(j, t)];
    mw = std::min(std::max(mw, low_mw_[j]), high_mw_[j]);
  }
}

double ScalarRepair::Losses(int t, const std::vector<double>& genes) {
  if (!model_->problem.losses) return 0;
  for (int k = 0; k < lossy_mw_.size(); ++k) {
    const evolution::LossSource source = model_->loss_sources[k];
    lossy_mw_[k] = source.is_hydro ? plant_mw_[model_->DischargeGene(source.index, t)]
                                   : genes[model_->OutputGene(source.index, t)];
  }
  return LossesMw(*model_->problem.losses, lossy_mw_);
}

double ScalarRepair::RepairPower(int t, std::vector<double>& genes) {
  const PublishedModel& model = *model_;
  KeepToRamps(t, genes);
  double* mw = genes.data() + model.OutputGene(0, t);
  double need_mw = model.problem.demand_mw[t];
  for (int i = 0; i < model.plants; ++i) need_mw -= plant_mw_[model.DischargeGene(i, t)];
  double short_mw = 0;
  for (int round = 0; round < (model.problem.losses ? 30 : 1); ++round) {
    short_mw = need_mw + Losses(t, genes) - std::accumulate(mw, mw + model.units, 0.0);
    const double found_mw = short_mw;
    for (int k = 0; k < model.units && short_mw != 0; ++k) {
      const int j = model.priority_list[t * model.units + (found_mw > 0 ? k : model.units - 1 - k)];
      const double wanted = mw[j] + short_mw;
      mw[j] = std::min(std::max(wanted, low_mw_[j]), high_mw_[j]);
      short_mw = wanted - mw[j];
    }
    if (std::abs(found_mw - short_mw) < kRounding) break;
  }
  return Outside(short_mw, 0, 0);
}

Fitness ScalarRepair::RepairAndScore(std::vector<double>& genes) {
  const PublishedModel& model = *model_;
  Fitness fitness;
  for (const int plant : model.upstream_first) fitness.violation += RepairWater(plant, genes);
  for (int t = 0; t < model.intervals; ++t) {
    fitness.violation += RepairPower(t, genes);
    for (int j = 0; j < model.units; ++j) {
      const ThermalUnit& unit = model.problem.thermal_units[j];
      const double mw = genes[model.OutputGene(j, t)];
      double rate = model.weights.cost == 0 ? 0 : model.weights.cost * FuelRate(unit, mw);
      if (model.weights.emission[t] != 0) {
        rate += model.weights.emission[t] * EmissionRate(unit.emission, mw);
      }
      fitness.objective += rate * model.hours[t];
      for (const Zone& zone : unit.prohibited_zones_mw) {
        fitness.violation += std::max(0.0, std::min(mw - zone.low, zone.high - mw));
      }
    }
  }
  return fitness;
}

Fitness RunScalarTrial(const PublishedModel& model, uint64_t seed) {
  const evolution::Settings settings({});
  ScalarRepair repair(model, seed);
  std::mt19937_64 random(~seed);
  const auto uniform = [&] { return static_cast<int64_t>(random() >> 11) * 0x1p-53; };
  std::uniform_int_distribution<int> any_member(0, settings.population - 1);
  std::uniform_int_distribution<int> any_gene(0, model.genes - 1);
  std::vector parents(settings.population, std::vector<double>(model.genes));
  std::vector<Fitness> fitness;
  for (std::vector<double>& genes : parents) {
    for (int g = 0; g < model.genes; ++g) {
      genes[g] = model.low[g] + uniform() * (model.high[g] - model.low[g]);
    }
    fitness.push_back(repair.RepairAndScore(genes));
  }
  std::vector children = parents;
  for (int generation = 0; generation < settings.generations; ++generation) {
    for (int i = 0; i < settings.population; ++i) {
      int a = i;
      int b = i;
      int c = i;
      while (a == i) a = any_member(random);
      while (b == i || b == a) b = any_member(random);
      while (c == i || c == a || c == b) c = any_member(random);
      const int forced = any_gene(random);
      for (int g = 0; g < model.genes; ++g) {
        const bool crosses = uniform() < settings.crossover_rate || g == forced;
        const double mutant =
            parents[a][g] + settings.mutation_factor * (parents[b][g] - parents[c][g]);
        children[i][g] = crosses ? std::clamp(mutant, model.low[g], model.high[g]) : parents[i][g];
      }
      const Fitness scored = repair.RepairAndScore(children[i]);
      if (scored.Replaces(fitness[i])) {
        fitness[i] = scored;
      } else {
        children[i] = parents[i];
      }
    }
    parents.swap(children);
  }
  Fitness best = fitness[0];
  for (const Fitness& one : fitness) best = one.Replaces(best) ? one : best;
  return best;
}

}  // namespace hydrosched::bench
