"""Seeded problems of any shape, each built around a schedule that is known to be feasible.

The schedule is drawn first, and the limits are laid around it. Curves bend either way.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tests.oracle.curves import Json, emission_rate, end_share_of_head, hydro_output, volume_per_flow_hour
from tests.oracle.random_problems import HEADS, Draw


@dataclass
class Planted:
    problem: Json
    schedule: Json


class Planter(Draw):
    """`tightness` is the share of the limits that the schedule touches."""

    def __init__(self, seed: int, most_intervals: int, tightness: float) -> None:
        super().__init__(seed)
        self.count, self.tightness = self.randint(1, most_intervals), tightness
        minutes = [self.choice([5, 15, 30, 60, 60, 60, 240]) for _ in self.series(0, 1)]
        self.hours = np.resize(minutes, self.count) / 60
        self.problem: Json = {"horizon": {"interval_minutes": minutes}, "water_units": self.choice(
            ["WATER_UNITS_HM3_AND_M3_PER_S", "WATER_UNITS_VOLUME_PER_HOUR"])}
        self.schedule: Json = {}
        self.power: dict[str, Any] = {}
        self.arriving: dict[str, Any] = {}
        self.emission = 0.0

    def plant_all(self, most_assets: int) -> Planted:
        for k in range(self.randint(0, most_assets)):
            self._add_unit(f"T{k}")
        names = [f"H{k}" for k in range(self.randint(0 if self.power else 1, most_assets))]
        for k, name in enumerate(names):
            self._add_plant(name, names[k + 1:])
        self.shuffle(self.problem.get("hydro_plants", []))
        lost_mw = self._add_losses() if self.chance(0.3) else 0
        self._add_other_supply()
        self.problem["demand_mw"] = list(sum(self.power.values()) - lost_mw)
        if self.chance(0.25):
            self.problem["emission_cap"] = self.emission * (1 + self._room(0.1))
        return Planted(self.problem, self.schedule)

    def _room(self, most: float) -> float:
        return 0 if self.chance(self.tightness) else self.uniform(0.02, 1) * most

    def _path(self, low: float, high: float) -> Any:
        step = self.choice([0, 0.1, 0.3, 0.3, 1])
        shares = [self.random()]
        while len(shares) < self.count:
            shares.append(min(max(shares[-1] + self.uniform(-step, step), 0), 1))
        return low + (high - low) * np.array(shares)

    def _run(self) -> tuple[Json, slice]:
        first = self.randint(1, self.count)
        last = self.randint(first, min(self.count, first + 1 + self.count // 4))
        return {"first_interval": first, "last_interval": last}, slice(first - 1, last)

    def _add(self, kind: str, asset: Json, power_mw: Any, **decisions: Any) -> None:
        self.problem.setdefault(kind, []).append(asset)
        self.power[asset["id"]] = power_mw
        entry = {name: list(values) for name, values in (decisions or {"power_mw": power_mw}).items()}
        self.schedule.setdefault(kind, []).append({"id": asset["id"], **entry})

    def _set_points(self, asset: Json, quantity: str, size: float, ramps: list[str], zones: str) -> tuple[Any, Any]:
        """Draws a path and gives the asset limits around it. Returns it, and when the asset is running."""
        path, running = self._path(self.choice([0, 0.2]) * size, size), np.ones(self.count, dtype=bool)
        asset |= {f"min_{quantity}": max(0, path.min() - self._room(size / 2)),
                  f"max_{quantity}": path.max() + self._room(size / 2), "restrictions": []}
        if self.chance(0.4):
            before = max(0, path[0] + self.uniform(-0.1, 0.1) * size)
            speeds = np.diff(path, prepend=before) / np.convolve(self.hours, [0.5, 0.5])[:-1]
            speeds[0] /= 2
            fastest = [abs(speeds).max()] if len(ramps) == 1 else [max(speeds.max(), 0), max(-speeds.min(), 0)]
            asset |= {ramp: speed + self._room(size / 5) for ramp, speed in zip(ramps, fastest) if self.chance(0.85)}
            if self.chance(0.5):
                asset[f"initial_{quantity}"] = before
        if self.chance(0.3):
            used = np.unique([0, *path, 1.3 * size])
            gaps = self.sample(list(zip(used, used[1:])), min(len(used) - 1, self.randint(1, 3)))
            asset[zones] = [{"low": low + self._room((high - low) / 2), "high": high - self._room((high - low) / 2)}
                            for low, high in gaps]
        if self.chance(0.2):
            run, during = self._run()
            asset["restrictions"].append(run | {f"min_{quantity}": max(0, path[during].min() - self._room(size / 4)),
                                                f"max_{quantity}": path[during].max() + self._room(size / 4)})
        if self.chance(0.15):
            run, during = self._run()
            asset["restrictions"].append(run | {"offline": True})
            running[during] = False
        return path * running, running

    def _add_unit(self, name: str) -> None:
        size = self.choice([20, 150, 150, 600])
        fuel: Json = {"linear": self.uniform(5, 40),
                      **self.some(0.6, constant=(0, 300), quadratic=(-1 / size, 9 / size))}
        unit = {"id": name, "fuel_cost": fuel,
                "emission": {"constant": size / 4, "linear": self.uniform(0, 1), "exp_rate": 2 / size,
                             **self.some(0.5, quadratic=(-0.1 / size, 1 / size), exp_scale=(-0.1, 2))}}
        power_mw, running = self._set_points(unit, "mw", size, ["ramp_up_mw_per_hour", "ramp_down_mw_per_hour"],
                                             "prohibited_zones_mw")
        if self.chance(0.4):
            fuel |= {"valve_amplitude": self.uniform(0.2, 2) * size, "valve_frequency": self.uniform(3, 20) / size}
        if self.chance(0.25):
            outputs = np.linspace(0, 1.5 * size, self.randint(2, 6))
            costs = np.cumsum([self.uniform(0, 20) * outputs[1] for _ in outputs])
            fuel["points"] = [{"mw": mw, "cost_per_hour": cost} for mw, cost in zip(outputs, costs)]
        self.emission += float((emission_rate(unit, power_mw) * running) @ self.hours)
        self._add("thermal_units", unit, power_mw)

    def _send(self, way: Json, below: list[str], flow: Any) -> float:
        """Gives `way` a reservoir to go to, if there is one. Returns the volume still on its way at the end."""
        if not below or self.chance(0.2):
            return 0
        way |= {"downstream": self.choice(below), "delay_minutes": self.choice([0, 60, 90, self.uniform(0, 400)])}
        past = self.choice([0, flow[0]])
        way["past_release" if "id" in way else "past_spill"] = [past]
        edges, delay = np.cumsum([0, *self.hours]), way["delay_minutes"] / 60
        released = np.cumsum([0, *(flow * self.hours)]) * volume_per_flow_hour(self.problem)
        arrived = (np.interp(edges - delay, edges, released)
                   + past * np.minimum(edges - delay, 0) * volume_per_flow_hour(self.problem))
        self.arriving[way["downstream"]] = self.arriving.get(way["downstream"], 0) + np.diff(arrived)
        return float(released[-1] - arrived[-1])

    def _add_plant(self, name: str, below: list[str]) -> None:
        size, moved = self.choice([3, 30, 30, 400]), self.hours * volume_per_flow_hour(self.problem)
        plant: Json = {"id": name}
        discharge, running = self._set_points(plant, "discharge", size, ["discharge_ramp_per_hour"],
                                              "prohibited_discharges")
        spill, in_transit = np.zeros(self.count), 0.0
        if self.chance(0.5):
            spill = np.maximum(self._path(-2 * size, self.choice([0, size])), 0)
            plant["spillway"] = self.some(0.3, price=(0, 5 / moved.mean()))
            if self.chance(0.4):
                plant["spillway"]["max_flow"] = spill.max() + self._room(size)
            if self.chance(0.3):
                in_transit = self._send(plant["spillway"].setdefault("route", {}), below, spill)
        in_transit += self._send(plant, below, discharge + (0 if "route" in plant.get("spillway", {}) else spill))
        if in_transit > 1e-9 and self.chance(0.25):
            plant["min_final_in_transit"] = in_transit * (1 - self._room(0.5))
        if self.chance(0.2):
            plant["min_release"] = (discharge + spill).min() * (1 - self._room(0.5))
        volumes = self._add_reservoir(plant, size, discharge + spill - self.arriving.get(name, 0) / moved, moved)
        plant["production"] = self._production(1.5 * size, max(volumes.max(), plant["max_volume"]) or 1)
        share = end_share_of_head(plant["production"])
        power_mw = hydro_output(plant["production"], (1 - share) * volumes[:-1] + share * volumes[1:], discharge)
        if power_mw.min() < 0 or self.chance(0.15):
            plant["min_mw"] = power_mw.min() - self._room(size / 3)
        if self.chance(0.3):
            plant["max_mw"] = max(power_mw.max(), 0) + self._room(size / 3)
        self._add("hydro_plants", plant, power_mw * running, discharge=discharge, spill=spill)

    def _add_reservoir(self, plant: Json, size: float, drawn_flow: Any, moved: Any) -> Any:
        """Returns the volumes, the initial one first."""
        if self.chance(0.15):
            plant |= {"inflow": list(drawn_flow), "max_volume": 0, "initial_volume": 0, "final_volume": 0}
            return np.zeros(self.count + 1)
        inflow = np.maximum(drawn_flow.mean() + self._path(-size / 2, size / 2), -size / 20)
        volumes, scale = np.cumsum([0, *((inflow - drawn_flow) * moved)]), 3 * size * moved.mean()
        volumes += self.choice([1, 1, 5, 300]) * scale - volumes.min()
        plant |= {"inflow": list(inflow), "initial_volume": volumes[0],
                  "min_volume": max(0, volumes[1:].min() - self._room(scale)),
                  "max_volume": volumes[1:].max() + self._room(scale)}
        ends = {"final_volume": volumes[-1], "min_final_volume": max(0, volumes[-1] - self._room(scale)),
                "water_value": self.uniform(0, 40) / volume_per_flow_hour(self.problem)}
        plant |= {end: ends[end] for end in self.sample(sorted(ends), self.choice([1, 1, 2]))}
        return volumes

    def _production(self, flow: float, volume: float) -> Json:
        """A function that is meant for discharges up to `flow` and volumes up to `volume`."""
        production: Json = {"head_volume": self.choice(HEADS)}
        if self.chance(0.6):
            return production | {"quadratic": {"q": self.uniform(0.6, 1.5), **self.some(
                0.5, qq=(-0.5 / flow, 0.15 / flow), vq=(0, 0.4 / volume), v=(0, 0.1 * flow / volume),
                vv=(-0.1 * flow / volume**2, 0.02 * flow / volume**2), constant=(-0.05 * flow, 0))}}
        discharges = np.linspace(0, flow, self.randint(2, 6))
        slopes = [self.uniform(0.3, 1.5) for _ in discharges[1:]]
        if self.chance(0.5):
            slopes.sort(reverse=True)
        heads = np.linspace(0.6, 1, self.randint(1, 3))
        return production | {"table": {"curves": [
            {"volume": head * volume, "discharge": list(discharges),
             "power_mw": list(math.sqrt(head) * discharges[1] * np.cumsum([0, *slopes]))} for head in heads]}}

    def _add_losses(self) -> Any:
        ids = self.sample(sorted(self.power), self.randint(1, len(self.power)))
        power_mw = np.array([self.power[name] for name in ids])
        scale = 0.03 / max(abs(power_mw).sum(axis=0).max(), 10)
        across = self.choice([0.1, 0.1, 1])
        matrix = scale * np.array([[self.uniform(0.5, 2) if i == j else self.uniform(-across, across) for j in ids]
                                   for i in ids])
        linear = np.array([self.uniform(-0.005, 0.01) for _ in ids])
        self.problem["losses"] = {"ids": ids, "b": list(matrix.flat), "b0": list(linear), "b00": 0.1}
        return (power_mw * (matrix @ power_mw)).sum(axis=0) + linear @ power_mw + 0.1

    def _add_other_supply(self) -> None:
        if self.chance(0.35):
            taken, must_take = np.maximum(self._path(-20, 80), 0), self.chance(0.4)
            available = taken + (0 if must_take else self._room(60))
            self._add("renewables", {"id": "wind", "available_mw": list(available), "must_take": must_take}, taken)
        if self.chance(0.35):
            bought = self._path(-100, 50)
            self._add("markets", {"id": "spot", "price": self.series(self.choice([-30, 10]), 70),
                                  "max_buy_mw": [max(bought.max(), 0) + self._room(50)],
                                  "max_sell_mw": [max(-bought.min(), 0) + self._room(200)]}, bought)
        if self.chance(0.2):
            self.problem["unserved_energy_price"] = self.choice([60, 500, 20000])


def planted_problem(seed: int, most_intervals: int = 8, most_assets: int = 3, tightness: float = 0) -> Planted:
    return Planter(seed, most_intervals, tightness).plant_all(most_assets)
