"""The commands that look at drives: inventory, changes, info, modes, defects and bench."""
from pathlib import Path

import pytest

from disks import MODE_SELECT, TRACE, WRITING, board, disk, opcodes, sent


def addresses(result):
    return [device["address"] for device in result["devices"]]


@pytest.mark.parametrize("mode", ["enhanced", "standard"])
def test_inventory_lists_every_kind_of_device(adl, machine, mode):
    machine(board('<disk id="0" blocks="82029" vendor="QUANTUM" product="P40S" revision="9.4"/>'
                  '<tape id="2"/><cdrom id="3"/><optical id="4" write-protect="yes"/>'
                  '<cdrom id="5" medium="no"/><disk id="6" quirks="short-inquiry"/>', mode) +
            '<ata unit="0" cylinders="615" heads="4" sectors="17" model="ST351A"/>')
    devices = adl.json("inventory")["devices"]
    assert [(d["address"], d["type"], d["state"]) for d in devices] == [
        ("3:0:0", "disk", "ready"), ("3:2:0", "tape", "ready"), ("3:3:0", "cdrom", "ready"),
        ("3:4:0", "optical", "ready"), ("3:5:0", "cdrom", "no-medium"), ("3:6:0", "disk", "ready"),
        ("ata0:0", "disk", "ready")]
    keys = ("vendor", "product", "revision", "blocks", "block_size", "write_protected")
    assert [devices[0][key] for key in keys] == ["QUANTUM", "P40S", "9.4", 82029, 512, False]
    assert devices[3]["write_protected"] and devices[6]["blocks"] == 615 * 4 * 17
    text = adl("inventory").stdout
    assert "(simulated)" in text and max(map(len, text.splitlines())) <= 80


def test_luns_are_left_alone_unless_asked_for(adl, machine):
    machine(board('<disk id="0" quirks="lun-hang"/><disk id="1" quirks="all-luns"/>'
                  '<disk id="2"/><disk id="2" lun="3"/>'))
    assert addresses(adl.json("inventory", *TRACE)) == ["3:0:0", "3:1:0", "3:2:0"]
    assert not sent(r"3:\d:[1-7]") and "\nreset" not in Path("bus.trace").read_text()
    result = adl.json("inventory", "--luns")
    assert addresses(result) == ["3:0:0", "3:1:0", "3:2:0", "3:2:3"]
    assert "hung" in result["devices"][0]["note"] and "every LUN" in result["devices"][1]["note"]


def test_an_unconfigured_or_missing_adapter_is_named(adl, machine):
    machine('<board slot="3" id="ADP0001"><disk id="0"/></board>')
    assert "ecu" in adl("inventory", status=3).stderr
    assert "no adapter" in adl("inventory", "9", status=2).stderr


def test_an_empty_id_is_a_failure_with_a_next_step(adl, machine):
    disk(machine)
    assert "adl inventory" in adl("info", "3:5", status=3).stderr


@pytest.mark.parametrize("command", [["inventory"], ["info", "3:0"], ["modes", "3:0"],
                                     ["defects", "3:0"], ["bench", "3:0"]])
def test_looking_changes_nothing(adl, machine, command):
    disk(machine)
    adl(*command, *TRACE)
    assert opcodes() and not set(opcodes()) & (WRITING | {MODE_SELECT})


def test_changes_between_inventories(adl, machine):
    machine(board('<disk id="0" serial="A"/><tape id="2"/><disk id="4" revision="1"/>'))
    first = adl.json("inventory")["job"]
    assert "fewer than two" in adl("changes", status=2).stderr
    machine(board('<disk id="1" serial="A"/><cdrom id="3"/><disk id="4" revision="2"/>'))
    adl("inventory")
    changes = adl.json("changes")["changes"]
    assert sorted((c["change"], c["address"], c.get("from")) for c in changes) == [
        ("added", "3:3:0", None), ("changed", "3:4:0", "1"), ("moved", "3:1:0", "3:0:0"),
        ("removed", "3:2:0", None)]
    adl("inventory")
    assert "Nothing has changed" in adl("changes").stdout
    assert adl.json("changes", first)["changes"] == changes
    adl("changes", 99, status=2)


def test_a_place_that_was_not_looked_at_is_no_change(adl, machine):
    machine(board('<disk id="0"/><disk id="0" lun="1"/>') +
            '<adapter model="1542CF" port="0x330"><disk id="0"/></adapter>')
    adl("inventory", "--luns")
    assert addresses(adl.json("inventory", "330h")) == ["0x330:0:0"]
    adl("inventory", "3")
    assert adl.json("changes", 1, 2)["changes"] == adl.json("changes", 1, 3)["changes"] == []


def fields(result):
    return {field["name"]: field for page in result["pages"] for field in page["fields"]}


def test_info_decodes_pages_and_defects(adl, machine):
    disk(machine, 'rpm="4500" heads="6" sectors="35" primary="5 9" grown="77"')
    result = adl.json("info", "3:0")
    assert [fields(result)[name]["value"] for name in ("rpm", "heads", "sectors-per-track")] == [
        4500, 6, 35]
    assert (result["primary"]["defects"], result["grown"]["defects"]) == ([5, 9], [77])


def test_info_says_what_a_drive_lacks(adl, machine):
    disk(machine, 'quirks="no-mode-sense no-defect-lists"')
    text = adl("info", "3:0").stdout
    assert "No mode pages" in text and "No defect lists" in text
    adl("defects", "3:0", status=3)


def test_defects_are_read_in_the_format_that_the_drive_chose(adl, machine):
    disk(machine, 'quirks="own-defect-format" heads="4" sectors="64" grown="837"')
    assert adl.json("defects", "3:0")["grown"]["defects"] == [
        {"cylinder": 3, "head": 1, "sector": 5}]


def test_a_mode_change_lasts_only_if_saved(adl, machine):
    disk(machine)
    before = fields(adl.json("modes", "3:0"))["write-cache"]["value"]
    changed = fields(adl.json("modes", "3:0", f"wce={1 - before}", "read-retries=3"))
    assert (changed["write-cache"]["value"], changed["read-retries"]["value"]) == (1 - before, 3)
    assert fields(adl.json("modes", "3:0"))["write-cache"]["value"] == before
    adl("modes", "3:0", f"write-cache={1 - before}", "--save")
    assert fields(adl.json("modes", "3:0"))["write-cache"]["value"] == 1 - before


def test_a_dec_drive_can_be_told_to_spin_up_by_itself(adl, machine):
    disk(machine, 'vendor="DEC" quirks="needs-start"')
    adl("modes", "3:0", "wait-for-start=no", "--save")
    adl("inventory", *TRACE)
    assert 0x1B not in opcodes()


@pytest.mark.parametrize("change", ["heads=2", "colour=red", "wce", "wce=2", "read-retries=256",
                                    "wait-for-start=no", "=1"])
def test_a_wrong_mode_change_changes_nothing(adl, machine, change):
    disk(machine)
    adl("modes", "3:0", "rcd=yes", change, *TRACE, status=2)
    assert MODE_SELECT not in opcodes()


def test_a_drive_that_cannot_save_says_so(adl, machine):
    disk(machine, 'quirks="no-save"')
    assert "leave out --save" in adl("modes", "3:0", "rcd=yes", "--save", status=3).stderr
    assert "twice" in adl("modes", "3:0", "rcd=yes", "RCD=no", status=2).stderr


def test_bench_agrees_with_the_drives_mechanics(adl, machine):
    machine(board('<disk id="0" rpm="3600" sectors="32" seek-ms="20"/>'))
    result = adl.json("bench", "3:0")
    media_rate, half_turn_ms = 60 * 32 * 512, 500 / 60
    assert 0.9 * media_rate < result["sequential"]["bytes_per_second"] <= media_rate
    assert 20 + half_turn_ms - 3 < result["random"]["ms_per_read"] < 20 + half_turn_ms + 5
    assert result["repeated"]["bytes_per_second"] > 2 * media_rate
