"""Reads that fail: one block stops nothing, a dead drive does, and the cause is told."""
import re
from pathlib import Path

import pytest

from disks import (READ_10, START_STOP, TRACE, WRITING, board, disk, fill, holds,
                   opcodes, runs, sent, span, without)

MODE_SENSE = 0x1A

STUBBORN = [('noisy="{}"', "bus-fault"), ('silent="{}"', "timeout"), ('bad="{}"', "medium-error")]
STUBBORN += [(f'failing="{{}}" failing-sense="{sense}"', kind) for sense, kind in [
    ("B/00/00", "aborted"), ("B/47/00", "bus-fault"), ("5/21/00", "rejected"),
    ("5/64/00", "rejected"), ("5/24/00", "rejected"), ("4/15/00", "hardware-error"),
    ("2/04/00", "not-ready"), ("6/29/00", "not-ready"), ("3/31/00", "medium-error"),
    ("7/27/00", "other"), ("9/80/00", "other"), ("1/18/00", "cut-short"), ("8/00/00", "blank")]]

ADAPTERS = {
    "enhanced": board("{}"),
    "standard": board("{}", "standard"),
    "86box": '<board slot="3" id="ADP0001" configured="enhanced" variant="86box">{}</board>',
    "1542CF": '<adapter model="1542CF" port="0x330">{}</adapter>',
}


def kinds(result):
    return {failure["kind"]: failure["blocks"] for failure in result["failures"]}


@pytest.mark.parametrize("flaw, kind", STUBBORN)
def test_no_one_block_stops_a_rescue_or_a_scan(adl, machine, flaw, kind):
    bad = [[0, 0], [700, 701], [2047, 2047]]
    data = disk(machine, flaw.format("0 700-701 2047"), blocks=2048)
    result = adl.json("image", "3:0", "out.img", *TRACE, status=1)
    assert result["bad"] == bad and kinds(result) == {kind: bad}
    assert holds("out.img", without(data, bad))
    assert len({span(cdb) for cdb in sent() if cdb[0] == READ_10}) < 200
    assert kinds(adl.json("scan", "3:0", "--read", status=1)) == {kind: bad}


@pytest.mark.parametrize("sense", ["B/00/00", "5/64/00"])
def test_a_long_stretch_of_such_blocks_is_passed_too(adl, machine, sense):
    data = disk(machine, f'failing="0-299" failing-sense="{sense}"', blocks=400)
    assert adl.json("image", "3:0", "out.img", "--retries", 0, status=1)["bad"] == [[0, 299]]
    assert holds("out.img", without(data, [(0, 299)]))


@pytest.mark.parametrize("fault", ["28:parity@3*40", "28:5/21/00@3*30", "28:hang@3*5",
                                   "any:bus-free@12*12", "any:2/04/00@12*6"])
def test_a_fault_that_passes_costs_no_block(adl, machine, fault):
    data = disk(machine, f'faults="{fault}"')
    adl("image", "3:0", "out.img")
    assert holds("out.img", data)


@pytest.mark.parametrize("fault", [
    "any:parity@14", "any:hang@14", "any:silent@14", "any:4/44/00@14", "any:2/04/00@14",
    "any:3/11/00@14", "any:busy@14", "28:parity@4", "28:hang@4", "28:B/00/00@4", "28:5/21/00@4",
    "28:short@4"])
def test_a_dead_drive_or_bus_ends_it_soon_and_no_block_is_blamed(adl, machine, fault):
    data = disk(machine, f'faults="{fault}"', blocks=16384)
    result = adl.json("image", "3:0", "out.img", status=3)
    assert re.match("the drive no longer answers|every block that was tried fails",
                    result["error"]["message"])
    assert result["bad"] == [] and 0 < result["rescued"] < 16384
    assert result["commands"] < 700 and result["elapsed_us"] < 20 * 60e6
    disk(machine, blocks=16384)
    adl("image", "3:0", "out.img")
    assert holds("out.img", data)


@pytest.mark.parametrize("adapter", ADAPTERS)
@pytest.mark.parametrize("fault", ["short@2*1", "1/18/00@2*1", "1/5D/00@2*1", "1/18/00@2*30"])
def test_data_that_did_not_come_is_read_again_on_every_adapter(adl, machine, adapter, fault):
    data = fill("drive.img", 1024)
    machine(ADAPTERS[adapter].format(f'<disk id="0" image="drive.img" faults="28:{fault}"/>'))
    adl("image", "0x330:0" if adapter == "1542CF" else "3:0", "out.img")
    assert holds("out.img", data)


@pytest.mark.parametrize("adapter", ["standard", "86box"])
def test_a_drive_that_stops_at_a_recovered_block_is_copied_whole(adl, machine, adapter):
    data = fill("drive.img", 2048)
    drive = '<disk id="0" image="drive.img" weak="100 1000-1001" quirks="{}"/>'
    machine(ADAPTERS[adapter].format(drive.format("")))
    adl("--yes", "modes", "3:0", "stop-on-error=yes", "--save")
    machine(ADAPTERS[adapter].format(drive.format("fixed-modes")))
    assert adl.json("image", "3:0", "out.img")["recovered"] == [[100, 100], [1000, 1001]]
    assert holds("out.img", data)


def test_with_no_residual_only_a_single_recovered_block_is_believed(adl, machine):
    """The trace is made to be of a driver that hands back a full buffer, whatever came."""
    data = disk(machine, 'weak="100"', blocks=200)
    adl("image", "3:0", "first.img", *TRACE)
    trace = Path(TRACE[1])
    trace.write_text(trace.read_text().replace("residuals=yes", "residuals=no"))
    adl("image", trace, "out.img", status=3)
    assert not runs("out.img.map", "+") and holds("first.img", data)


def test_blank_blocks_are_not_called_bad_nor_mended(adl, machine):
    data = fill("drive.img", 400)
    drive = '<optical id="0" image="drive.img" failing="300-399" failing-sense="8/00/00" {}/>'
    machine(board(drive.format("")))
    for command in ["image", "3:0", "out.img"], ["scan", "3:0"]:
        text = adl(*command, status=1).stdout
        assert "no bad blocks, 100 blank" in text and "unwritten" in text and "_ blank" in text
        assert "Bad blocks" not in text and "remap" not in text
    for options in [], ["--map", "out.img.map"]:
        assert "No block needs mending" in adl("--yes", "remap", "3:0", *options).stdout
    assert holds("drive.img", data)
    machine(board(drive.format('bad="7"')))
    assert "1 bad block, 100 blank" in adl("scan", "3:0", status=1).stdout
    adl("report", "3:0", "page.html")
    assert "1 bad block, 100 blank" in Path("page.html").read_text()


def test_the_map_keeps_the_causes_for_a_later_run(adl, machine):
    disk(machine, 'bad="7" noisy="50" failing="90-91"', blocks=200)
    expected = {"medium-error": [[7, 7]], "bus-fault": [[50, 50]], "aborted": [[90, 91]]}
    first = adl.json("image", "3:0", "out.img", status=1)
    assert kinds(first) == expected and "3/11/00" in first["failures"][0]["reason"]
    later = adl.json("image", "3:0", "out.img", "--retries", 0, status=1)
    assert kinds(later) == expected and later["failures"][0]["reason"] is None
    saved = Path("out.img.map")
    saved.write_text(saved.read_text().replace("failed aborted", "failed new-kind"))
    assert kinds(adl.json("image", "3:0", "out.img", "--retries", 0, status=1))["unknown"] == [
        [90, 91]]


def test_remap_mends_an_aborted_block_but_writes_over_none_for_a_bus_fault(adl, machine):
    data = disk(machine, 'failing="20" noisy="30"', blocks=200)
    result = adl.json("--yes", "remap", "3:0", "--read", status=1)
    assert (result["reassigned"], result["lost"]) == ([[20, 20]], [[20, 20]])
    assert [(each["block"], each["kind"]) for each in result["failures"]] == [(30, "bus-fault")]
    assert holds("drive.img", without(data, [(20, 20)]))


def test_a_read_back_goes_on_past_a_stubborn_block(adl, machine):
    disk(machine, 'failing="20" stuck="150"', blocks=200)
    fill("new.img", 200, seed=2)
    assert adl.json("--yes", "restore", "3:0", "new.img", status=1)["bad"] == [[20, 20], [150, 150]]
    assert kinds(adl.json("--yes", "scan", "3:0", "--pattern", status=1)) == {
        "aborted": [[20, 20]], "wrong-data": [[150, 150]]}


def test_stop_unit_is_sent_only_when_asked_and_needed(adl, machine):
    def actions():
        return [cdb[4] for cdb in sent() if cdb[0] == START_STOP]

    data = disk(machine, 'quirks="needs-stop"', blocks=99)
    assert "--stop-first" in adl("image", "3:0", "out.img", *TRACE, status=3).stderr
    assert set(actions()) == {1}
    adl("image", "3:0", "out.img", "--stop-first", *TRACE)
    assert holds("out.img", data) and actions() == [0, 1]
    assert adl.json("inventory", "--stop-first")["devices"][0]["state"] == "ready"
    disk(machine, blocks=99)
    adl("scan", "3:0", "--stop-first", *TRACE)
    assert actions() == [] and not set(opcodes()) & WRITING


@pytest.mark.parametrize("quirks, asked", [("no-inquiry old-sense", False), ("no-inquiry", True),
                                           ("old-sense", True)])
def test_a_bridge_like_the_acb_4000_gets_no_mode_sense(adl, machine, quirks, asked):
    disk(machine, f'quirks="{quirks}"', blocks=99)
    adl("image", "3:0", "out.img", *TRACE)
    assert (MODE_SENSE in opcodes()) == asked
