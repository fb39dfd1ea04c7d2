"""Makes the README's pictures, in docs/pictures/, from the real programs on the demo machine.

After scripts/test: PYTHONPATH=tests python3 scripts/pictures.py
"""
import html
import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from terminal import Terminal

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS = 80, 24
WIDTH, HEIGHT, MARGIN = 9, 18, 8
PAPER, INK = "#1c1e24", "#d4d7de"
PALETTE = ["#1c1e24", "#f0686e", "#8fcc70", "#e8c264", "#2d54a8", "#c678dd", "#58bcc8", "#ffffff"]
# A line-drawing character as strokes from the middle of its cell, since fonts leave gaps.
STROKES = {"─": "lr", "│": "ud", "┌": "rd", "┐": "ld", "└": "ru", "┘": "lu"}
ENDS = {"l": f"h-{WIDTH / 2}", "r": f"h{WIDTH / 2}", "u": f"v-{HEIGHT / 2}", "d": f"v{HEIGHT / 2}"}


@dataclass
class Look:
    ink: str = INK
    paper: str = PAPER
    bold: bool = False
    dim: bool = False

    def after(self, code: int) -> "Look":
        return Look() if code == 0 else Look(
            PALETTE[code - 30] if 30 <= code <= 37 else INK if code == 39 else self.ink,
            PALETTE[code - 40] if 40 <= code <= 47 else PAPER if code == 49 else self.paper,
            self.bold or code == 1, self.dim or code == 2)


def run_of_text(text: str, column: int, row: int, look: Look) -> Iterator[str]:
    left, top = MARGIN + column * WIDTH, MARGIN + row * HEIGHT
    faded = ' opacity=".6"' * look.dim
    if look.paper != PAPER:
        yield (f'<rect x="{left}" y="{top}" width="{len(text) * WIDTH}" height="{HEIGHT}" '
               f'fill="{look.paper}"/>')
    path = "".join(f"M{left + (at + .5) * WIDTH} {top + HEIGHT // 2}{ENDS[end]}"
                   for at, character in enumerate(text) for end in STROKES.get(character, ""))
    if path:
        yield f'<path d="{path}" stroke="#8a8f9c"/>'
    for word in re.finditer(f"[^ {''.join(STROKES)}]+", text):
        weight = ' font-weight="bold"' * look.bold
        yield (f'<text x="{left + word.start() * WIDTH}" y="{top + HEIGHT - 4}" '
               f'fill="{look.ink}"{weight}{faded}>{html.escape(word[0])}</text>')


def picture(screen: str) -> Iterator[str]:
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" width="{COLUMNS * WIDTH + 2 * MARGIN}" '
           f'height="{ROWS * HEIGHT + 2 * MARGIN}" font-size="15" '
           'font-family="DejaVu Sans Mono, Menlo, monospace">'
           f'<rect width="100%" height="100%" rx="6" fill="{PAPER}"/>')
    look = Look()
    for row, line in enumerate(screen.splitlines()):
        parts: list[str] = []
        column = 0
        for codes, text in re.findall(r"\033\[([\d;]*)m|([^\033]+)", line):
            for code in [] if text else codes.split(";"):
                look = look.after(int(code or 0))
            parts += run_of_text(text, column, row, look) if text else []
            column += len(text)
        yield "".join(parts)
    yield "</svg>\n"


def take(screen: Terminal, name: str, *shown: str) -> None:
    screen.expect(*shown)
    styled = screen.tmux("capture-pane", "-p", "-e", "-N")
    (ROOT / "docs/pictures" / f"{name}.svg").write_text("\n".join(picture(styled)))


def main() -> None:
    screen = Terminal("adl; ecu", COLUMNS, ROWS)
    try:
        screen.expect("Host adapters")
        screen.press("d", "Down", "Enter")
        screen.expect("Scan")
        screen.choose("Scan")
        screen.press("Enter")
        screen.expect("Bad blocks")
        screen.press("Escape")
        take(screen, "adl", "Format and Verify")
        screen.press("C-x")
        screen.expect("Slots")
        screen.select("AHA-1740")
        take(screen, "slots", "Interface Mode")
        screen.press("Enter")
        screen.expect("Functions")
        screen.choose("SCSI Device Settings")
        screen.press("Down", "Right")
        take(screen, "grid", "hd: ")
    finally:
        screen.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data:
        os.environ.update(XDG_DATA_HOME=data, EISAUTILS_MACHINE="demo", LC_ALL="C.UTF-8",
                          NCURSES_NO_UTF8_ACS="1",
                          PATH=f"{ROOT}/build/ecu:{ROOT}/build/adl:{os.environ['PATH']}")
        for variable in ("EISAUTILS_DB", "NO_COLOR", "TMUX"):
            os.environ.pop(variable, None)
        main()
