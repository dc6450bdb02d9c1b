"""Problems of any shape for which one feasible schedule is known."""

import json
import math
import random

import pytest

from tests.oracle.command_line import evaluate, objective_of, solve
from tests.oracle.planted_problems import planted_problem
from tests.oracle.restatements import with_targets_moved
from tests.oracle.seeds import goal_of, seeds


@pytest.mark.parametrize("seed", seeds(50))
def test_the_known_schedule_passes_the_audit_and_beats_neither_bound_nor_answer(seed):
    planted, goal = planted_problem(seed, tightness=(0, 0.1, 0.4)[seed % 3]), goal_of(seed)
    known = evaluate(planted.problem, planted.schedule, goal)
    assert known.get("violations", []) == []
    solution = solve(planted.problem, "--goal", goal)
    assert solution["outcome"] in ("OUTCOME_OPTIMAL", "OUTCOME_FEASIBLE")
    size = max(abs(objective_of(known)), 1)
    assert solution.get("lower_bound", -math.inf) <= objective_of(known) + 1e-7 * size
    assert objective_of(solution) <= objective_of(known) + 2e-4 * size


@pytest.mark.parametrize("seed", seeds(12))
def test_a_feasible_start_is_not_lost_however_short_the_time(seed, tmp_path):
    planted, start = planted_problem(seed), tmp_path / "start.json"
    start.write_text(json.dumps({"schedule": planted.schedule}))
    solution = solve(planted.problem, "--start-from", str(start), "--time-limit", "0.001s")
    assert objective_of(solution) <= objective_of(evaluate(planted.problem, planted.schedule))


@pytest.mark.parametrize("seed", seeds(20))
def test_an_impossible_demand_is_blamed_before_any_physical_limit(seed):
    problem = planted_problem(seed).problem
    t = random.Random(seed).randrange(len(problem["demand_mw"]))
    problem["demand_mw"][t] += 10_000
    problem.pop("unserved_energy_price", None)
    solution = solve(problem)
    assert solution["outcome"] == "OUTCOME_INFEASIBLE"
    assert ("demand_mw", t + 1) in [(found["constraint"], found.get("interval")) for found in solution["violations"]]
    assert with_targets_moved(problem, solution["violations"]) is not None
