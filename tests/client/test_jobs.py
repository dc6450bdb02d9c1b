"""The command line against a server: jobs, credentials, and a server that goes away."""

import json
import signal
import socket

import pytest

from tests.client.program import (BIN, ENDLESS, EXAMPLES, PATIENCE_SECONDS, assert_names, refusal, result, run,
                                  started, wait_for, write)
from tests.end_to_end.harness.certificates import Authority
from tests.end_to_end.harness.server import Server

PROBLEM = EXAMPLES / "hydro4_thermal1.json"


@pytest.fixture
def remote():
    with Server("--threads", "1") as server:
        yield ["--server", server.address]


def test_a_job_goes_from_submit_to_delete(remote, tmp_path):
    job = run("jobs", "submit", PROBLEM, *remote).stdout.strip()
    solution = result("jobs", "watch", job, *remote)
    assert solution["schedule"] == result("solve", PROBLEM)["schedule"]
    fetched = result("jobs", "get", job, "--report", tmp_path / "r.html", "--csv", tmp_path / "r.csv", *remote)
    assert fetched["solution"] == solution and "request" not in fetched
    assert len((tmp_path / "r.csv").read_text().splitlines()) == 25
    assert_names((tmp_path / "r.html").read_text(), "24 intervals", "Optimal")
    assert_names(run("jobs", "get", job, *remote).stdout, "succeeded", "Demand", "Optimal")
    assert_names(run("jobs", "list", HYDROSCHED_SERVER=remote[1]).stdout, job, "succeeded")
    run("jobs", "delete", job, *remote)
    assert_names(refusal("jobs", "get", job, *remote), job)


def test_a_running_job_can_be_cancelled_but_not_deleted(remote):
    job = result("jobs", "submit", *ENDLESS, *remote)["id"]
    refusal("jobs", "delete", job, *remote)
    run("jobs", "cancel", job, *remote)
    wait_for(lambda: result("jobs", "get", job, *remote)["state"] == "STATE_CANCELLED")


def test_a_request_id_joins_the_first_job(remote):
    first, second = (result("jobs", "submit", PROBLEM, "--request-id", "monday", *remote) for _ in range(2))
    assert first["id"] == second["id"]
    refusal("jobs", "submit", PROBLEM, "--request-id", "monday", "--seed", "2", *remote)


def test_a_solve_resumes_its_job_on_a_restarted_server_and_ctrl_c_cancels_it(tmp_path):
    log = tmp_path / "client.log"
    with Server("--store", f"sqlite:{tmp_path}/jobs.db", "--threads", "1", "--lease", "2s") as server:
        remote = ["--server", server.address]
        server.kill()
        with started([BIN / "hydrosched", "solve", *ENDLESS, *remote, "--wait", "5m", "--format", "json"], log) as cli:
            wait_for(lambda: "trying again" in log.read_text())
            server.start(same_port=True)
            wait_for(lambda: "Connected" in log.read_text())
            [job] = wait_for(lambda: result("jobs", "list", "--state", "running", *remote).get("jobs"))
            server.kill()
            server.start(same_port=True)
            wait_for(lambda: log.read_text().count("Connected") == 2)
            cli.send_signal(signal.SIGINT)
            solution = json.loads(cli.communicate(timeout=PATIENCE_SECONDS)[0])
        jobs = result("jobs", "list", *remote)["jobs"]
    assert solution["stop_reason"] == "STOP_REASON_CANCELLED"
    assert [(one["id"], one["state"]) for one in jobs] == [(job["id"], "STATE_CANCELLED")]


def test_a_service_that_is_not_there_is_status_4():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        assert_names(run("solve", PROBLEM, "--server", address, status=4).stderr, "cannot reach", address)


def test_tokens_and_mutual_tls(tmp_path):
    issuer = Authority(tmp_path / "authority")
    authority, (caller, caller_key) = issuer.certificate, issuer.issue("desk")
    token = "the-token-of-the-day-ahead-desk"
    with Server(*issuer.server_flags(), "--tls-client-ca", authority,
                "--token-file", write(tmp_path / "tokens", f"desk {token}\n")) as server:
        plain = ["validate", PROBLEM, "--server", server.address]
        mutual = [*plain, "--tls-ca", authority, "--tls-cert", caller, "--tls-key", caller_key]
        run(*mutual, HYDROSCHED_TOKEN=token)
        run(*mutual, "--token-file", write(tmp_path / "token", token + "\r\n"))
        assert_names(run(*mutual, status=4).stderr, "--token-file")
        assert "wrong-token" not in run(*mutual, status=4, HYDROSCHED_TOKEN="wrong-token").stderr
        assert_names(run(*plain, "--tls-ca", authority, status=4, HYDROSCHED_TOKEN=token).stderr, "--tls-cert")
        assert_names(run(*plain, status=4, HYDROSCHED_TOKEN=token).stderr, "--tls-ca")
