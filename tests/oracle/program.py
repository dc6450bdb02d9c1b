"""A mixed-integer linear programme, and its solution by the HiGHS in scipy."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, sparse

# Pairs of a variable and its coefficient. A variable may come more than once.
Terms = list[tuple[int, float]]


@dataclass
class Answer:
    objective: float
    values: Any
    seconds: float


class Program:
    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.binary: list[bool] = []
        self.rows: list[Terms] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        # A variable that is always 1, for constant terms.
        self.one = self.variable(1, 1)

    def variable(self, low: float = -math.inf, high: float = math.inf, binary: bool = False) -> int:
        self.lower.append(low)
        self.upper.append(high)
        self.binary.append(binary)
        return len(self.lower) - 1

    def row(self, terms: Iterable[tuple[int, float]], low: float = -math.inf, high: float = math.inf) -> int:
        self.rows.append(list(terms))
        self.row_lower.append(low)
        self.row_upper.append(high)
        return len(self.rows) - 1

    def broken_line(self, x: int, points: Sequence[float], ordered_at: Iterable[int]) -> list[int]:
        """Splits x into the steps between `points`. A binary at each point in `ordered_at` makes sure
        that the steps before it are full before those after it begin."""
        widths = np.diff(points)
        steps = [self.variable(0, width) for width in widths]
        self.row([(x, 1), *((step, -1) for step in steps)], points[0], points[0])
        cuts = [0, *ordered_at, len(steps)]
        for before, cut, after in zip(cuts, cuts[1:], cuts[2:]):
            passed = self.variable(0, 1, binary=True)
            self.row([*((s, 1) for s in steps[before:cut]), (passed, points[before] - points[cut])], low=0)
            self.row([*((s, 1) for s in steps[cut:after]), (passed, points[cut] - points[after])], high=0)
        return steps

    def along(self, steps: list[int], points: Any, values: Any) -> Terms:
        """The function that takes `values` at the `points` of a broken line."""
        return [(self.one, values[0]), *zip(steps, np.diff(values) / np.diff(points))]

    def forbid(self, x: int, low: float, high: float) -> None:
        """Keeps x, which has finite bounds, out of the open band from low to high."""
        above = self.variable(0, 1, binary=True)
        self.row([(x, 1), (above, min(low - self.upper[x], 0))], high=low)
        reach = min(self.lower[x] - high, 0)
        self.row([(x, 1), (above, reach)], low=high + reach)

    def dense(self, terms: Terms) -> Any:
        vector = np.zeros(len(self.lower))
        for variable, coefficient in terms:
            vector[variable] += coefficient
        return vector

    def matrix(self) -> Any:
        rows = np.repeat(np.arange(len(self.rows)), [len(terms) for terms in self.rows])
        columns, values = zip(*(term for terms in self.rows for term in terms))
        return sparse.csr_matrix((values, (rows, columns)), shape=(len(self.rows), len(self.lower)))

    def minimise(self, objective: Terms, *, slack: float = 0, relax: bool = False,
                 seconds: float | None = None) -> Answer | None:
        """None if there is no solution, or none was found within `seconds`. Every row may be missed by `slack`.
        With `relax`, the binaries may take fractions."""
        lower, upper = np.array(self.lower, dtype=float), np.array(self.upper, dtype=float)
        if (lower > upper + slack).any():
            return None
        rows = optimize.LinearConstraint(self.matrix(), np.array(self.row_lower) - slack,
                                         np.array(self.row_upper) + slack)
        integrality = np.zeros(len(lower)) if relax else np.array(self.binary, dtype=int)
        options: dict[str, Any] = {"mip_rel_gap": 1e-9}
        if seconds is not None:
            options["time_limit"] = seconds
        elif integrality.any():
            # The presolve of this HiGHS calls some feasible programmes with binaries infeasible.
            options["presolve"] = False
        cost = self.dense(objective)
        start = time.perf_counter()
        result = optimize.milp(cost, constraints=rows, bounds=optimize.Bounds(np.minimum(lower, upper), upper),
                               integrality=integrality, options=options)
        if result.status not in (0, 2) and seconds is None:
            raise RuntimeError(result.message)
        return None if result.x is None else Answer(float(cost @ result.x), result.x, time.perf_counter() - start)
