"""Runs the built programs as a user would."""

import contextlib
import json
import os
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("HYDROSCHED_BIN_DIR", ROOT / "build/bin")).resolve()
EXAMPLES = ROOT / "examples"
PROBLEMS = ROOT / "tests/data/problems"
PATIENCE_SECONDS = 180
GAS = {"id": "gas", "max_mw": 1000, "fuel_cost": {"linear": 10}}
# Runs until it is stopped.
ENDLESS = [EXAMPLES / "hydro4_thermal3.json", "--method", "de-priority-list", "--generations", "1000000",
           "--trials", "1000"]


def environment(**variables):
    kept = {name: value for name, value in os.environ.items()
            if not name.startswith("HYDROSCHED_") and name not in ("COLUMNS", "NO_COLOR")
            and not name.lower().endswith("_proxy")}
    return {**kept, **variables}


def run(*arguments, status=0, stdin="", **variables):
    """Runs hydrosched, and checks its exit status."""
    done = subprocess.run([BIN / "hydrosched", *map(str, arguments)], input=stdin, env=environment(**variables),
                          capture_output=True, encoding="utf-8", timeout=PATIENCE_SECONDS)
    assert done.returncode == status, done.stdout[-2000:] + done.stderr
    return done


def result(*arguments, **options):
    return json.loads(run(*arguments, "--format", "json", **options).stdout)


def refusal(*arguments, **options):
    done = run(*arguments, status=2, **options)
    assert done.stdout == ""
    return done.stderr


def assert_names(message, *words):
    assert [word for word in words if word not in message] == [], message


def write(path, content):
    if isinstance(content, dict):
        content = json.dumps(content, indent=1)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


@contextlib.contextmanager
def started(command, log=None, **variables):
    """A process that is killed on leaving. Its standard error goes to the file `log`."""
    with open(log or os.devnull, "w") as errors:
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=errors,
                                   env=environment(**variables), encoding="utf-8")
    with process:
        try:
            yield process
        finally:
            process.kill()
