"""A disk's capacity: what formats and mode changes do to it, and disks that are too large."""
import re
from pathlib import Path

import pytest

from disks import FORMAT, MODE_SELECT, TRACE, WRITING, board, disk, holds, opcodes, sent

LARGE = 35_843_670  # 18 GB: 0222EE56h
QUICKLY = ("--yes", "format", "3:0", "--no-verify")


def selected():
    """The parameter lists of the MODE SELECT commands in the trace, which cuts off runs of 00h."""
    found = re.findall(r"cdb=15\w+ out=(\d+) .*?data=(\w+)(?: fill=(\w+))?",
                       Path(TRACE[1]).read_text())
    return [bytes.fromhex(data).ljust(int(size), bytes.fromhex(fill or "00"))
            for size, data, fill in found]


def size(adl):
    result = adl.json("info", "3:0")
    return result["blocks"], result["block_size"]


def recording(*replies, model="aic7xxx"):
    """A trace of a ready SCSI-2 disk. A command gets its replies in order, and then the last."""
    lines = ["120000002400 in=36 status=ok data=000002021F000000" + b"EXAMPLE DISK".ljust(28).hex(),
             "000000000000 status=ok", "030000001200 in=18 status=ok data=700000000000000A fill=00",
             "120180002400 in=36 status=ok data=008000024142 residual=30",
             *(f"3700{of}00000000000400 in=4 status=ok data=00{of}0000" for of in ("08", "10")),
             *replies]
    Path("drive.trace").write_text(f"eisautils trace 1\ndevice d model={model}\n" +
                                   "".join(f"command d cdb={line}\n" for line in lines))
    return "drive.trace"


def capacity(last, block_size=512):
    return f"25000000000000000000 in=8 status=ok data={last:08X}{block_size:08X}"


def descriptor(count, block_size=512):
    return f"1A003F00FC00 in=252 status=ok residual=240 data=0B000008{count:08X}{block_size:08X}"


@pytest.mark.parametrize("old, new", [(520, 512), (512, 256), (512, 520), (1024, 512)])
def test_a_large_disk_keeps_its_capacity_at_another_block_size(adl, machine, old, new):
    machine(board(f'<disk id="0" blocks="{LARGE}" block-size="{old}" format-seconds="10"/>'))
    result = adl.json(*QUICKLY, "--block-size", new, *TRACE)
    assert size(adl) == (LARGE * old // new, new)
    assert selected() == [bytes.fromhex(f"00000008 00000000 {new:08X}")]
    assert result["lost_bytes"] == 0 and "notices" not in result


@pytest.mark.parametrize("command", [["modes", "3:0", "WCE=yes", "--save"],
                                     ["image", "3:0", "out.img"], ["scan", "3:0"]])
def test_a_change_of_mode_pages_sends_no_block_descriptor(adl, machine, command):
    machine(board('<disk id="0" blocks="99" reallocate="yes"/>'))
    adl("--yes", *command, *TRACE)
    assert {data[:4] for data in selected()} == {bytes(4)}


@pytest.mark.parametrize("drive", ["<disk", '<disk scsi="1"', "<optical"])
def test_a_smaller_count_is_warned_of_and_can_be_undone(adl, machine, drive):
    machine(board(f'{drive} id="0" blocks="4096"/>'))
    asked = " ".join(adl("format", "3:0", "--blocks", 1024, status=4).stderr.split())
    assert "from 2 MiB to 512 KiB" in asked and "--blocks max" in asked and size(adl) == (4096, 512)
    result = adl.json("--yes", "format", "3:0", "--blocks", 1024)
    assert (result["blocks"], result["lost_bytes"]) == (1024, 3072 * 512)
    assert "lost capacity" in result["notices"][0]
    assert adl.json("--yes", "format", "3:0")["blocks"] == 1024
    assert "warning" not in adl("--yes", "format", "3:0", "--blocks", "max").stderr
    assert size(adl) == (4096, 512)


def test_a_count_above_24_bits_is_sent_whole(adl, machine):
    machine(board(f'<disk id="0" blocks="{LARGE}" format-seconds="10"/>'))
    adl(*QUICKLY, "--blocks", 0x1000001, "--block-size", 1024)
    assert size(adl) == (0x1000001, 1024)
    adl(*QUICKLY, "--blocks", "MAX")
    assert size(adl) == (LARGE // 2, 1024)


@pytest.mark.parametrize("count", ["0", "-1", "all", "4294967295", "12x", ""])
def test_a_count_that_is_none_is_wrong_usage(adl, machine, count):
    disk(machine)
    assert "--blocks" in adl(*QUICKLY, f"--blocks={count}", status=2).stderr


def test_a_count_that_would_spill_into_the_density_code_is_not_sent(adl, machine):
    machine(board('<optical id="0" blocks="99"/>'))
    assert "16777215" in adl(*QUICKLY, "--blocks", 0x1000001, *TRACE, status=4).stderr
    assert MODE_SELECT not in opcodes()


def test_a_count_that_the_drive_does_not_take_formats_nothing(adl, machine):
    disk(machine)
    adl(*QUICKLY, "--blocks", 1000)
    data = disk(machine)
    message = adl(*QUICKLY, "--blocks", 5000, *TRACE, status=3).stderr
    assert "chose 4096" in message and "nothing was formatted" in message
    assert FORMAT not in opcodes() and holds("drive.img", data) and size(adl) == (1000, 512)


def test_a_count_that_only_the_capacity_belies_is_a_failure(adl, machine):
    disk(machine, 'quirks="zero-descriptor"')
    assert "but has 4096" in adl(*QUICKLY, "--blocks", 5000, status=3).stderr


@pytest.mark.parametrize("quirk", ["", "zero-descriptor", "no-mode-sense"])
@pytest.mark.parametrize("options", [["--blocks", 500], ["--blocks", "max"], ["--block-size", 256]])
def test_a_rejected_format_leaves_the_capacity_as_it_was(adl, machine, quirk, options):
    disk(machine)
    adl(*QUICKLY, "--blocks", 1000)
    disk(machine, f'faults="04:5/24/00" quirks="{quirk}"')
    assert "nothing was formatted" in adl(*QUICKLY, *options, status=3).stderr
    assert size(adl) == (1000, 512)


def test_the_old_count_is_not_sent_to_a_drive_that_might_cut_it_to_three_bytes(adl, machine):
    machine(board(f'<disk id="0" blocks="{LARGE}" quirks="zero-descriptor" faults="04:5/24/00"/>'))
    adl(*QUICKLY, "--block-size", 520, *TRACE, status=3)
    assert selected()[-1] == bytes.fromhex("00000008 00000000 00000200")


def test_the_old_count_is_not_given_to_the_next_cartridge(adl, machine):
    machine(board('<optical id="0" blocks="99" faults="04:6/28/00"/>'))
    adl(*QUICKLY, "--block-size", 1024, *TRACE, status=3)
    assert selected()[-1] == bytes.fromhex("00000008 00000000 00000200")


def test_a_drive_that_shrinks_unasked_is_warned_of(adl):
    drive = recording(capacity(9999), capacity(8999), descriptor(0), "041000000000 out=4 status=ok",
                      "28000000000000000100 in=512 status=ok fill=00")
    result = adl.json("--yes", "format", drive, "--no-verify")
    assert result["lost_bytes"] == 1000 * 512
    assert any("10000" in text and "--blocks max" in text for text in result["notices"])


def test_a_block_size_that_would_make_too_many_blocks_is_refused(adl, machine):
    machine(board('<disk id="0" blocks="3000000000" format-seconds="10"/>'))
    assert "--blocks" in adl(*QUICKLY, "--block-size", 256, *TRACE, status=4).stderr
    assert not set(opcodes()) & {*WRITING, MODE_SELECT}


@pytest.mark.parametrize("command, status", [
    (["scan"], 3), (["image", "out.img"], 3), (["wipe"], 3), (["format"], 4),
    (["format", "--assume-blocks", "9", "--assume-block-size", "512"], 4),
    (["wipe", "--all", "--assume-blocks", "9", "--assume-block-size", "512"], 4)])
def test_a_disk_over_2_tib_is_told_that_it_is_too_large(adl, command, status):
    drive = recording(capacity(0xFFFFFFFF), descriptor(0xFFFFFFFF),
                      "28000000000000000100 in=512 status=ok fill=00",
                      "2800FFFFFFFE00000100 in=512 status=ok fill=00")
    message = adl("--yes", command[0], drive, *command[1:], *TRACE, status=status).stderr
    assert "too large" in message and "2 TiB" in message and "adl format" not in message
    assert not {cdb[0] for cdb in sent(drive)} & WRITING
    assert "too large" in adl.json("info", drive)["note"]


@pytest.mark.parametrize("key, code", [("03", "3100"), ("05", "2100")])
def test_an_unformatted_disk_that_gives_the_same_capacity_is_not(adl, key, code):
    sense = f"7000{key}000000000A00000000{code}"
    drive = recording(capacity(0xFFFFFFFF), descriptor(0),
                      f"2800FFFFFFFE00000100 in=512 status=error scsi=02 sense={sense} "
                      "residual=512")
    assert adl.json("info", drive)["too_large"] is False


def test_a_usb_bridge_is_spared_what_linux_spares_it(adl):
    caching = "080A04" + "00" * 9
    replies = [capacity(99), *(f"1A00{page}00FC00 in=252 status=ok residual=236 "
                               f"data=0F000000{caching}" for page in ("3F", "48"))]
    assert adl.json("info", recording(*replies))["serial"] == "AB"
    result = adl.json("info", recording(*replies, model="usb-storage"), *TRACE)
    assert [page["code"] for page in result["pages"]] == [8]
    cdbs = sent("drive.trace")
    assert {cdb[1] for cdb in cdbs if cdb[0] == 0x12} == {0}
    assert {cdb[4] for cdb in cdbs if cdb[0] == 0x1A} == {192}
    assert 8 not in {cdb[2] & 0x3F for cdb in cdbs if cdb[0] == 0x1A}
