"""Small machines of made-up boards, and ways to look at their drafts and stores."""
import os
import sqlite3
from pathlib import Path

import stores

RESOURCES = ("irqs", "dmas", "ports", "memory")

# Two IRQs for up to three of these: the third cannot fit.
CARD = """BOARD ID="XYZ0101" NAME="Test card" MFR="Nobody" CATEGORY="OTH" SLOT=EISA READID=YES
IOPORT(1) = 0ZC88h INITVAL = 0000xxxx
FUNCTION = "Interrupt"
  CHOICE = "On"
    LINK IRQ = 5 | 7
         INIT = IOPORT(1) LOC(1 0) 01 | 10
FUNCTION = "Speed"
  CHOICE = "Fast"   FREE INIT = IOPORT(1) LOC(3 2) 01
  CHOICE = "Faster" FREE INIT = IOPORT(1) LOC(3 2) 10
  CHOICE = "Slow"   FREE INIT = IOPORT(1) LOC(3 2) 11
"""


def card(slot, name="XYZ0101"):
    return f'<board slot="{slot}" id="{name}"/>'


def stored(slot, record):
    return f'<record slot="{slot}">{record.hex()}</record>'


def library_file(text, name="XYZ0101"):
    """Puts a CFG file in the user's library."""
    path = Path(os.environ["XDG_DATA_HOME"], "eisautils", "library", f"!{name}.CFG")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def slots(ecu, *options, status=0):
    return {slot["slot"]: slot for slot in ecu.json(*options, "show", status=status)["slots"]}


def uses(slot, kind):
    return [value for function in slot["functions"] for value in function[kind]]


def choices(slot):
    return {function["name"]: function["choice"] for function in slot["functions"]}


def export(ecu, form, *options):
    Path("exported").unlink(missing_ok=True)
    ecu(*options, "export", "--format", form, "exported")
    return Path("exported").read_bytes()


def nvram(ecu):
    """The machine's own records by slot, read with no draft or history to colour them."""
    path = Path("nvram.xml")
    path.unlink(missing_ok=True)
    ecu("capture", path)
    records = {}
    for part in path.read_text().split('<record slot="')[1:]:
        slot, text = part.split("</record>")[0].split('">')
        records[int(slot)] = bytes.fromhex(text)
    return records


def outcomes(ecu):
    return [save["outcome"] for save in ecu.json("history")["saves"]]


def query(statement):
    connection = sqlite3.connect(Path(os.environ["XDG_DATA_HOME"], "eisautils", "eisautils.db"))
    with connection:
        rows = connection.execute(statement).fetchall()
    connection.close()
    return rows


# As a vendor's overlay might leave it: an IRQ, a masked write, and data that only it understands.
VENDOR_RECORD = stores.record(
    "VEN0101", stores.function(0x25, b"\x03SYS" b"\x05\0" b"\x04\x00\x0C\x26\xC0", b"\x02\x09"),
    stores.function(0x41, b"\x06SECRET" b"\x04\xDE\xAD\xBE\xEF"), checksum=0x1234)
VENDOR_BOARD = card(0, "VEN0101") + stored(0, VENDOR_RECORD)
