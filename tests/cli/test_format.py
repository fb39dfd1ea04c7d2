"""The commands that write to drives: format, wipe, remap and restore."""
import os
import pty
import subprocess
from pathlib import Path

import pytest

from disks import (FORMAT, MODE_SELECT, REASSIGN, TRACE, WRITE_6, WRITE_10, WRITING, at_call, board,
                   disk, fill, holds, meddled, opcodes, sent, without)

DESTRUCTIVE = [["format", "3:0"], ["wipe", "3:0"], ["remap", "3:0", "5"],
               ["restore", "3:0", "other.img"], ["scan", "3:0", "--pattern"]]


@pytest.mark.parametrize("command", DESTRUCTIVE)
def test_destruction_needs_a_confirmation_that_names_the_drive(adl, machine, command):
    disk(machine, 'vendor="QUANTUM" product="P40S"')
    fill("other.img", seed=2)
    message = adl(*command, *TRACE, status=4).stderr
    assert "3:0:0 (QUANTUM P40S" in message and "(simulated)" in message and "--yes" in message
    assert not set(opcodes()) & WRITING


@pytest.mark.parametrize("command", DESTRUCTIVE)
@pytest.mark.parametrize("drive", ['<disk id="0" write-protect="yes"/>', '<tape id="0"/>',
                                   '<cdrom id="0"/>'])
def test_yes_overrides_no_refusal(adl, machine, command, drive):
    machine(board(drive))
    fill("other.img")
    adl("--yes", *command, *TRACE, status=4)
    assert not set(opcodes()) & WRITING


@pytest.mark.parametrize("answer, status", [("yes", 4), ("3:1:0", 4), ("3:0:0", 0)])
def test_at_a_terminal_the_address_is_typed(adl, machine, answer, status):
    data = disk(machine)
    ours, theirs = pty.openpty()
    os.write(ours, f"{answer}\n".encode())
    done = subprocess.run([adl.path, "wipe", "3:0"], stdin=theirs, capture_output=True, timeout=60)
    os.close(ours)
    os.close(theirs)
    assert done.returncode == status
    assert holds("drive.img", data if status else without(data, [(0, 0)]))


def test_standard_mode_is_warned_of(adl, machine):
    machine(board('<disk id="0"/>', "standard"))
    assert "standard mode" in adl("wipe", "3:0", status=4).stderr
    disk(machine)
    assert "standard mode" not in adl("wipe", "3:0", status=4).stderr


@pytest.mark.parametrize("quirk, manner", [
    ("", "immediate"), ("no-progress", "immediate"), ("format-busy", "immediate"),
    ("no-mode-sense", "immediate"), ("no-verify no-read10", "immediate"),
    ("needs-start", "immediate"), ("no-immed", "blocking"), ("no-format-data", "blocking"),
    ("no-inquiry old-sense format-corrupt", "blocking")])
def test_format_erases_and_verifies(adl, machine, quirk, manner):
    data = disk(machine, f'quirks="{quirk}" bad="100" format-seconds="200"')
    result = adl.json("--yes", "format", "3:0")
    assert (result["format"], result["blocks"], result["bad"]) == (manner, 4096, [])
    assert result["format_us"] >= 200e6 and holds("drive.img", bytes(len(data)))


@pytest.mark.parametrize("size", [256, 520, 522, 1024])
def test_format_changes_the_block_size(adl, machine, size):
    disk(machine)
    adl("--yes", "format", "3:0", "--block-size", size)
    result = adl.json("info", "3:0")
    assert (result["block_size"], result["blocks"]) == (size, 4096 * 512 // size)


def test_a_refused_block_size_formats_nothing(adl, machine):
    data = disk(machine, 'block-sizes="512 1024"')
    message = adl("--yes", "format", "3:0", "--block-size", 520, status=3).stderr
    assert "nothing was formatted" in message and holds("drive.img", data)
    adl("--yes", "format", "3:0", "--block-size", 0, status=2)


def test_the_grown_list_is_kept_unless_dropped_and_the_interleave_is_sent(adl, machine):
    disk(machine, 'grown="7 8"')
    adl("--yes", "format", "3:0")
    assert adl.json("defects", "3:0")["grown"]["defects"] == [7, 8]
    adl("--yes", "format", "3:0", "--drop-grown", "--interleave", 3, *TRACE)
    assert [cdb[3:5] for cdb in sent() if cdb[0] == FORMAT] == [b"\0\3"]
    assert adl.json("defects", "3:0")["grown"]["defects"] == []


def test_bad_blocks_after_a_format_are_bad_news(adl, machine):
    disk(machine, 'quirks="no-certify" bad="9"')
    assert adl.json("--yes", "format", "3:0", status=1)["bad"] == [[9, 9]]


def test_a_drive_that_only_pretends_is_found_out(adl, machine):
    data = disk(machine, 'quirks="fake-format"')
    assert "pretended" in adl("--yes", "format", "3:0", status=3).stderr
    adl("--yes", "wipe", "3:0", "--all")
    assert holds("drive.img", bytes(len(data)))


def blank(machine, attributes="", content=bytes(4096 * 512)):
    disk(machine, attributes)
    Path("drive.img").write_bytes(content)
    return content


@pytest.mark.parametrize("attributes", ["", 'bad="0"', 'dead="0-600"', 'torn="0" scsi="1"',
                                        'silent="0"', 'faults="28:5/20/00"'])
@pytest.mark.parametrize("fill", [b"\0", b"\xe5", bytes(range(256))], ids=["00", "E5", "count"])
def test_a_pretended_format_is_found_out_whatever_the_blocks_hold(adl, machine, attributes, fill):
    data = blank(machine, f'quirks="fake-format" {attributes}', fill * (4096 * 512 // len(fill)))
    assert "pretended" in adl("--yes", "format", "3:0", "--no-verify", status=3).stderr
    assert holds("drive.img", data)


@pytest.mark.parametrize("options", [["--block-size", 520], ["--blocks", 100]])
def test_a_pretended_format_leaves_the_data_and_the_size(adl, machine, options):
    data = blank(machine, 'quirks="fake-format"')
    assert "pretended" in adl("--yes", "format", "3:0", *options, status=3).stderr
    assert holds("drive.img", data) and adl.json("info", "3:0")["blocks"] == 4096


@pytest.mark.parametrize("attributes", ['faults="04:5/24/00"', 'faults="04:7/27/00"',
                                        'block-sizes="512"'])
def test_a_format_that_does_not_start_leaves_no_marks(adl, machine, attributes):
    data = blank(machine, attributes)
    message = adl("--yes", "format", "3:0", "--block-size", 520, *TRACE, status=None).stderr
    assert "nothing was formatted" in message
    assert WRITE_10 in opcodes() and holds("drive.img", data)


def test_marks_leave_the_write_cache_before_the_format(adl, machine):
    blank(machine)
    adl("--yes", "modes", "3:0", "write-cache=yes", "--save")
    assert adl.json("--yes", "format", "3:0", *TRACE)["erased"] is True
    assert [code for code in opcodes() if code in (WRITE_10, 0x35, FORMAT)][-3:] == [
        WRITE_10, 0x35, FORMAT]


@pytest.mark.parametrize("fault", ["35:4/44/00", "2A:3/0C/00", "2A:1/18/00"])
def test_a_format_that_nothing_can_show_is_not_claimed(adl, machine, fault):
    blank(machine, f'faults="{fault}"')
    done = adl("--yes", "format", "3:0")
    assert "Formatted" not in done.stdout and "unconfirmed" in done.stdout
    assert "whether the old data is gone" in " ".join(done.stderr.split())
    assert adl.json("--yes", "format", "3:0")["erased"] is None


def test_a_format_that_leaves_nothing_readable_is_a_failure(adl, machine):
    disk(machine, 'quirks="fake-format" torn="0-4095"')
    assert "can be read" in adl("--yes", "format", "3:0", "--no-verify", status=3).stderr
    disk(machine, 'torn="0-4095"')
    assert adl.json("--yes", "format", "3:0")["erased"] is True


def test_a_busy_drive_with_a_blank_first_block_is_not_called_formatted(adl, machine):
    data = without(disk(machine), [(0, 0)])
    blank(machine, 'faults="any:busy*200"', data)
    assert "not with a format" in adl("format", "3:0", status=3).stderr
    blank(machine, 'faults="any:busy*200"')
    assert adl.json("format", "3:0")["erased"] is None


def test_noise_on_a_poll_does_not_end_the_following(adl, machine):
    machine('<board slot="3" id="ADP0001" configured="enhanced" faults="bus-free=150-151">'
            '<disk id="0" blocks="99" format-seconds="600"/></board>')
    assert adl.json("--yes", "format", "3:0")["bus_faults"] == 2


def test_ctrl_c_leaves_the_drive_formatting_and_says_so(machine):
    disk(machine, 'format-seconds="3600"')
    done = meddled(at_call("write", 40, "signal=INT", "bus.trace"),
                   "--yes", "format", "3:0", *TRACE)
    assert done.returncode == 130 and "leave it switched on" in done.stderr
    assert FORMAT in opcodes() and "\nreset" not in Path("bus.trace").read_text()


def test_a_running_format_is_followed_and_not_started_again(adl, machine):
    disk(machine, 'formatting="300"')
    assert "follows the format" in adl("scan", "3:0", status=3).stderr
    assert adl.json("format", "3:0", *TRACE)["format"] == "followed"
    assert FORMAT not in opcodes()


def test_a_drive_that_answers_only_busy_is_followed_and_then_checked(adl, machine):
    data = disk(machine, 'faults="any:busy*200"')
    assert "not with a format" in adl("format", "3:0", status=3).stderr
    assert holds("drive.img", data)
    disk(machine, 'formatting="300" quirks="format-busy"')
    assert adl.json("format", "3:0", *TRACE)["format"] == "followed"
    assert FORMAT not in opcodes()


def test_a_rejected_format_takes_its_block_size_back(adl, machine):
    disk(machine, 'faults="04:5/24/00"')
    adl("--yes", "format", "3:0", "--block-size", 520, *TRACE, status=3)
    assert [code for code in opcodes() if code in (MODE_SELECT, FORMAT)] == [
        MODE_SELECT, FORMAT, FORMAT, MODE_SELECT]


def test_several_drives_are_formatted_at_once_and_none_unless_all_pass(adl, machine):
    machine(board('<disk id="0" blocks="99" format-seconds="600"/><tape id="2"/>'
                  '<disk id="1" blocks="99" format-seconds="600" quirks="no-immed"/>'))
    adl("--yes", "format", "3:0", "3:2", *TRACE, status=4)
    assert FORMAT not in opcodes()
    devices = adl.json("--yes", "format", "3:0", "3:1", *TRACE)["devices"]
    assert [600e6 < device["elapsed_us"] < 620e6 for device in devices] == [True, True]
    # A command is traced when it ends: the first drive was polled all through the other's format.
    trace = Path("bus.trace").read_text()
    meanwhile = trace[trace.index("3:1:0 cdb=04"):trace.rindex("3:1:0 cdb=04")]
    assert meanwhile.count("3:0:0 cdb=00") > 99


def test_a_format_that_holds_the_bus_is_not_spoilt_by_its_neighbour(adl, machine):
    machine(board('<disk id="0" blocks="99" format-seconds="900" scsi="1" disconnect="no"/>'
                  '<disk id="1" blocks="99"/><disk id="2" blocks="99" quirks="format-corrupt"/>'))
    devices = adl.json("--yes", "format", "3:0", "3:1", "3:2", "--block-size", 256)["devices"]
    assert [(device["blocks"], device["bus_faults"]) for device in devices] == [(198, 0)] * 3


def test_a_cartridge_that_was_changed_after_the_question_is_not_formatted(adl, machine):
    machine(board('<optical id="0" blocks="99" faults="28:6/28/00*1"/>'))
    assert "medium" in adl("--yes", "format", "3:0", *TRACE, status=3).stderr
    assert FORMAT not in opcodes()


@pytest.mark.parametrize("options", [[], ["--blocking"]])
def test_a_format_may_end_in_a_change_of_medium(adl, machine, options):
    machine(board('<optical id="0" blocks="99" faults="00:6/28/00@1*1"/>'))
    adl("--yes", "format", "3:0", *options)


def test_wipe_clears_the_whole_boot_sector_and_no_more(adl, machine):
    data = disk(machine, size=256)
    adl("--yes", "wipe", "3:0")
    assert holds("drive.img", without(data, [(0, 0)]))


def test_the_short_option_answers_the_confirmation(adl, machine):
    data = disk(machine)
    adl("wipe", "3:0", "-y")
    assert holds("drive.img", without(data, [(0, 0)]))


def test_wipe_believes_only_what_it_reads_back(adl, machine):
    disk(machine, 'stuck="0"')
    result = adl.json("--yes", "wipe", "3:0", status=1)
    assert result["bad"] == [[0, 0]]
    assert [(each["kind"], each["blocks"]) for each in result["failures"]] == [
        ("wrong-data", [[0, 0]])]


@pytest.mark.parametrize("quirk", ["", "old-sense no-verify", "wrong-error-address no-read10"])
def test_remap_saves_rewrites_and_only_then_reassigns(adl, machine, quirk):
    data = disk(machine, f'torn="10" bad="20-21" dead="30" weak="40" quirks="{quirk}"')
    result = adl.json("--yes", "remap", "3:0", *TRACE)
    assert result["rewritten"] == [[10, 10]]
    assert result["reassigned"] == [[20, 21], [30, 30], [40, 40]]
    assert result["lost"] == [[10, 10], [20, 21], [30, 30]]
    assert opcodes().count(REASSIGN) == 4 and holds("drive.img", without(data, result["lost"]))
    assert adl.json("defects", "3:0")["grown"]["defects"] == [20, 21, 30, 40]
    assert "No block needs mending" in adl("remap", "3:0").stdout
    assert not list(Path("data").rglob("*-block-*"))


def test_remap_takes_named_blocks_or_a_map(adl, machine):
    data = disk(machine, 'bad="20" flaky="50"')
    adl("--yes", "remap", "3:0", "4096", status=2)
    result = adl.json("--yes", "remap", "3:0", "49-50")
    assert (result["untouched"], result["lost"]) == ([[49, 49]], []) and holds("drive.img", data)
    assert adl.json("--yes", "remap", "3:0", "60", "--force")["reassigned"] == [[60, 60]]
    assert holds("drive.img", data)
    adl("image", "3:0", "out.img", status=1)
    assert adl.json("--yes", "remap", "3:0", "--map", "out.img.map")["reassigned"] == [[20, 20]]


@pytest.mark.parametrize("attributes, words", [('spares="0"', "no spare"),
                                               ('quirks="no-reassign"', "invalid operation")])
def test_a_block_that_cannot_be_mended_is_bad_news(adl, machine, attributes, words):
    disk(machine, f'bad="20" {attributes}')
    result = adl.json("--yes", "remap", "3:0", status=1)
    assert result["failed"] == [[20, 20]] and words in result["failures"][0]["reason"]


@pytest.mark.parametrize("fault", ["bus-free", "silent"])
def test_a_reassignment_that_is_lost_on_the_bus_is_made_again(adl, machine, fault):
    data = disk(machine, f'weak="40" faults="07:{fault}*1"')
    assert adl.json("--yes", "remap", "3:0")["reassigned"] == [[40, 40]]
    assert holds("drive.img", data)


def test_a_weak_blocks_data_outlives_a_crash_in_its_remapping(adl, machine):
    data = disk(machine, 'weak="40"')
    # The first write is the rewrite, and the second would put the data in the spare.
    meddled(at_call("pwrite64", 2, "signal=KILL", "drive.img"), "--yes", "remap", "3:0")
    (kept,) = Path("data").rglob("*-block-40")
    assert holds(kept, data[40 * 512:41 * 512])
    assert kept.name in adl("remap", "3:0").stderr


def test_a_rejected_reassignment_keeps_no_copy_of_an_untouched_block(adl):
    fill("drive.img", 9)
    adl("--yes", "remap", "drive.img", 5, "--force", status=1)
    assert not list(Path("data").rglob("*-block-*"))


def test_restore_writes_an_image_back_to_a_larger_disk(adl, machine):
    image = disk(machine, 'bad="9"', blocks=1000, size=520)
    adl("image", "3:0", "out.img", status=1)
    machine(board('<disk id="1" image="new.img" block-size="520"/>'))
    old = fill("new.img", 1200, 520, seed=2)
    assert "lacks 1 block" in adl("--yes", "restore", "3:1", "out.img").stderr
    assert holds("new.img", without(image, [(9, 9)], 520) + old[len(image):])


def test_restore_names_the_blocks_that_did_not_take(adl, machine):
    disk(machine, 'stuck="3" dead="700" bad="2000"')
    data = fill("other.img", seed=2)
    result = adl.json("--yes", "restore", "3:0", "other.img", status=1)
    bad = result["bad"]
    assert bad == [[3, 3], [700, 700], [2000, 2000]]
    assert {each["kind"]: each["blocks"] for each in result["failures"]} == {
        "wrong-data": [[3, 3]], "medium-error": [[700, 700], [2000, 2000]]}
    assert without(Path("drive.img").read_bytes(), bad) == without(data, bad)


def test_restore_refuses_an_image_that_does_not_suit(adl, machine):
    data = disk(machine)
    fill("source.img", 512, 1024, seed=2)
    adl("image", "source.img", "wide.img", "--assume-block-size", 1024)
    adl("image", "source.img", "changed.img")
    fill("changed.img", 1024, seed=3)
    fill("large.img", 4097)
    fill("ragged.img", 3, 500)
    Path("empty.img").touch()
    for name, status, words in [("wide.img", 4, "--block-size 1024"), ("changed.img", 4, "SHA-256"),
                                ("large.img", 4, "larger"), ("ragged.img", 4, "whole number"),
                                ("empty.img", 2, "empty"), ("absent.img", 2, "No such")]:
        assert words in adl("--yes", "restore", "3:0", name, status=status).stderr
    assert holds("drive.img", data)
    adl("--yes", "restore", "3:0", "changed.img", "--no-hash")


@pytest.mark.parametrize("command, words", [
    ("gzip <in.img", "a gzip file"), ("bzip2 <in.img", "a bzip2 file"),
    ("xz <in.img", "an xz file"), ("tar c in.img", "a tar archive"),
    ("tar c --format=v7 in.img", "a tar archive"),
    ("echo in.img | cpio -o -H newc", "a cpio archive"),
    ("/usr/bin/python3 -m zipfile -c in.zip in.img && cat in.zip", "a ZIP archive")])
def test_restore_names_a_packed_file(adl, machine, command, words):
    data = disk(machine)
    fill("in.img", 64, seed=2)
    adl("image", "in.img", "copy.img")
    subprocess.run(f"({command}) >packed.img", shell=True, check=True)
    for more in ([], ["copy.img.map"], ["--no-hash"]):
        assert words in adl("--yes", "restore", "3:0", "packed.img", *more, status=4).stderr
    assert holds("drive.img", data)


def test_a_disk_that_held_an_archive_is_restored(adl, machine):
    data = disk(machine)
    fill("file", 9, seed=2)
    subprocess.run(["tar", "cf", "held.img", "file"], check=True)
    held = Path("held.img").read_bytes()
    adl("--yes", "restore", "3:0", "held.img", "--raw")
    assert holds("drive.img", held + data[len(held):])
    adl("image", "3:0", "out.img")
    disk(machine)
    adl("--yes", "restore", "3:0", "out.img")
    assert holds("drive.img", held + data[len(held):])


def test_work_that_short_commands_could_not_finish_is_not_begun(adl, machine):
    machine(board('<disk id="0" blocks="2097153" quirks="no-read10"/>'))
    with open("large.img", "wb") as image:
        image.truncate(2097153 * 512)
    for command in (["wipe", "3:0", "--all"], ["scan", "3:0", "--pattern"],
                    ["restore", "3:0", "large.img"]):
        assert "6-byte" in adl("--yes", *command, *TRACE, status=4).stderr
        assert WRITE_6 not in opcodes()


def test_a_search_for_luns_does_not_spoil_a_running_format(adl, machine):
    machine(board('<disk id="0" quirks="lun-hang"/><disk id="1" formatting="900"/>'))
    assert "a format is running" in adl("inventory", "--luns", *TRACE).stdout
    assert "\nreset" not in Path("bus.trace").read_text()
    assert "try LUN 0" in adl("scan", "3:0:1", status=3).stderr
