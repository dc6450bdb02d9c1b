"""Exit statuses, JSON, --csv and the handling of output files."""

import csv
import json
import signal

import pytest

from tests.client.program import (BIN, ENDLESS, EXAMPLES, GAS, PATIENCE_SECONDS, PROBLEMS, assert_names, refusal,
                                  result, run, started, wait_for, write)

SMALL = json.dumps({"demand_mw": [100.5, 1 / 3], "thermal_units": [GAS]})
SHORT_OF_POWER = PROBLEMS / "demand_above_capacity.json"


def rows_of(path, **dialect):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, **dialect))


def test_a_solution_evaluates_to_its_own_totals_at_full_precision(tmp_path):
    problem = EXAMPLES / "hydro4_thermal1.json"
    solution = result("solve", problem)
    assert result("evaluate", problem, write(tmp_path / "s.json", solution))["totals"] == solution["totals"]


def test_no_feasible_schedule_is_status_3_with_the_result():
    assert result("solve", SHORT_OF_POWER, status=3)["violations"][0]["interval"] == 3
    assert_names(run("solve", SHORT_OF_POWER, status=3).stdout, "Infeasible", "interval 3", "60")


def test_a_schedule_that_breaches_a_limit_is_status_3(tmp_path):
    schedule = write(tmp_path / "s.yaml", "thermal_units: [{id: gas, power_mw: [100.5, 5]}]")
    assert_names(run("evaluate", "-", schedule, stdin=SMALL, status=3).stdout, "demand_mw, interval 2")


def test_a_start_is_never_made_worse(tmp_path):
    problem = EXAMPLES / "thermal3.json"
    start = result("solve", problem)
    again = result("solve", problem, "--start-from", write(tmp_path / "s.json", start), "--trials", "1")
    assert again["totals"]["cost"] <= start["totals"]["cost"]


def test_the_frontier_runs_from_cheapest_to_cleanest(tmp_path):
    units = [{**GAS, "emission": {"linear": 2}}, {**GAS, "id": "clean", "fuel_cost": {"linear": 30}}]
    problem = json.dumps({"demand_mw": 100, "thermal_units": units})
    points = result("frontier", "-", "--points", 3, "--csv", tmp_path / "f.csv", stdin=problem)["solutions"]
    assert [point["totals"]["cost"] for point in points] == pytest.approx([1000, 2000, 3000], rel=1e-2)
    assert [float(row[1]) for row in rows_of(tmp_path / "f.csv")[1:]] == [point["totals"]["cost"] for point in points]


def handles_interrupts(process):
    with open(f"/proc/{process.pid}/status") as status:
        caught = next(line for line in status if line.startswith("SigCgt"))
    return int(caught.split()[1], 16) >> (signal.SIGINT - 1) & 1


def test_ctrl_c_prints_the_best_so_far():
    with started([BIN / "hydrosched", "solve", *ENDLESS, "--threads", "1", "--format", "json"]) as process:
        wait_for(lambda: handles_interrupts(process))
        process.send_signal(signal.SIGINT)
        solution = json.loads(process.communicate(timeout=PATIENCE_SECONDS)[0])
    assert solution["stop_reason"] == "STOP_REASON_CANCELLED"
    assert process.returncode == (0 if "schedule" in solution else 3)


def test_the_csv_tells_the_two_autumn_hours_apart(tmp_path):
    horizon = {"start_time": "2025-10-26T00:00:00Z", "time_zone": "Europe/Oslo"}
    run("solve", "-", "--csv", tmp_path / "out.csv", stdin=json.dumps({**json.loads(SMALL), "horizon": horizon}))
    assert [row[:5] for row in rows_of(tmp_path / "out.csv")] == [
        ["interval", "start (Europe/Oslo)", "start_utc", "minutes", "demand [MW]"],
        ["1", "2025-10-26 02:00:00", "2025-10-26T00:00:00Z", "60", "100.5"],
        ["2", "2025-10-26 02:00:00", "2025-10-26T01:00:00Z", "60", repr(1 / 3)]]


def test_the_csv_can_have_decimal_commas(tmp_path):
    run("solve", "-", "--csv", tmp_path / "out.csv", "--csv-decimal-comma", stdin=SMALL)
    assert rows_of(tmp_path / "out.csv", delimiter=";")[1][:4] == ["1", "00:00", "60", "100,5"]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "a;=1", 'a",=1', "a\n=1", "\t=1"])
def test_a_name_is_no_formula_in_the_csv(tmp_path, name):
    run("solve", "-", "--csv", tmp_path / "out.csv", stdin=SMALL.replace('"gas"', json.dumps(name)))
    assert len({len(row) for row in rows_of(tmp_path / "out.csv")}) == 1
    for delimiter in ",;":
        headings = rows_of(tmp_path / "out.csv", delimiter=delimiter)[0]
        assert [cell for cell in headings if cell.lstrip().startswith(tuple("=+-@"))] == []


@pytest.mark.parametrize("flag", ["--csv", "--report"])
def test_an_unwritable_path_is_found_before_the_solve(tmp_path, flag):
    assert_names(refusal("solve", *ENDLESS, flag, tmp_path / "no-folder/out"), "no-folder/out", "cannot be written")
    assert_names(refusal("solve", *ENDLESS, flag, tmp_path), "directory")


def test_an_output_never_replaces_an_input(tmp_path):
    problem = write(tmp_path / "p.json", SMALL)
    refusal("solve", problem, "--csv", problem)
    assert problem.read_text() == SMALL


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    path = write(tmp_path / "out.csv", "old")
    path.chmod(0o640)
    run("solve", SHORT_OF_POWER, "--csv", path, status=3)
    with open(path) as earlier_reader:
        run("solve", "-", "--csv", path, stdin=SMALL)
        assert earlier_reader.read() == "old"
    assert len(rows_of(path)) == 3 and path.stat().st_mode & 0o777 == 0o640
    assert list(tmp_path.iterdir()) == [path]


def test_a_solve_in_process_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("solve", "-", stdin=SMALL, HOME=str(tmp_path), XDG_STATE_HOME=str(tmp_path), TMPDIR=str(tmp_path))
    assert list(tmp_path.iterdir()) == []
