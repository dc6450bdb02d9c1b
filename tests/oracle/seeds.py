"""How many random problems the tests try. HYDROSCHED_ORACLE_ROUNDS=20 tries twenty times as many."""

import os

GOALS = ("cost", "cost", "emission", "combined")


def seeds(count: int) -> range:
    return range(count * int(os.environ.get("HYDROSCHED_ORACLE_ROUNDS", "1")))


def goal_of(seed: int) -> str:
    return GOALS[seed % len(GOALS)]
