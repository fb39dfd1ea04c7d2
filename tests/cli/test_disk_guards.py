"""Precautions of image, scan and remap that leave no trace while all goes well."""
import fcntl
import hashlib
import re
from pathlib import Path

import pytest

from disks import (FORMAT, MODE_SELECT, READ_6, READ_10, REASSIGN, TRACE, WRITE_10, at_call, board,
                   disk, fill, holds, meddled, opcodes, runs, sent, span)

SYNCHRONIZE_CACHE = 0x35
WRITERS = ["restore 3:0 new.img", "wipe 3:0", "scan 3:0 --pattern", "remap 3:0 5"]


def kept_blocks():
    return list(Path("data").rglob("*-block-*"))


@pytest.mark.parametrize("command", WRITERS)
def test_the_cache_is_flushed_before_a_read_back_and_that_must_succeed(adl, machine, command):
    disk(machine, 'torn="5"', blocks=99)
    fill("new.img", 99, seed=2)
    adl("--yes", *command.split(), *TRACE)
    order = "".join({WRITE_10: "w", SYNCHRONIZE_CACHE: "s", READ_10: "r"}.get(opcode, "")
                    for opcode in opcodes())
    assert "wsr" in order and "wr" not in order
    disk(machine, 'weak="5" faults="35:3/0C/00"', blocks=99)
    assert adl("--yes", *command.split(), status=None).returncode in (1, 3)


def test_a_remapped_block_must_give_back_its_data(adl, machine):
    """Without spares, the stuck bit turns the data over again when it is read back."""
    disk(machine, 'torn="5" stuck="5" quirks="no-reassign"', blocks=99)
    assert adl.json("--yes", "remap", "3:0", 5, status=1)["failed"] == [[5, 5]]


def test_a_remapped_block_must_pass_verify(adl, machine):
    disk(machine, 'torn="5" faults="2F:3/11/00@1*1"', blocks=99)
    assert adl.json("--yes", "remap", "3:0", 5)["reassigned"] == [[5, 5]]


@pytest.mark.parametrize("fault", ["bus-free", "silent", "4/44/00"])
def test_a_format_that_may_have_run_is_not_repeated(adl, machine, fault):
    disk(machine, f'faults="04:{fault}*1"', blocks=99)
    adl("--yes", "format", "3:0", *TRACE, status=3)
    assert opcodes().count(FORMAT) == 1


@pytest.mark.parametrize("fault", ["bus-free", "silent", "4/44/00"])
def test_a_reassignment_that_may_have_run_is_not_repeated_unchecked(adl, machine, fault):
    data = disk(machine, f'weak="5" faults="07:{fault}*1"', blocks=99)
    adl("--yes", "remap", "3:0", 5, *TRACE, status=None)
    order = [opcode for opcode in opcodes() if opcode in (REASSIGN, WRITE_10)]
    assert REASSIGN in order and (REASSIGN, REASSIGN) not in zip(order, order[1:])
    assert holds("drive.img", data)


def test_no_write_is_queued_behind_a_change_of_medium(adl, machine):
    old = fill("drive.img")
    fill("new.img", seed=2)
    machine(board('<optical id="0" image="drive.img" faults="2A:6/28/00*1"/>'))
    assert "medium" in adl("--yes", "restore", "3:0", "new.img", status=3).stderr
    assert holds("drive.img", old)


def test_nothing_is_read_from_the_next_medium(adl, machine):
    """The second piece meets noise, and the one that is queued behind it is told of the change."""
    fill("drive.img")
    machine(board('<optical id="0" image="drive.img" faults="28:parity@2*1 28:6/28/00@2*1"/>'))
    assert "medium" in adl("image", "3:0", "out.img", *TRACE, status=3).stderr
    _, first, *later = [span(cdb) for cdb in sent() if cdb[0] == READ_10]
    assert runs("out.img.map", "+") == [(0, first.stop * 512)] and len(later) == 2


def test_data_that_could_not_be_put_back_stays_in_its_file(adl, machine):
    data = disk(machine, 'weak="5" faults="2A:3/0C/00"', blocks=99)
    assert "is kept in" in adl("--yes", "remap", "3:0", 5, status=1).stdout
    (kept,) = kept_blocks()
    assert holds(kept, data[5 * 512:6 * 512])
    # A new database counts its jobs from 1 again, so the same name comes up.
    Path("data/eisautils/eisautils.db").unlink()
    adl("--yes", "remap", "3:0", 5, "--force", status=4)
    assert holds(kept, data[5 * 512:6 * 512])


def test_remap_takes_no_map_of_another_drive(adl, machine):
    disk(machine, 'serial="A" bad="5"', blocks=99)
    adl("scan", "3:0", "--map", "scan.map", status=1)
    before = Path("scan.map").read_bytes()
    disk(machine, 'serial="B"', blocks=99)
    for command in "remap", "scan":
        assert "another drive" in adl("--yes", command, "3:0", "--map", "scan.map", status=4).stderr
    assert holds("scan.map", before)


def test_a_drive_that_fails_every_write_has_no_block_blamed(adl, machine):
    disk(machine, 'faults="2A:4/44/00"', blocks=999)
    assert adl.json("--yes", "scan", "3:0", "--pattern", status=3)["bad"] == []


def test_an_image_that_cannot_be_read_stops_a_restore(adl, machine):
    disk(machine)
    fill("new.img", seed=2)
    # The first reads are those that look at what kind of file it is.
    meddled(at_call("pread64", 999, "error=EIO", "new.img"), "--yes", "restore", "3:0", "new.img")
    calls = Path("calls.log").read_text().splitlines()
    reads = [call for call in calls if call.startswith("pread64")]
    number = next(i for i, call in enumerate(reads) if not re.search(r", 0\) += ", call)
                  and int(call.split()[-1]) >= 65536)
    done = meddled(at_call("pread64", number + 1, "error=EIO", "new.img"), "--yes", "restore",
                   "3:0", "new.img")
    assert done.returncode == 3 and "partly written" in done.stderr


def test_the_pattern_differs_for_each_block_and_is_turned_over(adl, machine):
    disk(machine, 'quirks="wraps"', blocks=128)
    result = adl.json("--yes", "scan", "3:0", "--pattern", "--assume-blocks", 256, "--chunk", 128,
                      status=1)
    assert result["bad"] == [[0, 127]]
    disk(machine, blocks=128)
    meddled(at_call("pwrite64", 2, "signal=KILL", "drive.img"), "--yes", "scan", "3:0", "--pattern")
    first = Path("drive.img").read_bytes()
    adl("--yes", "scan", "3:0", "--pattern")
    assert holds("drive.img", bytes(byte ^ 0xFF for byte in first))


def stop_a_scan():
    done = meddled(at_call("pread64", 4, "signal=INT", "drive.img"), "scan", "3:0", "--read")
    assert done.returncode == 130


def test_a_scan_of_a_cartridge_is_not_carried_on_unasked(adl, machine):
    fill("drive.img", 8192)
    machine(board('<optical id="0" image="drive.img"/>'))
    stop_a_scan()
    assert "resumed" not in adl.json("scan", "3:0", "--read")


@pytest.mark.parametrize("between", ["remap 3:0 5", "scan 3:0 --pattern"])
def test_a_scan_is_not_carried_on_after_the_disk_was_written(adl, machine, between):
    disk(machine, blocks=8192)
    stop_a_scan()
    adl("--yes", *between.split())
    assert "resumed" not in adl.json("scan", "3:0", "--read")


@pytest.mark.parametrize("options", [[], ["--read", "--assume-blocks", 9000]],
                         ids=["method", "size"])
def test_a_scan_is_not_carried_on_from_one_of_another_kind(adl, machine, options):
    disk(machine, blocks=8192)
    stop_a_scan()
    disk(machine, blocks=9000 if options else 8192)
    assert "resumed" not in adl.json("scan", "3:0", *options)


def test_a_map_goes_through_the_guard_for_written_files(adl):
    fill("drive.img", 9)
    for command in "image drive.img out.img 5:0", "scan drive.img --map 5:0", "image drive.img 5:0":
        assert "drive's address" in adl(*command.split(), status=4).stderr
    assert not list(Path().glob("5:0*")) and not Path("out.img").exists()


def test_an_image_in_use_is_left_alone(adl):
    fill("drive.img", 9)
    with open("out.img", "wb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert "in use" in adl("image", "drive.img", "out.img", status=4).stderr
    assert holds("out.img", b"")


def test_a_file_that_appears_after_the_checks_is_not_written(adl):
    fill("drive.img", 9)
    Path("out.img").write_text("precious")
    done = meddled(["-P", "out.img", "-e", "inject=stat,lstat,newfstatat,statx:error=ENOENT"],
                   "image", "drive.img", "out.img")
    assert done.returncode in (3, 4) and holds("out.img", b"precious")


def test_the_images_name_is_on_disk_before_its_map(adl):
    fill("drive.img", 9)
    Path("images").mkdir()
    meddled(["-y", "-e", "trace=fsync,rename"], "image", "drive.img", "images/out.img", "out.map")
    before = Path("calls.log").read_text().split("rename")[0]
    assert re.search(r"fsync\(\d+<[^>]*/images>\)", before)


def test_a_failed_write_back_is_not_forgotten(adl):
    """Linux reports it once. Here that is at a save on the way, and the last save would succeed."""
    fill("drive.img", 8192)
    done = meddled(["-P", Path("drive.img").resolve(), "-P", Path("out.img").resolve(),
                    "-e", "inject=pread64:delay_exit=30000",
                    "-e", "inject=fdatasync:error=EIO:when=1"], "image", "drive.img", "out.img")
    assert done.returncode == 3 and not runs("out.img.map", "+")


def test_a_scans_map_does_not_vouch_for_a_file(adl):
    fill("drive.img", 9)
    other = fill("other.img", 9, seed=2)
    adl("scan", "drive.img", "--map", "scan.map")
    adl("image", "drive.img", "other.img", "scan.map", status=4)
    assert holds("other.img", other)


def test_a_map_with_nothing_copied_does_not_vouch_for_another_file(adl, machine):
    disk(machine, 'bad="0-8"', blocks=9)
    adl("image", "3:0", "first.img", "first.map", status=1)
    other = fill("other.img", 9, seed=2)
    disk(machine, blocks=9)
    adl("image", "3:0", "other.img", "first.map", status=4)
    assert holds("other.img", other)


def test_the_sum_in_the_map_follows_blocks_that_are_won_later(adl, machine):
    disk(machine, 'bad="5"', blocks=8192)
    adl("image", "3:0", "out.img", status=1)
    data = disk(machine, blocks=8192)
    adl("image", "3:0", "out.img")
    assert hashlib.sha256(data).hexdigest() in Path("out.img.map").read_text()


def test_the_sum_waits_for_blocks_that_are_still_to_be_retried(adl, machine):
    data = disk(machine, 'flaky="5" flaky-tries="5"', blocks=2048)
    done = meddled(at_call("pread64", "1+", "delay_exit=2000", "drive.img"), "image", "3:0",
                   "out.img")
    assert hashlib.sha256(data).hexdigest() in done.stdout


def test_no_sum_is_given_of_an_image_that_cannot_be_read_back(adl):
    fill("drive.img", 9)
    done = meddled(["-f", *at_call("pread64", "1+", "error=EIO", "out.img")], "image", "drive.img",
                   "out.img")
    assert done.returncode == 3 and "sha256" not in Path("out.img.map").read_text()


def test_a_file_name_cannot_add_lines_to_a_map(adl):
    data = fill("drive.img", 9)
    adl("image", "drive.img", "out\n0 + 1", "out.map")
    assert runs("out.map", "+") == [(0, len(data))]
    adl("image", "drive.img", "out\n0 + 1", "out.map")


def test_the_recovery_settings_are_not_saved_in_the_drive(adl, machine):
    disk(machine, 'reallocate="yes"', blocks=99)
    adl("image", "3:0", "out.img", *TRACE)
    selects = [cdb for cdb in sent() if cdb[0] == MODE_SELECT]
    assert selects and not any(cdb[1] & 1 for cdb in selects)


def test_no_block_is_reallocated_by_a_comparison_or_a_probe(adl, machine):
    disk(machine, blocks=99)
    adl("image", "3:0", "out.img")
    disk(machine, 'reallocate="yes" weak="1-50" quirks="no-capacity"', blocks=99)
    adl("image", "3:0", "out.img")
    assert adl.json("defects", "3:0")["grown"]["count"] == 0


def test_a_short_command_does_not_cross_the_end_of_its_addresses(adl, machine):
    reach = 1 << 21
    machine(board(f'<disk id="0" blocks="{reach + 9}"/>'))
    adl("scan", "3:0", "--map", "scan.map")
    notes = "".join(re.findall("^# adl .*\n", Path("scan.map").read_text(), re.M))
    Path("scan.map").write_text(notes.replace("job verify", "job read")
                                + f"0 ? 1\n0 {(reach - 9) * 512} +\n{(reach - 9) * 512} 9216 ?\n")
    adl("scan", "3:0", "--read", "--cdb", 6, "--map", "scan.map", *TRACE)
    assert [cdb[1:5].hex() for cdb in sent() if cdb[0] == READ_6] == ["00000001", "1ffff709"]


def test_a_write_once_disk_is_not_written(adl, machine):
    disk(machine, blocks=9)
    adl("--yes", "wipe", "3:0", *TRACE)
    text = Path(TRACE[1]).read_text()
    Path("worm.trace").write_text(re.sub(r"(cdb=12.* data=)00", r"\g<1>04", text, count=1))
    assert "cannot be written over" in adl("--yes", "wipe", "worm.trace", status=4).stderr


def test_reallocation_stays_off_after_a_reset(adl, machine):
    """A drive that holds the bus is reset, which brings back its saved mode pages."""
    disk(machine, 'reallocate="yes" weak="4000" faults="28:hang@2*1"')
    adl("image", "3:0", "out.img")
    assert adl.json("defects", "3:0")["grown"]["count"] == 0


def test_a_list_that_only_resembles_a_map_is_not_replaced(adl):
    fill("drive.img", 16)
    Path("list.txt").write_text("my sizes\n0 8192 ?\n")
    assert "no ddrescue map" in adl("image", "drive.img", "out.img", "list.txt", status=2).stderr
    assert holds("list.txt", b"my sizes\n0 8192 ?\n")


def test_the_first_pass_leaps_over_damage(adl, machine):
    machine(board('<disk id="0" blocks="9000" bad="0-4095" faults="28:reserved@60"/>'))
    adl("image", "3:0", "out.img", *TRACE, status=3)
    reads = [span(cdb) for cdb in sent() if cdb[0] == READ_10]
    first_pass = reads[:next(i for i, read in enumerate(reads) if read.start >= 4096)]
    assert sum(map(len, first_pass)) < 3500


def test_a_block_that_the_drive_names_outside_the_request_is_not_called_weak(adl, machine):
    disk(machine, 'weak="3000" quirks="wrong-error-address"')
    assert adl.json("scan", "3:0", "--read")["recovered"] == [[3000, 3000]]
