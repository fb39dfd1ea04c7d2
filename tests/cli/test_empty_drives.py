"""A drive that is not ready, and whose sense data does not say why."""
import pytest

from disks import START_STOP, TRACE, board, opcodes

TEST_UNIT_READY = 0x00
EMPTY = [
    '<cdrom id="0" medium="no" quirks="short-sense"/>',
    '<optical id="0" medium="no" quirks="short-sense"/>',
    '<tape id="0" medium="no" quirks="short-sense"/>',
    '<disk id="0" medium="no" quirks="short-sense"/>',
    '<optical id="0" medium="no" faults="any:2/00/00"/>',
    '<optical id="0" medium="no" scsi="1" faults="any:2/04/00"/>',
    '<optical id="0" medium="no" faults="any:=04000000"/>',
    '<optical id="0" medium="no" faults="00:2/B0/00"/>',
]


def assert_told_at_once():
    assert opcodes().count(TEST_UNIT_READY) <= 4 and opcodes().count(START_STOP) <= 1


@pytest.mark.parametrize("drive", EMPTY)
def test_an_empty_drive_is_listed_at_once(adl, machine, drive):
    machine(board(drive))
    assert adl.json("inventory", *TRACE)["devices"][0]["state"] == "no-medium"
    assert_told_at_once()


@pytest.mark.parametrize("words", [["scan"], ["image", "out.img"], ["format", "--yes"], ["bench"],
                                   ["wipe", "--yes"], ["remap", "--yes"], ["defects"]])
def test_a_job_fails_at_once_and_says_that_it_is_not_sure(adl, machine, words):
    machine(board(EMPTY[1]))
    error = " ".join(adl(words[0], "3:0", *words[1:], *TRACE, status=3).stderr.split())
    assert "probably has no medium" in error and "put a medium in" in error
    assert_told_at_once()


def test_an_empty_drive_is_not_taken_for_a_stopped_one(adl, machine):
    machine(f'<adapter model="1542CF" port="0x330">{EMPTY[1]}</adapter>')
    assert "spindle" not in adl("info", "0x330:0").stdout
    adl("eeprom", "0x330", "removable=yes", "--yes")
    said = " ".join(adl("drives").stdout.split())
    assert "it is not ready" in said and "START UNIT" not in said


@pytest.mark.parametrize("drive", [
    '<disk id="0" quirks="short-sense" faults="00:2/04/01*40 1B:2/04/01"/>',
    '<disk id="0" quirks="short-sense" spin-up="40"/>',
    '<optical id="0" quirks="short-sense needs-start"/>',
    '<cdrom id="0" quirks="short-sense" spin-up="30"/>',
    '<cdrom id="0" faults="00:2/04/00*20"/>',
])
def test_a_drive_that_spins_up_is_waited_for(adl, machine, drive):
    machine(board(drive))
    assert adl.json("inventory")["devices"][0]["state"] == "ready"


def test_a_fixed_disk_is_never_called_empty(adl, machine):
    machine(board('<disk id="0" quirks="short-sense needs-stop"/>'))
    assert adl.json("inventory")["devices"][0]["state"] == "not-ready"


@pytest.mark.parametrize("fault, names_it", [
    ("any:=F000020000003706000000003A00", False),  # no medium
    ("any:=BA000037", False),  # the same, from before SCSI-2
    ("28:=F000060000003706000000002900", False),  # a reset
    ("28:=F000050000003706000000002000 08:=F000050000003706000000002000", False),  # no such command
    ("any:=F000040000003706000000004400", False),  # TEST UNIT READY has no block
    ("28:=F000030000003706000000001100", True),
])
def test_a_block_is_named_only_where_the_error_is_about_one(adl, machine, fault, names_it):
    machine(board(f'<disk id="0" blocks="64" faults="{fault}"/>'))
    done = adl("scan", "3:0", "--read", status=1 if names_it else 3)
    text = " ".join((done.stdout + done.stderr).split())
    assert "00 37" in text and ("at block 55" in text) == names_it
