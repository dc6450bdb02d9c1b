"""Memory, threads and latency under many streams and many jobs."""

import asyncio
import multiprocessing
import resource
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc

from bench.doc_section import table
from tests.end_to_end.harness.calls import endless, eventually, published
from tests.end_to_end.harness.contract import api, stubs
from tests.end_to_end.harness.server import Server

STREAMS = 1000
PROBES = 1000


def hold_streams(address: str, job_id: str | None) -> None:
    """Reads streams, each on a connection of its own, that watch the job or without one solve their own."""
    async def read() -> None:
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        async with grpc.aio.insecure_channel(address, options) as channel:
            stub = stubs.SchedulerStub(channel)
            stream = (stub.WatchJob(api.WatchJobRequest(id=job_id), timeout=120) if job_id
                      else stub.SolveSchedule(endless(), timeout=120))
            async for _ in stream:
                pass

    async def read_all() -> None:
        await asyncio.gather(*(read() for _ in range(STREAMS)))

    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    asyncio.run(read_all())


def milliseconds_of_get_job(server: Server, job_id: str) -> float:
    time.sleep(0.01)
    start = time.perf_counter()
    server.client.get(job_id)
    return 1000 * (time.perf_counter() - start)


def under_streams(watching: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as folder, Server("--store", f"sqlite:{folder}/jobs.db") as server:
        job_id = server.client.occupy()
        time.sleep(1)
        threads_before = server.status("Threads")
        # In another process, so that reading the streams does not delay the stopwatch.
        readers = multiprocessing.get_context("spawn").Process(
            target=hold_streams, args=(server.address, job_id if watching else None), daemon=True)
        readers.start()
        try:
            eventually(lambda: server.metrics()["rpcs_open"] == STREAMS)
            eventually(lambda: watching or len(server.logged("job accepted")) == STREAMS + 1)
            times = [milliseconds_of_get_job(server, job_id) for _ in range(PROBES)]
            threads = server.status("Threads")
            eventually(lambda: server.metrics()["rpcs_open"] == STREAMS, patience=5)
        finally:
            readers.kill()
        return [f"{server.status('VmHWM') / 1024:.0f} MiB", str(threads_before), str(threads),
                f"{statistics.median(times):.1f} ms", f"{statistics.quantiles(times, n=100)[98]:.1f} ms"]


def measure_streams() -> str:
    return table([f"{STREAMS:,} streams", "Peak memory", "Threads before", "Threads with them", "GetJob p50", "p99"],
                 [["SolveSchedule, each its own job", *under_streams(watching=False)],
                  ["WatchJob, of one running job", *under_streams(watching=True)]])


def measure_memory() -> str:
    step, steps, sizes = 2000, 5, []
    with tempfile.TemporaryDirectory() as folder, Server("--store", f"sqlite:{folder}/jobs.db") as server:
        def solve(number: int) -> Any:
            return server.client.solve(published(2, seed=number, request_id=str(number) if number % 2 else "")).outcome

        with ThreadPoolExecutor(8) as threads:
            for first in range(0, steps * step, step):
                list(threads.map(solve, range(first, first + step)))
                sizes.append(f"{server.status('VmRSS') / 1024:.1f} MiB")
    return table(["After jobs", *(f"{step * count:,}" for count in range(1, steps + 1))], [["Resident memory", *sizes]])
