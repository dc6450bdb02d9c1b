"""Help, usage errors, tables, colour and completion."""

import contextlib
import json
import os
import pty
import re
import subprocess

import pytest

from tests.client.program import BIN, EXAMPLES, GAS, ROOT, assert_names, environment, refusal, run

COMMANDS = ["", "solve", "validate", "evaluate", "frontier", "series", "jobs", "jobs submit", "jobs list", "jobs get"]
THERMAL3 = EXAMPLES / "thermal3.json"


def on_terminal(*arguments, **variables):
    ours, theirs = pty.openpty()
    with subprocess.Popen([BIN / "hydrosched", *arguments], stdout=theirs, stderr=theirs,
                          env=environment(TERM="xterm", **variables)):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while block := os.read(ours, 65536):
                shown += block
    os.close(ours)
    return shown.decode()


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_manual_has_its_flags(command):
    text = run(*command.split(), "--help").stdout
    assert "Examples:" in text
    manual = (ROOT / "docs/cli.md").read_text() + (ROOT / "docs/files.md").read_text()
    assert_names(manual, *re.findall(r"--[a-z][a-z-]+", text))


def test_the_version_is_printed():
    assert re.fullmatch(r"hydrosched \d+\.\d+\.\d+\n", run("--version").stdout)


@pytest.mark.parametrize("arguments, words", [
    (["slove", THERMAL3], ['did you mean "solve"']),
    (["solve"], ["PROBLEM"]),
    (["solve", "absent.json"], ["absent.json", "No such file"]),
    (["solve", THERMAL3, "--trails", "3"], ['did you mean "--trials"']),
    (["solve", THERMAL3, "--goal", "emision"], ["--goal", 'did you mean "emission"']),
    (["solve", THERMAL3, "--trials", "0"], ["--trials", "0"]),
    (["solve", THERMAL3, "--time-limit", "soon"], ["--time-limit", "soon"]),
    (["solve", THERMAL3, "--server", "localhost"], ["HOST:PORT"]),
    (["frontier", THERMAL3, "--points", "1"], ["--points"]),
    (["jobs", "list"], ["--server"]),
])
def test_wrong_usage_says_what_to_write(arguments, words):
    assert_names(refusal(*arguments), *words)


@pytest.mark.parametrize("width", [50, 80, 132])
@pytest.mark.parametrize("name", ["hydro4_thermal1", "rts_gmlc_48h", "skellefte_week"])
def test_tables_fit_the_width_and_sum_up_large_systems(name, width):
    lines = run("solve", EXAMPLES / f"{name}.json", COLUMNS=str(width)).stdout.splitlines()
    assert max(map(len, lines)) <= width
    assert len(lines) < 500


def test_the_trials_are_summed_up():
    text = run("solve", THERMAL3, "--method", "de-priority-list", "--trials", "3").stdout
    assert re.search(r"best [\d,.]+, mean [\d,.]+, worst [\d,.]+ \(3 of 3 feasible\)", text)


def test_colour_and_the_progress_bar_need_a_terminal():
    colour = re.compile(r"\x1b\[\d+m")
    shown = on_terminal("solve", THERMAL3)
    assert colour.search(shown) and "\x1b[K" in shown
    assert not colour.search(on_terminal("solve", THERMAL3, NO_COLOR="1"))
    piped = run("solve", THERMAL3)
    assert "\x1b" not in piped.stdout and piped.stderr == ""


@pytest.mark.parametrize("max_mw, status", [(1000, 0), (1, 3), (-1, 2)])
def test_a_name_cannot_steer_the_terminal(max_mw, status):
    name = "\x1b[2J\x9b\r\u202e"
    problem = {"name": name, "demand_mw": 5, "thermal_units": [{**GAS, "id": name, "max_mw": max_mw}]}
    done = run("solve", "-", stdin=json.dumps(problem), status=status)
    assert "[2J" in done.stdout + done.stderr
    assert not set(done.stdout + done.stderr) & set("\x1b\x9b\u202e")


@pytest.mark.parametrize("typed, offers", [
    ("so", "solve"), ("jobs w", "watch"), ("solve p.json --tri", "--trials"), ("solve --goal co", "cost combined")])
def test_bash_completes_commands_flags_and_choices(typed, offers):
    script = f"""{run("completion", "bash").stdout}
        COMP_WORDS=(hydrosched {typed}) COMP_CWORD={len(typed.split())}; _hydrosched; echo ${{COMPREPLY[*]}}"""
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout == offers + "\n"
