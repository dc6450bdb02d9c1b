"""The linear skeleton of a problem, written from problem.proto and sharing nothing with the solver.

It holds every variable and every linear constraint. Its users add the curves: fuel, emission,
production, zones and the quadratic part of the losses.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from tests.oracle.curves import Json, end_share_of_head, interval_hours, series, volume_per_flow_hour
from tests.oracle.program import Program, Terms


def in_force(asset: Json, t: int) -> list[Json]:
    """The asset and those of its restrictions that cover the interval with index t."""
    runs = asset.get("restrictions", [])
    return [asset] + [run for run in runs if run["first_interval"] - 1 <= t < run["last_interval"]]


def is_offline(asset: Json, t: int) -> bool:
    return any(run.get("offline", False) for run in in_force(asset, t))


def limits(asset: Json, t: int, quantity: str) -> tuple[float, float]:
    low, high = asset.get(f"min_{quantity}", 0), math.inf
    for run in in_force(asset, t):
        low = max(low, run.get(f"min_{quantity}", low))
        high = min(high, run.get(f"max_{quantity}", high))
    return low, high


class Formulation:
    def __init__(self, problem: Json) -> None:
        self.problem = problem
        self.program = Program()
        self.hours = interval_hours(problem)
        self.intervals = range(len(self.hours))
        self.units: list[Json] = problem.get("thermal_units", [])
        self.plants: list[Json] = problem.get("hydro_plants", [])
        self.power: dict[str, list[int]] = {}
        self.discharge: dict[str, list[int]] = {}
        self.spill: dict[str, list[int]] = {}
        # One more than there are intervals: the first is the initial volume.
        self.volume: dict[str, list[int]] = {}
        self.unserved: list[int] = []
        self.balance_rows: list[int] = []
        # All money but fuel.
        self.money: Terms = []
        for unit in self.units:
            self.power[unit["id"]] = self._set_points(unit, "mw")
            self._limit_ramp(unit, self.power[unit["id"]], unit.get("initial_mw"),
                             unit.get("ramp_down_mw_per_hour"), unit.get("ramp_up_mw_per_hour"))
        for plant in self.plants:
            self._add_plant(plant)
        self._balance_water()
        self._add_other_supply()
        self._balance_power()

    def running(self, assets: list[Json]) -> Iterator[tuple[Json, int]]:
        """Each asset with each interval in which it is not offline."""
        return ((asset, t) for asset in assets for t in self.intervals if not is_offline(asset, t))

    def head(self, plant: Json, t: int, factor: float = 1) -> Terms:
        share, volume = end_share_of_head(plant["production"]), self.volume[plant["id"]]
        return [(v, factor * part) for v, part in ((volume[t], 1 - share), (volume[t + 1], share)) if part]

    def zones(self) -> Iterator[tuple[int, float, float]]:
        """Each variable with the ends of each band that it must keep out of."""
        for assets, variables, field in ((self.units, self.power, "prohibited_zones_mw"),
                                         (self.plants, self.discharge, "prohibited_discharges")):
            for asset, t in self.running([asset for asset in assets if field in asset]):
                for zone in asset[field]:
                    yield variables[asset["id"]][t], zone.get("low", 0), zone["high"]

    def schedule(self, values: Any) -> Json:
        """The decisions among `values`, as a Schedule in JSON."""
        def read(variables: list[int]) -> list[float]:
            return [float(values[variable]) for variable in variables]
        schedule: Json = {kind: [{"id": asset["id"], "power_mw": read(self.power[asset["id"]])}
                                 for asset in self.problem.get(kind, [])]
                          for kind in ("thermal_units", "renewables", "markets")}
        schedule["hydro_plants"] = [{"id": name, "discharge": read(self.discharge[name]), "spill": read(spill)}
                                    for name, spill in self.spill.items()]
        return schedule | {"unserved_mw": read(self.unserved)}

    def _set_points(self, asset: Json, quantity: str) -> list[int]:
        return [self.program.variable(*((0, 0) if is_offline(asset, t) else limits(asset, t, quantity)))
                for t in self.intervals]

    def _limit_ramp(self, asset: Json, variables: list[int], initial: float | None,
                    down: float | None, up: float | None) -> None:
        if down is None and up is None:
            return
        for _, t in self.running([asset]):
            if t > 0 and not is_offline(asset, t - 1):
                before, hours = (variables[t - 1], -1.0), (self.hours[t - 1] + self.hours[t]) / 2
            elif t == 0 and initial is not None:
                before, hours = (self.program.one, -initial), self.hours[0]
            else:
                continue
            self.program.row([(variables[t], 1), before], -math.inf if down is None else -down * hours,
                             math.inf if up is None else up * hours)

    def _add_plant(self, plant: Json) -> None:
        name, program = plant["id"], self.program
        self.power[name] = self._set_points(plant, "mw")
        self.discharge[name] = self._set_points(plant, "discharge")
        ramp = plant.get("discharge_ramp_per_hour")
        self._limit_ramp(plant, self.discharge[name], plant.get("initial_discharge"), ramp, ramp)
        most_spill = plant["spillway"].get("max_flow", math.inf) if "spillway" in plant else 0
        self.spill[name] = [program.variable(0, most_spill) for _ in self.intervals]
        self.volume[name] = [program.variable(plant["initial_volume"], plant["initial_volume"])]
        self.volume[name] += [program.variable(*limits(plant, t, "volume")) for t in self.intervals]
        for t in self.intervals:
            if (least := limits(plant, t, "release")[0]) > 0:
                program.row([(self.discharge[name][t], 1), (self.spill[name][t], 1)], low=least)
        if "final_volume" in plant:
            program.row([(self.volume[name][-1], 1)], plant["final_volume"], plant["final_volume"])
        if "min_final_volume" in plant:
            program.row([(self.volume[name][-1], 1)], low=plant["min_final_volume"])

    def _travel(self, delay_minutes: float, past: list[float], flows: list[list[int]]) -> list[Terms]:
        """The volume that arrives in each interval, and last after the horizon."""
        scale, delay = volume_per_flow_hour(self.problem), delay_minutes / 60
        edges = np.concatenate([[0], np.cumsum(self.hours), [math.inf]])
        arriving: list[Terms] = [[] for _ in range(len(self.hours) + 1)]

        def send(start: float, end: float, terms: Terms) -> None:
            overlaps = np.diff(np.clip(edges, start + delay, end + delay))
            for t in np.flatnonzero(overlaps > 1e-12):
                arriving[t] += [(variable, factor * overlaps[t] * scale) for variable, factor in terms]

        for age, flow in enumerate(past[::-1], 1):
            start = -math.inf if age == len(past) else -age * self.hours[0]
            send(start, (1 - age) * self.hours[0], [(self.program.one, flow)])
        for t in self.intervals:
            send(edges[t], edges[t + 1], [(flow[t], 1) for flow in flows])
        return arriving

    def _balance_water(self) -> None:
        count, program = len(self.hours), self.program
        arriving: dict[str, list[Terms]] = {plant["id"]: [[] for _ in range(count + 1)] for plant in self.plants}
        for plant in self.plants:
            discharge, spill = self.discharge[plant["id"]], self.spill[plant["id"]]
            route = plant.get("spillway", {}).get("route")
            ways = [(plant, "past_release", [discharge, spill])] if route is None else [
                (plant, "past_release", [discharge]), (route, "past_spill", [spill])]
            late: Terms = []
            for way, past, flows in ways:
                if way.get("downstream"):
                    travel = self._travel(way.get("delay_minutes", 0), way.get(past, []), flows)
                    late += travel[-1]
                    for total, part in zip(arriving[way["downstream"]], travel):
                        total += part
            if "min_final_in_transit" in plant:
                program.row(late, low=plant["min_final_in_transit"])
        for plant in self.plants:
            name, inflow = plant["id"], series(plant.get("inflow"), count)
            volume, spill = self.volume[name], self.spill[name]
            for t in self.intervals:
                moved = self.hours[t] * volume_per_flow_hour(self.problem)
                program.row([(volume[t], 1), *arriving[name][t], (self.discharge[name][t], -moved), (spill[t], -moved),
                             (volume[t + 1], -1)], -inflow[t] * moved, -inflow[t] * moved)
                self.money.append((spill[t], plant.get("spillway", {}).get("price", 0) * moved))
            gained = [(volume[0], -1.0), (volume[-1], 1.0), *arriving[name][-1]]
            self.money += [(variable, -plant.get("water_value", 0) * factor) for variable, factor in gained]

    def _add_other_supply(self) -> None:
        count, program = len(self.hours), self.program
        for source in self.problem.get("renewables", []):
            self.power[source["id"]] = [program.variable(mw if source.get("must_take") else 0, mw)
                                        for mw in series(source.get("available_mw"), count)]
        for market in self.problem.get("markets", []):
            sell, buy, price = (series(market.get(field), count) for field in ("max_sell_mw", "max_buy_mw", "price"))
            self.power[market["id"]] = [program.variable(-sell[t], buy[t]) for t in self.intervals]
            self.money += [(self.power[market["id"]][t], price[t] * self.hours[t]) for t in self.intervals]
        shedding_price = self.problem.get("unserved_energy_price")
        for demand, hours in zip(self.problem["demand_mw"], self.hours):
            self.unserved.append(program.variable(0, 0 if shedding_price is None else max(demand, 0)))
            self.money.append((self.unserved[-1], (shedding_price or 0) * hours))

    def _balance_power(self) -> None:
        losses = self.problem.get("losses", {})
        lost_share = dict(zip(losses.get("ids", []), losses.get("b0", [])))
        for t, demand in enumerate(self.problem["demand_mw"]):
            supply = [(power[t], 1 - lost_share.get(name, 0)) for name, power in self.power.items()]
            need = demand + losses.get("b00", 0)
            self.balance_rows.append(self.program.row([*supply, (self.unserved[t], 1)], need, need))
