"""What an edit may move: pins on one function, and stored boards that would have to make way."""
from pathlib import Path

import pytest

from crowded import STORED, irqs, store_crowded
from drafts import card, export, slots


@pytest.fixture
def crowded(ecu, machine):
    store_crowded(ecu, machine)


def would_move(told):
    return [(move["slot"], move["function"], move["after"]) for move in told["would_move"]]


@pytest.mark.parametrize("function", ["Serial", "Parallel"])
def test_a_pin_goes_to_the_function_that_it_names(ecu, crowded, function):
    assert f'IRQ 15 for "{function}"' in ecu("pin", 1, f"{function[:3]}/irq=15").stdout
    assert irqs(ecu) == {**STORED, function: 15}


def test_a_function_takes_only_its_own_values(ecu, crowded):
    assert "offers 9, 11 or 15" in ecu("pin", 1, "parallel/irq=5", status=2).stderr


def test_another_function_moves_only_when_asked(ecu, crowded):
    told = ecu.json("pin", 1, "serial/irq=9", status=1)
    assert would_move(told) == [(1, "Parallel", "IRQ 11")] and irqs(ecu) == STORED
    for words in (["--make-way"], ["parallel/irq=11"]):
        ecu("pin", 1, "serial/irq=9", *words)
        assert irqs(ecu) == {**STORED, "Serial": 9, "Parallel": 11}
        ecu("discard")


def test_a_stored_board_makes_way_before_another_function_does(ecu, crowded):
    assert would_move(ecu.json("pin", 1, "serial/irq=10", status=1)) == [(2, "Link", "IRQ 14")]
    ecu("pin", 1, "serial/irq=10", "--make-way")
    assert irqs(ecu) == {"Serial": 10, "Parallel": 9, "Link": 14}


def test_a_pin_that_names_no_function_may_still_move_any(ecu, crowded):
    ecu("pin", 1, "parallel/irq=15")
    ecu("unpin", 1)
    assert 'went to "Parallel"' in ecu("pin", 1, "irq=15").stdout
    ecu("pin", 1, "irq=11")
    assert irqs(ecu) == {**STORED, "Serial": 15, "Parallel": 11}


def test_a_functions_pin_lasts_until_it_is_taken_back(ecu, crowded):
    ecu("shell", input="pin 1 serial/irq=15 parallel/irq=11\nsave --yes\nauto\n")
    Path("kept.xml").write_bytes(export(ecu, "xml"))
    ecu("shell", input="auto 1\nimport kept.xml\nunpin 1 parallel/irq\n")
    assert slots(ecu)[1]["pins"] == [{"kind": "irq", "value": 15, "function": "Serial"}]
    ecu("unpin", 1, "parallel/irq=15", status=2)
    ecu("pin", 1, "parallel/irq=15", status=1)


def test_adding_a_card_lists_the_stored_boards_that_would_move(ecu, crowded):
    assert would_move(ecu.json("add", 3, "XYZ0103", status=1)) == [(2, "Link", "IRQ 14")]
    assert '"Link": IRQ 10 -> IRQ 14' in ecu("add", 3, "XYZ0103", status=1).stderr
    ecu("add", 3, "XYZ0103", "--make-way")
    assert irqs(ecu) == {**STORED, "Link": 14, "Line": 10}


def test_a_card_that_fits_with_a_function_off_is_added_without_asking(ecu, crowded):
    assert would_move(ecu.json("add", 3, "XYZ0104")) == [(2, "Link", "IRQ 14")]
    assert irqs(ecu) == STORED


def test_on_compaqs_board_a_pin_moves_one_function(ecu, machine, samples):
    """The SYSTEMPRO's file gives LPT2 IRQ 5, and its mouse IRQ 12."""
    machine(card(0, "CPQ0101"))
    ecu("library", "add", samples / "cfg/!CPQ0101.CFG")
    before = slots(ecu)[0]["functions"]
    ecu("pin", 0, "integrated parallel/irq=12", status=2)
    ecu("pin", 0, "integrated parallel/irq=5")
    assert [(each["name"], each["irqs"]) for each in slots(ecu)[0]["functions"]
            if each not in before] == [("Integrated Parallel Interface", [5])]
