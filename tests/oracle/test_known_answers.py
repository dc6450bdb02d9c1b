"""Problems whose answers are known: tests/data/problems/expected.json and the convex examples."""

import json

import pytest

from tests.oracle import command_line
from tests.oracle.linear_model import LinearModel

PROBLEMS = command_line.ROOT / "tests/data/problems"
EXPECTED = json.loads((PROBLEMS / "expected.json").read_text())


def expecting(key):
    return pytest.mark.parametrize("name", [name for name, entry in EXPECTED.items() if key in entry])


def run_on(command, name):
    return command_line.run([command, str(PROBLEMS / f"{name}.json")])


@expecting("objective")
def test_the_oracle_itself_finds_the_expected_optimum(name):
    answer = LinearModel(json.loads((PROBLEMS / f"{name}.json").read_text())).solve()
    assert answer.objective == pytest.approx(EXPECTED[name]["objective"])


@expecting("objective")
def test_the_solver_proves_the_expected_optimum(name):
    solution = command_line.result_of(run_on("solve", name))
    assert solution["outcome"] == "OUTCOME_OPTIMAL"
    assert command_line.objective_of(solution) == pytest.approx(EXPECTED[name]["objective"], rel=1e-6)


@expecting("violation")
def test_an_infeasible_problem_is_proved_so_and_its_cause_is_named(name):
    finished = run_on("solve", name)
    solution = command_line.result_of(finished)
    assert finished.returncode == command_line.EXIT_INFEASIBLE
    assert solution["outcome"] == EXPECTED[name]["outcome"]
    wanted = EXPECTED[name]["violation"]
    assert pytest.approx(wanted) in [{key: found.get(key) for key in wanted} for found in solution["violations"]]


@expecting("refused_naming")
@pytest.mark.parametrize("command", ["solve", "validate"])
def test_a_malformed_problem_is_refused_by_name(command, name):
    finished = run_on(command, name)
    assert finished.returncode == command_line.EXIT_REFUSED
    message = finished.stderr.replace(str(PROBLEMS / f"{name}.json"), "")
    assert [word for word in EXPECTED[name]["refused_naming"] if word not in message] == []


@pytest.mark.parametrize("name, goal, optimum", [
    ("hydro4_thermal1", "cost", 925866.41), ("skellefte_week", "cost", -26819302.93),
    ("rts_gmlc_48h", "cost", 3646403.08), ("hydro4_thermal3", "emission", 15666.60)])
def test_a_convex_example_is_solved_to_its_optimum(name, goal, optimum):
    problem = command_line.example(name)
    assert command_line.solve(problem, "--goal", goal)["outcome"] == "OUTCOME_OPTIMAL"
    solution = command_line.solve(problem, "--goal", goal, "--gap", "1e-7")
    assert command_line.objective_of(solution) == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("name, goal, best_known", [
    ("hydro4_thermal3", "cost", 39885.17), ("hydro4_thermal3", "emission", 15666.97),
    ("hydro4_thermal3", "combined", 98451.71), ("dynamic5", "cost", 43084), ("dynamic10", "cost", 1016277.08),
    ("hydro40_thermal30", "cost", 398851.7)])
def test_a_record_is_feasible_and_beats_the_best_known_value(name, goal, best_known):
    record = json.loads((command_line.ROOT / f"examples/records/{name}_{goal}.json").read_text())
    evaluation = command_line.evaluate(command_line.example(name), record["schedule"], goal)
    assert evaluation.get("violations", []) == []
    assert evaluation["totals"] == pytest.approx(record["totals"], rel=1e-9)
    assert command_line.objective_of(evaluation) < best_known
