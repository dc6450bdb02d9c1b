"""The parts of the docs that a benchmark writes."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from tests.oracle.command_line import ROOT


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(cells) + " |" for cells in [header, ["---"] * len(header), *rows])


def hardware() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    return f"{len(os.sched_getaffinity(0))} cores of {name.group(1) if name else os.uname().machine}"


def publish(page: str, section: str, text: str) -> None:
    """Prints `text`, and puts it between <!-- SECTION --> and <!-- end --> in docs/PAGE."""
    print(text, end="\n\n")
    path = ROOT / "docs" / page
    before, marker, rest = path.read_text(encoding="utf-8").partition(f"<!-- {section} -->")
    _, end, after = rest.partition("<!-- end -->")
    if not end:
        raise ValueError(f"{path} has no section {section}")
    path.write_text(f"{before}{marker}\n{text}\n{end}{after}", encoding="utf-8")
