"""Runs published_bench, and states its results as ratios."""

import json
import subprocess

from bench.doc_section import hardware, publish, table
from tests.oracle.command_line import ROOT, program
from tests.oracle.curves import Json


def fastest_runs(pattern: str = ".", repetitions: int = 15) -> dict[str, Json]:
    """The fastest repetition of each benchmark, which is the one that other load disturbed least."""
    output = subprocess.run(
        [program("published_bench"), f"--benchmark_filter={pattern}", f"--benchmark_repetitions={repetitions}",
         "--benchmark_min_time=0.05", "--benchmark_enable_random_interleaving", "--benchmark_time_unit=ms",
         "--benchmark_format=json"], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]
    return {run["run_name"].removesuffix("/iterations:1"): run
            for run in sorted(runs, key=lambda run: -float(run["real_time"]))}


def main() -> None:
    runs = fastest_runs()
    ms = {name: run["real_time"] for name, run in runs.items()}
    rows = []
    for goal in ("cost", "combined"):
        tuned, scalar, pagmo = (ms[f"{name}/{goal}"] for name in ("Tuned", "Scalar", "Pagmo"))
        rows.append([f"One trial, {goal} goal", f"{tuned:.1f} ms; plain scalar {scalar:.0f} ms; pagmo2 {pagmo:.0f} ms",
                     f"{min(scalar, pagmo) / tuned:.1f} times as fast", "at least 5"])
    one, two = ms["Tuned/ten_trials_one_thread"], ms["Tuned/ten_trials_two_threads"]
    rows.append(["Ten trials on two cores", f"{two:.0f} ms; on one {one:.0f} ms", f"{one / two:.2f} times as fast",
                 "at least 1.8"])
    small, large = ms["Tuned/cost"], ms["Tuned/ten_copies"]
    rows.append(["Ten times the system: time", f"{large:.0f} ms; one copy {small:.1f} ms", f"{large / small:.1f} times",
                 "at most 12"])
    small, large = (runs[f"Memory/{name}"]["bytes"] / 1024 for name in ("one_copy", "ten_copies"))
    rows.append(["Ten times the system: memory", f"{large:,.0f} KiB; one copy {small:,.0f} KiB",
                 f"{large / small:.1f} times", "at most 12"])
    rows.append(["Allocations in 20 generations", f"{runs['Memory/ten_copies']['allocations']:.0f}", "", "none"])
    publish("published-method.md", "speed", table(["What", "Measured", "Ratio", "Target"], rows) +
            f"\n\nOn {hardware()}, with {runs['Tuned/cost']['lanes']:.0f} lanes.")


if __name__ == "__main__":
    main()
