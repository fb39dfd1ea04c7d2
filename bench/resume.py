"""Resuming a rescue from a map of many runs."""
import os
from pathlib import Path
from typing import Iterator

from harness import ADL, Command, Figure, Row, compare

FEW, MANY = 20_000, 160_000
SLACK = 1.25
LEFT = {"?": "untried", "*": "untrimmed", "-": "bad"}


def resume(folder: Path, state: str) -> list[Figure]:
    """Every second block is copied already, and each of the others is a run in that state."""
    maps = {runs: "0 ? 1\n" + "".join(f"{i * 512} 512 {state if i % 2 else '+'}\n"
                                      for i in range(runs)) for runs in (FEW, MANY)}
    for runs in maps:
        data = os.urandom(runs * 512)
        (folder / f"{runs}.disk").write_bytes(data)
        (folder / f"{runs}.img").write_bytes(data)

    def prepare() -> None:
        for runs, text in maps.items():
            (folder / f"{runs}.img.map").write_text(text)
        os.sync()

    commands: list[Command] = [[ADL, "image", folder / f"{runs}.disk", folder / f"{runs}.img"]
                               for runs in maps]
    return compare(*commands, runs=3, before=prepare)


def run(folder: Path) -> Iterator[Row]:
    limit = SLACK * MANY / FEW
    for state, name in LEFT.items():
        few, many = resume(folder, state)
        yield Row(f"Resume a map of {MANY:,} runs, half {name}",
                  f"{many} ({many.seconds / few.seconds:.1f}x)", f"{FEW:,} runs: {few}",
                  f"within {limit:.0f}x", many.seconds <= limit * few.seconds)
