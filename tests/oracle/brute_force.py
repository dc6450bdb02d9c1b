"""Tiny non-convex problems, and the best of their schedules on a grid.

Each has two units and one plant with an exact final volume, over two hours. The first discharge and
the first unit's two outputs decide the rest.
"""

import math
import random
from typing import Any

import numpy as np

from tests.oracle.curves import Json, emission_rate, end_share_of_head, fuel_rate, goal_weights, hydro_output
from tests.oracle.random_problems import HEADS


def _unit(draw: random.Random, name: str) -> Json:
    fuel: Json = {"linear": draw.uniform(2, 6), "quadratic": draw.uniform(-0.004, 0.02)}
    if draw.random() < 0.7:
        fuel |= {"valve_amplitude": draw.uniform(-30, 90), "valve_frequency": draw.uniform(-0.06, 0.15)}
    if draw.random() < 0.3:
        fuel["points"] = [{"mw": mw, "cost_per_hour": draw.uniform(0, 120)} for mw in (0, 45, 80, 130)]
    unit = {"id": name, "min_mw": draw.uniform(0, 20), "max_mw": draw.uniform(100, 130), "fuel_cost": fuel,
            "emission": {"constant": 20, "linear": draw.uniform(0.3, 1), "quadratic": draw.uniform(-0.002, 0.01),
                         "exp_scale": draw.uniform(-0.5, 1), "exp_rate": 0.02}}
    if draw.random() < 0.4:
        start = draw.uniform(25, 75)
        unit["prohibited_zones_mw"] = [{"low": start, "high": start + draw.uniform(5, 20)}]
    if draw.random() < 0.4:
        unit |= {"ramp_up_mw_per_hour": draw.uniform(15, 50), "ramp_down_mw_per_hour": draw.uniform(15, 50)}
    return unit


def _production(draw: random.Random) -> Json:
    head = draw.choice(HEADS)
    if draw.random() < 0.5:
        return {"head_volume": head, "quadratic": {
            "vv": draw.uniform(-0.002, 0.002), "qq": draw.uniform(-0.04, 0.04), "vq": draw.uniform(-0.01, 0.03),
            "v": draw.uniform(0, 0.2), "q": draw.uniform(1, 2)}}
    return {"head_volume": head, "table": {"curves": [
        {"volume": volume, "discharge": [0, 8, 15, 30], "power_mw": [0, *sorted(draw.uniform(0, 60) for _ in range(3))]}
        for volume in draw.sample([[50], [30, 60], [35, 45, 70]], 1)[0]]}}


def tiny_problem(seed: int) -> Json:
    draw = random.Random(seed)
    plant = {"id": "lake", "min_volume": 25, "max_volume": 70, "initial_volume": 50, "inflow": [draw.uniform(0, 12)],
             "final_volume": draw.uniform(28, 45), "max_discharge": 30, "max_mw": draw.uniform(35, 80),
             "production": _production(draw)}
    if draw.random() < 0.3:
        plant["prohibited_discharges"] = [{"low": draw.uniform(5, 12), "high": draw.uniform(13, 18)}]
    problem = {"demand_mw": [draw.uniform(80, 220) for _ in range(2)], "water_units": "WATER_UNITS_VOLUME_PER_HOUR",
               "thermal_units": [_unit(draw, "free"), _unit(draw, "slack")], "hydro_plants": [plant]}
    if draw.random() < 0.4:
        problem["losses"] = {"ids": ["free", "lake"], "b": [draw.uniform(-3e-4, 8e-4) for _ in range(4)]}
    return problem


def _allowed(value: Any, low: float, high: float, zones: list[Json]) -> Any:
    allowed = (low <= value) & (value <= high)
    for zone in zones:
        allowed = allowed & ((value <= zone["low"]) | (value >= zone["high"]))
    return allowed


def best_on_grid(problem: Json, goal: str, steps: int = 70) -> float:
    """The objective of a feasible schedule, or infinity if the grid holds none."""
    (free, slack), (plant,) = problem["thermal_units"], problem["hydro_plants"]
    outputs = np.linspace(free["min_mw"], free["max_mw"], steps)
    first_discharge, *free_mw = np.meshgrid(np.linspace(0, 30, steps), outputs, outputs, sparse=True)
    inflow = plant["inflow"][0]
    volumes = [plant["initial_volume"], plant["initial_volume"] + inflow - first_discharge, plant["final_volume"]]
    discharges = [first_discharge, volumes[1] + inflow - volumes[2]]
    feasible = _allowed(volumes[1], plant["min_volume"], plant["max_volume"], [])
    share, b = end_share_of_head(plant["production"]), problem.get("losses", {}).get("b", [0] * 4)
    slack_mw = []
    for t, discharge in enumerate(discharges):
        mw = hydro_output(plant["production"], (1 - share) * volumes[t] + share * volumes[t + 1], discharge)
        feasible = (feasible & _allowed(discharge, 0, 30, plant.get("prohibited_discharges", []))
                    & _allowed(mw, 0, plant["max_mw"], []))
        losses = b[0] * free_mw[t] ** 2 + (b[1] + b[2]) * free_mw[t] * mw + b[3] * mw**2
        slack_mw.append(problem["demand_mw"][t] + losses - mw - free_mw[t])
    money_weight, emission_weights = goal_weights(problem, goal)
    objective: Any = 0
    for unit, power in ((free, free_mw), (slack, slack_mw)):
        feasible = feasible & _allowed(power[1] - power[0], -unit.get("ramp_down_mw_per_hour", math.inf),
                                       unit.get("ramp_up_mw_per_hour", math.inf), [])
        for mw, weight in zip(power, emission_weights):
            feasible = feasible & _allowed(mw, unit["min_mw"], unit["max_mw"], unit.get("prohibited_zones_mw", []))
            objective = objective + money_weight * fuel_rate(unit, mw) + weight * emission_rate(unit, mw)
    return float(np.where(feasible, objective, math.inf).min())
