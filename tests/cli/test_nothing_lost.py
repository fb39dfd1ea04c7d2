"""Saves and imports that are killed, or run out of room, at seeded system calls."""
import os
import random
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from drafts import CARD, VENDOR_BOARD, VENDOR_RECORD, card, export, library_file, nvram, query

WRITING_CALLS = "write,pwrite64,fsync,fdatasync,rename,renameat,renameat2,unlink,unlinkat,ftruncate"
ROUNDS = int(os.environ.get("EISAUTILS_ROUNDS", 16))
STATE = ("data", "bench.xml.state")


@pytest.fixture(autouse=True)
def bench(ecu, machine):
    library_file(CARD)
    machine(VENDOR_BOARD + card(1) + card(3, "ADP0001"))
    ecu("shell", input="save --yes\nexport first.xml\nset 1 speed=slow\npin 3 irq=15\n")
    for folder in STATE:
        shutil.copytree(folder, Path("start", folder))


def rewind():
    for folder in STATE:
        shutil.rmtree(folder)
        shutil.copytree(Path("start", folder), folder)


def traced(ecu, command, *options):
    # The leak checker cannot run under a tracer.
    environment = {**os.environ, "ASAN_OPTIONS": "exitcode=99:detect_leaks=0"}
    return subprocess.run(["strace", "-qq", "-o", "calls", "-e", f"trace={WRITING_CALLS}", *options,
                           ecu.path, *command], env=environment, capture_output=True, text=True)


def moments(ecu, command):
    """A seeded sample of (call, occasion), as even over the kinds of call as may be."""
    if not shutil.which("strace") or traced(ecu, ["--version"]).returncode != 0:
        pytest.skip("strace is absent, or may not trace here")
    assert traced(ecu, command).returncode == 0
    counts = Counter(line.split("(")[0] for line in Path("calls").read_text().splitlines())
    dice = random.Random(7)
    every = [(turn, call, occasion) for call, count in sorted(counts.items())
             for turn, occasion in enumerate(dice.sample(range(1, count + 1), count))]
    return [(call, occasion) for _, call, occasion in sorted(every)[:ROUNDS]]


def cut_short(ecu, command, harm):
    """Yields after each harmed run, with the database found whole."""
    for call, occasion in moments(ecu, command):
        rewind()
        done = traced(ecu, command, "-e", f"inject={call}:{harm.format(occasion)}")
        assert done.returncode in (0, 3, -9), (call, occasion, done.stderr)
        assert query("PRAGMA integrity_check") == [("ok",)]
        yield done


HARMS = pytest.mark.parametrize("harm", ["signal=KILL:when={}", "error=ENOSPC:when={}+"],
                                ids=["killed", "disk full"])


@HARMS
def test_a_save_can_always_be_finished(ecu, harm):
    old = nvram(ecu)
    ecu("save", "--yes")
    new = nvram(ecu)
    rewind()
    seen = set()
    for done in cut_short(ecu, ["save", "--yes"], harm):
        found = nvram(ecu)
        last = ecu.json("history")["saves"][0]
        seen.add((last["number"], last["outcome"]))
        assert done.returncode != 0 or found == new
        if last["outcome"] == "saved":
            assert found == (old, new)[last["number"] - 1]
        ecu("save", "--yes")
        assert nvram(ecu) == new and new[0] == VENDOR_RECORD
    assert {(1, "saved"), (2, "interrupted")} <= seen


@HARMS
def test_an_import_is_whole_or_not_there(ecu, harm):
    old, new = export(ecu, "xml"), Path("first.xml").read_bytes()
    assert {export(ecu, "xml") for _ in cut_short(ecu, ["import", "first.xml"], harm)} == {old, new}


@HARMS
def test_an_export_is_old_or_new(ecu, harm):
    old, new = Path("first.xml").read_bytes(), export(ecu, "xml")
    seen = set()
    for _ in cut_short(ecu, ["export", "first.xml"], harm):
        seen.add(Path("first.xml").read_bytes())
        Path("first.xml").write_bytes(old)
    assert seen == {old, new}


@pytest.mark.parametrize("folder", ["data/eisautils", "bench.xml.state"])
def test_a_read_only_folder(ecu, folder):
    old, draft = nvram(ecu), export(ecu, "xml")
    heeding_modes = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    Path(folder).chmod(0o555)
    done = subprocess.run([*heeding_modes, ecu.path, "save", "--yes"], capture_output=True,
                          text=True)
    Path(folder).chmod(0o755)
    assert done.returncode == 3 and folder in done.stderr
    assert (nvram(ecu), export(ecu, "xml")) == (old, draft)


def test_programs_that_save_at_once_share_the_database(ecu, machine):
    files = [machine(card(1), name=f"m{number}") for number in range(3)] * 2
    running = [subprocess.Popen([ecu.path, "-M", file, "save", "--yes"], text=True,
                                stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
               for file in files]
    for process in running:
        said = process.communicate()[1]
        assert process.returncode == 0 or (process.returncode == 4 and "in use by ecu" in said)
    assert query("PRAGMA integrity_check") == [("ok",)]
    assert query("SELECT number, outcome FROM saves WHERE machine_name LIKE 'm_'") == [
        (1, "saved")] * 3
