"""The optimum does not depend on the order of the assets, or on the units of water and money."""

import functools

import pytest

from tests.oracle import restatements
from tests.oracle.command_line import example, objective_of, solve
from tests.oracle.linear_model import LinearModel
from tests.oracle.random_problems import random_problem
from tests.oracle.seeds import seeds

# Each restatement, and the factor by which it changes the cost.
RESTATEMENTS = {
    "reordered": (restatements.reordered, 1),
    "other_water_units": (restatements.in_the_other_water_units, 1),
    "cubic_metres": (restatements.in_cubic_metres, 1),
    "money_times_a_million": (lambda problem: restatements.with_money_times(problem, 1e6), 1e6),
}


@functools.cache
def optimum_of_example(name):
    return objective_of(solve(example(name), "--gap", "1e-7"))


def assert_optimum(problem, restatement, optimum):
    restate, factor = RESTATEMENTS[restatement]
    solution = solve(restate(problem), "--gap", "1e-7")
    if optimum is None:
        assert solution["outcome"] == "OUTCOME_INFEASIBLE"
    else:
        assert solution["outcome"] == "OUTCOME_OPTIMAL"
        assert objective_of(solution) / factor == pytest.approx(optimum, rel=1e-6, abs=1e-4)


@pytest.mark.parametrize("restatement", RESTATEMENTS)
@pytest.mark.parametrize("name", ["hydro4_thermal1", "skellefte_week", "rts_gmlc_48h"])
def test_an_example_keeps_its_optimum(name, restatement):
    assert_optimum(example(name), restatement, optimum_of_example(name))


@pytest.mark.parametrize("restatement", RESTATEMENTS)
@pytest.mark.parametrize("seed", seeds(16))
def test_a_random_problem_keeps_its_optimum_or_stays_infeasible(seed, restatement):
    problem = random_problem(seed)
    answer = LinearModel(problem).solve()
    assert_optimum(problem, restatement, answer and answer.objective)
