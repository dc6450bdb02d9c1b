// Times the convex core's factorisation beside Eigen's, on the normal equations of relaxations.
// Run it from the root of the source tree.

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <ctime>
#include <vector>

#include "absl/strings/str_format.h"
#include "solver/convex/formulation.h"
#include "solver/convex/sparse_cholesky.h"
#include "solver/convex/standard_form.h"
#include "tests/solver/support/problem_files.h"

namespace hydrosched {
namespace {

using SparseMatrix = Eigen::SparseMatrix<double>;

SparseMatrix NormalEquations(const Problem& problem) {
  Workers workers;
  const System system(problem, WeightsOf(problem, {}));
  const Region region(system);
  const StandardForm form(Formulation(system, region, workers).program(), workers);
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(form.linear.size());
  for (int e = 0; e < form.linear.size(); ++e) {
    entries.emplace_back(form.entry_equation[e], form.entry_variable[e], 1);
  }
  SparseMatrix jacobian(form.equations.size(), form.variables());
  jacobian.setFromTriplets(entries.begin(), entries.end());
  SparseMatrix normal = jacobian * jacobian.transpose();
  normal.diagonal().array() += 1;
  return normal;
}

template <typename Prepare, typename Task>
double FastestMilliseconds(Prepare prepare, Task task) {
  double fastest = kInfinity;
  for (int run = 0; run < 20; ++run) {
    prepare();
    const std::clock_t start = std::clock();
    task();
    fastest = std::min(fastest, 1e3 * (std::clock() - start) / CLOCKS_PER_SEC);
  }
  return fastest;
}

void Compare(const char* name) {
  const SparseMatrix normal =
      NormalEquations(LoadProblem(absl::StrFormat("examples/%s.json", name)));
  Eigen::SimplicialLDLT<SparseMatrix> eigen;
  eigen.analyzePattern(normal);
  const double theirs = FastestMilliseconds([] {}, [&] { eigen.factorize(normal); });

  Workers workers;
  SparseCholesky own;
  own.Analyse({{normal.outerIndexPtr(), normal.outerIndexPtr() + normal.cols() + 1},
               {normal.innerIndexPtr(), normal.innerIndexPtr() + normal.nonZeros()}},
              workers);
  const auto fill = [&] {
    std::fill(own.values().begin(), own.values().end(), 0.0);
    for (int column = 0; column < normal.cols(); ++column) {
      for (SparseMatrix::InnerIterator entry(normal, column); entry; ++entry) {
        own.values()[own.Position(entry.row(), column)] = entry.value();
      }
    }
  };
  const double ours = FastestMilliseconds(fill, [&] { own.Factor(workers); });
  absl::PrintF("| %s | %d | %.3f | %.3f | %.1f |\n", name, normal.cols(), theirs, ours,
               theirs / ours);
}

}  // namespace
}  // namespace hydrosched

int main() {
  absl::PrintF(
      "| Case | Equations | Eigen, ms | hydrosched, ms | Ratio |\n|---|--:|--:|--:|--:|\n");
  for (const char* name : {"hydro4_thermal3", "utility_week", "country_week"}) {
    hydrosched::Compare(name);
  }
}
