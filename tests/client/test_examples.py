"""The Python and Node.js examples, against a server with TLS and tokens."""

import os
import shutil
import subprocess

import pytest

from tests.client.program import (ENDLESS, EXAMPLES, PATIENCE_SECONDS, PROBLEMS, ROOT, assert_names, environment,
                                  result, run, started, wait_for, write)
from tests.end_to_end.harness.certificates import Authority
from tests.end_to_end.harness.server import Server

TOKEN = "the-token-of-the-examples"
RIVER = EXAMPLES / "skellefte_week.json"


def python_example(folder):
    plugin = f"--plugin=protoc-gen-grpc_python={shutil.which('grpc_python_plugin')}"
    subprocess.run(["protoc", "-I", ROOT / "proto", "-I/usr/include", f"--python_out={folder}", plugin,
                    f"--grpc_python_out={folder}", *(ROOT / "proto/hydrosched/v1").glob("*.proto")], check=True)
    return ["/usr/bin/python3", "-B", shutil.copy(EXAMPLES / "python/solve.py", folder)]


def node_example(folder):
    for name in ("package.json", "package-lock.json", "solve.js"):
        shutil.copy(EXAMPLES / "node" / name, folder)
    install = ["npm", "ci", "--prefer-offline", "--ignore-scripts", "--no-audit", "--fetch-retries=1"]
    done = subprocess.run(install, cwd=folder, capture_output=True, text=True)
    if done.returncode != 0 and "CI" not in os.environ:
        pytest.skip(f"npm cannot fetch the example's packages: {done.stderr}")
    assert done.returncode == 0, done.stderr
    return ["node", folder / "solve.js"]


@pytest.fixture(scope="module", params=[python_example, node_example])
def example(request, tmp_path_factory):
    return request.param(tmp_path_factory.mktemp("example"))


@pytest.fixture
def service(tmp_path):
    """A server with room for two jobs, and the variables with which to call it."""
    authority = Authority(tmp_path / "authority")
    with Server(*authority.server_flags(), "--token-file", write(tmp_path / "tokens", f"ems {TOKEN}\n"),
                "--store", f"sqlite:{tmp_path}/jobs.db", "--threads", "1", "--lease", "2s",
                "--max-running", "1", "--max-queued", "1") as server:
        yield server, {"HYDROSCHED_SERVER": server.address, "HYDROSCHED_TOKEN": TOKEN,
                       "HYDROSCHED_TLS_CA": str(authority.certificate), "HYDROSCHED_PROTO_DIR": str(ROOT / "proto")}


def test_it_prints_the_schedule_or_why_there_is_none(example, service):
    def call(problem, status, **changes):
        done = subprocess.run([*example, problem], env=environment(**service[1] | changes), capture_output=True,
                              encoding="utf-8", timeout=PATIENCE_SECONDS)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    assert_names(call(RIVER, 0), "OUTCOME_OPTIMAL", f"cost {result('solve', RIVER)['totals']['cost']:.2f}")
    assert_names(call(PROBLEMS / "demand_above_capacity.json", 3), "OUTCOME_INFEASIBLE", "60")
    assert_names(call(PROBLEMS / "inflow_one_short.json", 1), "INVALID_ARGUMENT", "inflow")
    assert_names(call(RIVER, 1, HYDROSCHED_TOKEN="wrong"), "UNAUTHENTICATED")


def test_it_outlasts_a_full_queue_and_a_restart_with_one_job(example, service, tmp_path):
    server, variables = service
    log = tmp_path / "example.log"

    def jobs(*state):
        return result("jobs", "list", *state, **variables).get("jobs", [])

    running = result("jobs", "submit", *ENDLESS, **variables)["id"]
    wait_for(lambda: jobs("--state", "running"))
    waiting = result("jobs", "submit", *ENDLESS, **variables)["id"]
    with started([*example, PROBLEMS / "water_on_its_way.json"], log, **variables) as caller:
        wait_for(lambda: "trying again" in log.read_text())
        run("jobs", "cancel", waiting, **variables)
        wait_for(lambda: len(jobs()) == 3)
        server.kill()
        server.start(same_port=True)
        run("jobs", "cancel", running, **variables)
        assert "cost 2400.00" in caller.communicate(timeout=PATIENCE_SECONDS)[0], log.read_text()
    assert len(jobs()) == 3
