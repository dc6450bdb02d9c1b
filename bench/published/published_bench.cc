// The speed of de-priority-list, beside a plain implementation and pagmo2's DE.
// Run it from the root of the source tree. bench/published/speed.py turns it into ratios.

#include <string>

#include "bench/published/heap_meter.h"
#include "bench/published/pagmo_method.h"
#include "bench/published/scalar_method.h"
#include "benchmark/benchmark.h"
#include "solver/evolution/kernels.h"
#include "solver/evolution/trial_run.h"
#include "tests/solver/support/problem_files.h"
#include "tests/solver/support/run_published.h"
#include "tests/solver/support/thread_workers.h"

namespace hydrosched::bench {
namespace {

constexpr char kPaperSystem[] = "examples/hydro4_thermal3.json";
constexpr char kTenCopies[] = "examples/hydro40_thermal30.json";

void Scalar(benchmark::State& state, Goal goal) {
  const Problem problem = LoadProblem(kPaperSystem);
  const evolution::PublishedModel model(problem, {goal});
  while (state.KeepRunning()) state.counters["objective"] = RunScalarTrial(model, 1).objective;
}

void Pagmo(benchmark::State& state, Goal goal) {
  const Problem problem = LoadProblem(kPaperSystem);
  const evolution::PublishedModel model(problem, {goal});
  while (state.KeepRunning()) {
    state.counters["objective"] = RunPagmoTrial(model, 1).improvements.back().objective;
  }
}

// The whole of it: set-up, trials and audits.
void Tuned(benchmark::State& state, Goal goal, const char* file = kPaperSystem, int trials = 1,
           int threads = 1) {
  const Problem problem = LoadProblem(file);
  const SolveOptions options{.method = Method::kDePriorityList, .trials = trials};
  while (state.KeepRunning()) {
    const Solution solution = RunPublished(problem, {goal}, options, ThreadWorkers(threads));
    state.counters["objective"] = solution.totals.value_or(Totals{}).objective;
  }
  state.counters["lanes"] = evolution::LaneCount();
}

void Memory(benchmark::State& state, const char* file) {
  const Problem problem = LoadProblem(file);
  const SolveOptions options{.method = Method::kDePriorityList};
  const evolution::Settings settings(options);
  Workers workers;
  while (state.KeepRunning()) {
    const int64_t bytes_before = HeapBytesInUse();
    const evolution::PublishedModel model(problem, {});
    evolution::TrialRun run(model, settings, 0, {}, workers);
    const int64_t allocations_before = AllocationsSoFar();
    for (int generation = 0; generation < 20; ++generation) run.RunGeneration(generation);
    const int64_t allocations = AllocationsSoFar() - allocations_before;
    const int64_t bytes = HeapBytesInUse() - bytes_before;
    state.counters["allocations"] = allocations;
    state.counters["bytes"] = bytes;
  }
  state.counters["estimated_bytes"] = PublishedMemoryBytes(problem, options, 1);
}

BENCHMARK_CAPTURE(Scalar, cost, Goal::kCost);
BENCHMARK_CAPTURE(Pagmo, cost, Goal::kCost);
BENCHMARK_CAPTURE(Tuned, cost, Goal::kCost);
BENCHMARK_CAPTURE(Scalar, combined, Goal::kCombined);
BENCHMARK_CAPTURE(Pagmo, combined, Goal::kCombined);
BENCHMARK_CAPTURE(Tuned, combined, Goal::kCombined);
BENCHMARK_CAPTURE(Tuned, ten_trials_one_thread, Goal::kCost, kPaperSystem, 10, 1);
BENCHMARK_CAPTURE(Tuned, ten_trials_two_threads, Goal::kCost, kPaperSystem, 10, 2);
BENCHMARK_CAPTURE(Tuned, ten_copies, Goal::kCost, kTenCopies);
BENCHMARK_CAPTURE(Memory, one_copy, kPaperSystem)->Iterations(1);
BENCHMARK_CAPTURE(Memory, ten_copies, kTenCopies)->Iterations(1);

}  // namespace
}  // namespace hydrosched::bench

BENCHMARK_MAIN();
