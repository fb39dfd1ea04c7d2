"""Resuming a rescue from a map of many runs."""
import os
from pathlib import Path
from typing import Iterator

from harness import ADL, Figure, Row, compare

FEW, MANY = 20_000, 160_000
SLACK = 1.25
LEFT = {"?": "untried", "*": "untrimmed", "-": "bad"}


def resume(folder: Path, runs: int, state: str) -> Figure:
    """Every second block is copied already, and each of the others is a run in that state."""
    source, out, saved = folder / "source.img", folder / "out.img", folder / "out.map"
    data = os.urandom(runs * 512)
    source.write_bytes(data)
    text = "0 ? 1\n" + "".join(f"{i * 512} 512 {state if i % 2 else '+'}\n" for i in range(runs))

    def prepare() -> None:
        out.write_bytes(data)
        saved.write_text(text)
        os.sync()

    return compare([ADL, "image", source, out, saved], runs=3, before=prepare)[0]


def run(folder: Path) -> Iterator[Row]:
    limit = SLACK * MANY / FEW
    for state, name in LEFT.items():
        few, many = resume(folder, FEW, state), resume(folder, MANY, state)
        yield Row(f"Resume a map of {MANY:,} runs, half {name}",
                  f"{many} ({many.seconds / few.seconds:.1f}x)", f"{FEW:,} runs: {few}",
                  f"within {limit:.0f}x", many.seconds <= limit * few.seconds)
