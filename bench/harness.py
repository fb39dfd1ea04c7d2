"""Runs the benchmarks beside it, and prints one table.

A benchmark is a module with `run(folder: Path) -> Iterator[Row]`, given an empty folder.
"""
import importlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Sequence, Union

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
ECU = BUILD / "ecu/ecu"
ADL = BUILD / "adl/adl"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "eisautils"

Command = Sequence[Union[str, Path]]


@dataclass
class Row:
    work: str
    ours: str
    beside: str  # the peer or baseline, from the same run
    target: str
    holds: bool


@dataclass
class Figure:
    seconds: float
    peak_mib: float

    def __str__(self) -> str:
        return f"{self.seconds * 1000:.1f} ms" if self.seconds < 1 else f"{self.seconds:.2f} s"


def once(command: Command, status: int = 0) -> float:
    """The wall time of a whole process, which must end with `status`."""
    start = time.perf_counter()
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, check=False)
    seconds = time.perf_counter() - start
    if done.returncode != status:
        raise RuntimeError(f"{command[:4]} ended with {done.returncode}: {done.stderr[-500:]!r}")
    return seconds


def peak_mib(command: Command, status: int = 0) -> float:
    """Peak resident memory. GNU time forks it, since a child of Python inherits Python's peak."""
    with tempfile.NamedTemporaryFile("r") as report:
        once(["/usr/bin/time", "-q", "-f", "%M", "-o", report.name, *command], status)
        return int(report.read()) / 1024


def compare(*commands: Command, runs: int = 5, status: int = 0,
            before: Optional[Callable[[], None]] = None) -> list[Figure]:
    """Medians of commands run in turn, so that each meets the same load."""
    peaks = []
    times: list[list[float]] = [[] for _ in commands]
    for command in commands:
        if before:
            before()
        peaks.append(peak_mib(command, status))
    for _ in range(runs):
        for command, series in zip(commands, times):
            if before:
                before()
            series.append(once(command, status))
    return [Figure(statistics.median(series), peak) for series, peak in zip(times, peaks)]


def main(names: list[str]) -> int:
    rows: list[Row] = []
    for name in names or sorted(path.stem for path in Path(__file__).parent.glob("*.py")):
        if name == "harness":
            continue
        print(f"running {name}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            os.environ["XDG_DATA_HOME"] = folder
            os.environ["EISAUTILS_DB"] = folder + "/bench.db"
            rows += importlib.import_module(name).run(Path(folder))

    cells = [["Work", "Ours", "Beside it", "Target", "Holds"]]
    cells += [[r.work, r.ours, r.beside, r.target, "yes" if r.holds else "NO"] for r in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    for line in cells:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |")
    return 0 if all(row.holds for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
