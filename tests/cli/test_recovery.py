"""Records that another utility wrote, or that a BIOS wrote back without their selections."""
import re
from pathlib import Path

import pytest

import stores
from drafts import card, choices, export, library_file, nvram, slots, stored
from emulated import boot
from floppies import FLOPPY, describe, said
from harness import ROOT
from switches import HEAD, OTHER, SWITCHED, forget, rewrite, save_switched

MEMORY = "FREE MEMORY=16K ADDRESS=0D0000h "
PORT = "IOPORT(1)=0ZC88h INITVAL=0000rrxx\n"

# What two choices differ in, and nothing else.
PAIRS = {
    "DMA timing": ("FREE DMA=5 TIMING=TYPEC", "FREE DMA=5 TIMING=DEFAULT"),
    "DMA size": ("FREE DMA=5 SIZE=DWORD", "FREE DMA=5 SIZE=BYTE"),
    "DMA sharing": ("FREE DMA=5 SHARE=YES", "FREE DMA=5 SHARE=NO"),
    "IRQ trigger": ("FREE IRQ=11 TRIGGER=LEVEL", "FREE IRQ=11 TRIGGER=EDGE"),
    "IRQ sharing": ("FREE IRQ=11 TRIGGER=LEVEL SHARE=NO", "FREE IRQ=11 TRIGGER=LEVEL SHARE=YES"),
    "port sharing": ("FREE PORT=300h-307h SHARE=NO", "FREE PORT=300h-307h SHARE=YES"),
    "memory type": (MEMORY + "MEMTYPE=OTH", MEMORY + "MEMTYPE=VIR"),
    **{f"memory {key}": (f"{MEMORY} MEMTYPE=OTH {key}={a}", f"{MEMORY} MEMTYPE=OTH {key}={b}")
       for key, a, b in (("CACHE", "NO", "YES"), ("WRITABLE", "YES", "NO"),
                         ("SIZE", "WORD", "BYTE"), ("DECODE", "32", "24"), ("SHARE", "NO", "YES"))},
    "type text": ('SUBTYPE="AB;C"', 'SUBTYPE="AB"'),
    "port write": ("FREE INIT=IOPORT(1) LOC(1 0) 01", "FREE INIT=IOPORT(1) LOC(1 0) 10"),
    "write left out": ("FREE INIT=PORTADR(0ZC90h) 00000001", ""),
    "free-form data": ("FREEFORM=2,1,2", "FREEFORM=2,1,3"),
    "disabled": ("", "DISABLE=YES"),
}


def function_of(ecu, name):
    return next(each for each in slots(ecu)[3]["functions"] if each["name"] == name)


def switch_words(ecu):
    return re.search(r"(?m)^ *((?:on|off|unknown): .*)", ecu("report").stdout)[1]


@pytest.mark.parametrize("field", PAIRS)
def test_a_choice_is_recovered_from_any_field(ecu, machine, field):
    first, second = PAIRS[field]
    library_file(f'{HEAD}{PORT}{OTHER}FUNCTION="F" TYPE="OTH" CHOICE="first" {first}\n'
                 f'CHOICE="second" {second}\n')
    machine(card(3))
    ecu("set", 3, "F=second")
    ecu("save", "--yes")
    before = rewrite(ecu, machine, card(3))[3]
    forget()
    assert choices(ecu.json("set", 3, "Other=b")["slots"][1]) == {"Other": "b", "F": "second"}
    ecu("save", "--yes")
    assert stores.record_functions(nvram(ecu)[3])[1][1] == stores.record_functions(before)[1][1]


def test_functions_that_set_the_same_bits_are_recovered_together(ecu, machine):
    library_file(HEAD + """IOPORT(1)=0ZC88h INITVAL=0000xxxx IOPORT(2)=0ZC89h INITVAL=0000000x
FUNCTION="A" CHOICE="0" FREE INIT=IOPORT(1) LOC(2 1 0) 111 INIT=IOPORT(2) LOC(0) 1 CHOICE="1"
FUNCTION="B" CHOICE="0" CHOICE="1" FREE INIT=IOPORT(1) LOC(2 1 0) 111""")
    machine(card(3))
    ecu("set", 3, "A=1", "B=1")
    ecu("save", "--yes")
    rewrite(ecu, machine, card(3))
    forget()
    assert choices(slots(ecu)[3]) == {"A": "1", "B": "1"}


def test_the_last_save_tells_what_the_rewritten_record_does_not(ecu, machine):
    records = save_switched(ecu, machine)
    assert function_of(ecu, "Terminator")["choice"] == "Removed"
    assert function_of(ecu, "Terminator")["chosen"]
    assert switch_words(ecu) == "on: 2, 4; off: 1, 3"
    assert not re.search("has changed|another (utility|machine)|does not show", said(ecu("verify")))
    assert "no changes" in ecu("diff").stdout

    # It is still known after a save that left the record alone, and in a draft.
    ecu("add", 4, "DMO3010")
    assert ecu.json("diff")["fields"] == []
    ecu("save", "--yes")
    assert nvram(ecu)[3] == records[3]
    assert not ecu("set", 3, "Other=b").stderr
    assert [change["subject"] for change in ecu.json("diff")["changes"]] == ["Other", "Other"]
    ecu("save", "--yes")
    forget()
    assert switch_words(ecu) == "on: 2, 4; off: 1, 3"


def test_nor_does_a_new_text_of_the_file_or_an_export_lose_it(ecu, machine):
    save_switched(ecu, machine)
    library_file(SWITCHED.replace('CHOICE="Fitted"', 'CHOICE="New" CHOICE="Fitted"'))
    assert "has changed" in said(ecu("verify"))
    exported = export(ecu, "xml")
    forget()
    ecu("import", "exported")
    assert function_of(ecu, "Terminator")["choice"] == "Removed"
    assert export(ecu, "xml") == exported


def test_a_save_that_the_record_no_longer_matches_is_not_believed(ecu, machine):
    save_switched(ecu, machine)
    rewrite(ecu, machine, card(3),
            lambda data: stores.rewritten(data.replace(b"\x04\x07\0", b"\x04\x05\0")))
    assert choices(slots(ecu)[3]) == {"Terminator": "", "Interrupt": "Five", "Bus ID": "By switch",
                                      "Other": "a"}


def test_a_rewritten_machine_is_known_on_another_floppy(ecu):
    library_file(SWITCHED)
    describe("", card(3))
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    ecu(*FLOPPY, "set", 3, "Terminator=Removed")
    ecu(*FLOPPY, "save", "--yes")
    boot("pc.xml", keys="y")
    ecu(*FLOPPY, "show")
    Path("eisa.img").rename("old.img")
    describe('variant="repacks"', card(3))
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    Path("eisa.img").rename("new.img")
    assert choices(slots(ecu, "-M", "new.img")[3])["Terminator"] == "Removed"


def test_what_the_record_cannot_show_is_unknown(ecu, machine):
    records = save_switched(ecu, machine)
    forget()
    terminator = function_of(ecu, "Terminator")
    assert (terminator["choice"], terminator["unknown"]) == ("", ["choice"])
    assert terminator["possible"] == ["Fitted", "Removed"]
    assert function_of(ecu, "Bus ID")["unknown"] == ["value"]
    assert "unknown" not in function_of(ecu, "Interrupt")
    shown = ecu("show", 3).stdout
    assert "Terminator (choice unknown)\n  ? Fitted\n  ? Removed" in shown
    assert "* By switch (value unknown)" in shown and "? unknown" in shown
    assert "Load the driver with (unknown)" in shown
    assert re.search("Terminator +unknown", ecu("report").stdout)
    assert switch_words(ecu) == "on: 2; unknown: 1, 3, 4"
    assert "has changed" not in said(ecu("verify")) and "Terminator" in said(ecu("verify"))
    ecu("save", "--yes")
    assert nvram(ecu) == records


@pytest.mark.parametrize("database", ["kept", "lost"])
def test_it_stays_unknown_until_it_is_set(ecu, machine, database):
    save_switched(ecu, machine)
    forget()
    ecu("pin", 3, "irq=5")
    ecu("save", "--yes")
    if database == "lost":
        forget()
    assert switch_words(ecu) == "off: 2; unknown: 1, 3, 4"
    # The first choice is the one that stood in for it.
    assert "Terminator: unknown -> Fitted" in ecu("set", 3, "Terminator=Fitted").stdout
    ecu("save", "--yes")
    if database == "lost":
        forget()
    assert switch_words(ecu) == "on: 1; off: 2; unknown: 3, 4"


def test_an_export_of_format_2_keeps_what_is_unknown(ecu, machine):
    machine(card(3))
    ecu("import", ROOT / "tests/formats/2/unknown.xml")
    assert switch_words(ecu) == "on: 2; off: 1; unknown: 3, 4"
    assert b'<configuration version="2"' in export(ecu, "xml")


def test_an_amount_that_the_memory_does_not_settle_is_unknown(ecu, machine):
    library_file(HEAD + 'FUNCTION="RAM" CHOICE="On" TOTALMEM=1M|2M\n'
                 "FREE MEMORY=1M ADDRESS=32M MEMTYPE=EXP")
    machine(card(3))
    ecu("save", "--yes")
    rewrite(ecu, machine, card(3))
    forget()
    assert function_of(ecu, "RAM")["unknown"] == ["total"]
    assert "total" not in function_of(ecu, "RAM")


TIMED = HEAD + PORT + """FUNCTION="Channel"
  CHOICE="Burst" FREE DMA=5 TIMING=TYPEC
  CHOICE="Plain" FREE DMA=5
FUNCTION="Other"
  CHOICE="a" LINK IRQ=14 INIT=IOPORT(1) LOC(1 0) 01
  CHOICE="b" LINK IRQ=15 INIT=IOPORT(1) LOC(1 0) 10
"""


def vendors(line, value, checksum, selections=b"\0"):
    """With a lock, type B timing, a bit of port 3C88h and a whole write that the file lacks."""
    return stores.record(
        "XYZ0101", stores.function(0x08, b"\x05\x24"),
        stores.function(0x24, bytes([line, 0]) + b"\x84\x88\x3C" + bytes([value, 0x0C]) +
                        b"\0\x99\x3C\x5A", selections), flags=0x700, checksum=checksum)


def test_an_edit_keeps_what_another_utility_added(ecu, machine):
    library_file(TIMED)
    checksum = sum(TIMED.encode())
    machine(card(3) + stored(3, vendors(14, 0x81, checksum)))
    assert "only what you change" in ecu("set", 3, "Other=b").stderr
    ecu("save", "--yes")
    assert nvram(ecu)[3] == vendors(15, 0x82, checksum, b"\1")

    ecu("auto", 3)
    assert "type B timing) -> 5 (16-bit, type C" in " ".join(ecu("save", "--yes").stdout.split())
    assert b"\x99\x3C" not in nvram(ecu)[3]


def test_choices_that_are_equally_near_are_not_guessed(ecu, machine):
    library_file(TIMED)
    machine(card(3) + stored(3, stores.rewritten(vendors(14, 0x81, 0))))
    assert choices(slots(ecu)[3]) == {"Channel": "", "Other": "a"}
    ecu("set", 3, "Other=b")
    ecu("save", "--yes")
    assert stores.rewritten(nvram(ecu)[3]) == stores.rewritten(vendors(15, 0x82, 0))
    forget()
    assert choices(slots(ecu)[3]) == {"Channel": "", "Other": "b"}


def test_a_record_from_another_file_says_what_it_loses(ecu, machine):
    library_file(TIMED)
    machine(card(3) + stored(3, vendors(14, 0x81, 0x1234)))
    done = ecu("set", 3, "Other=b")
    assert "will now be made anew" in done.stderr
    for loss in "type B timing", "3C99h = 5Ah", "locked":
        assert loss in " ".join(done.stdout.split())
    assert "does not give is lost" in ecu("move", 3, 4).stderr


def test_a_guess_that_an_earlier_version_wrote_down_is_dropped(ecu, machine):
    library_file(TIMED)
    machine(card(3))
    ecu("set", 3, "Channel=Plain")
    ecu("save", "--yes")
    rewrite(ecu, machine, card(3))
    forget()
    old = re.sub(" *<stored-setting.*\n", "", export(ecu, "xml").decode())
    assert old.count('index="0" choice="1"') == 1
    Path("old.xml").write_text(old.replace('index="0" choice="1"', 'index="0" choice="0"'))
    ecu("import", "old.xml")
    assert choices(slots(ecu)[3])["Channel"] == "Plain"
