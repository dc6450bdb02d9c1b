// Chooses a dish for every interval, against the model of the rivers.

#ifndef HYDROSCHED_SOLVER_HYBRID_ANNEAL_H_
#define HYDROSCHED_SOLVER_HYBRID_ANNEAL_H_

#include <cstdint>
#include <deque>

#include "absl/container/flat_hash_set.h"
#include "solver/convex/operation.h"
#include "solver/hybrid/fleet.h"
#include "solver/hybrid/river_response.h"
#include "solver/search/random.h"
#include "solver/search/workers.h"

namespace hydrosched {

// What a trial has learnt about the rivers.
struct RiverKnowledge {
  const RiverResponse& response;
  std::deque<Cut> cuts;
  // Fingerprints of the fleet's outputs that were settled before.
  absl::flat_hash_set<uint64_t> tried;
};

// Changes the fleet's outputs to the cheapest choice that simulated annealing finds and that was
// not tried before.
void Anneal(const Fleet& fleet, RiverKnowledge& knowledge, Random& random, Workers& workers,
            Operation& operation);

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_HYBRID_ANNEAL_H_
