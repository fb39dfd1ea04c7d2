"""On screen as on the command line, nothing stored moves before the user has been told."""
import pytest

from crowded import HEAD, STORED, irqs, store_crowded
from drafts import library_file, slots


@pytest.fixture
def screen(ecu, machine, terminal):
    store_crowded(ecu, machine)
    twin = library_file(HEAD.format("XYZ0105", "Twin", "ISA16"), "twin")
    twin.rename(twin.with_name("1XYZ0105.CFG"))
    screen = terminal("ecu")
    screen.expect(r"> +0 +system")
    return screen


def leave(screen):
    screen.press("C-x")
    screen.expect("Unsaved work")
    screen.press("k")
    screen.expect_end()


def test_pinning_a_function_offers_its_values_and_moves_no_other(ecu, screen):
    screen.press("C-r", *["Down"] * 9, "Enter")
    screen.expect("Pin slot 1, Parallel", r"\(\*\) IRQ 9", r"\) IRQ 11 +│", r"\) IRQ 15 +│",
                  gone=r"\) IRQ (5|10)")
    screen.choose(r"\) IRQ 15")
    screen.expect(r"15 +slot 1 .*Parallel.*pinned")
    leave(screen)
    assert irqs(ecu) == {**STORED, "Parallel": 15}


def test_a_pin_that_needs_another_function_to_move_asks(ecu, screen):
    screen.press("C-r", *["Down"] * 5, "Enter")
    screen.expect(r"IRQ 9 +moves Parallel", r"IRQ 10 +moves slot 2")
    screen.choose(r"\) IRQ 9")
    screen.expect("would move other functions", "Parallel: IRQ 9 -> IRQ 11")
    screen.press("Enter")
    screen.expect(r"9 +slot 1 .*Parallel", gone="would move")
    screen.press("Enter")
    screen.choose(r"\) IRQ 9")
    screen.expect("Move them")
    screen.press("m")
    screen.expect(r"9 +slot 1 .*Serial.*pinned")
    leave(screen)
    assert irqs(ecu) == {**STORED, "Serial": 9, "Parallel": 11}


def test_adding_a_card_marks_stored_boards_before_it_moves_them(ecu, screen):
    screen.press("a")
    screen.type("xyz010")
    screen.expect(r"Stubborn .*moves slot 2", r"Meek .*moves slot 2", r"Easy +Nobody +│")
    screen.choose("Stubborn")
    screen.expect("Slot 2 would move: Net", "Link: IRQ 10 -> IRQ 14")
    screen.press("Enter")
    screen.expect("Net +stored", gone="Stubborn")
    screen.press("a")
    screen.type("meek\n")
    screen.expect("a function is switched off")
    screen.press("k")
    screen.expect("Net +stored", "Meek +new")
    screen.press("d", "a")
    screen.type("stubborn\n")
    screen.expect("Move them")
    screen.press("m")
    screen.expect("Net +changed", "Stubborn +new")
    leave(screen)
    assert irqs(ecu) == {**STORED, "Link": 14, "Line": 10}


def test_the_second_file_for_an_id_can_be_added(ecu, screen):
    screen.press("a")
    screen.type("xyz0105")
    screen.choose("1XYZ0105 .*Twin")
    screen.expect("XYZ0105 +Twin +new")
    leave(screen)
    assert slots(ecu)[3]["file"].endswith("1XYZ0105.CFG")


def test_a_typed_range_is_warned_of_and_echoed(screen):
    screen.press("C-r", "Tab", "Tab")
    screen.expect("200h-207h +slot 1")
    screen.press("Home", "Down", "Down", "Enter")
    screen.choose("A range")
    screen.type("576-583\n")
    screen.expect("240h-247h +slot 1", "Pinned ports? 240h-247h", "decimal", "576h-583h")


@pytest.mark.parametrize("program", ["ecu", "adl"])
def test_a_machine_files_bare_port_is_warned_of(terminal, machine, program):
    machine('<adapter model="1542CF" port="304"/>')
    terminal(program).expect("F1 Help", "304 is 130h", "304h")
