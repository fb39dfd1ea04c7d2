"""A machine on which most edits need something to move."""
from drafts import card, library_file, slots

HEAD = 'BOARD ID="{}" NAME="{}" MFR="Nobody" CATEGORY="OTH" SLOT={}\n'
FILES = {
    "XYZ0101": ("Multi", "EISA READID=YES", """
        FUNCTION="Serial" CHOICE="On" FREE IRQ=5|9|10|15
        FUNCTION="Parallel" CHOICE="On" FREE IRQ=9|11|15
        FUNCTION="Game" CHOICE="On" FREE PORT=200h-207h|240h-247h"""),
    "XYZ0102": ("Net", "EISA READID=YES", 'FUNCTION="Link" CHOICE="On" FREE IRQ=10|14'),
    "XYZ0103": ("Stubborn", "ISA16", 'FUNCTION="Line" CHOICE="On" FREE IRQ=10'),
    "XYZ0104": ("Meek", "ISA16",
                'FUNCTION="Line" CHOICE="On" FREE IRQ=10 CHOICE="Off" DISABLE=YES'),
    "XYZ0105": ("Easy", "ISA16", 'FUNCTION="Line" CHOICE="On" FREE IRQ=10|11'),
}
STORED = {"Serial": 5, "Parallel": 9, "Link": 10}


def store_crowded(ecu, machine):
    for id, (name, slot, functions) in FILES.items():
        library_file(HEAD.format(id, name, slot) + functions, id)
    machine(card(1) + card(2, "XYZ0102"))
    ecu("save", "--yes")


def irqs(ecu):
    """The draft's IRQs, by function."""
    return {function["name"]: irq for slot in slots(ecu).values()
            for function in slot["functions"] for irq in function["irqs"]}
