"""A stock Python client, generated from the protos when this module is imported."""

import importlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import google

ROOT = Path(__file__).resolve().parents[3]

# Servers are started as child processes, for which gRPC need not stop its threads.
os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"


def _generate(*modules: str) -> list[Any]:
    protos = sorted(str(path) for path in (ROOT / "proto").rglob("*.proto"))
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"-I{ROOT / 'proto'}", "-I/usr/include", f"--python_out={folder}",
                        f"--grpc_out={folder}", f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
                        *protos], check=True)
        sys.path.insert(0, folder)
        google.__path__ = [*google.__path__, f"{folder}/google"]
        return [importlib.import_module(module) for module in modules]


api, stubs, solutions, _status, _details, json_format = _generate(
    "hydrosched.v1.scheduler_pb2", "hydrosched.v1.scheduler_pb2_grpc", "hydrosched.v1.solution_pb2",
    "google.rpc.status_pb2", "google.rpc.error_details_pb2", "google.protobuf.json_format")
Job, Solution = api.Job, solutions.Solution


def _detail(error: Any, detail: Any) -> Any:
    envelope = _status.Status.FromString(dict(error.trailing_metadata()).get("grpc-status-details-bin", b""))
    return detail if any(packed.Unpack(detail) for packed in envelope.details) else None


def faults_of(error: Any) -> dict[str, str]:
    """The description of each field that the error's google.rpc.BadRequest names."""
    return {fault.field: fault.description for fault in _detail(error, _details.BadRequest()).field_violations}


def retry_seconds_of(error: Any) -> float | None:
    retry = _detail(error, _details.RetryInfo())
    return None if retry is None else retry.retry_delay.ToNanoseconds() / 1e9
