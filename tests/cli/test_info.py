"""`adl info` on all that an inventory lists, and on drives that behave as 86Box's do."""
from pathlib import Path

import pytest

from disks import board, disk, fill, holds, without

EVERYTHING = """
<board slot="3" id="ADP0001" configured="enhanced" cable="A">
  <disk id="0" blocks="4096"/><disk id="0" lun="2" blocks="2048"/><cdrom id="1"/><tape id="2"/>
  <optical id="3" medium="no"/><disk id="4" quirks="needs-stop"/><disk id="5" formatting="900"/>
</board>
<board slot="4" id="ADP0001" configured="enhanced" cable="A" scsi-id="6"/>
<adapter model="1542CF" port="0x334">
  <disk id="0" quirks="no-inquiry old-sense"/><disk id="0" lun="1" quirks="no-inquiry old-sense"/>
  <disk id="1" quirks="format-corrupt no-mode-sense"/><tape id="2" medium="no"/>
</adapter>
<ata unit="0" cylinders="615" heads="4" sectors="17" model="OLD ATA"/>
"""
ATA = '<ata unit="1" cylinders="615" heads="4" sectors="17" model="OLD ATA"/>'


def test_every_address_of_an_inventory_is_understood(adl, machine):
    machine(EVERYTHING)
    devices = adl.json("inventory", "--luns")["devices"]
    assert {each["type"] for each in devices} == {"disk", "cdrom", "tape", "optical", "processor"}
    assert {"ata0:0", "0x334:0:1", "3:6:0"} <= {each["address"] for each in devices}
    for device in devices:
        info = adl.json("info", device["address"])
        for key in "address", "type", "product", "blocks", "state":
            assert info[key] == device[key]


def test_an_ata_drive_shows_its_geometry(adl, machine):
    machine(ATA)
    info = adl.json("info", "ATA0:1")
    assert [info[key] for key in ("cylinders", "heads", "sectors")] == [615, 4, 17]
    assert "615 cylinders, 4 heads, 17 sectors" in adl("info", "ata0:1").stdout
    assert "no ATA disk answers" in adl("info", "ata0:0", status=3).stderr


@pytest.mark.parametrize("words", [["scan"], ["image", "out.img"], ["format", "--yes"], ["bench"],
                                   ["defects"], ["modes"], ["wipe", "--yes"]])
def test_other_commands_say_why_they_cannot_use_an_ata_drive(adl, machine, words):
    machine(ATA)
    error = " ".join(adl(words[0], "ata0:1", *words[1:], status=2).stderr.split())
    assert "is an ATA drive" in error and "adl info ata0:1" in error


def test_an_adapter_is_not_called_a_missing_file(adl):
    assert "3 names an adapter" in adl("info", 3, status=2).stderr


@pytest.mark.parametrize("quirks, last", [("pads-modes", []), ("vendor-page", [0]),
                                          ("pads-modes vendor-page", [0])])
def test_zeros_among_the_mode_pages_are_no_pages(adl, machine, quirks, last):
    disk(machine, f'quirks="{quirks}"')
    for command in "info", "modes":
        codes = [page["code"] for page in adl.json(command, "3:0")["pages"]]
        assert codes == [0x01, 0x02, 0x03, 0x04, 0x08, 0x0A] + last
    assert adl("info", "3:0").stdout.count("Page 00h") == len(last)


def test_a_reply_of_nothing_but_zeros_has_no_pages(adl):
    Path("zeros.trace").write_text(
        "eisautils trace 1\ndevice 3:0:0\n"
        "command 3:0:0 cdb=120000002400 in=36 status=ok data=030001011F fill=20\n"
        "command 3:0:0 cdb=000000000000 status=ok\n"
        "command 3:0:0 cdb=1A003F00FC00 in=252 status=ok data=FB fill=00\n")
    assert "It has no mode pages" in adl("info", "zeros.trace").stdout


def test_missing_defect_lists_are_not_called_empty(adl, machine):
    disk(machine, 'quirks="no-defect-lists pads-modes"')
    assert "READ DEFECT DATA" in adl("defects", "3:0", status=3).stderr
    assert "0 defects" not in adl("info", "3:0").stdout


def test_an_ignored_format_is_not_called_a_format(adl, machine):
    data = disk(machine, 'quirks="fake-format no-defect-lists pads-modes blind-verify"')
    assert "only pretended" in adl("format", "3:0", "--yes", status=3).stderr
    assert holds("drive.img", data)


def test_the_blocks_that_a_cd_claims_and_lacks_are_not_called_damaged(adl, machine):
    data = fill("cd.iso", 1149, 2048)
    machine(board('<cdrom id="0" image="cd.iso" failing="1000-1148" failing-sense="5/64/00"/>'))
    failure, = adl.json("image", "3:0", "copy.iso", status=1)["failures"]
    assert (failure["kind"], failure["blocks"]) == ("rejected", [[1000, 1148]])
    assert holds("copy.iso", without(data, [(1000, 1148)], 2048))
