"""Jobs that outlive their call."""

from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from tests.end_to_end.harness.calls import (PATIENCE, endless, eventually, example, failure_of, fingerprint,
                                            next_event, published)
from tests.end_to_end.harness.contract import Job, Solution, api, retry_seconds_of

ONE_AT_A_TIME = ("--threads", "1", "--max-running", "1")


def test_a_submitted_job_can_be_watched_fetched_and_deleted(serve, sqlite):
    client = serve("--store", sqlite).client
    request = published(request_id="Ünï'; --\0")
    job_id = client.submit(request)
    solution = next_event(client.watch(job_id), "solution")
    assert fingerprint(solution) == fingerprint(client.solve(published()))

    job = client.get(job_id)
    assert (job.state, job.solution, job.request_id) == (Job.STATE_SUCCEEDED, solution, request.request_id)
    assert job.problem_name == request.problem.name and not job.HasField("request")
    assert job.create_time.ToNanoseconds() <= job.start_time.ToNanoseconds() <= job.end_time.ToNanoseconds()
    assert client.stub.GetJob(api.GetJobRequest(id=job_id, include_request=True)).request == request
    assert [event.WhichOneof("event") for event in client.watch(job_id)] == ["job", "solution"]
    assert client.cancel(job_id) == job

    client.delete(job_id)
    assert failure_of(client.get, job_id).code() == grpc.StatusCode.NOT_FOUND
    assert client.submit(request) != job_id


@pytest.mark.parametrize("job_id", ["0" * 20, "' OR 1=1 --", "\0", "水" * 5000])
def test_an_unknown_job_is_not_found(server, job_id):
    for call in server.client.get, server.client.watch, server.client.cancel, server.client.delete:
        assert failure_of(call, job_id).code() == grpc.StatusCode.NOT_FOUND


def test_only_an_ended_job_can_be_deleted_and_leaving_a_watch_cancels_nothing(serve):
    server = serve(*ONE_AT_A_TIME)
    job_id = server.client.occupy()
    stream = server.client.watch(job_id)
    next(stream)
    stream.cancel()
    eventually(lambda: server.metrics()["rpcs_open"] == 0)
    assert failure_of(server.client.delete, job_id).code() == grpc.StatusCode.FAILED_PRECONDITION
    assert server.client.get(job_id).state == Job.STATE_RUNNING


def test_jobs_are_listed_newest_first_in_pages_and_by_state(serve, sqlite):
    client = serve("--store", sqlite, *ONE_AT_A_TIME).client
    done = [client.await_end(client.submit(published(seed=seed))).id for seed in range(5)]
    running = client.occupy()
    jobs = client.jobs(page_size=2)
    assert [job.id for job in jobs] == [running, *reversed(done)]
    assert not any(job.HasField("solution") for job in jobs)
    assert [job.id for job in client.jobs(Job.STATE_RUNNING, Job.STATE_FAILED)] == [running]


def test_higher_priorities_start_first(serve):
    client = serve(*ONE_AT_A_TIME).client
    blocker = client.occupy(endless(priority=9))
    ids = [client.submit(published(priority=priority)) for priority in (0, -5, 3, 0)]
    assert [client.get(job_id).progress.queue_position for job_id in ids] == [1, 3, 0, 2]
    client.cancel(blocker)
    starts = {job_id: client.await_end(job_id).start_time.ToNanoseconds() for job_id in ids}
    assert sorted(ids, key=starts.get) == [ids[2], ids[0], ids[3], ids[1]]


def test_a_queued_job_keeps_its_stream_alive_and_can_be_cancelled(serve):
    client = serve(*ONE_AT_A_TIME).client
    client.occupy()
    client.submit(published())
    stream = client.stub.SolveSchedule(published(seed=5), timeout=PATIENCE)
    job_id = next(stream).job.id
    assert [next(stream).progress.queue_position for _ in range(2)] == [1, 1]
    assert client.cancel(job_id).state == Job.STATE_CANCELLED
    assert next_event(stream, "solution") == Solution(outcome="OUTCOME_NO_SOLUTION_FOUND", seed=5, solve_time={},
                                                      stop_reason="STOP_REASON_CANCELLED")


def test_concurrent_retries_of_a_request_id_make_one_job(serve, sqlite):
    client = serve("--store", sqlite).client
    request = published(request_id="tomorrow")
    with ThreadPoolExecutor(16) as threads:
        (job_id,) = set(threads.map(client.submit, [request] * 32))
    events = list(client.stub.SolveSchedule(request, timeout=PATIENCE))
    assert events[0].job.id == job_id and events[-1].solution == client.get(job_id).solution
    other = published(request_id="tomorrow", seed=2)
    for call in client.submit, client.solve:
        assert failure_of(call, other).code() == grpc.StatusCode.ALREADY_EXISTS
    assert len(client.jobs()) == 1


def test_a_full_queue_says_when_to_retry_and_still_takes_a_retry(serve):
    client = serve("--max-queued", "2", *ONE_AT_A_TIME).client
    client.occupy()
    first, second = (client.submit(published(request_id=name)) for name in "ab")
    for call in client.submit, client.solve:
        error = failure_of(call, published())
        assert error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED and retry_seconds_of(error) > 0
    assert client.submit(published(request_id="a")) == first
    client.cancel(second)
    assert client.get(client.submit(published())).state == Job.STATE_QUEUED


def test_ended_jobs_expire_and_others_do_not(serve, sqlite):
    client = serve("--store", sqlite, "--retention", "1s", "--threads", "1").client
    running = client.occupy()
    client.solve(published(request_id="brief", priority=1))
    eventually(lambda: [job.id for job in client.jobs()] == [running])


def test_a_large_job_waits_for_memory_and_a_small_one_passes_it(serve):
    large = example("hydro4_thermal3", method="METHOD_DE_PLAIN", population=20_000, generations=10**9, trials=1)
    large.options.time_limit.FromSeconds(600)
    probe = serve("--threads", "2")
    probe.client.occupy(large)
    needed = eventually(lambda: probe.metrics()["memory_reserved_bytes"])
    probe.close()

    client = serve("--threads", "2", "--max-memory", str(int(1.5 * needed))).client
    first, second = client.occupy(large), client.submit(large)
    assert client.solve(published()).HasField("schedule")
    assert client.get(second).state == Job.STATE_QUEUED
    client.cancel(first)
    client.await_state(second, Job.STATE_RUNNING)
