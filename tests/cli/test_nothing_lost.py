"""Saves and imports that are killed, or run out of room, at seeded system calls."""
import os
import random
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from drafts import CARD, VENDOR_BOARD, VENDOR_RECORD, card, export, library_file, nvram, query
from harness import heeding_modes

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


def test_ctrl_c_does_not_cut_a_save_short(ecu):
    old = nvram(ecu)
    moments(ecu, ["save", "--yes"])
    new = nvram(ecu)
    rewind()
    # The simulated machine renames a file at the erase, and at each record after it.
    done = traced(ecu, ["save", "--yes"], "-e", "inject=rename,renameat:signal=INT:when=2")
    assert "SIGINT" in Path("calls").read_text()
    assert done.returncode == 0 and nvram(ecu) == new != old


def test_a_file_and_its_name_reach_the_disk(ecu):
    moments(ecu, ["export", "first.xml"])
    calls = [line.split("(")[0] for line in Path("calls").read_text().splitlines()]
    at = next(index for index, call in enumerate(calls) if call.startswith("rename"))
    assert calls[at - 2:at] == ["pwrite64", "fsync"] and calls[at + 1] == "fsync"


def test_a_new_file_replaces_none_on_any_file_system(ecu):
    """The guard is made to miss the file, as if that had appeared just after it looked."""
    moments(ecu, ["export", "first.xml"])
    Path("new.xml").write_text("precious")
    looks = "stat,newfstatat,statx"
    watch = ["-P", "new.xml", "-P", Path("new.xml").resolve(), "-e", f"trace={looks},renameat2",
             "-e", "inject=renameat2:error=EINVAL"]
    said = []
    for blind in range(1, 24):
        done = traced(ecu, ["new", "new.xml", "3=ADP0001"], *watch,
                      "-e", f"inject={looks}:error=ENOENT:when=1..{blind}")
        said.append(done.stderr)
        if "renameat2" in Path("calls").read_text():
            break
    assert done.returncode == 4 and "it exists already" in said[-1]
    assert Path("new.xml").read_text() == "precious"


def test_a_read_only_file_is_not_replaced(ecu):
    before = Path("first.xml").read_bytes()
    Path("first.xml").chmod(0o444)
    assert heeding_modes(ecu, "export", "first.xml").returncode == 3
    assert Path("first.xml").read_bytes() == before


@pytest.mark.parametrize("folder", ["data/eisautils", "bench.xml.state"])
def test_a_read_only_folder(ecu, folder):
    old, draft = nvram(ecu), export(ecu, "xml")
    Path(folder).chmod(0o555)
    done = heeding_modes(ecu, "save", "--yes")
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
