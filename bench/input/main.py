"""Times `hydrosched series` on a year of quarter hours, beside Python's csv and strptime on the same file."""

import csv
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

from bench.doc_section import hardware, publish, table
from tests.oracle.command_line import program

ZONE = ZoneInfo("Europe/Berlin")
QUARTER = timedelta(minutes=15)
QUARTERS = 365 * 96
RUNS = 5


@dataclass
class Shape:
    name: str
    time_format: str
    areas: int
    columns: int


SHAPES = [Shape("One column, ISO times", "%Y-%m-%d %H:%M", 1, 1),
          Shape("20 columns, day first", "%d/%m/%Y %H:%M", 1, 20),
          Shape("Long table of 4 areas", "%d.%m.%Y %H:%M", 4, 1)]


def write_year(shape: Shape, path: Path) -> None:
    first = datetime(2025, 1, 1, tzinfo=ZONE).astimezone(timezone.utc)
    with open(path, "w", encoding="utf-8") as file:
        print("Area", "Time", *(f"Load {c} [MWh]" for c in range(shape.columns)), sep=";", file=file)
        for i in range(QUARTERS):
            stamp = (first + i * QUARTER).astimezone(ZONE).strftime(shape.time_format)
            for area in range(shape.areas):
                print(f"A{area}", stamp, *[f"{1000 + i % 977},25"] * shape.columns, sep=";", file=file)


def read_with_hydrosched(_: Shape, path: Path) -> list[float]:
    command = [program(), "series", str(path), "--column", "3", "--where", "Area=A0", "--time-zone", ZONE.key]
    values: list[float] = json.loads(subprocess.check_output([*command, "--format", "json"]))["values"]
    return values


def read_with_python(shape: Shape, path: Path) -> list[float]:
    with open(path, encoding="utf-8") as file:
        rows = [(datetime.strptime(row[1], shape.time_format).replace(tzinfo=ZONE).timestamp(), row[2])
                for row in csv.reader(file, delimiter=";") if row[0] == "A0"]
    return [4 * float(cell.replace(",", ".")) for _, cell in rows]


def median_seconds(read: Callable[[Shape, Path], list[float]], shape: Shape, path: Path) -> float:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        read(shape, path)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "year.csv"
        for shape in SHAPES:
            write_year(shape, path)
            if read_with_hydrosched(shape, path) != read_with_python(shape, path):
                raise RuntimeError(f"the two readers disagree on: {shape.name}")
            ours, theirs = (median_seconds(read, shape, path) for read in (read_with_hydrosched, read_with_python))
            rows.append([shape.name, f"{path.stat().st_size / 1e6:.1f} MB", f"{ours:.2f} s", f"{theirs:.2f} s",
                         f"{ours / theirs:.2f}"])
    header = ["File", "Size", "`hydrosched series`", "Python, told the format", "Ratio"]
    publish("files.md", "reading speed", f"{table(header, rows)}\n\nMedians of {RUNS} runs on {hardware()}.")


if __name__ == "__main__":
    main()
