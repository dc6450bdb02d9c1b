"""Regenerates Tables 1 and 2 of Sun and Lu (2009), beside the published figures."""

import statistics

from bench.doc_section import publish, table
from tests.oracle.command_line import example, solve
from tests.oracle.curves import Json

METHODS = ("de-priority-list", "de-plain", "pso")
TOTALS = ("fuel_cost", "emission")
# Fuel and emission of de-priority-list.
TABLE_1 = {"cost": (42766, 31002), "emission": (46066, 17655), "combined": (44265, 18060)}
# Best, worst and mean, of fuel and of emission, for the combined goal.
TABLE_2 = {"de-priority-list": ((44265, 45258, 44622), (17797, 18255, 18069)),
           "de-plain": ((47999, 48792, 48390), (17076, 17716, 17362)),
           "pso": ((45670, 46895, 46530), (16980, 17807, 17295))}


def beside(ours: float, published: float | None) -> list[str]:
    if published is None:
        return [f"{ours:,.0f}", "", ""]
    return [f"{ours:,.0f}", f"{published:,}", f"{ours / published - 1:+.1%}"]


def first_table(solutions: dict[tuple[str, str], Json]) -> list[list[str]]:
    rows = []
    for (goal, method), solution in solutions.items():
        rows.append([goal, f"`{method}`"])
        for total, published in zip(TOTALS, TABLE_1[goal]):
            rows[-1] += beside(solution["totals"][total], published if method == METHODS[0] else None)
    return rows


def second_table(solutions: dict[tuple[str, str], Json]) -> list[list[str]]:
    rows = []
    for method in METHODS:
        trials = [trial["totals"] for trial in solutions["combined", method]["trials"] if trial.get("feasible")]
        for k, name in enumerate(("best", "worst", "mean")):
            rows.append([f"`{method}`, {len(trials)} feasible" if k == 0 else "", name])
            for total, published in zip(TOTALS, TABLE_2[method]):
                values = [trial[total] for trial in trials]
                rows[-1] += beside((min(values), max(values), statistics.fmean(values))[k], published[k])
    return rows


def main() -> None:
    problem = example("hydro4_thermal3")
    solutions = {(goal, method): solve(problem, "--goal", goal, "--method", method)
                 for goal in TABLE_1 for method in METHODS}
    figures = ["Fuel ($)", "Published", "Difference", "Emission (lb)", "Published", "Difference"]
    publish("published-method.md", "table 1", table(["Goal", "Method", *figures], first_table(solutions)))
    publish("published-method.md", "table 2", table(["Method", "Trial", *figures], second_table(solutions)))


if __name__ == "__main__":
    main()
