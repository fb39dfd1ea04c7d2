"""Whatever a save changes in a record, `diff` and the review list. Seeded, over whole CFG files.

EISAUTILS_SEEDS=N runs N seeds in place of one.
"""
import os
import random
import re
import shutil
from pathlib import Path

import pytest

import stores
from drafts import card, library_file, nvram, slots
from harness import ROOT
from switches import SWITCHED, forget, rewrite

SEEDS = range(int(os.environ.get("EISAUTILS_SEEDS", 1)))
HISTORIES = ["ours", "rewritten", "rewritten and forgotten", "another writer"]
ANY_SLOTS = 'BOARD ID="XYZ4861" NAME="Main" MFR="Nobody" CATEGORY="SYS" SLOT=EMB(0) READID=YES\n'


def as_another_writer(data, rng):
    """Flips attributes that leave the resources where they are, and adds a write of its own."""
    functions = []
    for selections, rest in stores.record_functions(data):
        fields, rest = stores.function_fields(selections, rest), bytearray(rest)
        at = 2 + rest[1] if rest[0] & 1 else 1
        for name, byte, bits in (("memory", 0, 0x06), ("irqs", 1, 0x01), ("dmas", 1, 0x30)):
            if name in fields:
                rest[at + byte] ^= rng.randrange(256) & bits
                at += len(fields[name])
        if not rest[0] & 0xE0 and rng.random() < 0.3:
            rest[0] |= 0x20
            rest += b"\0\x80\0\x5A"
        functions.append(stores.function(rest[0], bytes(rest[1:]), selections[:1]))
    return (data[:5] + bytes([data[5] ^ rng.choice([0, 4])]) + data[6:8] + b"".join(functions)
            + b"\0\0" + rng.choice([data[-2:], data[-2:], b"\0\0", b"\x34\x12"]))


def edit_at_random(ecu, rng, board):
    """An edit that is refused leaves the draft as it was, which must list nothing false either."""
    names = [each["name"] for each in board["functions"]]
    edits = [("set", board["slot"], f"{each['name']}={choice}") for each in board["functions"]
             for choice in each["choices"]
             if names.count(each["name"]) == 1 and choice != each["choice"]]
    others = [("auto", board["slot"]), ("memory", 640, rng.choice([7168, 15360])),
              ("pin", board["slot"], f"irq={rng.choice([5, 9, 10, 11, 15])}"),
              ("scsi", board["slot"], rng.randrange(7), "parity=no")]
    done = ecu(*rng.choice(edits if edits and rng.random() < 0.8 else others), status=None)
    assert done.returncode in (0, 1, 2), done.stderr


def changed_fields(old, new, listed):
    """(field, function before, function after), with the functions paired as the listing says."""
    (old_header, old), (new_header, new) = stores.record_fields(old), stores.record_fields(new)
    found = {(name, None, None) for name in old_header if old_header[name] != new_header[name]}
    whole = {each for each in listed if each[0] == "function"}
    before = [at for at in range(len(old)) if ("function", at, None) not in whole]
    after = [at for at in range(len(new)) if ("function", None, at) not in whole]
    assert len(before) == len(after) and len(whole) == abs(len(old) - len(new))
    return found | whole | {(name, a, b) for a, b in zip(before, after) for name in old[a] | new[b]
                            if old[a].get(name) != new[b].get(name)}


def check_save(ecu, old):
    diff, text = ecu.json("diff"), ecu("diff").stdout
    review = ecu("save", "--yes").stdout
    new = nvram(ecu)
    assert {each["slot"] for each in diff["changes"]} >= {
        slot for slot in old | new if old.get(slot) != new.get(slot)}
    for slot in old.keys() & new.keys():
        listed = {(each["field"], each.get("function_before"), each.get("function_after"))
                  for each in diff["fields"] if each["slot"] == slot}
        assert listed == changed_fields(old[slot], new[slot], listed)
    for each in diff["fields"]:
        assert each["before"] != each["after"]
        line = "".join(f"{each['subject']}: {each['before']} -> {each['after']}".split())
        assert line in "".join(text.split()) and line in "".join(review.split())


def check_recovery(was, now, history):
    """Each choice is the one that was saved, or is unknown and may be that."""
    for saved, read in zip(was["functions"], now["functions"]):
        if history == "rewritten":
            assert read == saved
        else:
            assert saved["choice"] in read.get("possible", [read["choice"]])
            assert read.get("total") in (saved.get("total"), None)


def run(ecu, machine, path, history, seed):
    rng = random.Random(f"{path.name} {history} {seed}")
    board_id = path.stem[1:]
    library_file("", board_id).write_bytes(path.read_bytes())
    system = re.search(rb'(?im)^\s*CATEGORY\s*=\s*"SYS"', path.read_bytes())
    boards = card(0, board_id if system else "XYZ4861")
    state = Path(f"{machine(boards)}.state")
    slot = 0 if system else next(slot for slot in (3, 16, *range(1, 16))
                                 if ecu("add", slot, board_id, status=None).returncode == 0)
    for _ in range(2):
        edit_at_random(ecu, rng, slots(ecu)[slot])
    ecu("save", "--yes")
    board = slots(ecu)[slot]
    if history == "ours":
        old = nvram(ecu)
    elif history == "another writer":
        old = rewrite(ecu, machine, boards, lambda data: as_another_writer(data, rng))
    else:
        old = rewrite(ecu, machine, boards)
        if "forgotten" in history:
            forget()
        check_recovery(board, slots(ecu)[slot], history)
    assert ecu.json("diff")["changes"] == []
    for _ in range(rng.choice([1, 1, 2])):
        edit_at_random(ecu, rng, board)
    check_save(ecu, old)
    forget()
    shutil.rmtree(state, ignore_errors=True)


def run_all(ecu, machine, paths, history):
    """Each seed takes every eighth file for each history, so that eight seeds try all pairs."""
    library_file(ANY_SLOTS, "XYZ4861")
    for seed in SEEDS:
        for path in paths[(2 * HISTORIES.index(history) + seed) % 8::8]:
            print(path.name, "seed", seed)
            run(ecu, machine, path, history, seed)


@pytest.mark.parametrize("history", HISTORIES)
def test_our_files(ecu, machine, home, history):
    switched = home / "!XYZ0101.CFG"
    switched.write_text(SWITCHED)
    run_all(ecu, machine, [*sorted((ROOT / "cfg-files").glob("*.CFG")), *[switched] * 4], history)


@pytest.mark.parametrize("history", HISTORIES)
def test_vendors_files(ecu, machine, samples, history):
    run_all(ecu, machine, sorted((samples / "cfg").glob("*.CFG")), history)
