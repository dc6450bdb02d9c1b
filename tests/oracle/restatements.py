"""The same problem in other words. Each function returns a copy."""

import copy
import random
from typing import Any

from tests.oracle.curves import Json, volume_per_flow_hour

_VOLUMES = {"min_volume", "max_volume", "initial_volume", "final_volume", "min_final_volume", "volume",
            "min_final_in_transit"}
_FLOWS = {"inflow", "min_discharge", "max_discharge", "past_release", "past_spill", "max_flow", "min_release",
          "discharge_ramp_per_hour", "initial_discharge", "low", "high", "discharge"}


def scaled(value: Any, factors: dict[str, float], factor: float = 1) -> Any:
    """Multiplies the numbers under each key in `factors`, at any depth."""
    if isinstance(value, dict):
        return {key: scaled(item, factors, factors.get(key, 1)) for key, item in value.items()}
    if isinstance(value, list):
        return [scaled(item, factors, factor) for item in value]
    return value if factor == 1 else value * factor


def _in_water_units(problem: Json, units: str, volume: float) -> Json:
    """One old volume unit is `volume` new ones."""
    restated = copy.deepcopy(problem) | {"water_units": units}
    flow = volume * volume_per_flow_hour(problem) / volume_per_flow_hour(restated)
    factors = dict.fromkeys(_VOLUMES, volume) | dict.fromkeys(_FLOWS, flow) | {
        "water_value": 1 / volume, "price": 1 / volume,
        "v": 1 / volume, "q": 1 / flow, "vv": volume**-2, "qq": flow**-2, "vq": 1 / (volume * flow)}
    return restated | {"hydro_plants": scaled(problem.get("hydro_plants", []), factors)}


def in_the_other_water_units(problem: Json) -> Json:
    hourly = volume_per_flow_hour(problem) == 1
    return _in_water_units(problem, "WATER_UNITS_HM3_AND_M3_PER_S" if hourly else "WATER_UNITS_VOLUME_PER_HOUR",
                           0.01 if hourly else 1)


def in_cubic_metres(problem: Json) -> Json:
    """Hourly volumes are read as the literature's 10,000 cubic metres."""
    return _in_water_units(problem, "WATER_UNITS_VOLUME_PER_HOUR", 1e4 if volume_per_flow_hour(problem) == 1 else 1e6)


def with_money_times(problem: Json, factor: float) -> Json:
    restated: Json = scaled(problem, dict.fromkeys(["price", "water_value", "unserved_energy_price"], factor))
    for unit in restated.get("thermal_units", []):
        unit["fuel_cost"] = scaled(unit["fuel_cost"], dict.fromkeys(
            ["constant", "linear", "quadratic", "valve_amplitude", "cost_per_hour"], factor))
    return restated


def reordered(problem: Json) -> Json:
    restated = copy.deepcopy(problem)
    for kind in ("thermal_units", "hydro_plants", "renewables", "markets"):
        assets = restated.get(kind, [])
        assets.reverse()
        if len(assets) > 2:
            random.Random(1).shuffle(assets)
    return restated


def with_targets_moved(problem: Json, violations: list[Json]) -> Json | None:
    """The problem with demand and end targets moved as the violations say. None if they blame more."""
    moved = copy.deepcopy(problem)
    plants = {plant["id"]: plant for plant in moved.get("hydro_plants", [])}
    for violation in violations:
        constraint, amount = violation["constraint"], violation["amount"]
        if constraint == "demand_mw":
            moved["demand_mw"][violation["interval"] - 1] += amount
        elif "final" in constraint:
            plants[violation["id"]][constraint] += amount
        elif constraint == "emission_cap":
            moved[constraint] += amount
        else:
            return None
    return moved
