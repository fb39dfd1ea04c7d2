"""A board with settings that its record cannot show, and a BIOS that writes records back."""
import os
import shutil
from pathlib import Path

import stores
from drafts import card, library_file, nvram, stored

HEAD = 'BOARD ID="XYZ0101" NAME="Test" MFR="Nobody" CATEGORY="OTH" SLOT=EISA READID=YES\n'
OTHER = 'FUNCTION="Other" CHOICE="a" FREE IRQ=9 CHOICE="b" FREE IRQ=10\n'

# Switch 1 is the terminator, 2 goes with the IRQ, and 3 and 4 are the bus ID.
SWITCHED = HEAD + """SWITCH(1) = 4 NAME="SW1" STYPE=DIP FACTORY=LOC(4 3 2 1) 0000
SOFTWARE(1) = "Load the driver with"
FUNCTION="Terminator"
  CHOICE="Fitted"  FREE INIT=SWITCH(1) LOC(1) 1
  CHOICE="Removed" FREE INIT=SWITCH(1) LOC(1) 0
FUNCTION="Interrupt"
  CHOICE="Five"  LINK IRQ=5 INIT=SWITCH(1) LOC(2) 0
  CHOICE="Seven" LINK IRQ=7 INIT=SWITCH(1) LOC(2) 1
FUNCTION="Bus ID"
  CHOICE="By switch" LINK INIT=SWITCH(1) LOC(4 3) 00|01|10 INIT=SOFTWARE(1) "/ID0"|"/ID1"|"/ID2"
""" + OTHER


def forget():
    """The next command starts with an empty database."""
    for path in Path(os.environ["XDG_DATA_HOME"], "eisautils").glob("eisautils.db*"):
        path.unlink()


def rewrite(ecu, machine, boards, change=stores.rewritten):
    """Puts every stored record through `change`, and returns the new ones."""
    records = {slot: change(data) for slot, data in nvram(ecu).items()}
    path = machine(boards + "".join(stored(*each) for each in records.items()))
    shutil.rmtree(f"{path}.state", ignore_errors=True)
    return records


def save_switched(ecu, machine):
    """Saves the board in slot 3 with no setting at its default, and lets the BIOS rewrite it."""
    library_file(SWITCHED)
    machine(card(3))
    ecu("set", 3, "Terminator=Removed", "Interrupt=Seven", "Bus ID=/ID2")
    ecu("save", "--yes")
    return rewrite(ecu, machine, card(3))
