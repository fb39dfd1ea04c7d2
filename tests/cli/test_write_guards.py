"""Refusals and read-backs in the commands that change drives and adapters, one to a test."""
import fcntl
import os
import pty
import re
import subprocess
import zlib
from pathlib import Path

import pytest

from disks import (FORMAT, MODE_SELECT, TRACE, WRITING, at_call, board, disk, fill, holds, meddled,
                   opcodes)


def edit_trace(pattern, replacement):
    """Makes a drive that answers as the traced one did, but for one thing."""
    text, count = re.subn(pattern, replacement, Path(TRACE[1]).read_text())
    assert count
    Path("edited.trace").write_text(text)
    return "edited.trace"


def test_a_drive_with_no_medium_is_sent_no_format(adl, machine):
    machine(board('<optical id="0" medium="no"/>'))
    adl("--yes", "format", "3:0", *TRACE, status=3)
    assert FORMAT not in opcodes()


@pytest.mark.parametrize("fault, words", [("=710003000000000A000000003101", "3/31/01"),
                                          ("silent", "stopped answering")])
def test_a_format_that_ends_badly_is_a_failure(adl, machine, fault, words):
    disk(machine, f'faults="00:{fault}@1*1"')
    assert words in adl("--yes", "format", "3:0", status=3).stderr


def test_a_drive_that_stays_unformatted_is_a_failure(adl, machine):
    disk(machine, 'quirks="fake-format format-interrupted"')
    assert "usable disk" in adl("--yes", "format", "3:0", "--no-verify", status=3).stderr


def test_a_drive_that_has_finished_waits_for_a_neighbour_that_holds_the_bus(adl, machine):
    machine(board("".join(f'<disk id="{id}" blocks="9" scsi="1" disconnect="no" '
                          'format-seconds="900"/>' for id in (0, 1))))
    devices = adl.json("--yes", "format", "3:0", "3:1")["devices"]
    assert [device["bus_faults"] for device in devices] == [0, 0]


def test_a_mark_that_the_drive_lost_shows_no_format(adl, machine):
    machine(board('<disk id="0" blocks="64"/>'))
    adl("--yes", "format", "3:0", "--no-verify", *TRACE)
    drive = edit_trace(r"(cdb=28.*) data=.*", r"\1 fill=00")
    assert adl.json("--yes", "format", drive, "--no-verify")["erased"] is None


def test_ctrl_c_before_a_format_leaves_the_drive_as_it_was(adl, machine):
    data = disk(machine, blocks=64)
    done = meddled(at_call("write", 12, "signal=INT", "bus.trace"),
                   "--yes", "format", "3:0", "--blocks", "32", *TRACE)
    assert done.returncode == 130 and FORMAT not in opcodes()
    assert holds("drive.img", data) and adl.json("info", "3:0")["blocks"] == 64


def test_a_format_that_erases_only_the_first_block_is_found_out(adl, machine):
    disk(machine, 'quirks="fake-format"', blocks=64)
    adl("--yes", "format", "3:0", *TRACE, status=3)
    head, tail = Path(TRACE[1]).read_text().split("cdb=04")
    tail = re.sub(r"(cdb=28000000000000000100 .*) data=.*", r"\1 fill=00", tail)
    Path("quick.trace").write_text(f"{head}cdb=04{tail}")
    assert "7 of 8" in adl("--yes", "format", "quick.trace", status=3).stderr


def test_a_fill_that_looks_like_data_is_not_taken_for_a_pretended_format(adl, machine):
    disk(machine, blocks=64)
    pattern = bytes(range(256)) * 2
    Path("drive.img").write_bytes(pattern * 64)
    adl("--yes", "format", "3:0", "--no-verify", *TRACE)
    drive = edit_trace(r"(cdb=28.*) fill=00\n", rf"\1 data={pattern.hex()}\n")
    assert adl.json("--yes", "format", drive, "--no-verify")["erased"] is True


def test_every_drive_of_several_is_confirmed_and_every_failure_counts(adl, machine):
    machine(board('<disk id="0" blocks="9"/><disk id="1" blocks="9" faults="2A:7/27/00"/>'))
    ours, theirs = pty.openpty()
    os.write(ours, b"3:0:0\nno\n")
    done = subprocess.run([adl.path, "wipe", "3:0", "3:1", *TRACE], stdin=theirs,
                          capture_output=True, timeout=60)
    os.close(ours)
    os.close(theirs)
    assert done.returncode == 4 and not set(opcodes()) & WRITING
    assert adl("--yes", "wipe", "3:0", "3:1", status=None).returncode != 0


def test_an_image_is_not_restored_onto_itself(adl):
    fill("drive.img", 9)
    assert "the disk itself" in adl("--yes", "restore", "drive.img", "./drive.img", status=4).stderr


def test_an_image_that_is_shorter_than_its_map_is_refused(adl, machine):
    data = disk(machine, 'bad="5"', blocks=64)
    adl("image", "3:0", "out.img", status=1)
    Path("out.img.map").write_text(re.sub(r"(?im)^#.*sha.*\n", "", Path("out.img.map").read_text()))
    os.truncate("out.img", 32 * 512)
    assert "cut short" in adl("--yes", "restore", "3:0", "out.img", status=4).stderr
    assert holds("drive.img", data)


def test_an_image_that_cannot_be_read_is_not_restored(machine):
    data = disk(machine, blocks=64)
    fill("other.img", 64, seed=2)
    done = meddled(at_call("pread64", "1+", "error=EIO", "other.img"),
                   "--yes", "restore", "3:0", "other.img")
    assert done.returncode == 3 and holds("drive.img", data)


@pytest.mark.parametrize("command", [["wipe"], ["format"], ["modes", "WCE=yes"]])
def test_an_image_file_that_another_program_has_locked_is_not_written(adl, command):
    data = fill("drive.img", 9)
    with open("drive.img", "rb") as held:
        fcntl.lockf(held, fcntl.LOCK_SH)
        assert "in use" in adl("--yes", command[0], "drive.img", *command[1:], status=4).stderr
    assert holds("drive.img", data)


@pytest.mark.parametrize("call", ["pwrite64", "fdatasync"])
def test_an_image_file_that_does_not_take_a_write_is_a_failure(call):
    fill("drive.img", 9)
    done = meddled(at_call(call, "1", "error=ENOSPC", "drive.img"), "--yes", "wipe", "drive.img")
    assert done.returncode == 3 and "cannot write" in done.stderr


def test_an_image_file_keeps_its_block_size_and_its_length(adl):
    data = fill("drive.img", 9)
    message = adl("--yes", "format", "drive.img", "--block-size", 256, status=3).stderr
    assert "does not take" in message and holds("drive.img", data)
    adl("--yes", "format", "drive.img", "--blocks", 4, status=3)
    assert holds("drive.img", data)
    adl("--yes", "wipe", "drive.img", "--all", "--assume-blocks", 20, status=None)
    assert Path("drive.img").stat().st_size == len(data)


def test_a_field_that_the_drive_holds_fixed_is_not_sent(adl, machine):
    disk(machine, 'quirks="fixed-modes"')
    adl("modes", "3:0", "read-retries=3", *TRACE, status=2)
    assert MODE_SELECT not in opcodes()


def test_a_mode_change_that_the_drive_ignores_is_a_failure(adl, machine):
    disk(machine, 'faults="15:1/18/00"')
    assert "but has 8" in adl("modes", "3:0", "read-retries=3", status=3).stderr


def test_a_mode_change_that_the_drive_does_not_save_is_a_failure(adl, machine):
    disk(machine)
    change = ("read-retries=3", "--save")
    adl("modes", "3:0", *change, *TRACE)
    drive = edit_trace(r"(cdb=1A00C1.*810A04)03", r"\g<1>08")
    assert "but saved 8" in adl("modes", drive, *change, status=3).stderr


def test_a_mode_change_keeps_the_other_fields(adl, machine):
    disk(machine, 'reallocate="yes"')
    page = adl.json("modes", "3:0", "DCR=yes")["pages"][0]
    assert page["bytes"].startswith("810AC508")


def test_the_format_page_is_not_changed_though_the_drive_allows_it(adl, machine):
    disk(machine)
    adl("modes", "3:0", *TRACE)
    drive = edit_trace(r"(cdb=1A007F.*8316)0{44}", r"\1" + "F" * 44)
    assert "cannot be changed" in adl("modes", drive, "spare-tracks=0", status=2).stderr


def test_another_vendors_page_25h_is_not_taken_for_decs(adl, machine):
    disk(machine, 'vendor="DEC"')
    adl("modes", "3:0", *TRACE)
    drive = edit_trace(b"DEC ".hex(), b"IBM ".hex())
    adl("modes", drive, "wait-for-start=no", status=2)


def test_another_page_than_the_one_asked_for_is_not_sent_back(adl, machine):
    disk(machine)
    adl("modes", "3:0", "read-retries=3", *TRACE)
    drive = edit_trace(r"(cdb=1A0001.*)810A", r"\g<1>870A")
    adl("modes", drive, "read-retries=3", "--trace", "second.trace", status=3)
    assert f"cdb={MODE_SELECT:02X}" not in Path("second.trace").read_text()


def with_crc(start, wanted):
    """Adds the four bytes that give the whole this CRC-32, by running the register backwards."""
    register = wanted ^ 0xFFFFFFFF
    for _ in range(32):
        register = (register ^ 0xEDB88320) << 1 | 1 if register >> 31 else register << 1
    return start + (register ^ zlib.crc32(start) ^ 0xFFFFFFFF).to_bytes(4, "little")


def download(image, mode="enhanced"):
    Path("code.bin").write_bytes(image)
    return ["firmware", "download", "3", "code.bin", "--mode", mode, "--checksum",
            f"{sum(image) & 0xFFFF:04X}", "--program"]


# MAME's CRCs of the standard-mode image, and of a whole chip.
@pytest.mark.parametrize("crc", [0x8C15C6A2, 0x0A55A555])
def test_a_known_rom_for_another_use_is_not_downloaded(adl, crc):
    image = with_crc(bytes(range(1, 5)) * 0x1FFF, crc)
    assert "known ROM" in adl("--yes", *download(image), status=4).stderr


def test_programming_is_confirmed_by_its_own_word(adl):
    ours, theirs = pty.openpty()
    os.write(ours, b"yes\n")
    done = subprocess.run([adl.path, *download(fill("code.bin", 64))], stdin=theirs,
                          capture_output=True, timeout=60)
    os.close(ours)
    os.close(theirs)
    assert done.returncode == 4


def test_code_that_names_the_other_mode_only_from_the_eeprom_is_a_failure(adl, machine):
    machine('<board slot="3" id="ADP0000" configured="standard" port="0x330"/>')
    image = b"standard".ljust(64) + fill("code.bin", 64)[64:]
    assert "is for standard mode" in adl("--yes", *download(image), status=3).stderr


def test_code_is_not_read_back_at_another_boards_port(adl, machine):
    machine('<board slot="3" id="ADP0000" configured="enhanced"/>'
            '<adapter model="1542CF" port="0x334"/>')
    image = b"standard".ljust(64) + fill("code.bin", 64)[64:]
    assert adl.json("--yes", *download(image, "standard"))["verified"]


def test_ctrl_c_does_not_cut_a_change_of_settings_short(adl, machine):
    machine('<adapter model="1542CF" port="0x330"/>')
    done = meddled(at_call("mkdir", "1+", "signal=INT", "data/eisautils/backups"),
                   "--yes", "eeprom", "0x330", "irq=15")
    assert "SIGINT" in Path("calls.log").read_text() and "Written and read back" in done.stdout


def test_settings_that_were_stored_wrongly_are_put_back(adl, machine):
    machine('<adapter model="1542CF" port="0x330" faults="bad-eeprom=1"/>')
    before = adl.json("eeprom", "0x330")["bytes"]
    adl("--yes", "eeprom", "0x330", "irq=15", status=3)
    assert adl.json("eeprom", "0x330")["bytes"] == before


def test_other_character_devices_than_generic_nodes_are_not_opened(adl):
    assert "not a SCSI disk or generic node" in adl("info", "/dev/null", status=2).stderr


def test_diagnose_leaves_a_tapes_buffer_alone(adl, machine):
    machine(board('<tape id="0"/>'))
    adl("diagnose", 3, *TRACE)
    assert 0x3B not in opcodes()


@pytest.mark.parametrize("command", [["diagnose", 3], ["inventory"]])
def test_reviving_a_board_does_not_spoil_a_format_on_its_bus(adl, machine, command):
    machine('<board slot="3" id="ADP0001" configured="enhanced" faults="hardware-failure=1">'
            '<disk id="0" formatting="900"/></board>')
    assert "2/04/04" in " ".join(adl(*command).stdout.split())


def test_a_stuck_board_in_standard_mode_is_reset_without_its_bus(adl, machine):
    machine('<board slot="3" id="ADP0001" configured="standard" port="0x330" '
            'faults="stuck-busy=1"><disk id="0" formatting="900"/></board>')
    assert adl.json("inventory")["devices"][0]["state"] == "formatting"


def test_a_board_that_garbles_its_echo_is_sent_no_address(adl, machine):
    machine('<adapter model="1542CF" port="0x330" faults="bad-echo"/>')
    result = adl.json("diagnose", "0x330", status=1)
    steps = {step["name"]: step["result"] for step in result["steps"]}
    assert (steps["echo"], steps["fifo"], steps["buffer"]) == ("fail", "skip", "skip")
