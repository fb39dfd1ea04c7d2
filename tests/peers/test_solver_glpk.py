"""The solver beside GLPK's integer programming, on machines too large for brute force."""
import itertools
import json
import os
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

import tight

MACHINES = int(os.environ.get("EISAUTILS_ROUNDS", 75))
PAGE = 8 * tight.KIB


def cells(need, start):
    return [(need.kind, at) for at in range(start, start + need.size, PAGE)]


def fewest_disabled(boards):
    """By GLPK. None if there is no configuration."""
    names = (f"x{number}" for number in itertools.count(1))
    rows, off, holders, sharing = [], [], defaultdict(list), {}
    for function in itertools.chain(*boards.values()):
        choices = {next(names): needs for needs in function}
        rows.append(" + ".join(choices) + " = 1")
        off += [choice for choice, needs in choices.items() if not needs]
        for choice, needs in choices.items():
            for need in needs:
                places = {next(names): start for start in need.starts}
                rows.append(" + ".join(places) + f" - {choice} = 0")
                for place, start in places.items():
                    for cell in cells(need, start):
                        if need.shared:
                            rows.append(f"{place} - {sharing.setdefault(cell, next(names))} <= 0")
                        else:
                            holders[cell].append(place)
    for cell, name in sharing.items():
        holders[cell].append(name)
    rows += [" + ".join(each) + " <= 1" for each in holders.values()]
    binaries = sorted(set(re.findall(r"x\d+", " ".join(rows))))
    Path("machine.lp").write_text("\n".join(
        ["Minimize", " + ".join(off) or "0 x1", "Subject To", *rows, "Binary", *binaries, "End\n"]))
    subprocess.run(["glpsol", "--lp", "machine.lp", "-o", "answer"], check=True,
                   capture_output=True)
    answer = Path("answer").read_text()
    status = re.search(r"Status: +INTEGER (OPTIMAL|EMPTY)", answer)[1]
    return int(re.search(r"obj = (\d+)", answer)[1]) if status == "OPTIMAL" else None


def disabled_in(shown, boards):
    """Checks that each function has what its choice needs, and that nothing overlaps."""
    holders = defaultdict(list)
    disabled = 0
    for slot in shown["slots"][1:]:
        for function, choices in zip(slot["functions"], boards[slot["slot"]], strict=True):
            needs = choices[int(function["choice"])]
            disabled += not needs
            for need in needs:
                held, = function[need.kind]
                first, last = held if isinstance(held, list) else (held, held)
                assert first in need.starts and last == first + need.size - 1
                for cell in cells(need, first):
                    holders[cell].append(need.shared)
    assert all(len(shared) == 1 or all(shared) for shared in holders.values())
    return disabled


@pytest.mark.parametrize("may_disable", [False, True])
def test_tight_machines(ecu, home, may_disable):
    full = 0
    for seed in range(MACHINES):
        boards = tight.draw(seed)
        for function in itertools.chain(*boards.values()):
            function += [[]] * may_disable
        arguments = tight.write_machine(home, f"m{seed}", map(tight.cfg_text, boards.values()))
        fewest = fewest_disabled(boards)
        shown = json.loads(ecu(*arguments, "--json", "show", status=int(fewest is None)).stdout)
        full += fewest != 0
        if fewest is None:
            clashing = [slot for slot in shown["conflict"]["slots"] if slot in boards]
            assert fewest_disabled({slot: boards[slot] for slot in clashing}) is None, seed
        else:
            assert disabled_in(shown, boards) == fewest, seed
    assert MACHINES // 25 <= full <= MACHINES // 2
