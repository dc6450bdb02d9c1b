// Kron's loss formula as a sum of squares, whose signs show where it is convex.

#ifndef HYDROSCHED_SOLVER_CONVEX_LOSS_FORM_H_
#define HYDROSCHED_SOLVER_CONVEX_LOSS_FORM_H_

#include <span>
#include <vector>

#include "solver/convex/program.h"
#include "solver/model/problem.h"

namespace hydrosched {

// How a program holds a quantity that is a function of others.
enum class Fit : char {
  kOneSided,  // Convex: an output may fall short of its function, and losses may exceed theirs.
  kTwoSided,  // Convex: also bounded on the other side. Exact once the ranges have no width.
  kExact,     // Not convex.
};

class LossForm {
 public:
  LossForm() = default;
  explicit LossForm(const Losses& losses);

  int size() const { return static_cast<int>(linear_.size()); }
  bool curved() const { return !squares_.empty(); }
  bool convex() const { return convex_; }
  // The symmetric part of b.
  double Coupling(int a, int b) const { return matrix_[a * size() + b]; }
  double SlopeAt(int slot, std::span<const double> power_mw) const;

  // The losses at these outputs, by slot.
  Affine AddTo(Program& program, std::span<const Affine> power, Fit fit) const;

 private:
  struct Square {
    double weight = 0;
    std::vector<Term> terms;  // Of slots.
  };

  double constant_ = 0;
  std::vector<double> linear_;
  std::vector<double> matrix_;
  std::vector<Square> squares_;
  bool convex_ = true;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_LOSS_FORM_H_
