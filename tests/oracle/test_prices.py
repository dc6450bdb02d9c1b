"""Marginal prices and water values against finite differences."""

import copy
import math
import random

import pytest

from tests.oracle.command_line import example, objective_of, solve
from tests.oracle.curves import interval_hours, series, volume_per_flow_hour
from tests.oracle.linear_model import LinearModel
from tests.oracle.random_problems import random_problem
from tests.oracle.seeds import seeds


def with_more_demand(problem, t, mwh):
    changed = copy.deepcopy(problem)
    changed["demand_mw"][t] += mwh / interval_hours(problem)[t]
    return changed


def with_less_inflow(problem, index, t, volume):
    changed, hours = copy.deepcopy(problem), interval_hours(problem)
    plant = changed["hydro_plants"][index]
    plant["inflow"] = series(plant.get("inflow"), len(hours))
    plant["inflow"][t] -= volume / (hours[t] * volume_per_flow_hour(problem))
    return changed


def highs_optimum(problem, goal):
    answer = LinearModel(problem, goal).solve()
    return math.inf if answer is None else answer.objective


@pytest.mark.parametrize("seed", [seed for seed in seeds(60) if LinearModel(random_problem(seed)).solve()])
def test_prices_of_a_linear_problem_lie_between_the_slopes_on_either_side(seed):
    problem, goal, draw = random_problem(seed), ("cost", "combined")[seed % 2], random.Random(seed)
    schedule = solve(problem, "--goal", goal, "--gap", "1e-7")["schedule"]
    optimum = highs_optimum(problem, goal)

    def assert_is_slope(price, change, step):
        left = (optimum - highs_optimum(change(-step), goal)) / step
        right = (highs_optimum(change(step), goal) - optimum) / step
        margin = 1e-4 * abs(price) + 1e-4 / step
        assert left - margin <= price <= right + margin

    for t in {draw.randrange(len(problem["demand_mw"])) for _ in range(2)}:
        assert_is_slope(schedule["marginal_price"][t], lambda mwh: with_more_demand(problem, t, mwh), 0.05)
        for index, plant in enumerate(schedule.get("hydro_plants", [])):
            assert_is_slope(plant["marginal_water_value"][t], lambda lost: with_less_inflow(problem, index, t, lost),
                            0.05 * volume_per_flow_hour(problem))


@pytest.mark.parametrize("name, goal", [("hydro4_thermal1", "cost"), ("hydro4_thermal3", "emission")])
@pytest.mark.parametrize("t, index", [(0, 0), (11, 2), (23, 3)])
def test_prices_of_a_smooth_problem_are_its_central_differences(name, goal, t, index):
    problem, flags = example(name), ("--goal", goal, "--gap", "1e-9")
    schedule = solve(problem, *flags)["schedule"]

    def slope(change, step):
        return (objective_of(solve(change(step), *flags)) - objective_of(solve(change(-step), *flags))) / (2 * step)

    assert schedule["marginal_price"][t] == pytest.approx(
        slope(lambda mwh: with_more_demand(problem, t, mwh), 1), rel=2e-3)
    assert schedule["hydro_plants"][index]["marginal_water_value"][t] == pytest.approx(
        slope(lambda lost: with_less_inflow(problem, index, t, lost), 0.1), rel=2e-3)
