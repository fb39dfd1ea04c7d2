"""adl image: its files, ddrescue in both directions, and every kind of interruption."""
import hashlib
import random
import re
import resource
import shutil
import sqlite3
import subprocess
from pathlib import Path

import pytest

from disks import (READ_10, TRACE, WRITING, at_call, board, disk, fill, holds, meddled, opcodes,
                   runs, sent, span, spell, without)
from harness import ROOT


def ddrescue(*args):
    subprocess.run(["ddrescue", "-q", *args], check=True)


def assert_map_is_true(data):
    """Whatever happened, each block that out.map calls good is in out.img."""
    if Path("out.map").exists():
        copy = Path("out.img").read_bytes()
        assert all(copy[first:end] == data[first:end] for first, end in runs("out.map", "+"))


def test_the_image_its_hash_and_its_identity(adl, machine):
    data = disk(machine, 'vendor="QUANTUM" serial="S1" bad="4095"')
    result = adl.json("image", "3:0", "out.img", *TRACE, status=1)
    expected = without(data, [(4095, 4095)])
    assert holds("out.img", expected) and not set(opcodes()) & WRITING
    assert result["sha256"] == hashlib.sha256(expected).hexdigest()
    for note in f"sha256 {result['sha256']}", "vendor QUANTUM", "serial S1", "simulated yes":
        assert f"# adl {note}\n" in Path("out.img.map").read_text()


@pytest.mark.parametrize("seed", range(8))
def test_random_damage_is_mapped_exactly(adl, machine, seed):
    rng = random.Random(seed)
    edges = sorted(rng.sample(range(0, 6000, 2), 12))
    bad = [[first, min(end, first + rng.choice([0, 0, 3, 40]))]
           for first, end in zip(edges[::2], edges[1::2])]
    quirks = rng.sample(["wrong-error-address", "no-read10", "old-sense", "no-mode-sense"], 2)
    data = disk(machine, f'bad="{spell(bad)}" quirks="{" ".join(quirks)}"', blocks=6001)
    assert adl.json("image", "3:0", "out.img", status=1)["bad"] == bad
    assert holds("out.img", without(data, bad))


def test_retries_win_flaky_blocks(adl, machine):
    data = disk(machine, 'flaky="700" flaky-tries="8"')
    assert adl.json("image", "3:0", "out.img", "--retries", 0, status=1)["bad"] == [[700, 700]]
    result = adl.json("image", "3:0", "out.img", "--retries", 10)
    assert holds("out.img", data) and result["sha256"] == hashlib.sha256(data).hexdigest()


@pytest.mark.parametrize("fault", ["", "28:6/29/00@2*1"])
def test_reallocation_is_off_for_the_duration(adl, machine, fault):
    data = disk(machine, f'reallocate="yes" weak="4000" faults="{fault}"')
    script = "image 3:0 out.img\nmodes 3:0\ndefects 3:0\n"
    text = adl("shell", input=script).stdout
    assert holds("out.img", data) and "weak: 4000" in text
    assert re.search(r"\(ARRE\) +yes", text) and "Grown list: 0 defects" in text


def test_a_drive_that_will_not_stop_reallocating_is_told_of(adl, machine):
    disk(machine, 'reallocate="yes" quirks="fixed-modes"')
    assert "reallocation" in adl("image", "3:0", "out.img").stderr


def test_data_that_is_cut_short_is_not_kept(adl, machine):
    data = disk(machine, 'faults="28:short@2*1"')
    adl("image", "3:0", "out.img")
    assert holds("out.img", data)


def test_a_scans_map_leaves_its_bad_blocks_to_the_last(adl, machine):
    data = disk(machine, 'bad="100"')
    adl("scan", "3:0", "--map", "out.map", status=1)
    adl("image", "3:0", "out.img", "out.map", "--retries", 0, *TRACE, status=1)
    reads = [span(cdb) for cdb in sent() if cdb[0] == READ_10]
    assert [read for read in reads if 100 in read] == [reads[-1]]
    assert holds("out.img", without(data, [(100, 100)]))


def test_nothing_that_exists_is_overwritten(adl):
    data, other = fill("drive.img"), fill("other.img", seed=2)
    Path("notes.txt").write_text("my notes\n")
    Path("link.img").symlink_to("drive.img")
    Path("empty.map").touch()
    for names, status in [(["other.img"], 4), (["other.img", "new.map"], 4),
                          (["other.img", "empty.map"], 4), (["link.img"], 4),
                          (["out.img", "drive.img"], 4), (["out.img", "other.img"], 2),
                          (["out.img", "notes.txt"], 2), (["out.img", "out.img"], 2), (["."], 2),
                          (["no/out.img"], 2), (["out.img", "no/out.map"], 2)]:
        adl("--yes", "image", "drive.img", *names, status=status)
    assert holds("drive.img", data) and holds("other.img", other)
    assert holds("notes.txt", b"my notes\n") and not Path("out.img").exists()


def test_another_drives_files_are_refused(adl, machine):
    data = disk(machine, 'serial="A" bad="9"')
    adl("image", "3:0", "out.img", status=1)
    disk(machine, 'serial="B"')
    assert "another drive" in adl("image", "3:0", "out.img", status=4).stderr
    disk(machine, 'serial="A"')
    fill("drive.img", seed=2)
    assert "other data" in adl("image", "3:0", "out.img", status=4).stderr
    assert holds("out.img", without(data, [(9, 9)]))


def test_a_map_that_has_lost_its_image_is_not_believed(adl):
    data = fill("drive.img")
    adl("image", "drive.img", "out.img")
    Path("out.img").write_bytes(data[:5000])
    assert "too short" in adl("image", "drive.img", "out.img", status=4).stderr
    Path("out.img").unlink()
    assert "missing" in adl("image", "drive.img", "out.img", "out.img.map", status=4).stderr
    adl("image", "drive.img", "out.img")
    assert holds("out.img", data) and Path("out.img.map.old").exists()


def test_ddrescue_carries_on_from_our_map(adl, machine):
    data = disk(machine, 'bad="100-130 3000" faults="28:2/04/00@14"', blocks=8192)
    adl("image", "3:0", "out.img", "out.map", status=3)
    good = runs("out.map", "+")
    assert good and runs("out.map", "*")
    # What it must not read again is spoilt in its source.
    Path("source.img").write_bytes(without(data, [(a // 512, b // 512 - 1) for a, b in good]))
    ddrescue("-r1", "source.img", "out.img", "out.map")
    assert holds("out.img", data) and runs("out.map", "+") == [(0, len(data))]


@pytest.mark.parametrize("size", [512, 520, 2048])
def test_we_carry_on_from_ddrescues_map(adl, machine, size):
    data = disk(machine, blocks=2000, size=size)
    Path("test.map").write_text(f"0 + 1\n0 51712 +\n51712 1536 -\n53248 {len(data) - 53248} +\n")
    ddrescue("--test-mode=test.map", "--no-scrape", "--size=700001", "drive.img", "out.img",
             "out.map")
    result = adl.json("image", "3:0", "out.img", "out.map")
    assert holds("out.img", data) and result["sha256"] == hashlib.sha256(data).hexdigest()
    assert result["rescued_before"] == 51712 // size + 700001 // size + 53248 // -size
    subprocess.run(["ddrescuelog", "-D", "out.map"], check=True)


@pytest.mark.parametrize("encode", [
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: text.upper().replace("\n", " \t\r").rstrip().encode()])
def test_a_map_of_version_1_is_read_however_it_was_saved(adl, encode):
    Path("saved.map").write_bytes(encode((ROOT / "tests/formats/1/image.map").read_text()))
    adl("report", "--map", "saved.map", "page.html")
    page = Path("page.html").read_text()
    assert "QUANTUM" in page and "4096 blocks of 520 bytes" in page
    assert "<p>100, 2000-2003</p>" in page and "<p>77</p>" in page


@pytest.mark.parametrize("text, words", [
    ("# adl version 2\n0 + 1\n0 512 +\n", "version 2"), ("# nothing\n", "cut short"),
    ("0 + 1\n0 512 +\n256 512 -\n", "line 3"), ("0 + 1\n0 512 x\n", "line 2"),
    ("0 + 1\n0 -512 +\n", "line 2"), ("0 + 1\n0 512 +\n512 0x7FFFFFFFFFFFFFFF ?\n", "line 3"),
    ("# adl blocks many\n", "damaged"),
    pytest.param("#" * (9 << 20), "limit", id="size"),
    pytest.param("0 + 1\n" + "".join(f"{i} 1 {'+-'[i % 2]}\n" for i in range(260000)), "limit",
                 id="runs")])
def test_a_damaged_map_is_named_and_left_alone(adl, text, words):
    fill("drive.img", 16)
    Path("out.map").write_text(text)
    message = adl("image", "drive.img", "out.img", "out.map", status=2).stderr
    assert "out.map" in message and words in message and holds("out.map", text.encode())


def test_ctrl_c_keeps_all_that_was_read(adl):
    data = fill("drive.img", 8192)
    done = meddled(at_call("pwrite64", 3, "signal=INT", "out.img"), "image", "drive.img", "out.img",
                   "out.map")
    assert done.returncode == 130 and "carries on" in done.stderr
    assert runs("out.map", "+") == [(0, Path("out.img").stat().st_size)]
    assert 0 < adl.json("image", "drive.img", "out.img", "out.map")["rescued_before"] < 8192
    assert holds("out.img", data)


def test_a_kill_at_any_moment_leaves_a_true_map_and_a_whole_database(adl, machine):
    bad = [(100, 101), (3000, 3000)]
    data = disk(machine, f'bad="{spell(bad)}"')
    adl("inventory")
    rng = random.Random(9)
    moments = [(call, n) for call, most in [("rename", 2), ("fsync", 5), ("fdatasync", 5)]
               for n in range(1, most + 1)]
    moments += [("pwrite64", n) for n in rng.sample(range(1, 60), 18)]
    for call, number in moments:
        for path in Path().glob("out.*"):
            path.unlink()
        done = meddled(["-e", f"inject={call}:signal=KILL:when={number}"],
                       "image", "3:0", "out.img", "out.map")
        assert done.returncode in (-9, 1), done.stderr
        assert_map_is_true(data)
        adl("image", "3:0", "out.img", "out.map", status=1)
        assert holds("out.img", without(data, bad)), (call, number)
    with sqlite3.connect("data/eisautils/eisautils.db") as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_the_map_is_saved_on_the_way_and_only_after_its_data(adl):
    data = fill("drive.img", 16384)
    meddled(["-y", "-e", "trace=pwrite64,fdatasync,rename,pread64",
             "-e", "inject=pread64:delay_exit=25000", "-e", "inject=rename:signal=KILL:when=3"],
            "image", "drive.img", "out.img", "out.map")
    calls = re.findall(r"^(\w+)\((?:\d+<[^>]*out\.img>|.*out\.map\")",
                       Path("calls.log").read_text(), re.M)
    assert calls.count("rename") == 3
    assert {before for before, call in zip(calls, calls[1:]) if call == "rename"} == {"fdatasync"}
    assert_map_is_true(data)
    assert adl.json("image", "drive.img", "out.img", "out.map")["rescued_before"] > 0
    assert holds("out.img", data)


@pytest.mark.parametrize("call, number, kept", [("pwrite64", "5+", True), ("fdatasync", 1, False)])
def test_a_full_disk_is_resumed_from(adl, call, number, kept):
    data = fill("drive.img", 8192)
    done = meddled(at_call(call, number, "error=ENOSPC", "out.img"), "image", "drive.img",
                   "out.img", "out.map")
    assert done.returncode == 3 and "No space left" in done.stderr
    assert bool(runs("out.map", "+")) == kept
    assert_map_is_true(data)
    adl("image", "drive.img", "out.img", "out.map")
    assert holds("out.img", data)


def test_a_write_that_is_cut_in_the_middle_is_not_counted(adl):
    data = fill("drive.img", 8192)
    adl("image", "drive.img", "out.img", "out.map", status=3,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000001, 1000001)))
    assert 0 < runs("out.map", "+")[0][1] <= 1000001
    shutil.copy("out.img", "moved.img")
    adl("image", "drive.img", "moved.img", "out.map")
    assert holds("moved.img", data)


def test_all_that_short_commands_reach_is_rescued_and_timed(adl, machine):
    reach = 1 << 21
    machine(board(f'<disk id="0" blocks="{2 * reach}" bad="{reach - 9}" quirks="no-read10"/>'))
    Path("out.map").write_text(f"0 ? 1\n0 {(reach - 999) * 512} +\n")
    with open("out.img", "wb") as image:
        image.truncate(reach * 512)
    result = adl.json("image", "3:0", "out.img", "out.map", "--no-hash", status=3)
    assert result["bad"] == [[reach - 9, reach - 9]]
    assert result["unsettled"] == [[reach, 2 * reach - 1]]
    assert adl.json("bench", "3:0")["random"]["reads"] == 200


def test_a_named_map_does_not_spoil_the_image_of_a_twin(adl, machine):
    machine(board('<disk id="0" image="a.disk" bad="9"/><disk id="1" image="b.disk"/>'))
    first, second = fill("a.disk", 99), fill("b.disk", 99, seed=2)
    adl("image", "3:0", "a.img", "a.map", status=1)
    adl("image", "3:1", "b.img", "b.map")
    Path("new.map").write_text("# adl file c.img\n0 ? 1\n0 512 ?\n")
    for names in ("3:1 a.img a.map", "3:0 b.img a.map", "3:0 b.img new.map"):
        adl("image", *names.split(), status=4)
    assert holds("a.img", without(first, [(9, 9)])) and holds("b.img", second)


def test_a_rerun_does_not_vouch_for_a_damaged_image(adl):
    data = fill("drive.img", 99)
    adl("image", "drive.img", "out.img")
    Path("out.img").write_bytes(without(data, [(5, 5)]))
    assert "image has changed" in adl("image", "drive.img", "out.img", status=4).stderr
    assert "SHA-256 is not" in adl("image", "drive.img", "out.img", "--same-drive",
                                   status=1).stderr
    adl("image", "drive.img", "out.img", "--same-drive", "--no-hash", status=1)
    assert "has changed" in adl("--yes", "restore", "drive.img", "out.img", status=4).stderr


def test_an_image_that_was_cut_short_is_not_restored(adl):
    data = fill("drive.img", 99)
    adl("image", "drive.img", "out.img", "--no-hash")
    Path("out.img").write_bytes(data[:5120])
    assert "cut short" in adl("--yes", "restore", "drive.img", "out.img", status=4).stderr


def test_remap_tells_what_an_unfinished_map_leaves_out(adl):
    fill("drive.img", 99)
    Path("out.map").write_text(f"0 * 1\n0 {90 * 512} +\n{90 * 512} {9 * 512} *\n")
    assert "9 blocks in doubt" in adl("remap", "drive.img", "--map", "out.map").stderr


def test_an_image_as_a_device_has_the_block_size_of_its_map(adl, machine):
    data = disk(machine, blocks=99, size=520)
    adl("image", "3:0", "out.img")
    assert adl.json("image", "out.img", "copy.img")["block_size"] == 520
    assert holds("copy.img", data)
