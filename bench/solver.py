"""`ecu show` on machines with fifteen full slots, beside the same command on an empty machine."""
import random
import subprocess
import sys
from pathlib import Path
from typing import Iterator, Sequence

from harness import ECU, ROOT, Figure, Row, compare

sys.path.append(str(ROOT / "tests"))
from tight import IRQS, PORTS, cfg_text, draw, write_machine  # noqa: E402

TARGET_SECONDS = 0.050
TARGET_MIB = 16
SLOTS = 15
WINDOWS = [0xC0000 + 0x4000 * i for i in range(12)]
TIGHT_MACHINES = 300


def rom(addresses: Sequence[int], kib: int = 16) -> str:
    return f"LINK MEMORY = {kib}K MEMTYPE = OTH ADDRESS = " + " | ".join(map(str, addresses))


def irq(lines: Sequence[int], terms: str = "") -> str:
    return f"LINK IRQ = {' | '.join(map(str, lines))} {terms}"


def ports(bases: Sequence[int]) -> str:
    return "LINK PORT = " + " | ".join(f"{base}-{base + 15}" for base in bases)


def function(name: str, *choices: str) -> str:
    return f'FUNCTION = "{name}"\n' + "".join(
        f'CHOICE = "Choice {number}"\n{choice}\n' for number, choice in enumerate(choices, 1))


def full_machine(folder: Path) -> list[str]:
    """Every window is wanted, so each choice of slot 1's first function moves another board."""
    dice = random.Random(1)
    return write_machine(folder, "full", [
        (function("ROM", *(rom([window]) for window in dice.sample(WINDOWS, len(WINDOWS))))
         if slot < len(WINDOWS) else "")
        + function("Interface", irq(dice.sample(IRQS, 6), "SHARE = YES TRIGGER = LEVEL"),
                   irq(IRQS) + " LINK DMA = 5 | 6 | 7")
        + function("Ports", ports(dice.sample(PORTS, 8)))
        for slot in range(SLOTS)])


def tight_machines(folder: Path) -> Iterator[Row]:
    """Those that the tests compare with GLPK."""
    figures: dict[int, list[Figure]] = {0: [], 1: []}
    for seed in range(TIGHT_MACHINES):
        boards = map(cfg_text, draw(seed).values())
        show = [str(ECU), *write_machine(folder, f"tight{seed}", boards), "show"]
        status = subprocess.run(show, capture_output=True, check=False).returncode
        if status not in figures:
            raise RuntimeError(f"tight machine {seed} ended with {status}")
        figures[status] += compare(show, runs=3, status=status)
    for status, work in enumerate(["that fit", "that do not"]):
        ours = sorted(figures[status], key=lambda figure: figure.seconds)
        peak = max(figure.peak_mib for figure in ours)
        late = sum(figure.seconds > TARGET_SECONDS for figure in ours)
        yield Row(f"`ecu show`, the slowest of {len(ours)} tight machines {work}",
                  f"{ours[-1]}, {peak:.1f} MiB", f"median {ours[len(ours) // 2]}; {late} too slow",
                  "50 ms, 16 MiB", late == 0 and peak <= TARGET_MIB)


def run(folder: Path) -> Iterator[Row]:
    dice = random.Random(2)
    anywhere = range(WINDOWS[0], WINDOWS[-1] + 1, 0x1000)
    impossible = {
        "13 boards for 12 windows":
            [function("ROM", rom(WINDOWS))] * 13 + [function("Line", irq(IRQS))] * 2,
        "15 boards for 12 windows, as choices": [
            function("ROM", *(rom([window]) for window in dice.sample(WINDOWS, 9)))
            + function("Ports", ports(PORTS)) for _ in range(SLOTS)],
        "15 boards for overlapping windows":
            [function("ROM", rom(dice.sample(anywhere, len(anywhere)))) for _ in range(SLOTS)],
        "15 boards for 6 IRQs":
            [function("Line", irq(dice.sample(IRQS[:6], 6))) for _ in range(SLOTS)],
    }
    machines = [("15 boards that fit", full_machine(folder), 0)]
    machines += [(work, write_machine(folder, f"clash{number}", boards), 1)
                 for number, (work, boards) in enumerate(impossible.items())]
    empty = write_machine(folder, "empty", [])
    for work, arguments, status in machines:
        ours, = compare([ECU, *arguments, "show"], runs=9, status=status)
        base, = compare([ECU, *empty, "show"], runs=9)
        yield Row(f"`ecu show`, {work}", f"{ours}, {ours.peak_mib:.1f} MiB",
                  f"{base}, {base.peak_mib:.1f} MiB with no boards", "50 ms, 16 MiB",
                  ours.seconds <= TARGET_SECONDS and ours.peak_mib <= TARGET_MIB)
    yield from tight_machines(folder)
