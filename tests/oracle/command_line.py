"""Drives the built hydrosched through its JSON."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from tests.oracle.curves import Json

ROOT = Path(__file__).resolve().parents[2]
EXIT_DONE, EXIT_REFUSED, EXIT_INFEASIBLE = 0, 2, 3


def program(name: str = "hydrosched") -> str:
    return str(Path(os.environ.get("HYDROSCHED_BIN_DIR", ROOT / "build/bin")) / name)


def example(name: str) -> Json:
    problem: Json = json.loads((ROOT / "examples" / f"{name}.json").read_text(encoding="utf-8"))
    return problem


def run(arguments: list[str], problem: Json | None = None,
        launcher: tuple[str, ...] = ()) -> subprocess.CompletedProcess[str]:
    """Runs in-process, with `problem` on standard input."""
    environment = {name: value for name, value in os.environ.items() if name != "HYDROSCHED_SERVER"}
    return subprocess.run([*launcher, program(), *arguments, "--format", "json"], input=json.dumps(problem),
                          env=environment, capture_output=True, encoding="utf-8", timeout=3000, check=False)


def result_of(finished: subprocess.CompletedProcess[str]) -> Json:
    if finished.returncode not in (EXIT_DONE, EXIT_INFEASIBLE):
        raise RuntimeError(f"hydrosched ended with status {finished.returncode}: {finished.stderr}")
    result: Json = json.loads(finished.stdout)
    return result


def solve(problem: Json, *flags: str) -> Json:
    return result_of(run(["solve", "-", *flags], problem))


def evaluate(problem: Json, schedule: Json, goal: str = "cost") -> Json:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump({"schedule": schedule}, file)
        file.flush()
        return result_of(run(["evaluate", "-", file.name, "--goal", goal], problem))


def objective_of(result: Json) -> float:
    return float(result["totals"].get("objective", 0))
