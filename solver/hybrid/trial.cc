#include "solver/hybrid/trial.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "solver/hybrid/hand_in.h"
#include "solver/hybrid/local_search.h"
#include "solver/search/random.h"

namespace hydrosched {
namespace {

class Evolution {
 public:
  Evolution(const TrialStart& start, int index, Workers& workers, Scoreboard& scoreboard)
      : start_(start),
        effort_(start.effort),
        system_(start.fleet.system()),
        index_(index),
        workers_(workers),
        scoreboard_(scoreboard),
        random_(start.effort.seed, index),
        core_(workers),
        search_(start.fleet, start.effort, start.relaxed, start.response, random_, core_),
        best_(start.known),
        totals_(start.known_totals) {}

  void Run() {
    for (int k = 0; k < effort_.population && !Done(); ++k) population_.push_back(Founder(k));
    for (int generation = 0; generation < effort_.generations && !Done(); ++generation) {
      for (int k = 0; k < population_.size() && !Done(); ++k) {
        const Window window = DrawWindow();
        Settled child = Develop(MutateAndCross(k, window), window, population_[k].value);
        if (child.value < population_[k].value) population_[k] = std::move(child);
      }
    }
    // Within the gap, the last digits are worth a solve only where solves are cheap.
    if (improved_ && (!WithinGap() || effort_.evolves())) {
      Keep(Polish(system_, std::move(best_), effort_.polishes, core_, scoreboard_, index_));
    }
    scoreboard_.EndTrial(index_, {totals_.has_value(), totals_, evaluations_});
  }

 private:
  std::optional<double> Gap() const {
    if (!totals_) return std::nullopt;
    return RelativeGap(totals_->objective, start_.lower_bound);
  }

  bool WithinGap() const { return Gap().value_or(kInfinity) <= effort_.gap_tolerance; }

  bool Done() {
    return WithinGap() || core_.work() > effort_.WorkAllowedAt(Gap()) || workers_.ShouldStop();
  }

  void Keep(const std::optional<Totals>& totals) {
    if (totals && (!totals_ || totals->objective < totals_->objective)) totals_ = totals;
  }

  Settled Founder(int k) {
    if (k == 0 && start_.known.found() && index_ % 2 == 1) return start_.known;
    return Develop(start_.relaxed, {0, system_.intervals}, kInfinity);
  }

  // Exponential crossover along time: a run of intervals that goes on with probability CR.
  Window DrawWindow() {
    const int count = system_.intervals;
    int length = effort_.shortest_window;
    while (length < count && random_.Uniform() < effort_.crossover_rate) ++length;
    const int first = std::clamp(random_.Below(count + length - 1) - length + 1, 0, count - length);
    return {first, first + length};
  }

  // A factor of zero copies another candidate's stretch, valve points and all.
  double DrawMutationFactor() {
    if (effort_.mutation_factor) return *effort_.mutation_factor;
    return random_.Uniform() < 0.3 ? 0 : random_.Uniform(0.3, 1);
  }

  // DE/rand/1 on the outputs and the discharges.
  Operation MutateAndCross(int parent, Window window) {
    Operation child = population_[parent].found() ? population_[parent].operation : start_.relaxed;
    if (!effort_.parts.mutation) return child;
    std::vector<const Operation*> others;
    for (int k = 0; k < population_.size(); ++k) {
      if (k != parent && population_[k].found()) others.push_back(&population_[k].operation);
    }
    if (others.size() < 3) others.resize(3, &start_.relaxed);
    random_.Shuffle(others);
    const double factor = DrawMutationFactor();
    const auto mutate = [&](Grid<double> Operation::*genes, int asset) {
      for (int t = window.first; t < window.end; ++t) {
        (child.*genes)(asset, t) =
            (others[0]->*genes)(asset, t) +
            factor * ((others[1]->*genes)(asset, t) - (others[2]->*genes)(asset, t));
      }
    };
    for (const int s : start_.fleet.movers()) mutate(&Operation::power, s);
    for (int i = 0; i < system_.plants.size(); ++i) {
      mutate(&Operation::discharge, i);
      mutate(&Operation::head, i);
    }
    return child;
  }

  Settled Develop(Operation guess, Window window, double to_beat) {
    Settled settled = search_.Improve(std::move(guess), window, to_beat);
    ++evaluations_;
    if (settled.value < best_.value - 1e-9 * std::abs(settled.value)) {
      best_ = settled;
      improved_ = true;
      Keep(HandIn(system_, best_.operation, scoreboard_, index_));
    }
    scoreboard_.ReportShare(index_,
                            evaluations_ / (effort_.population * (effort_.generations + 1.0) + 1));
    return settled;
  }

  const TrialStart& start_;
  const Effort& effort_;
  const System& system_;
  const int index_;
  Workers& workers_;
  Scoreboard& scoreboard_;
  Random random_;
  ConvexCore core_;
  LocalSearch search_;

  std::vector<Settled> population_;
  Settled best_;
  bool improved_ = false;
  std::optional<Totals> totals_;
  int64_t evaluations_ = 0;
};

}  // namespace

void RunTrial(const TrialStart& start, int index, Workers& workers, Scoreboard& scoreboard) {
  Evolution(start, index, workers, scoreboard).Run();
}

}  // namespace hydrosched
