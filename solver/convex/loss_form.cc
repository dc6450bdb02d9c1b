#include "solver/convex/loss_form.h"

#include <Eigen/Eigenvalues>
#include <cmath>

namespace hydrosched {

LossForm::LossForm(const Losses& losses) : constant_(losses.b00), linear_(losses.b0) {
  const int count = losses.ids.size();
  linear_.resize(count, 0.0);
  if (count == 0) return;
  matrix_.resize(losses.b.size());
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < count; ++b) {
      matrix_[a * count + b] = (losses.b[a * count + b] + losses.b[b * count + a]) / 2;
    }
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen(
      Eigen::Map<const Eigen::MatrixXd>(matrix_.data(), count, count));
  const double noise =
      1e-14 * Range{eigen.eigenvalues()[0], eigen.eigenvalues()[count - 1]}.magnitude();
  for (int k = 0; k < count; ++k) {
    Square square{.weight = eigen.eigenvalues()[k]};
    if (std::abs(square.weight) <= noise) continue;
    for (int a = 0; a < count; ++a) {
      if (const double part = eigen.eigenvectors()(a, k); part != 0)
        square.terms.push_back({a, part});
    }
    convex_ = convex_ && square.weight > 0;
    squares_.push_back(std::move(square));
  }
}

double LossForm::SlopeAt(int slot, std::span<const double> power_mw) const {
  double slope = linear_[slot];
  for (int b = 0; b < size(); ++b) slope += 2 * Coupling(slot, b) * power_mw[b];
  return slope;
}

Affine LossForm::AddTo(Program& program, std::span<const Affine> power, Fit fit) const {
  Affine total{.constant = constant_};
  for (int a = 0; a < size(); ++a) total.Add(power[a], linear_[a]);
  if (!curved()) return total;

  std::vector<Affine> bases(squares_.size());
  Range reach = Range::Of(0);
  double start = 0;
  for (int k = 0; k < squares_.size(); ++k) {
    for (const Term& term : squares_[k].terms) bases[k].Add(power[term.variable], term.coefficient);
    reach = reach + program.Reach(bases[k]).Squared().Times(squares_[k].weight);
    start += squares_[k].weight * std::pow(program.StartOf(bases[k]), 2);
  }
  const Affine curved_part =
      program.AddVariable(reach.Widen(0.1 * reach.width()), start + 0.05 * reach.width());
  // sign * (squares - curved_part) within `allowed`. A concave square lies above its chord.
  const auto add_row = [&](double sign, Range allowed) {
    const int row = program.AddRow(allowed, AllowanceFor(0));
    program.Add(row, curved_part, -sign);
    for (int k = 0; k < squares_.size(); ++k) {
      const double weight = sign * squares_[k].weight;
      if (weight > 0 || fit == Fit::kExact) {
        program.AddSquare(row, bases[k], weight);
      } else {
        const Range ends = program.Reach(bases[k]);
        program.Add(row, bases[k], weight * (ends.low + ends.high));
        program.AddConstant(row, -weight * ends.low * ends.high);
      }
    }
  };
  add_row(1, {fit == Fit::kExact ? 0 : -kInfinity, 0});
  if (fit == Fit::kTwoSided) add_row(-1, {-kInfinity, 0});
  return total.Add(curved_part);
}

}  // namespace hydrosched
