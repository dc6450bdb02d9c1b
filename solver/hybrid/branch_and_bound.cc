#include "solver/hybrid/branch_and_bound.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>
#include <vector>

#include "solver/convex/relaxation.h"
#include "solver/convex/settle.h"
#include "solver/hybrid/branching.h"
#include "solver/hybrid/hand_in.h"

namespace hydrosched {
namespace {

// In the units of CoreResult::work.
constexpr double kMostWork = 5e8;
constexpr double kMostWorkWithoutSchedule = 2e9;
constexpr double kMostWorkOnOneInterval = 2e10;
constexpr int kFewestUsefulNodes = 8;
constexpr int kFirstReview = 16;
// Twice the nodes must leave no more than this share of the gap.
constexpr double kHopefulShare = 0.85;

class Tree {
 public:
  Tree(const System& system, double gap_tolerance, ConvexCore& core, Scoreboard& scoreboard)
      : system_(system),
        gap_tolerance_(gap_tolerance),
        core_(core),
        scoreboard_(scoreboard),
        brancher_(system),
        whole_(system, Softness::kNone, Fit::kTwoSided),
        best_(scoreboard.best_objective().value_or(kInfinity)) {}

  bool Search(double lower_bound, double node_work) {
    const double work_before = core_.work();
    open_.push({lower_bound, kRoot});
    double reviewed_gap = best_ - lower_bound;
    int nodes = 0;
    for (int review = kFirstReview; !open_.empty() && open_.top().bound < Cutoff(); ++nodes) {
      // With one interval or no schedule, a caller has nothing else to wait for.
      const bool persist = system_.intervals == 1 || best_ == kInfinity;
      const double left = MostWork() - (core_.work() - work_before);
      if (left < (persist ? 0 : kFewestUsefulNodes * node_work)) break;
      if (nodes == review) {
        scoreboard_.ProveBound(Bound());
        if (!persist && best_ - Bound() > kHopefulShare * reviewed_gap) break;
        reviewed_gap = best_ - Bound();
        review *= 2;
      }
      if (!Expand(nodes)) break;
    }
    scoreboard_.ProveBound(Bound());
    return Bound() == kInfinity && best_ == kInfinity;
  }

 private:
  static constexpr int kRoot = -1;

  struct Node {
    int parent = kRoot;
    Restriction restriction;
  };
  struct Open {
    double bound = 0;
    int node = kRoot;

    bool operator<(const Open& other) const {
      return std::pair(other.bound, node) < std::pair(bound, other.node);
    }
  };

  double MostWork() const {
    if (system_.intervals == 1) return kMostWorkOnOneInterval;
    return best_ == kInfinity ? kMostWorkWithoutSchedule : kMostWork;
  }

  // A little inside the tolerance, so that rounding cannot leave the gap a hair too wide.
  double Cutoff() const {
    if (best_ == kInfinity) return best_;
    return best_ - std::max(0.99 * gap_tolerance_, 1e-10) * std::max(std::abs(best_), 1.0);
  }
  double Bound() const { return open_.empty() ? closed_ : std::min(closed_, open_.top().bound); }

  Region RegionOf(int node) const {
    Region region = whole_;
    for (; node != kRoot; node = nodes_[node].parent)
      brancher_.Apply(nodes_[node].restriction, region);
    return region;
  }

  // False if it was stopped.
  bool Expand(int count) {
    const Open open = open_.top();
    const Region region = RegionOf(open.node);
    const RegionSolution solution =
        SolveRegion(system_, region, core_,
                    {.tolerance = std::clamp(gap_tolerance_ / 20, 1e-11, 1e-7),
                     .cutoff = Cutoff(),
                     .prove_bound = true});
    if (solution.status == CoreResult::Status::kStopped) return false;
    open_.pop();
    const double bound = std::max(open.bound, solution.lower_bound);
    std::vector<Restriction> halves;
    if (bound < Cutoff() && solution.has_point()) {
      halves = brancher_.Split(region, solution.operation);
      // Settling costs as much as a node, so it is tried ever more rarely.
      LookForSchedule(solution.operation, halves.empty() || (count & (count + 1)) == 0);
    }
    if (halves.empty() || bound >= Cutoff()) {
      closed_ = std::min(closed_, bound);
      return true;
    }
    for (const Restriction& half : halves) {
      open_.push({bound, static_cast<int>(nodes_.size())});
      nodes_.push_back({open.node, half});
    }
    return true;
  }

  void LookForSchedule(const Operation& relaxed, bool settle) {
    const auto keep = [&](const std::optional<Totals>& totals) {
      if (totals) best_ = std::min(best_, totals->objective);
      return totals.has_value();
    };
    if (ValueOf(system_, relaxed) < best_) {
      const double before = best_;
      keep(HandIn(system_, relaxed, scoreboard_, Scoreboard::kNoTrial));
      settle = settle || best_ < before;
    }
    if (!settle) return;
    Settled settled =
        Settle(system_, relaxed, {.open = {0, system_.intervals}, .cutoff = best_}, core_);
    if (settled.value < best_) {
      keep(Polish(system_, std::move(settled), kMostPolishes, core_, scoreboard_,
                  Scoreboard::kNoTrial));
    }
  }

  const System& system_;
  const double gap_tolerance_;
  ConvexCore& core_;
  Scoreboard& scoreboard_;
  const Brancher brancher_;
  const Region whole_;

  std::vector<Node> nodes_;
  std::priority_queue<Open> open_;
  double closed_ = kInfinity;  // The least bound of the nodes that were not split.
  double best_;
};

}  // namespace

bool BranchAndBound(const System& system, double lower_bound, double node_work,
                    double gap_tolerance, ConvexCore& core, Scoreboard& scoreboard) {
  return Tree(system, gap_tolerance, core, scoreboard).Search(lower_bound, node_work);
}

}  // namespace hydrosched
