"""ecu's screens, driven in a pseudo-terminal: what they show, and what was stored."""
import re

import pytest

CARD = """BOARD ID = "{id}" NAME = "{name}" MFR = "Test" CATEGORY = "OTH" SLOT = ISA16 READID = NO
JUMPER(1) = 2 JTYPE = PAIRED NAME = "JP9" FACTORY = LOC(2 1) 00
SOFTWARE(1) = "Load the driver with"
FUNCTION = "Interrupt" HELP = "Which line the {name} raises."
{choices}
"""
# It has no printer port, so IRQ 7 is as good as any.
SYSTEM = """BOARD ID = "TST0000" NAME = "Main" MFR = "Test" CATEGORY = "SYS" SLOT = EMB(0)
READID = YES SYSTEM """ + " ".join(f"SLOT({slot}) = EISA" for slot in range(1, 9))
CHOICE = """CHOICE = "IRQ {irq}" LINK IRQ = {irq} INIT = JUMPER(1) LOC(2 1) {bits:02b}
INIT = SOFTWARE(1) "/I{irq}"
"""


@pytest.fixture
def cards(home, machine):
    """The anvil can only use IRQ 5. The bell likes 7 and can take 10, the cog 10 or 11."""
    (home / "cfg").mkdir()
    for id, name, irqs in (("TST0001", "Anvil", [5]), ("TST0002", "Bell", [7, 5, 10]),
                           ("TST0003", "Cog \033[2J", [10, 11])):
        choices = "".join(CHOICE.format(irq=irq, bits=at + 1) for at, irq in enumerate(irqs))
        (home / f"cfg/!{id}.CFG").write_text(CARD.format(id=id, name=name, choices=choices))
    (home / "cfg/!TST0000.CFG").write_text(SYSTEM)
    machine("".join(f'<board slot="{slot}" id="TST000{slot}"/>' for slot in range(4)))
    return ["--cfg-dir", "cfg"]


def irqs(ecu, *words):
    return {slot["slot"]: [irq for each in slot["functions"] for irq in each["irqs"]]
            for slot in ecu.json("show", *words)["slots"] if slot["slot"]}


def start(terminal, words=(), **options):
    screen = terminal(" ".join(["ecu", *words]), **options)
    screen.expect(r"> +0 +system")
    return screen


def save_and_leave(screen):
    screen.press("s")
    screen.expect("Review before saving")
    screen.press("w")
    screen.expect(r"Saved as number \d")
    screen.press("C-x")
    screen.expect_end()


def test_choices_are_marked_before_they_are_picked(terminal, ecu, cards):
    screen = start(terminal, cards)
    screen.expect(r"2 .*TST0002 +Bell +new", r"bench \(simulated\)", r"Cog \S*\[2J")
    screen.choose("Bell")
    screen.expect("Which line the Bell raises")
    screen.press("Enter")
    screen.expect(r"\(\*\) IRQ 7 +│", r"IRQ 5 +conflicts with slot 1", r"IRQ 10 +moves slot 3")
    screen.press("Down")
    screen.expect(r"This conflicts with slot 1 \(Anvil\)")
    screen.press("Enter")
    screen.expect("That would conflict")
    screen.press("Enter", "Enter")
    screen.expect(r"> \(\*\) IRQ 7")
    screen.choose("IRQ 10")
    screen.expect("That moved slot 3")
    save_and_leave(screen)
    assert irqs(ecu, *cards) == {1: [5], 2: [10], 3: [11]}
    assert ecu.json("diff", *cards)["changes"] == []


def test_a_conflict_is_explained_and_resolved(terminal, ecu, cards):
    screen = start(terminal, cards)
    screen.choose("Bell")
    screen.press("Enter", "Down", "Enter")
    screen.expect("That would conflict")
    screen.press("k", "Escape", "C-x")
    screen.expect("Unsaved work")
    screen.press("k")
    screen.expect_end()
    assert ecu.json("show", *cards, status=1)["conflict"]["slots"] == [1, 2]

    screen = terminal(" ".join(["ecu", *cards]))
    screen.expect("Conflict: press f", "IRQ 5", "> +1 .*Anvil +CONFLICT", "Bell +CONFLICT",
                  "^ f Fix")
    screen.press("Enter")
    screen.expect("in conflict; press f")
    screen.press("f")
    screen.expect("Take the card out", "Set Interrupt to IRQ 10", gone="Set Interrupt to IRQ 5")
    screen.choose("Set Interrupt to IRQ 7")
    screen.expect("The conflict is gone", gone="in conflict")
    save_and_leave(screen)
    assert irqs(ecu, *cards) == {1: [5], 2: [7], 3: [10]}


def test_amounts_values_and_sizes(home, terminal, ecu, machine):
    (home / "!TST0004.CFG").write_text("""
        BOARD ID="TST0004" NAME="RAM" MFR="Test" CATEGORY="MEM" SLOT=EISA
        FUNCTION="RAM" CHOICE="Fitted" TOTALMEM = 1M | 2M COMBINE MEMORY = 1M | 2M ADDRESS = 16M
        FUNCTION="Waits" CHOICE="Some" LINK INIT = PORTADR(0Z000h) LOC(1 0) 01 | 10
        FUNCTION="ROM" CHOICE="On" COMBINE MEMORY = 16K | 32K ADDRESS = 0D0000h""")
    machine('<board slot="1" id="TST0004"/>')
    screen = start(terminal, ["--cfg-dir", "."])
    screen.choose("TST0004")
    screen.choose("Amount")
    screen.choose(r"\) 2 MiB")
    screen.expect("Amount +2 MiB")
    screen.choose("Value +01")
    screen.choose(r"\) 10")
    screen.expect("Value +10")
    screen.press("C-r")
    screen.expect("D0000h-D3FFFh +slot 1")
    screen.press("Home", "Down", "Down", "Enter")
    screen.choose("A range")
    screen.type("D0000h-D7FFFh\n")
    screen.expect("D0000h-D7FFFh +slot 1")
    save_and_leave(screen)
    board = ecu.json("show", "1", "--cfg-dir", ".")["slots"][0]
    assert board["writes"][0]["value"] == 0b10
    assert [each for function in board["functions"] for each in function["memory"]] == [
        [16 << 20, (18 << 20) - 1], [0xD0000, 0xD7FFF]]


def test_jumpers_and_software_notes(terminal, cards):
    screen = start(terminal, cards)
    screen.choose("Bell")
    screen.press("j")
    screen.expect("JP9", r"\* not as shipped", "Load the driver with", "/I7")


def test_registers_are_those_that_will_be_written(terminal, ecu):
    writes = ecu.json("show", "3")["slots"][0]["writes"]
    screen = start(terminal, rows=40)
    screen.choose("ADP0000")
    screen.choose("Switches")
    assert len(writes) > 3
    screen.expect(*(f"port {each['port']:04X}h = {each['value']:02X}h" for each in writes))


def test_pinning_from_the_map_with_undo_and_redo(terminal, ecu, cards):
    screen = start(terminal, cards)
    screen.press("C-r")
    screen.expect(r"5 +slot 1 +Anvil", r"11 +free", r"0 +the PC")
    screen.press(*["Down"] * 11, "Enter")
    screen.expect("IRQ 11 to slot 3")
    screen.press("Enter")
    screen.expect(r"11 +slot 3 .*pinned", r"10 +free")
    screen.press("u")
    screen.expect(r"11 +free", "Undone")
    screen.press("r")
    screen.expect(r"11 +slot 3 .*pinned")
    screen.press("d")
    screen.expect(r"11 +slot 3", gone="pinned")
    screen.press("Tab", "Tab", "Tab")
    screen.expect("A0000h-EFFFFh +free")
    screen.press("Escape")
    save_and_leave(screen)
    assert irqs(ecu, *cards)[3] == [11]


def test_the_scsi_grid(terminal, ecu, adl):
    adl("inventory")
    screen = start(terminal)
    screen.choose("ADP0000")
    screen.choose("SCSI Device Settings")
    lines = screen.expect("BIOS support +(hd +){7}no", "SEAGATE ST225N").splitlines()
    heading = next(line for line in lines if "SCSI ID" in line)
    assert next(line for line in lines if "ST225N" in line).index("┐") == heading.index("1")

    screen.press("Down", "Right", "Enter")
    screen.choose("fr")
    screen.expect("Warning", "Never remove")
    screen.press("c")
    screen.expect("BIOS support +hd +fr +hd")
    screen.press("Down", "Down", "Enter", "a", "Tab", "Space")
    screen.expect("Parity check +no +no +yes( +no){5}")
    screen.press("s")
    screen.expect("Review", "BIOS support.*hd.*fr")
    screen.press("Escape")
    save_and_leave(screen)
    devices = ecu.json("scsi", "3")["devices"]
    assert [device["bios"] for device in devices][:3] == ["hd", "fr", "hd"]
    assert [device["id"] for device in devices if device["parity"] in (True, "yes")] == [2]
    assert ecu.json("diff")["changes"] == []


def test_standard_mode_has_one_column(terminal, ecu):
    ecu("set", "3", "Host Adapter Interface Mode=Standard")
    screen = start(terminal)
    screen.choose("ADP0000")
    screen.choose("SCSI Device Settings")
    screen.expect("Standard Mode SCSI Configuration", r"Parity check +yes +│", gone="BIOS support")


def test_add_move_and_remove(terminal, ecu, cards):
    screen = start(terminal, cards)
    screen.press("a")
    screen.expect("Add a board to slot 4", "ADP0001", gone="GEN0001")
    screen.type("wdscs")
    screen.expect("> WDC0A70", gone="ADP0001")
    screen.press("Enter")
    screen.expect(r"> +4 .*WDC0A70")
    screen.press("m")
    screen.choose("Slot 6")
    screen.expect(r"> +6 .*WDC0A70", r" 4 .*empty")
    screen.press("Home")
    screen.select("Anvil")
    screen.press("d")
    screen.expect(r"> +1 .*removed")
    save_and_leave(screen)
    assert sorted(irqs(ecu, *cards)) == [2, 3, 6]


@pytest.mark.parametrize("answer, drafted, stored", [("k", 15, 11), ("d", 11, 11), ("s", 15, 15)])
def test_the_question_on_leaving(terminal, ecu, answer, drafted, stored):
    ecu("pin", "3", "irq=15")
    screen = start(terminal)
    screen.expect("not saved yet", "ADP0000 .* changed")
    screen.press("Enter", "C-x")
    screen.expect("Unsaved work")
    screen.press("b", "C-x", answer)
    if answer == "s":
        screen.expect("Slot 3", "IRQ 11.* IRQ 15")
        screen.press("w")
    screen.expect_end()
    assert irqs(ecu)[3] == [drafted]
    ecu("discard", "--yes")
    assert irqs(ecu)[3] == [stored]


def test_the_review_gives_advice(terminal, ecu):
    ecu("scsi", "3", "0", "sync=no")
    ecu("set", "3", "BIOS Address=Disabled")
    screen = start(terminal)
    screen.press("s")
    screen.expect(r"^ ! .*BIOS", "> Back <")


def test_history_and_restore(terminal, ecu):
    for irq in (15, 14):
        ecu("pin", "3", f"irq={irq}")
        ecu("save", "--yes")
    screen = start(terminal)
    screen.press("h")
    screen.expect("Save 2.*saved", "Before the first save")
    screen.choose("Save 1")
    screen.expect("IRQ 14.* IRQ 15")
    screen.press("Enter")
    screen.expect("It is now the draft")
    save_and_leave(screen)
    assert irqs(ecu)[3] == [15]


def test_tools_export_and_import(home, terminal):
    screen = start(terminal)
    screen.press("t")
    screen.choose("Export")
    screen.expect("machine-export.xml")
    screen.press("C-g")
    screen.expect("Enter Close")
    screen.press("Enter")
    screen.select("Modem")
    screen.press("d", "t")
    screen.choose("Import")
    screen.choose("machine-export.xml")
    screen.expect("Modem +stored")
    screen.press("t")
    screen.choose("Build sheet")
    (home / "sheet.html").write_text("precious")
    screen.press("C-g")
    screen.expect("Replace the file")
    screen.press("Enter")
    screen.expect("> File", gone="Replace the file")
    assert (home / "sheet.html").read_text() == "precious"
    screen.press("C-g", "r")
    screen.expect("Enter Close")
    assert "Demo 14400 Modem" in (home / "sheet.html").read_text()


def test_the_mouse(terminal, ecu):
    screen = start(terminal)
    for words, outcome in (("ADP0001", "> +5"), ("ADP0001", "Functions"),
                           ("Bus Hold Time", "> Bus Hold"), ("Bus Hold Time", r"\(\*\) 8"),
                           ("Esc Cancel", "Esc Back"), ("SCSI Device", "> SCSI Device"),
                           ("SCSI Device", "Parity check"), ("yes", "┌ Parity check"),
                           ("yes", "Parity check +no +yes")):
        screen.click(words)
        screen.expect(outcome)
    screen.click("s Save")
    screen.click("Write it")
    screen.expect("Saved as number 1")
    screen.press("C-x")
    screen.expect_end()
    assert ecu.json("scsi", "5")["devices"][0]["parity"] in (False, "no")


def test_a_board_with_no_file_is_named(terminal, machine):
    machine('<board slot="2" id="XYZ1234"/>')
    screen = start(terminal)
    screen.select("XYZ1234")
    screen.expect("no CFG file", re.escape("!XYZ1234.CFG"))
    screen.press("Enter")
    screen.expect("Slot 2", re.escape("!XYZ1234.CFG"))
    screen.press("j")
    screen.expect("Registers written at power-on")


def test_a_slot_that_is_marked_with_another_number(terminal, samples, machine):
    machine('<board slot="0" id="CPQ0101"/><board slot="6" id="TCM5090"/>')
    screen = start(terminal, ["--cfg-dir", str(samples / "cfg")])
    screen.select("TCM5090")
    screen.expect('This slot is marked "Slot 7"')


def test_every_screen_of_every_vendors_board(terminal, samples, machine):
    """Walks the first lines of each board, at the smallest size: nothing may go wrong."""
    machine('<board slot="0" id="CPQ0101"/><board slot="1" id="CPQ4001"/>'
            '<board slot="2" id="TCM5090"/><board slot="3" id="UBIA100"/>')
    screen = start(terminal, ["--cfg-dir", str(samples / "cfg")], columns=56, rows=14)
    for slot in range(4):
        screen.press("Enter", "x", "Enter")
        screen.expect(f"Slot {slot}", "Esc (Cancel|Back)")
        screen.press("Escape", "End", "j", "End", "Escape", "C-r", "Tab", "Tab", "End", "C-r")
        screen.press("Escape", "Down")
    screen.press("C-x", "k")
    screen.expect_end()
