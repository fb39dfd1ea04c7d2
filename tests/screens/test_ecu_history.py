"""Going back on screen: backups, other machines' saves, conflicts and floppies."""
import gzip

import stores
from drafts import VENDOR_BOARD, VENDOR_RECORD, card, nvram, slots, stored, uses
from harness import ROOT


def test_another_machines_backup_is_restored(terminal, ecu, machine):
    machine(card(3, "ADP0001"), name="first")
    ecu("shell", input="pin 3 irq=14\nsave --yes\nunpin 3\npin 3 irq=15\nsave --yes\n")
    machine(card(3, "ADP0001"), name="second")
    screen = terminal("ecu")
    screen.expect(r"> +0 +system")
    screen.press("h")
    screen.expect("Other machines", r"On first \(simulated\)")
    screen.choose("Before save id:2")
    screen.expect("IRQ 11.* IRQ 14")
    screen.press("Enter")
    screen.expect("was made on first")
    screen.press("C-x", "k")
    screen.expect_end()
    assert uses(slots(ecu)[3], "irqs") == [14]


def test_a_floppys_backup_is_imported_after_the_conflict_check(home, terminal, ecu, machine):
    """What R replaced has IRQ 15 in slot 3, and a record that cannot move holds it here."""
    packed = (ROOT / "tests/formats/2/floppy.img.gz").read_bytes()
    (home / "eisa.img").write_bytes(gzip.decompress(packed))
    machine(card(0, "DMO0101") + card(3, "ADP0001") + card(5, "ABC0001") +
            stored(5, stores.record("ABC0001", stores.irq_function(15))))
    screen = terminal("ecu")
    screen.expect(r"> +0 +system")
    screen.press("t")
    screen.choose("Import")
    screen.choose("eisa.img")
    screen.choose("What R replaced")
    screen.expect("That would conflict", "IRQ 15")
    screen.press("k")
    screen.expect("It is now the draft")
    screen.press("C-x", "k")
    screen.expect_end()
    assert ecu.json("save", "--yes", status=1)["conflict"]["slots"] == [3, 5]


def test_a_review_with_warnings_goes_back_unless_told_otherwise(terminal, ecu, machine):
    machine(card(0, "VEN0101") + card(3, "ADP0001"))
    screen = terminal("ecu")
    screen.expect(r"> +0 +system")
    screen.press("s")
    screen.expect("Review before saving", "generic record")
    screen.press("Enter")
    screen.expect(r"> +0 +system", gone="Review before saving")
    screen.press("C-x")
    screen.expect("Unsaved work")
    screen.press("k")
    screen.expect_end()
    assert nvram(ecu) == {}


def test_a_failed_save_is_shown_and_can_be_tried_again(terminal, ecu, machine):
    path = machine(VENDOR_BOARD + card(3, "ADP0001"))
    path.write_text(path.read_text().replace("<machine", '<machine faults="nvram-bad-write=1-3"'))
    screen = terminal("ecu")
    screen.expect(r"> +0 +system")
    for outcome in "Not saved", "Saved as number 2":
        screen.press("s")
        screen.expect("Review before saving")
        screen.press("w")
        screen.expect(outcome)
        screen.press("Enter" if outcome == "Not saved" else "C-x")
    screen.expect_end()
    assert nvram(ecu)[0] == VENDOR_RECORD
