"""Seeded machines of fifteen boards that want about as much of every resource as there is."""
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Sequence

SLOTS = range(1, 16)
IRQS = [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15]
DMAS = [0, 1, 3, 5, 6, 7]
PORTS = [0x100 + 0x20 * i for i in range(16)]
KIB = 1024

# The numbers of functions on a board, the most choices, and the odds that a choice wants an IRQ,
# a DMA channel, memory and ports.
STYLES = [([1, 2], 3, .6, .3, .5, .5), ([2], 3, .5, .2, .4, .4), ([1], 4, .9, .4, .8, .8),
          ([1, 2, 3], 4, .5, .25, .45, .4), ([2, 3], 4, .4, .15, .35, .3)]


@dataclass
class Need:
    """One range, which may start at any of these places."""
    kind: str  # as in `ecu show --json`
    starts: list[int]
    size: int = 1
    shared: bool = False

    def __str__(self) -> str:
        starts = " | ".join(map(str, self.starts))
        return "LINK " + {
            "irqs": f"IRQ = {starts}" + " SHARE = YES TRIGGER = LEVEL" * self.shared,
            "dmas": f"DMA = {starts}",
            "memory": f"MEMORY = {self.size // KIB}K MEMTYPE = OTH ADDRESS = {starts}",
            "ports": "PORT = " + " | ".join(f"{at}-{at + self.size - 1}" for at in self.starts),
        }[self.kind]


Choice = list[Need]  # one with no needs switches its function off
Function = list[Choice]


def draw_choice(dice: random.Random, irq: float, dma: float, memory: float, ports: float) -> Choice:
    def some(places: Sequence[int], most: int) -> list[int]:
        return dice.sample(places, dice.randint(2, min(most, len(places))))

    needs = []
    if dice.random() < irq:
        needs.append(Need("irqs", some(IRQS, 8), shared=dice.choice([False, False, True])))
    if dice.random() < dma:
        needs.append(Need("dmas", some(DMAS, 5)))
    if dice.random() < memory:
        size = dice.choice([8, 16, 16, 32]) * KIB
        step = dice.choice([size, 8 * KIB])
        needs.append(Need("memory", some(range(0xC0000, 0xF0000 - size + 1, step), 8), size))
    if dice.random() < ports or not needs:
        needs.append(Need("ports", some(PORTS, 8), 16))
    return needs


def draw(seed: int) -> dict[int, list[Function]]:
    """By slot."""
    dice = random.Random(seed)
    functions, choices, *odds = STYLES[seed % len(STYLES)]
    return {slot: [[draw_choice(dice, *odds) for _ in range(dice.randint(1, choices))]
                   for _ in range(dice.choice(functions))] for slot in SLOTS}


def cfg_text(functions: list[Function]) -> str:
    """Choices are named by their index."""
    return "".join(
        f'FUNCTION = "F{number}"\n' + "".join(
            f'CHOICE = "{index}"\n' + ("\n".join(map(str, needs)) or "DISABLE = YES") + "\n"
            for index, needs in enumerate(choices))
        for number, choices in enumerate(functions))


def write_machine(folder: Path, name: str, boards: Iterable[str]) -> list[str]:
    """`boards` is the CFG text of each slot's functions. Returns ecu's arguments."""
    home = folder / name
    home.mkdir()
    elements = ""
    for slot, text in enumerate(boards, 1):
        board = f"BEN{slot:02}00"
        (home / f"!{board}.CFG").write_text(
            f'BOARD ID = "{board}" NAME = "Board {slot}" MFR = "Bench" CATEGORY = "OTH"\n'
            f"SLOT = EISA READID = YES\n{text}")
        elements += f'<board slot="{slot}" id="{board}"/>'
    (home / "machine.xml").write_text(f'<machine name="{name}">{elements}</machine>')
    return ["-M", str(home / "machine.xml"), "--cfg-dir", str(home)]
