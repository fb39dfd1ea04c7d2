"""`ecu verify` and `adl drives` agree on which disks get a drive number."""
import re

import pytest

from partitions import disks, isa, slot

ATA = '<ata cylinders="615" heads="4" sectors="17"/>'
APART = 'irq="10"'


@pytest.mark.parametrize("boards, edits, unserved", [
    (slot(3, disks(0, 1)), [], []),
    (slot(3, disks(0, 1)) + slot(5, disks(0)), [], ["5:0:0"]),
    (slot(3, disks(0, 1)) + slot(5, disks(0)),
     [("pin", 3, "memory=0xDC000"), ("pin", 5, "memory=0xCC000")], ["3:1:0"]),
    (slot(3, disks(0, 1)) + slot(5, disks(0)), [("scsi", 3, 0, "bios=no")], []),
    (slot(3, disks(0, 1)) + slot(5, disks(0)), [("set", 3, "BIOS=Disabled")], []),
    (slot(3, '<optical id="0"/>', disks(1, 2)), [], []),
    (slot(3, '<optical id="0"/>', disks(1, 2)), [("scsi", 3, 0, "bios=fr")], ["3:2:0"]),
    (slot(3, '<disk id="0" quirks="needs-start"/>', disks(1, 2)), [], []),
    (slot(3, disks(0, 2)), [("set", 3, "Host=Standard")], ["3:2:0"]),
    (ATA + slot(3, disks(0, 1)), [], ["3:1:0"]),
    (ATA + ATA + slot(3, disks(0)), [], ["3:0:0"]),
    (ATA + '<cmos disk-c="none"/>' + slot(3, disks(0, 1)), [], []),
    (slot(3, disks(0, 1)) + isa("1542CF", disks(0), APART), [], ["0x330:0:0"]),
    (slot(3, disks(0, 1)) + isa("1542CP", disks(0), APART), [], []),
    (slot(3, disks(0, 1, 2), id="ADP0100"), [], ["0x330:2:0"]),
    (isa("BT-542B", disks(1, 2)), [], ["0x330:2:0"]),
    (isa("BT-545S", disks(1, 2, 3)), [], []),
])
def test_they_name_the_same_disks(ecu, adl, machine, boards, edits, unserved):
    machine(boards)
    for edit in edits:
        ecu(*edit)
    notes = [note["message"] for note in ecu.json("verify")["notes"]
             if note["topic"] == "needs-driver"]
    ecu("save", "--yes")
    result = adl.json("drives")
    reasons = {other["address"]: other["reason"] for other in result["others"]
               if re.search("no drive number left|no gap|only at IDs", other["reason"])}
    taken = ", ".join(f"{drive['number']:X}h is {drive['address']}" for drive in result["drives"])

    assert list(reasons) == unserved
    assert [re.search(r"\((.*?)\) needs a driver", note)[1] for note in notes] == unserved
    for note, reason in zip(notes, reasons.values()):
        assert note.endswith(f"{reason}; {taken}" if "left" in reason else reason)


def test_verify_doubts_a_disk_behind_a_board_that_adl_cannot_drive(ecu, machine):
    machine('<board slot="2" id="ADP7771"/>' + slot(3, disks(0)))
    note, = ecu.json("verify")["notes"]
    assert note["topic"] == "may-need-driver" and "ADP7771" in note["message"]
