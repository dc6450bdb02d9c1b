#include "solver/evolution/population.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "solver/evolution/kernels.h"

namespace hydrosched::evolution {
namespace {

class DifferentialEvolution : public Population {
 public:
  DifferentialEvolution(const PublishedModel& model, const Settings& settings, Random& random,
                        LaneRandom& lane_random)
      : model_(model),
        settings_(settings),
        random_(random),
        lane_random_(lane_random),
        rows_(model, PopulationRows(settings)),
        fitness_(settings.population) {
    for (int member = 0; member < settings.population; ++member) {
      parents_.push_back(rows_[settings.population + member]);
      free_rows_.push_back(rows_[member]);
    }
    winners_.reserve(settings.population);
  }

  void Propose(int /*generation*/, int member, double* row) override {
    const int a = DrawOtherThan(member, member, member);
    const int b = DrawOtherThan(member, a, a);
    const int c = DrawOtherThan(member, a, b);
    MutateAndCross(
        model_,
        {parents_[member], parents_[a], parents_[b], parents_[c], settings_.mutation_factor,
         settings_.crossover_rate, random_.Below(model_.genes)},
        lane_random_, row);
  }

  void Select(int generation, int member, const Batch& batch, int lane) override {
    if (generation > 0 && !batch.FitnessOf(lane).Replaces(fitness_[member])) return;
    fitness_[member] = batch.FitnessOf(lane);
    batch.CopyGenes(lane, std::span(free_rows_.back(), model_.padded_genes));
    winners_.emplace_back(member, free_rows_.back());
    free_rows_.pop_back();
  }

  void EndGeneration() override {
    for (const auto& [member, row] : winners_) {
      free_rows_.push_back(std::exchange(parents_[member], row));
    }
    winners_.clear();
  }

 private:
  int DrawOtherThan(int first, int second, int third) {
    for (;;) {
      const int drawn = random_.Below(settings_.population);
      if (drawn != first && drawn != second && drawn != third) return drawn;
    }
  }

  const PublishedModel& model_;
  const Settings& settings_;
  Random& random_;
  LaneRandom& lane_random_;
  Rows rows_;
  std::vector<double*> parents_;
  // A stack, so that a winner is written to a row that is still in the cache.
  std::vector<double*> free_rows_;
  std::vector<std::pair<int, double*>> winners_;
  std::vector<Fitness> fitness_;
};

class ParticleSwarm : public Population {
 public:
  ParticleSwarm(const PublishedModel& model, const Settings& settings, LaneRandom& lane_random)
      : model_(model),
        settings_(settings),
        lane_random_(lane_random),
        positions_(model, settings.population),
        velocities_(model, settings.population),
        own_bests_(model, settings.population),
        swarm_best_(model, 1),
        fitness_(settings.population) {}

  void Propose(int generation, int member, double* row) override {
    constexpr double kFirstInertia = 0.9;
    constexpr double kLastInertia = 0.4;
    constexpr double kAcceleration = 2;
    const double share = (generation - 1.0) / std::max(settings_.generations - 1, 1);
    MoveParticle(model_,
                 {positions_[member], own_bests_[member], swarm_best_[0],
                  kFirstInertia + (kLastInertia - kFirstInertia) * share, kAcceleration},
                 lane_random_, velocities_[member], row);
  }

  void Select(int generation, int member, const Batch& batch, int lane) override {
    batch.CopyGenes(lane, std::span(positions_[member], model_.padded_genes));
    if (generation == 0) {
      std::fill_n(velocities_[member], model_.padded_genes, 0.0);
    } else if (!batch.FitnessOf(lane).Replaces(fitness_[member])) {
      return;
    }
    fitness_[member] = batch.FitnessOf(lane);
    std::copy_n(positions_[member], model_.padded_genes, own_bests_[member]);
  }

  void EndGeneration() override {
    int best = 0;
    for (int member = 1; member < settings_.population; ++member) {
      if (fitness_[member].Replaces(fitness_[best])) best = member;
    }
    std::copy_n(own_bests_[best], model_.padded_genes, swarm_best_[0]);
  }

 private:
  const PublishedModel& model_;
  const Settings& settings_;
  LaneRandom& lane_random_;
  Rows positions_;
  Rows velocities_;
  Rows own_bests_;
  Rows swarm_best_;
  std::vector<Fitness> fitness_;  // Of the own bests.
};

}  // namespace

std::unique_ptr<Population> MakePopulation(const PublishedModel& model, const Settings& settings,
                                           Random& random, LaneRandom& lane_random) {
  if (settings.method == Method::kPso) {
    return std::make_unique<ParticleSwarm>(model, settings, lane_random);
  }
  return std::make_unique<DifferentialEvolution>(model, settings, random, lane_random);
}

int64_t PopulationRows(const Settings& settings) {
  const int64_t members = settings.population;
  return settings.method == Method::kPso ? 3 * members + 1 : 2 * members;
}

}  // namespace hydrosched::evolution
