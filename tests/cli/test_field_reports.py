"""Ways in which old drives and their tools have failed their owners, one test for each."""
import os
from pathlib import Path

import pytest

from disks import (FORMAT, INQUIRY, READ_6, READ_10, READ_CAPACITY, START_STOP, TRACE, VERIFY,
                   board, disk, fill, holds, opcodes, runs, sent, span, without)


def only_device(adl, *options):
    (device,) = adl.json("inventory", *options)["devices"]
    return device


def test_a_bridge_with_no_inquiry_is_a_disk(adl, machine):
    disk(machine, 'quirks="no-inquiry"')
    device = only_device(adl)
    assert (device["address"], device["type"], device["blocks"]) == ("3:0:0", "disk", 4096)


def test_a_target_that_only_answers_selection_takes_a_stated_type_and_size(adl, machine):
    data = disk(machine, 'quirks="no-inquiry no-capacity no-mode-sense no-read10"')
    assert only_device(adl)["blocks"] == 0
    for blocks, size, words in (4097, 512, "--assume-blocks"), (4096, 256, "--assume-block-size"):
        assert words in adl("--yes", "scan", "3:0", "--pattern", "--assume-blocks", blocks,
                            "--assume-block-size", size, status=3).stderr
    fill("drive.img")
    adl("image", "3:0", "out.img", "--assume-type", "disk", "--assume-blocks", 4096,
        "--assume-block-size", 512)
    assert holds("out.img", data)


def test_the_kernel_is_said_to_hide_such_drives(adl, tmp_path):
    (tmp_path / "root").mkdir()
    assert "no /dev/sg node" in adl("-M", f"local:{tmp_path}/root", "inventory", status=3).stderr


@pytest.mark.parametrize("version", [0, 1, 2])
def test_inquiry_asks_for_36_bytes_and_takes_every_response_format(adl, machine, version):
    disk(machine, f'quirks="long-inquiry-fails" scsi="{version}" product="OLD"')
    assert only_device(adl, *TRACE)["product"] == "OLD"
    assert {cdb[4] for cdb in sent() if cdb[0] == INQUIRY} == {36}


def test_standard_data_is_not_taken_for_a_serial_number(adl, machine):
    machine(board('<optical id="0" quirks="ignores-evpd"/><disk id="1" serial="AB123"/>'))
    assert [device["serial"] for device in adl.json("inventory")["devices"]] == ["", "AB123"]


def test_no_vital_product_data_is_asked_for_before_scsi_2(adl, machine):
    disk(machine, 'scsi="1" quirks="vpd-hang"')
    adl("inventory", *TRACE)
    assert [cdb[1] for cdb in sent() if cdb[0] == INQUIRY] == [0]


def test_a_corrupt_identity_is_escaped_and_odd_sense_survived(adl, machine):
    disk(machine, r'vendor="QU\x00NT" product="\x1b[2J\xff" faults="00:=6D000000"')
    device = only_device(adl)
    assert (device["vendor"], device["product"]) == (r"QU\x00NT", r"\x1B[2J\xFF")
    assert "6D 00 00 00" in adl("info", "3:0").stdout


def test_a_waiting_drive_is_started_before_its_capacity_is_read(adl, machine):
    disk(machine, 'quirks="needs-start"')
    assert only_device(adl, *TRACE)["blocks"] == 4096
    assert opcodes().index(START_STOP) < opcodes().index(READ_CAPACITY)


def test_a_vendors_not_ready_code_and_an_attention_on_start(adl, machine):
    data = disk(machine, 'quirks="needs-start vendor-not-ready" scsi="1"')
    adl("image", "3:0", "out.img")
    assert holds("out.img", data)


def test_endless_attentions_end_in_a_message(adl, machine):
    disk(machine, 'faults="any:6/29/00"')
    assert "resetting" in adl("scan", "3:0", *TRACE, status=3).stderr
    assert len(sent()) < 50


@pytest.mark.parametrize("quirks", ["", "needs-start"])
def test_a_drive_may_take_over_a_minute_to_start(adl, machine, quirks):
    disk(machine, f'spin-up="70" quirks="{quirks}"')
    assert only_device(adl)["state"] == "ready"


def test_a_change_of_medium_stops_the_work_and_is_not_resumed_over(adl, machine):
    fill("drive.img")
    machine(board('<optical id="0" image="drive.img" faults="28:6/28/00@4*1"/>'))
    assert "medium" in adl("image", "3:0", "out.img", "out.map", status=3).stderr
    first = Path("out.img").read_bytes()
    fill("drive.img", seed=2)
    machine(board('<optical id="0" image="drive.img"/>'))
    assert "other data" in adl("image", "3:0", "out.img", "out.map", status=4).stderr
    assert first and holds("out.img", first)


def test_four_byte_sense_is_decoded_with_its_21_bit_address(adl, machine):
    disk(machine, 'scsi="1" faults="1A:=913FFFFE"')
    message = adl("modes", "3:0", status=3).stderr
    assert "uncorrectable data error, at block 2097150 (class 1, code 1" in message


def test_two_like_drives_on_one_bridge_are_both_listed(adl, machine):
    machine(board('<disk id="0" quirks="old-sense"/><disk id="0" lun="1" quirks="old-sense"/>'))
    devices = adl.json("inventory", "--luns")["devices"]
    assert [device["address"] for device in devices] == ["3:0:0", "3:0:1"]


def test_an_old_code_is_shown_raw_and_given_no_scsi_2_meaning(adl, machine):
    disk(machine, 'scsi="1" faults="28:2/22/00"')
    message = adl("scan", "3:0", status=3).stderr
    assert "not ready" in message and "2/22/00; sense 70 00 02" in message
    assert "older than SCSI-2" in message and "illegal function" not in message


@pytest.mark.parametrize("attributes, options, used", [
    ('faults="08:phase"', [], {READ_10}),
    ('quirks="no-read10"', [], {READ_10, READ_6}),
    ("", ["--cdb", "6"], {READ_6}),
])
def test_both_reads_are_supported_probed_once_and_can_be_forced(adl, machine, attributes, options,
                                                                used):
    data = disk(machine, attributes)
    adl("image", "3:0", "out.img", *options, *TRACE)
    assert holds("out.img", data)
    assert {READ_6, READ_10} & set(opcodes()) == used
    assert READ_6 not in used or opcodes().count(READ_10) <= 1


@pytest.mark.parametrize("options", [[], ["--cdb", "6"]])
def test_the_blocks_around_2_to_the_21_and_a_short_tail(adl, machine, options):
    blocks, wanted = 4226725, [(2**21 - 300, 600), (4226725 - 165, 165)]
    marks = {first: fill("drive.img", count, seed=first) for first, count in wanted}
    with open("drive.img", "wb") as drive:
        for first, data in marks.items():
            os.pwrite(drive.fileno(), data, first * 512)
    # The map leaves only these to be copied.
    lines, at = ["0 ? 1"], 0
    for first, count in wanted:
        lines += [f"{at * 512} {(first - at) * 512} +", f"{first * 512} {count * 512} ?"]
        at = first + count
    Path("out.map").write_text("\n".join(lines))
    with open("out.img", "wb") as out:
        out.truncate(blocks * 512)
    machine(board('<disk id="0" image="drive.img"/>'))
    adl("image", "3:0", "out.img", "out.map", "--no-hash", *options)
    with open("out.img", "rb") as out:
        assert all(os.pread(out.fileno(), len(data), first * 512) == data
                   for first, data in marks.items())


def test_short_commands_never_wrap_round_and_the_part_below_can_be_finished(adl, machine):
    machine(board('<disk id="0" blocks="4226725" quirks="no-read10"/>'))
    done, reach = (2**21 - 10) * 512, 2**21 * 512
    Path("out.map").write_text(f"0 ? 1\n0 {done} +\n")
    with open("out.img", "wb") as out:
        out.truncate(done)
    command = ["image", "3:0", "out.img", "out.map", "--no-hash"]
    assert "--assume-blocks 2097152" in adl(*command, status=3).stderr
    assert runs("out.map", "+") == [(0, reach)] and not runs("out.map", "-")
    adl(*command, "--assume-blocks", 2**21)


def test_a_tape_is_not_imaged_and_an_optical_disk_is_removable(adl, machine):
    machine(board('<tape id="0"/><optical id="1" blocks="100"/>'))
    assert "tape" in adl("image", "3:0", "out.img", status=4).stderr
    assert not Path("out.img").exists()
    assert adl.json("image", "3:1", "out.img")["removable"]


def test_no_capacity_is_invented(adl, machine):
    disk(machine, 'quirks="no-capacity no-mode-sense" bad="0-4095"')
    assert "--assume-blocks" in adl("image", "3:0", "out.img", status=3).stderr
    assert not Path("out.img").exists()


@pytest.mark.parametrize("quirk", ["", "wrong-error-address", "no-error-address", "old-sense"])
def test_a_bad_block_costs_only_itself_and_is_in_the_map(adl, machine, quirk):
    data = disk(machine, f'bad="1500-1502" quirks="{quirk}"')
    assert adl.json("image", "3:0", "out.img", "out.map", status=1)["bad"] == [[1500, 1502]]
    assert holds("out.img", without(data, [(1500, 1502)]))
    assert runs("out.map", "-") == [(1500 * 512, 1503 * 512)]


@pytest.mark.parametrize("size", [256, 520, 522])
def test_the_block_size_comes_from_the_drive_and_stays_with_the_image(adl, machine, size):
    data = disk(machine, 'bad="7"', blocks=1001, size=size)
    assert adl.json("image", "3:0", "out.img", status=1)["block_size"] == size
    assert holds("out.img", without(data, [(7, 7)], size))
    assert f"# adl block-size {size}\n" in Path("out.img.map").read_text()


def test_easy_areas_come_first_and_the_spindle_is_never_stopped(adl, machine):
    disk(machine, 'bad="0-1023" quirks="needs-start"', blocks=8192)
    adl("image", "3:0", "out.img", "--retries", 0, *TRACE, status=1)
    reads = [span(cdb) for cdb in sent() if cdb[0] == READ_10]
    last_easy = max(i for i, read in enumerate(reads) if read.start >= 1024)
    assert sum(read.start < 1024 for read in reads[:last_easy]) < 8 < 1024 < len(reads)
    assert all(cdb[4] == 1 for cdb in sent() if cdb[0] == START_STOP)


def test_an_interrupted_format_is_not_taken_for_bad_blocks(adl, machine):
    disk(machine, 'quirks="format-interrupted" format-seconds="3900"')
    result = adl.json("scan", "3:0", status=3)
    assert "format it again" in result["error"]["message"] and not result.get("bad")
    assert "in 1 h 05 min" in adl("--yes", "format", "3:0").stdout
    adl("scan", "3:0")


@pytest.mark.parametrize("quirk", ["format-corrupt", "zero-capacity"])
@pytest.mark.parametrize("options", [[], ["--blocking"]])
def test_a_drive_with_no_capacity_is_formatted_and_then_read(adl, machine, quirk, options):
    disk(machine, f'quirks="{quirk}" format-seconds="{21600 if options else 60}"')
    assert adl.json("--yes", "format", "3:0", "--no-verify", *options, *TRACE)["blocks"] == 4096
    assert READ_10 in opcodes()[opcodes().index(FORMAT):]


def test_a_block_size_that_the_descriptor_does_not_show_is_not_formatted(adl, machine):
    data = disk(machine, 'quirks="reverts-block-size"')
    assert "chose 512" in adl("--yes", "format", "3:0", "--block-size", 520, status=3).stderr
    assert holds("drive.img", data)


def test_a_format_to_another_block_size_is_a_failure(adl, machine):
    disk(machine, 'quirks="ignores-block-size"')
    message = adl("--yes", "format", "3:0", "--block-size", 520, status=3).stderr
    assert "520-byte" in message and "512-byte" in message


def test_zero_blocks_in_the_descriptor_means_all(adl, machine):
    disk(machine, 'quirks="zero-descriptor"')
    assert adl.json("--yes", "format", "3:0")["blocks"] == 4096


@pytest.mark.parametrize("fault", ["parity", "phase", "bus-free", "B/47/00"])
def test_a_bus_fault_is_not_a_bad_block_and_has_a_next_step(adl, machine, fault):
    disk(machine, f'faults="2F:{fault}@1"')
    result = adl.json("scan", "3:0", *TRACE, status=3)
    assert result["bad"] == [] and VERIFY in opcodes()
    assert "not in the medium" in result["error"]["message"]
    assert "sync, disconnect" in result["error"]["message"]
