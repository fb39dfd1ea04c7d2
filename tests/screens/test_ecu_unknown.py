"""The screens, for a record that a BIOS has written back without its selections."""
from drafts import choices, slots
from switches import forget, save_switched


def test_an_unknown_choice_is_shown_set_and_reviewed(terminal, ecu, machine):
    save_switched(ecu, machine)
    forget()
    screen = terminal("ecu")
    screen.expect(r"> +0 +system")
    screen.select("XYZ0101")
    screen.expect("Terminator: unknown")
    screen.press("Enter")
    screen.expect("Terminator +unknown", "Interrupt +Seven", "Value +unknown", "does not show")
    screen.choose("Switches")
    screen.expect(r"\? unknown", r"Load the driver with \(unknown\)")
    screen.press("Escape")
    screen.expect("Value +unknown")
    screen.choose("Terminator")
    screen.expect(r"\(\?\) Fitted", r"\(\?\) Removed")
    screen.choose("Removed")
    screen.expect(r"Terminator +Removed \*")
    screen.press("Escape")
    screen.expect("XYZ0101 .*changed")
    screen.press("s")
    screen.expect("Review before saving", "Terminator: unknown -> Removed", "In the record:",
                  "Terminator, selection bytes: 00 -> 01", "Slot record, checksum: ")
    screen.press("w")
    screen.expect(r"Saved as number \d")
    screen.press("C-x")
    screen.expect_end()
    assert choices(slots(ecu)[3])["Terminator"] == "Removed"
