"""Each solver, run on one problem for a given time."""

import json
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from bench.comparison.ipopt import Options
from bench.comparison.sampled_model import SampledModel
from bench.comparison.smooth_model import SmoothModel
from tests.oracle import command_line
from tests.oracle.curves import Json
from tests.oracle.linear_model import LinearModel

# The fastest of the settings tried on the relaxation of utility_week.
QUICK: Options = {"mu_strategy": "adaptive", "mu_oracle": "loqo", "tol": 1e-6, "mumps_scaling": 0,
                  "mumps_permuting_scaling": 0}
# The audit allows 1e-6, so Ipopt must neither widen the bounds nor stop at its default of 1e-4.
STRICT: Options = {**QUICK, "tol": 1e-8, "constr_viol_tol": 1e-8, "acceptable_constr_viol_tol": 1e-8,
                   "bound_relax_factor": 0.0}
# A small barrier, so that a good start is not given up.
NEAR: Options = {**STRICT, "mu_strategy": "monotone", "mu_init": 1.0, "bound_push": 1e-4, "bound_frac": 1e-4}


@dataclass
class Attempt:
    schedule: Json | None = None
    # Pairs of seconds and the objective reached by then.
    trace: list[tuple[float, float]] = field(default_factory=list)
    # Why there is no schedule.
    note: str = "none in time"


@dataclass
class Command:
    solution: Json
    seconds: float
    peak_mib: float


def timed_solve(problem: Json, *flags: str) -> Command:
    """The whole command, from its start to its exit."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file, tempfile.NamedTemporaryFile("r") as usage:
        json.dump(problem, file)
        file.flush()
        start = time.perf_counter()
        finished = command_line.run(["solve", file.name, *flags],
                                    launcher=("/usr/bin/time", "--format=%M", f"--output={usage.name}"))
        seconds = time.perf_counter() - start
        return Command(command_line.result_of(finished), seconds, int(usage.read().split()[-1]) / 1024)


def relaxation_seconds(problem: Json, goal: str, solver: str) -> tuple[float, float]:
    """The time and objective of HiGHS or Ipopt on the convex relaxation, without building the model.
    Quick solves are repeated, and the fastest counts."""
    runs = []
    if solver == "HiGHS":
        linear = LinearModel(problem, goal)
        for _ in range(3):
            answer = linear.program.minimise(linear.objective, relax=True)
            assert answer is not None
            runs.append((answer.seconds, answer.objective))
        return min(runs)
    smooth = SmoothModel(problem, goal, relaxed=True)
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 4:
        result = smooth.solve_from_middle(QUICK)
        if not result.converged:
            raise RuntimeError("Ipopt did not solve the relaxation")
        runs.append((result.seconds, result.objective))
    return min(runs)


def published(problem: Json, goal: str, seconds: float) -> Attempt:
    """One trial on each core, for as many generations as the time allows."""
    finished = command_line.run(["solve", "-", "--goal", goal, "--method", "de-priority-list", "--trials", "2",
                                 "--generations", "1000000000", "--time-limit", f"{seconds:.3f}s"], problem)
    if finished.returncode == command_line.EXIT_REFUSED:
        return Attempt(note="outside its model")
    return Attempt(command_line.result_of(finished).get("schedule"))


def pagmo(problem: Json, goal: str, seconds: float) -> Attempt:
    """Plain DE on one core and self-adaptive DE on the other. The better one counts."""
    def run(method: str) -> Attempt:
        output = subprocess.run([command_line.program("pagmo_rival"), "/dev/stdin", goal, method, str(seconds)],
                                input=json.dumps(problem), stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
        lines = [json.loads(line) for line in output.splitlines()]
        return Attempt(lines[-1], [(at, objective) for at, objective in lines[:-1]]) if lines else Attempt()

    with ThreadPoolExecutor(2) as pool:
        return min(pool.map(run, ("de", "jde")), key=lambda attempt: attempt.trace[-1][1] if attempt.trace else np.inf)


def ipopt(problem: Json, goal: str, seconds: float) -> Attempt:
    """Solves the relaxation, then the problem itself from there, and then from shaken copies of the best."""
    model, random, attempt = SmoothModel(problem, goal), np.random.default_rng(1), Attempt()
    result = SmoothModel(problem, goal, relaxed=True).solve_from_middle(STRICT | {"max_cpu_time": seconds})
    best, start, used = result.values, model.shaken(result.values, random, far=0), result.seconds
    if result.converged:
        evaluation = command_line.evaluate(problem, model.schedule(best), goal)
        if not evaluation.get("violations"):
            attempt = Attempt(model.schedule(best), [(used, command_line.objective_of(evaluation))])
    while used < seconds:
        result = model.solve_near(start, NEAR | {"max_cpu_time": seconds - used})
        used += result.seconds
        if result.converged and (not attempt.trace or result.objective < attempt.trace[-1][1]):
            best, attempt.schedule = result.values, model.schedule(result.values)
            attempt.trace.append((used, result.objective))
        start = model.shaken(best, random)
    return attempt


def milp(problem: Json, goal: str, seconds: float) -> Attempt:
    """HiGHS has all of the time. Ipopt then makes its answer exact, and that is not counted."""
    smooth, guess = SmoothModel(problem, goal), None
    if "losses" in problem:
        values = SmoothModel(problem, goal, relaxed=True).solve_from_middle(STRICT).values
        guess = {name: values[variables] for name, variables in smooth.power.items()}
    sampled = SampledModel(problem, goal, guess)
    answer = sampled.program.minimise(sampled.objective, seconds=seconds)
    if answer is None:
        return Attempt()
    random = np.random.default_rng(1)
    polished = [smooth.solve_near(smooth.shaken(answer.values, random, far=0), NEAR | {"max_cpu_time": seconds})
                for _ in range(3)]
    best = min(polished, key=lambda result: (not result.converged, result.objective))
    if not best.converged:
        return Attempt(note="none that is feasible")
    return Attempt(smooth.schedule(best.values), [(answer.seconds, best.objective)])


RIVALS = {"published": published, "pagmo": pagmo, "ipopt": ipopt, "milp": milp}
