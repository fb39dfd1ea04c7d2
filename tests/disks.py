"""Simulated disks with known content, and ways to see what was done to them."""
import os
import random
import re
import subprocess
from pathlib import Path

from harness import BUILD

FORMAT, REASSIGN, READ_6, WRITE_6, INQUIRY, MODE_SELECT = 0x04, 0x07, 0x08, 0x0A, 0x12, 0x15
START_STOP, READ_CAPACITY, READ_10, WRITE_10, VERIFY = 0x1B, 0x25, 0x28, 0x2A, 0x2F
WRITING = {FORMAT, REASSIGN, WRITE_6, WRITE_10}
TRACE = ("--trace", "bus.trace")


def board(drives, mode="enhanced"):
    """An AHA-1740A in slot 3 that needs no `ecu save`."""
    return f'<board slot="3" id="ADP0001" configured="{mode}">{drives}</board>'


def fill(name, blocks=4096, size=512, seed=1):
    data = random.Random(seed).randbytes(blocks * size)
    Path(name).write_bytes(data)
    return data


def disk(machine, attributes="", blocks=4096, size=512):
    """Makes 3:0 a disk of random data in drive.img, and returns that data."""
    machine(board(f'<disk id="0" image="drive.img" block-size="{size}" {attributes}/>'))
    return fill("drive.img", blocks, size)


def spell(ranges):
    return " ".join(f"{first}-{last}" for first, last in ranges)


def without(data, ranges, size=512):
    """The data with zeros in those blocks."""
    data = bytearray(data)
    for first, last in ranges:
        data[first * size:(last + 1) * size] = bytes((last + 1 - first) * size)
    return bytes(data)


def holds(name, data):
    """As ==, but a failure does not print megabytes."""
    return Path(name).read_bytes() == data


def sent(address="3:0:0"):
    """The CDBs in the trace that TRACE asked for."""
    pattern = rf"^command {address} cdb=(\w+)"
    return [bytes.fromhex(cdb) for cdb in re.findall(pattern, Path(TRACE[1]).read_text(), re.M)]


def opcodes():
    return [cdb[0] for cdb in sent()]


def span(cdb):
    """The blocks of a 10-byte command."""
    first = int.from_bytes(cdb[2:6], "big")
    return range(first, first + int.from_bytes(cdb[7:9], "big"))


def runs(name, state):
    """The byte ranges that a ddrescue map gives this state."""
    lines = [line.split() for line in Path(name).read_text().splitlines() if line[:1] != "#"]
    return [(int(at, 0), int(at, 0) + int(size, 0)) for at, size, got in lines[1:] if got == state]


def meddled(meddling, *args):
    """Runs adl under strace, which can send a signal or fail a call at an exact moment."""
    options = os.environ["ASAN_OPTIONS"] + ":detect_leaks=0"  # that check cannot be traced
    return subprocess.run(["strace", "-o", "calls.log", *meddling, BUILD / "adl/adl", *args],
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120,
                          env={**os.environ, "ASAN_OPTIONS": options})


def at_call(call, number, action, path):
    """For meddled: the action at that call on that file."""
    return ["-P", Path(path).resolve(), "-e", f"inject={call}:{action}:when={number}"]
