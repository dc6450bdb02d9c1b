// What is wrong with an input.

#ifndef HYDROSCHED_SOLVER_MODEL_FAULTS_H_
#define HYDROSCHED_SOLVER_MODEL_FAULTS_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"

namespace hydrosched {

// A caller's text, fit for a message: control characters are escaped, and a long text is cut.
std::string Printable(std::string_view text);

// Reads as "hydro_plants[2] (H3).inflow: has 23 values; needs 1, or 24 as demand_mw has".
struct Fault {
  // "hydro_plants[2].inflow" within a problem, else from "objective.", "options." or "schedule.".
  std::string path;
  // The id of the asset that the path's first index names, if there is one.
  std::string id;
  // The value and the rule that it breaks.
  std::string description;

  // One line. Control characters in the id are escaped, and a long id is cut.
  std::string ToString() const;
};

// Keeps the first faults and counts all of them, so that its size is bounded.
class Faults {
 public:
  static constexpr int kMostKept = 200;

  void Add(Fault fault);

  bool empty() const { return count_ == 0; }
  // Further faults are only counted, so they need no words.
  bool full() const { return count_ >= kMostKept; }
  int64_t count() const { return count_; }
  const std::vector<Fault>& kept() const { return kept_; }

  // OK, or INVALID_ARGUMENT with a line for each kept fault.
  absl::Status ToStatus() const;

 private:
  std::vector<Fault> kept_;
  int64_t count_ = 0;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_MODEL_FAULTS_H_
