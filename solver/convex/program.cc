#include "solver/convex/program.h"

#include <cmath>

namespace hydrosched {

Affine& Affine::Add(const Affine& other, double factor) {
  if (factor == 0) return *this;
  constant += factor * other.constant;
  for (const Term& term : other.terms) terms.push_back({term.variable, factor * term.coefficient});
  return *this;
}

double Affine::At(std::span<const double> x) const {
  double value = constant;
  for (const Term& term : terms) value += term.coefficient * x[term.variable];
  return value;
}

Affine Program::AddVariable(Range range, std::optional<double> start) {
  if (range.width() <= 1e-14 * range.magnitude() + 1e-100) return {.constant = range.middle()};
  const Range inside = range.Widen(-1e-9 * range.width());
  variables_.push_back({range, inside.Clamp(start.value_or(range.middle()))});
  return {.terms = {{static_cast<int>(variables_.size()) - 1, 1.0}}};
}

int Program::AddRow(Range allowed, double allowance, std::optional<double> precision) {
  rows_.push_back({allowed, allowance, precision.value_or(allowance / 100)});
  return static_cast<int>(rows_.size()) - 1;
}

Range Program::Reach(const Affine& value) const {
  Range reach = Range::Of(value.constant);
  for (const Term& term : value.terms) {
    reach = reach + variables_[term.variable].range.Times(term.coefficient);
  }
  return reach;
}

double Program::StartOf(const Affine& value) const {
  double start = value.constant;
  for (const Term& term : value.terms) start += term.coefficient * variables_[term.variable].start;
  return start;
}

void Program::AddConstant(int row, double value) {
  rows_[row].constant += value;
  rows_[row].reach = rows_[row].reach + Range::Of(value);
}

void Program::Add(int row, const Affine& value, double factor) {
  if (factor == 0) return;
  rows_[row].constant += factor * value.constant;
  rows_[row].reach = rows_[row].reach + Reach(value).Times(factor);
  for (const Term& term : value.terms) {
    if (term.coefficient != 0) entries_.push_back({row, term.variable, factor * term.coefficient});
  }
}

void Program::AddCurved(int row, Range reach, double sign) {
  rows_[row].reach = rows_[row].reach + reach;
  (sign > 0 ? rows_[row].has_convex : rows_[row].has_concave) = true;
}

void Program::AddSquare(int row, const Affine& value, double weight) {
  if (weight == 0) return;
  if (value.terms.empty()) return AddConstant(row, weight * value.constant * value.constant);
  squares_.push_back({row, static_cast<int>(square_terms_.size()),
                      static_cast<int>(value.terms.size()), weight, value.constant});
  square_terms_.insert(square_terms_.end(), value.terms.begin(), value.terms.end());
  AddCurved(row, Reach(value).Squared().Times(weight), weight);
}

void Program::AddProduct(int row, const Affine& a, const Affine& b, double weight) {
  if (weight == 0) return;
  if (Reach(a).width() == 0) return Add(row, b, weight * StartOf(a));
  if (Reach(b).width() == 0) return Add(row, a, weight * StartOf(b));
  const double ratio = Reach(a).width() / Reach(b).width();
  AddSquare(row, Affine(a).Add(b, ratio), weight / (4 * ratio));
  AddSquare(row, Affine(a).Add(b, -ratio), -weight / (4 * ratio));
}

void Program::AddExponential(int row, const Affine& value, double scale, double rate) {
  if (scale == 0) return;
  if (value.terms.empty() || rate == 0) {
    return AddConstant(row, scale * std::exp(rate * value.constant));
  }
  const Term& term = value.terms.front();
  exponentials_.push_back(
      {row, term.variable, scale, rate * term.coefficient, rate * value.constant});
  const Range exponent = Reach(value).Times(rate);
  AddCurved(row, Range{std::exp(exponent.low), std::exp(exponent.high)}.Times(scale), scale);
}

Affine Program::Name(const Affine& value, Range range, double allowance) {
  const Range inside = range.Widen(-0.05 * range.width());
  Affine name = AddVariable(range, inside.Clamp(StartOf(value)));
  const int row = AddRow({0, 0}, allowance, allowance / 1000);
  Add(row, value);
  Add(row, name, -1);
  return name;
}

void Program::Require(const Affine& value, Range allowed, double allowance) {
  if (!allowed.Widen(allowance / 1000).Holds(Reach(value))) Add(AddRow(allowed, allowance), value);
}

}  // namespace hydrosched
