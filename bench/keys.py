"""From a key press to the redrawn screen, beside a key that only moves the cursor."""
import fcntl
import os
import pty
import select
import statistics
import struct
import subprocess
import termios
import time
from pathlib import Path
from typing import Iterator

from harness import ECU, Row
from solver import full_machine

TARGET_SECONDS = 0.020
QUIET_SECONDS = 0.1
ROUNDS = 9
DOWN, UP, ENTER, ESCAPE, RESOURCES = b"\033OB", b"\033OA", b"\r", b"\033", b"\x12"


def press(terminal: int, key: bytes) -> float:
    """The time until the last byte of the answer."""
    start = last = time.perf_counter()
    os.write(terminal, key)
    while select.select([terminal], [], [], QUIET_SECONDS if last > start else 10)[0]:
        os.read(terminal, 65536)
        last = time.perf_counter()
    if last == start:
        raise RuntimeError(f"the key {key!r} changed nothing")
    return last - start


def median(terminal: int, key: bytes, back: bytes) -> float:
    times = []
    for _ in range(ROUNDS):
        times.append(press(terminal, key))
        press(terminal, back)
    return statistics.median(times)


def run(folder: Path) -> Iterator[Row]:
    terminal, other_end = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with subprocess.Popen([ECU, *full_machine(folder)], stdin=other_end, stdout=other_end,
                          env={**os.environ, "TERM": "xterm", "LC_ALL": "C.UTF-8"}) as process:
        try:
            press(terminal, b"")
            moving = median(terminal, DOWN, UP)
            figures = {"the resource map": median(terminal, RESOURCES, ESCAPE)}
            press(terminal, DOWN)
            press(terminal, ENTER)
            figures["a list of choices with its conflict marks"] = median(terminal, ENTER, ESCAPE)
        finally:
            process.terminate()
    for work, seconds in figures.items():
        yield Row(f"A key to {work}, 15 boards", f"{seconds * 1000:.1f} ms",
                  f"{moving * 1000:.1f} ms to move the cursor", "20 ms", seconds <= TARGET_SECONDS)
