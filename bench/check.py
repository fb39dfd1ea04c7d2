"""`ecu check` on many CFG files, beside `wc -w`, and how its time grows with the input."""
from pathlib import Path
from typing import Iterator

from harness import ECU, ROOT, Row, compare

FILES = 3000


def copies(folder: Path, count: int) -> list[Path]:
    """The vendors' samples if they are at hand, and else our files, each under a new ID."""
    sources = sorted((ROOT.parent / "shared/samples/cfg").glob("*.CFG"))
    sources = sources or sorted((ROOT / "cfg-files").glob("*.CFG"))
    paths = []
    for number in range(count):
        source = sources[number % len(sources)]
        board = f"BEN{number:04X}"
        paths.append(folder / f"!{board}.CFG")
        paths[-1].write_bytes(source.read_bytes().replace(source.stem[1:].encode(), board.encode()))
    return paths


def run(folder: Path) -> Iterator[Row]:
    paths = copies(folder, FILES)
    ours, words, tenth = compare([ECU, "check", *paths], ["wc", "-w", *paths],
                                 [ECU, "check", *paths[:FILES // 10]], runs=9)
    yield Row(f"ecu check, {FILES} files", str(ours), f"wc -w: {words}", "3x wc -w",
              ours.seconds <= 3 * words.seconds)
    yield Row("ecu check, ten times the files", str(ours), f"{FILES // 10} files: {tenth}",
              "12x the time", ours.seconds <= 12 * tenth.seconds)
