"""A problem with polynomial curves as Ipopt takes it: exact sparse derivatives, and no kinks."""

import math
from typing import Any

import numpy as np

from bench.comparison.ipopt import Ipopt, Options, Product, Result
from tests.oracle.curves import Json, fuel_rate, goal_weights
from tests.oracle.formulation import Formulation


class SmoothModel(Formulation):
    def __init__(self, problem: Json, goal: str, relaxed: bool = False) -> None:
        """If `relaxed`, output may fall below its production function, and a rippled fuel curve gives way to the
        broken line through its valve points. Both models begin with the same variables."""
        super().__init__(problem)
        products = self._add_production(relaxed) + self._quadratic_losses()
        money_weight, emission_weights = goal_weights(problem, goal)
        cells = list(self.running(self.units))
        enveloped = {unit["id"] for unit in self.units
                     if relaxed and money_weight and unit["fuel_cost"].get("valve_amplitude")}
        for unit, t in cells:
            if unit["id"] in enveloped:
                self._add_envelope(unit, t)
        self._outputs = np.array([self.power[unit["id"]][t] for unit, t in cells])

        def fuel(term: str) -> Any:
            return np.array([0 if unit["id"] in enveloped else self.hours[t] * unit["fuel_cost"].get(term, 0)
                             for unit, t in cells]) * money_weight

        def emission(term: str) -> Any:
            return np.array([emission_weights[t] * self.hours[t] * unit.get("emission", {}).get(term, 0)
                             for unit, t in cells])

        self._polynomial = [fuel(term) + emission(term) for term in ("constant", "linear", "quadratic")]
        self._amplitude, self._exp_scale = np.abs(fuel("valve_amplitude")), emission("exp_scale")
        self._exp_rate = np.array([unit.get("emission", {}).get("exp_rate", 0) for unit, _ in cells])
        self._frequency = np.array([abs(unit["fuel_cost"].get("valve_frequency", 0)) or 1e-9 for unit, _ in cells])
        self._min_mw = np.array([unit.get("min_mw", 0) for unit, _ in cells])
        self._lower, self._upper = (np.array(b, dtype=float) for b in (self.program.lower, self.program.upper))
        self._ipopt = Ipopt(self.program, products, money_weight * self.program.dense(self.money), self._outputs)

    def solve_from_middle(self, options: Options) -> Result:
        """For a relaxed model. Leaves out the zones."""
        middle = np.where(np.isfinite(self._upper), (self._lower + self._upper) / 2, self._lower)
        return self._solve(self._amplitude, self._lower, self._upper, middle, options)

    def solve_near(self, start: Any, options: Options) -> Result:
        """Keeps each unit between the two valve points around `start`, and on its side of each zone."""
        lower, upper = self._lower.copy(), self._upper.copy()
        start = np.clip(start[:len(lower)], lower, upper)
        for variable, low, high in self.zones():
            if (start[variable] > (low + high) / 2 and high <= upper[variable]) or low < lower[variable]:
                lower[variable] = max(lower[variable], high)
            else:
                upper[variable] = min(upper[variable], low)
        start, outputs, arch_mw = np.clip(start, lower, upper), self._outputs, math.pi / self._frequency
        arch = np.floor((start[outputs] - self._min_mw) / arch_mw)
        lower[outputs] = np.maximum(lower[outputs], self._min_mw + arch * arch_mw)
        upper[outputs] = np.maximum(lower[outputs], np.minimum(upper[outputs], self._min_mw + (arch + 1) * arch_mw))
        return self._solve(self._amplitude * (-1) ** arch, lower, upper, start, options)

    def shaken(self, values: Any, random: Any, far: int = 3) -> Any:
        """Moves all outputs a hair, which picks a side of each valve point, and about `far` of them far."""
        moved, count = values[:len(self._lower)].copy(), len(self._outputs)
        span = (self._upper - self._lower)[self._outputs]
        share = np.where(random.random(count) < far / count, 0.3, 1e-4)
        moved[self._outputs] += random.normal(size=count) * span * share
        return moved

    def _solve(self, amplitude: Any, lower: Any, upper: Any, start: Any, options: Options) -> Result:
        constant, linear, quadratic = self._polynomial

        def curves(mw: Any) -> tuple[Any, Any, Any]:
            angle, growth = self._frequency * (mw - self._min_mw), self._exp_scale * np.exp(self._exp_rate * mw)
            ripple = amplitude * np.sin(angle)
            return (constant + (linear + quadratic * mw) * mw + ripple + growth,
                    linear + 2 * quadratic * mw + amplitude * self._frequency * np.cos(angle) + self._exp_rate * growth,
                    2 * quadratic - self._frequency**2 * ripple + self._exp_rate**2 * growth)

        return self._ipopt.minimise(curves, lower, upper, start, options)

    def _add_envelope(self, unit: Json, t: int) -> None:
        arch_mw = math.pi / abs(unit["fuel_cost"]["valve_frequency"])
        points = np.append(np.arange(unit.get("min_mw", 0), unit["max_mw"] - 1e-6, arch_mw), unit["max_mw"])
        steps = self.program.broken_line(self.power[unit["id"]][t], list(points), [])
        self.money += self.program.along(steps, points, self.hours[t] * fuel_rate(unit, points))

    def _add_production(self, relax: bool) -> list[Product]:
        products: list[Product] = []
        for plant, t in self.running(self.plants):
            terms, discharge = plant["production"]["quadratic"], self.discharge[plant["id"]][t]
            constant, head = terms.get("constant", 0), self.head(plant, t)
            row = self.program.row([(discharge, terms.get("q", 0)), *self.head(plant, t, terms.get("v", 0)),
                                    (self.power[plant["id"]][t], -1)], -constant, math.inf if relax else -constant)
            products.append((row, discharge, discharge, terms.get("qq", 0)))
            products += [(row, volume, discharge, share * terms.get("vq", 0)) for volume, share in head]
            products += [(row, one, other, a * b * terms.get("vv", 0)) for one, a in head for other, b in head]
        return products

    def _quadratic_losses(self) -> list[Product]:
        losses = self.problem.get("losses", {})
        pairs = [(self.power[i], self.power[j]) for i in losses.get("ids", []) for j in losses["ids"]]
        return [(row, one[t], other[t], -b) for t, row in enumerate(self.balance_rows)
                for (one, other), b in zip(pairs, losses.get("b", []))]
