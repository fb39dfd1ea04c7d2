"""Checks that includes run one way, and that each job stays in the layer that owns it."""
import re
import sys
from pathlib import Path
from typing import Iterator

# What each folder may include besides itself. docs/architecture.md gives the reasons.
MAY_INCLUDE = {
    "base": "",
    "sim": "base",
    "host": "base",
    "nvram": "base host",
    "cfg": "base",
    "plan": "base cfg nvram",
    "layout": "base cfg nvram plan",
    "aha": "base host",
    "cam": "base host aha",
    "disk": "base host cam output",
    "db": "base",
    "output": "base",
    "ui": "base host db output",
    "ecu": "base host nvram cfg plan layout db output ui",
    "adl": "base host nvram aha cam disk db output ui",
    "agent": "",
}

# (the file that includes, what it includes), as patterns.
EXCEPTIONS = [
    (r"lib/host/sim", r"sim/"),  # the one door to the simulator
    (r"lib/disk/boot", r"aha/bios|nvram/(cmos|controllers)"),  # which disks each BIOS will serve
    (r"adl/commands/drives", r"cfg/library"),  # whether `ecu set` takes the names that it advises
    (r"ecu/workspace/advice/boot", r"disk/boot_numbers"),  # the same, for a draft
    (r"ecu/workspace/blueprint", r"aha/board"),  # which boards can hold disks
    (r"lib/output/kind", r"host/floppy_format"),  # whether a floppy holds a backup
    (r"ecu/workspace/live", r"aha/resident"),  # what a running BIOS needs left alone
    (r"agent/", r"base/(bytes|fat12_format)|host/(cobs|floppy_format|int15|wire)"),  # formats
]

# Other people's headers, and the only files that may use them.
CONFINED = {
    "sqlite3.h": r"db/",
    "curses.h": r"lib/ui/screen/",
    "histedit.h": r"lib/ui/",
    "sys/io.h": r"lib/host/local",
    "scsi/sg.h": r"lib/cam/",
}

TALKS = re.compile(r"\b(printf|puts|putchar|perror|exit|getchar)\(|\b(stdout|stderr|stdin)\b")


def faults(path: str, text: str) -> Iterator[str]:
    layer = path.removeprefix("lib/").split("/")[0]
    allowed = [layer, *MAY_INCLUDE[layer].split()]
    for number, line in enumerate(text.splitlines(), 1):
        ours = re.match(r'#include "(\w+/.*)"', line)
        theirs = re.match(r"#include <(.*)>", line)
        if ours and ours[1].split("/")[0] not in allowed and not any(
                re.match(who, path) and re.match(what, ours[1]) for who, what in EXCEPTIONS):
            yield f"{path}:{number}: {layer} may not include {ours[1]}"
        if line.startswith('#include "..'):
            yield f"{path}:{number}: name a header by its layer, not by a relative path"
        if theirs and not re.match(CONFINED.get(theirs[1], ""), path):
            yield f"{path}:{number}: {theirs[1]} belongs in {CONFINED[theirs[1]]}"
        if re.match(r"lib/(?!ui/)|db/", path) and TALKS.search(re.sub(r'".*"|/?\* .*', "", line)):
            yield f"{path}:{number}: a library never prints, prompts or exits"


def main(root: Path) -> int:
    found = [fault
             for folder in ("adl", "agent", "db", "ecu", "lib")
             for path in sorted((root / folder).rglob("*.[ch]"))
             for fault in faults(str(path.relative_to(root)), path.read_text())]
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if len(sys.argv) > 1 else ".")))
