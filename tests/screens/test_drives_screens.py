"""Drive numbers, and boards that adl cannot drive, on adl's screens."""
from partitions import isa, partitioned


def test_a_board_that_adl_cannot_drive_is_named(terminal, machine):
    machine('<board slot="2" id="ADP7771"/>' + isa("1542CP", partitioned(1000, 128, 32)))
    screen = terminal("adl")
    screen.expect("Host adapters", r"ADP7771 \(Adaptec AHA-274x\)", "unknown")
    screen.press("d")
    screen.expect("0x330:0:0 +disk", "ADP7771", "unknown")
    screen.press("Escape")
    screen.expect("Host adapters")
    screen.press("b")
    screen.expect("80h +0x330:0:0", "128 heads, 32 sectors, adopted",
                  "if the ADP7771 in slot 2 takes a drive number first: 81h")
