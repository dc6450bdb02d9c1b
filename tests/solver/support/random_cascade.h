// Seeded river systems within the published model, each with a schedule that is feasible.

#ifndef HYDROSCHED_TESTS_SOLVER_SUPPORT_RANDOM_CASCADE_H_
#define HYDROSCHED_TESTS_SOLVER_SUPPORT_RANDOM_CASCADE_H_

#include <cstdint>

#include "solver/model/problem.h"
#include "solver/model/solution.h"

namespace hydrosched {

struct RandomCascade {
  Problem problem;
  Schedule witness;
};

// A forest of up to six plants in any order, with uneven intervals, fractional delays, past
// releases, spillways, any head and end condition, either water unit and sometimes losses.
RandomCascade MakeRandomCascade(uint64_t seed);

}  // namespace hydrosched

#endif  // HYDROSCHED_TESTS_SOLVER_SUPPORT_RANDOM_CASCADE_H_
