"""adl image on files that exist: is this the same drive, with the same data?"""
import os
import random
import resource
import sqlite3
import subprocess
from pathlib import Path

import pytest

from disks import (READ_10, TRACE, at_call, board, disk, fill, holds, meddled, runs, sent, span,
                   without)

FILES = ("out.img", "out.img.map")


def contents():
    return [Path(name).read_bytes() for name in FILES]


def refused(adl, device, words, *options):
    before = contents()
    message = adl("--yes", "image", device, "out.img", *options, status=4).stderr
    assert words in message and "--same-drive" in message and contents() == before


def put(name, block, data):
    with open(name, "r+b") as file:
        os.pwrite(file.fileno(), data, block * 512)


@pytest.mark.parametrize("filler", [b"\0", b"\xE5", b"\xDB\x6D"])
def test_a_twin_is_told_by_its_few_blocks_of_data(adl, machine, filler):
    """The bad block leaves work to do, so there are only the samples to go by."""
    machine(board('<disk id="0" image="drive.img" bad="19000"/>'))
    Path("drive.img").write_bytes(filler * (20000 * 512 // len(filler)))
    put("drive.img", 7777, random.Random(1).randbytes(1024))
    adl("image", "3:0", "out.img", status=1)
    put("drive.img", 7777, random.Random(2).randbytes(1024))
    refused(adl, "3:0", "as in block 7777")


@pytest.mark.parametrize("first, count", [(150, 1), (9000, 400)], ids=["table", "free space"])
def test_the_same_drive_after_use_is_told_by_samples(adl, machine, first, count):
    machine(board('<disk id="0" image="drive.img" serial="S1" bad="19000"/>'))
    Path("drive.img").write_bytes(bytes(20000 * 512))
    adl("image", "3:0", "out.img", status=1)
    put("drive.img", first, random.Random(1).randbytes(count * 512))
    refused(adl, "3:0", "written to")


@pytest.mark.parametrize("flaws, options, status", [("", [], 0), ('bad="9"', ["--retries", 0], 1)])
def test_with_nothing_left_to_read_every_block_is_compared(adl, machine, flaws, options, status):
    data = disk(machine, flaws)
    good = adl.json("image", "3:0", "out.img", status=status)["rescued"]
    again = adl.json("image", "3:0", "out.img", *options, status=status)
    assert (again["compared"], again["rescued_before"], again["rescued_now"]) == (good, good, 0)
    put("drive.img", 3001, bytes([data[3001 * 512] ^ 1]))
    refused(adl, "3:0", "as in block 3001", *options)


@pytest.mark.parametrize("changed", [[], [[2501, 2501]]])
def test_a_retry_that_completes_the_image_compares_all_of_it(adl, machine, changed):
    disk(machine, 'bad="100"')
    adl("image", "3:0", "out.img", status=1)
    data = disk(machine, 'flaky="100" flaky-tries="2"')
    Path("drive.img").write_bytes(without(data, changed))
    result = adl.json("image", "3:0", "out.img", status=len(changed))
    assert (result["compared"], result["different"], result["bad"]) == (4095, changed, [])
    assert holds("out.img", data)


def test_the_user_may_insist_and_is_told_what_differs(adl, machine):
    data = disk(machine)
    adl("image", "3:0", "out.img")
    for block in 70, 3001:
        put("drive.img", block, bytes(512))
    result = adl.json("image", "3:0", "out.img", "--same-drive", status=1)
    assert result["differs"] and result["different"] == [[70, 70], [3001, 3001]]
    said = adl("image", "3:0", "out.img", "--same-drive", status=1).stdout
    assert "differs from the drive" in said
    assert holds("out.img", data)


def test_the_summary_keeps_now_apart_from_earlier_and_few_blocks_are_sampled(adl, machine):
    data = disk(machine, 'bad="100-109"', blocks=20000)
    assert "Copied 19990 of 20000" in adl("image", "3:0", "out.img", status=1).stdout
    disk(machine, 'bad="100-102"', blocks=20000)
    text = adl("image", "3:0", "out.img", *TRACE, status=1).stdout
    assert "Copied 7 blocks now and 19990 earlier" in text and "Compared a sample of" in text
    assert sum(len(span(cdb)) for cdb in sent() if cdb[0] == READ_10) < 2500
    assert holds("out.img", without(data, [(100, 102)]))


def test_a_block_that_has_decayed_since_stays_in_the_image(adl, machine):
    data = disk(machine)
    adl("image", "3:0", "out.img")
    disk(machine, 'bad="0 500-502"')
    result = adl.json("image", "3:0", "out.img")
    assert result["compared"] == 4092 and "no longer gives 4 blocks" in result["notices"][0]
    assert holds("out.img", data) and runs("out.img.map", "+") == [(0, len(data))]


def test_a_drive_that_gives_no_sample_is_not_taken_on_trust(adl, machine):
    disk(machine, 'bad="200-299"', blocks=300)
    adl("image", "3:0", "out.img", status=1)
    machine(board('<disk id="0" blocks="300" bad="0-199"/>'))
    refused(adl, "3:0", "nothing shows")


@pytest.mark.parametrize("serial", ["", "S1"])
def test_another_address_needs_a_serial_number(adl, machine, serial):
    data = disk(machine, f'serial="{serial}" bad="9"')
    adl("image", "3:0", "out.img", status=1)
    machine(board(f'<disk id="4" image="drive.img" serial="{serial}"/>'))
    if not serial:
        refused(adl, "3:4", "was read from 3:0:0")
    adl("image", "3:4", "out.img", *([] if serial else ["--same-drive"]))
    adl("image", "3:4", "out.img")
    assert holds("out.img", data)


def test_an_image_file_is_the_same_under_another_name(adl):
    fill("drive.img", 99)
    adl("image", "drive.img", "out.img")
    assert adl.json("image", Path("drive.img").resolve(), "out.img")["compared"] == 99


@pytest.mark.parametrize("attributes", ['serial="B"', 'product="OTHER"', 'vendor="OTHER"',
                                        'blocks="400"', 'block-size="1024" blocks="300"'])
def test_a_map_that_names_another_drive_is_refused_though_the_data_agree(adl, machine, attributes):
    disk(machine, 'serial="A" bad="150-299"', blocks=300)
    adl("image", "3:0", "out.img", status=1)
    machine(board(f'<disk id="0" image="drive.img" {attributes}/>'))
    refused(adl, "3:0", "another drive")


@pytest.mark.parametrize("blocks", [2000, 6000])
@pytest.mark.parametrize("options", [[], ["--size=512000"]], ids=["finished", "unfinished"])
def test_ddrescues_map_of_another_size_is_refused_though_the_data_agree(adl, blocks, options):
    data = fill("drive.img")
    Path("part.img").write_bytes((data * 2)[:blocks * 512])
    subprocess.run(["ddrescue", "-q", *options, "part.img", *FILES], check=True)
    refused(adl, "drive.img", "another size")
    assert "another size" in adl("--yes", "remap", "drive.img", "--map", FILES[1], status=4).stderr
    theirs = contents()[1]
    assert holds(adl.json("image", "drive.img", "out.img", "--same-drive")["old_map"], theirs)
    assert Path("out.img").read_bytes().startswith(data)


def test_a_stated_size_does_not_cut_a_map_short(adl, machine):
    disk(machine)
    adl("image", "3:0", "out.img")
    refused(adl, "3:0", "reaches byte", "--assume-blocks", 2000)


def test_no_earlier_map_is_ever_lost(adl):
    Path("out.img.map.old.3").symlink_to("nowhere")
    maps = []
    for number in range(5):
        fill("drive.img", 8, seed=number)
        adl("image", "drive.img", "out.img")
        maps.append(contents()[1])
        Path("out.img").rename(f"disk{number}.img")
    kept = [Path(f"out.img.map{end}").read_bytes()
            for end in (".old", ".old.2", ".old.4", ".old.5", "")]
    assert kept == maps and len(set(maps)) == 5 and not Path("nowhere").exists()


def test_a_map_of_many_runs_is_carried_on(adl):
    data = fill("drive.img", 6000)
    states = random.Random(3).choices("+?*/-", k=6000)
    Path("out.img").write_bytes(without(data, [(i, i) for i in range(6000) if states[i] != "+"]))
    Path("out.img.map").write_text(
        "0 ? 1\n" + "".join(f"{i * 512} 512 {state}\n" for i, state in enumerate(states)))
    assert adl.json("image", "drive.img", "out.img")["rescued_before"] == states.count("+")
    assert holds("out.img", data)


def fail_on(statement):
    def spoil(path):
        with sqlite3.connect(path) as db:
            db.execute(f"CREATE TRIGGER fault BEFORE {statement} ON jobs "
                       "BEGIN SELECT RAISE(FAIL, 'no room'); END")
        db.close()
    return spoil


@pytest.mark.parametrize("spoil", [
    lambda path: path.write_text("notes\n" * 1000),
    lambda path: path.write_bytes(path.read_bytes()[:6000]),
    lambda path: (path.unlink(), path.parent.rmdir(), path.parent.touch()),
    fail_on("INSERT"), fail_on("UPDATE")], ids=["text", "cut", "no folder", "start", "end"])
def test_a_fault_of_the_database_is_a_warning(adl, machine, spoil):
    data = disk(machine, 'bad="9"', blocks=99)
    database = ("--db", "folder/kept.db")
    adl("history", *database)
    spoil(Path(database[1]))
    for command in ["image", "3:0", "out.img"], ["scan", "3:0"]:
        result = adl.json(*command, *database, status=1)
        assert result["bad"] == [[9, 9]] and "not recorded" in result["notices"][-1]
    assert holds("out.img", without(data, [(9, 9)]))


def test_a_database_on_a_full_disk_is_a_warning(adl):
    data = fill("drive.img", 4)
    adl("history")
    done = adl("image", "drive.img", "out.img",
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)))
    assert "not recorded" in done.stderr and holds("out.img", data)


def test_a_scan_goes_on_though_its_map_beside_the_database_cannot_be_saved(adl):
    fill("drive.img", 1024)
    Path("file").touch()
    done = meddled(at_call("pread64", "1+", "delay_exit=25000", "drive.img"), "--db", "file/no.db",
                   "scan", "drive.img", "--read", "--chunk", "64")
    assert done.returncode == 0 and "Read 1024 blocks" in done.stdout
