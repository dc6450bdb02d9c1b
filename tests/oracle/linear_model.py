"""The exact model of a problem whose curves are all straight or broken lines.

Convex ones give a linear programme. Zones and lines that bend the other way get binaries.
"""

from typing import Any

import numpy as np

from tests.oracle.curves import Json, emission_rate, fuel_rate, goal_weights
from tests.oracle.formulation import Formulation
from tests.oracle.program import Answer, Terms


class LinearModel(Formulation):
    def __init__(self, problem: Json, goal: str = "cost", weights: tuple[float, list[float]] | None = None) -> None:
        """`weights` stand in for those of the goal: of money, and of each interval's emission."""
        super().__init__(problem)
        self.goal = goal
        money_weight, emission_weights = weights or goal_weights(problem, goal)
        self.objective: Terms = [(variable, money_weight * price) for variable, price in self.money]
        emitted: Terms = []
        for unit, t in self.running(self.units):
            points = self.breakpoints(unit)
            emission = self.hours[t] * emission_rate(unit, points)
            objective = money_weight * self.hours[t] * fuel_rate(unit, points) + emission_weights[t] * emission
            slopes = np.diff(objective) / np.diff(points)
            concave_points = np.flatnonzero(np.diff(slopes) < -1e-9 * np.abs(slopes[1:])) + 1
            steps = self.program.broken_line(self.power[unit["id"]][t], list(points), concave_points)
            self.objective += self.program.along(steps, points, objective)
            emitted += self.program.along(steps, points, emission)
        if "emission_cap" in problem:
            self.program.row(emitted, high=problem["emission_cap"])
        for plant, t in self.running(self.plants):
            self.add_production(plant, t)
        for variable, low, high in self.zones():
            self.program.forbid(variable, low, high)

    def breakpoints(self, unit: Json) -> Any:
        measured = [point.get("mw", 0) for point in unit["fuel_cost"].get("points", [])]
        return np.unique(np.array([unit.get("min_mw", 0), unit["max_mw"], *measured], dtype=float))

    def add_production(self, plant: Json, t: int) -> None:
        discharge = self.discharge[plant["id"]][t]
        if "table" in plant["production"]:
            (curve,) = plant["production"]["table"]["curves"]
            steps = self.program.broken_line(discharge, curve["discharge"], range(1, len(curve["discharge"]) - 1))
            output = self.program.along(steps, curve["discharge"], curve["power_mw"])
        else:
            terms = plant["production"]["quadratic"]
            output = [(discharge, terms.get("q", 0)), (self.program.one, terms.get("constant", 0)),
                      *self.head(plant, t, terms.get("v", 0))]
        self.program.row([*output, (self.power[plant["id"]][t], -1)], 0, 0)

    def solve(self, slack: float = 0) -> Answer | None:
        """The optimum, or None if there is no feasible schedule. Call it once."""
        if self.goal == "emission" and "unserved_energy_price" in self.problem:
            unserved_mwh = list(zip(self.unserved, self.hours))
            if (least := self.program.minimise(unserved_mwh, slack=slack)) is None:
                return None
            self.program.row(unserved_mwh, high=least.objective + 1e-8)
        return self.program.minimise(self.objective, slack=slack)

    def hold(self, schedule: Json) -> None:
        """Ties every decision to its value in `schedule`."""
        fixed = [(self.unserved, schedule.get("unserved_mw", []))]
        for kind in ("thermal_units", "hydro_plants", "renewables", "markets"):
            fixed += [(self.power[entry["id"]], entry["power_mw"]) for entry in schedule.get(kind, [])]
        for entry in schedule.get("hydro_plants", []):
            name = entry["id"]
            fixed += [(self.discharge[name], entry["discharge"]), (self.spill[name], entry.get("spill", [])),
                      (self.volume[name][1:], entry["volume"])]
        for variables, values in fixed:
            for variable, value in zip(variables, values):
                self.program.row([(variable, 1)], value, value)
