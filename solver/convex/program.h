// An optimisation problem in the form that the convex core solves.

#ifndef HYDROSCHED_SOLVER_CONVEX_PROGRAM_H_
#define HYDROSCHED_SOLVER_CONVEX_PROGRAM_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solver/convex/range.h"

namespace hydrosched {

struct Term {
  int variable = 0;
  double coefficient = 0;
};

// constant + sum of coefficient * variable.
struct Affine {
  double constant = 0;
  absl::InlinedVector<Term, 2> terms;

  Affine& Add(const Affine& other, double factor = 1);
  double At(std::span<const double> x) const;
};

// Minimises row 0 while every other row stays within its range. A row is a sum of affine terms,
// weighted squares of affine terms, and exponentials. Every variable has finite bounds, so that
// any multipliers whatever give a lower bound.
class Program {
 public:
  static constexpr int kObjective = 0;

  struct Variable {
    Range range;
    double start = 0;  // Where the search begins.
  };
  struct Row {
    Range allowed;
    double allowance = 0;  // A breach this small still counts as feasible.
    double precision = 0;  // The residual that a solve aims for.
    double constant = 0;
    Range reach = {0, 0};  // Holds the row's value wherever the variables are within their bounds.
    bool has_convex = false;
    bool has_concave = false;
  };
  struct Entry {
    int row = 0;
    int variable = 0;
    double coefficient = 0;
  };
  // weight * (offset + the `count` square_terms from `first`)^2.
  struct Square {
    int row = 0;
    int first = 0;
    int count = 0;
    double weight = 0;
    double offset = 0;
  };
  // scale * exp(rate * variable + offset).
  struct Exponential {
    int row = 0;
    int variable = 0;
    double scale = 0;
    double rate = 0;
    double offset = 0;
  };

  Program() : rows_(1) {}

  // A range with no width gives a constant. The start is the middle, unless it is given.
  Affine AddVariable(Range range, std::optional<double> start = std::nullopt);
  // The precision is a hundredth of the allowance, unless it is given.
  int AddRow(Range allowed, double allowance, std::optional<double> precision = std::nullopt);

  void Add(int row, const Affine& value, double factor = 1);
  void AddConstant(int row, double value);
  void AddSquare(int row, const Affine& value, double weight);
  // As a difference of two squares, so it is neither convex nor concave.
  void AddProduct(int row, const Affine& a, const Affine& b, double weight);
  // Adds scale * exp(rate * value). `value` has at most one term.
  void AddExponential(int row, const Affine& value, double scale, double rate);

  // A new variable within `range` that equals `value`.
  Affine Name(const Affine& value, Range range, double allowance);
  // Keeps `value` within `allowed`. Adds nothing if the bounds already do.
  void Require(const Affine& value, Range allowed, double allowance);

  Range Reach(const Affine& value) const;
  double StartOf(const Affine& value) const;

  const std::vector<Variable>& variables() const { return variables_; }
  const std::vector<Row>& rows() const { return rows_; }
  const std::vector<Entry>& entries() const { return entries_; }
  const std::vector<Square>& squares() const { return squares_; }
  const std::vector<Exponential>& exponentials() const { return exponentials_; }
  std::span<const Term> TermsOf(const Square& square) const {
    return std::span(square_terms_).subspan(square.first, square.count);
  }

 private:
  void AddCurved(int row, Range reach, double sign);

  std::vector<Variable> variables_;
  std::vector<Row> rows_;
  std::vector<Entry> entries_;
  std::vector<Square> squares_;
  std::vector<Term> square_terms_;
  std::vector<Exponential> exponentials_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_CONVEX_PROGRAM_H_
