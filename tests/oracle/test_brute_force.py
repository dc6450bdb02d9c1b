"""The bound is a proof: no schedule on a grid may beat it."""

import math

import pytest

from tests.oracle.brute_force import best_on_grid, tiny_problem
from tests.oracle.command_line import objective_of, solve
from tests.oracle.seeds import goal_of, seeds


def test_most_tiny_problems_have_a_schedule_on_the_grid():
    assert sum(best_on_grid(tiny_problem(seed), "cost", steps=30) < math.inf for seed in range(40)) >= 30


@pytest.mark.parametrize("seed", seeds(60))
def test_brute_force_beats_neither_the_bound_nor_the_schedule(seed):
    problem, goal = tiny_problem(seed), goal_of(seed)
    best = best_on_grid(problem, goal)
    solution = solve(problem, "--goal", goal)
    assert solution.get("lower_bound", -math.inf) <= best + 1e-9 * abs(best)
    if best < math.inf:
        assert solution["outcome"] in ("OUTCOME_OPTIMAL", "OUTCOME_FEASIBLE")
        assert objective_of(solution) <= best + 1e-3 * abs(best)
