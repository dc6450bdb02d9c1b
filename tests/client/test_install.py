"""`cmake --install`, and a project of its own that finds the installed package."""

import re
import subprocess

import pytest

from tests.client.program import BIN, assert_names, environment, result
from tests.end_to_end.harness.server import Server

BUILD = BIN.parent


def output_of(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_installed_program_solves_an_installed_example(prefix):
    example = "share/hydrosched/examples/hydro4_thermal1.json"
    assert "Optimal" in output_of("bin/hydrosched", "solve", example, cwd=prefix)
    assert (prefix / "share/hydrosched/proto/hydrosched/v1/scheduler.proto").exists()


def test_another_project_builds_on_the_solver_and_the_stubs(prefix, tmp_path):
    # Libraries that were built with a sanitizer link only with it.
    sanitizers = " ".join(set(re.findall(r"-fsanitize=\S+", (BUILD / "CMakeCache.txt").read_text())))
    output_of("cmake", "-G", "Ninja", "-S", prefix / "share/hydrosched/examples/library", "-B", tmp_path,
              f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_FLAGS=-DNDEBUG {sanitizers}")
    output_of("cmake", "--build", tmp_path, "--parallel", "1")
    assert output_of(tmp_path / "solve_in_process") == "lake 10 MW\nlake 110 MW\nlake 60 MW\ncost 13230\n"
    with Server() as server:
        job = result("jobs", "submit", prefix / "share/hydrosched/examples/thermal3.json", "--server", server.address)
        assert_names(output_of(tmp_path / "list_jobs", server.address), job["id"])
