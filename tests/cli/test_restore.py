"""ecu restore and ecu import: their conflict check, and saves that are reached by ID."""
from pathlib import Path

import pytest

import stores
from drafts import CARD, VENDOR_BOARD, card, library_file, nvram, outcomes, slots, stored, uses


def irqs(ecu, status=0):
    return {number: uses(slot, "irqs") for number, slot in slots(ecu, status=status).items()
            if number}


def irq_record(name, line):
    return stores.record(name, stores.irq_function(line))


@pytest.fixture
def taken(ecu, machine):
    """Save 1 gave slot 1 IRQ 5. Since then it has moved to 7, and a new card has taken 5."""
    library_file(CARD)
    machine(card(1))
    ecu("shell", input="save --yes\nexport first.xml\nexport --format escd first.escd\n"
                       "pin 1 irq=7\nsave --yes\n")
    machine(card(1) + card(2))
    ecu("save", "--yes")
    assert irqs(ecu) == {1: [7], 2: [5]}


WAYS_BACK = pytest.mark.parametrize("command", [
    ["restore", "1"], ["restore", "before:2"], ["restore", "id:1"], ["import", "first.escd"],
    ["import", "first.xml"]], ids=" ".join)


@WAYS_BACK
def test_an_overlap_is_refused_as_for_any_edit(ecu, taken, command):
    conflict = ecu.json(*command, status=1)["conflict"]
    assert conflict["slots"] == [1, 2] and "IRQ 5" in conflict["message"]
    assert not ecu.json("show")["unsaved"]


@WAYS_BACK
def test_the_other_board_can_make_way(ecu, taken, command):
    assert ecu.json(*command, "--make-way")["moved"] == [2]
    ecu("save", "--yes")
    assert irqs(ecu) == {1: [5], 2: [7]}


def test_a_forced_overlap_cannot_be_saved_until_it_is_resolved(ecu, taken):
    before = nvram(ecu)
    assert "--force" in ecu("restore", 1, status=1).stderr
    assert "cannot be saved" in ecu("restore", 1, "--force").stderr
    assert ecu.json("save", "--yes", status=1)["conflict"]["slots"] == [1, 2]
    assert nvram(ecu) == before
    ecu("auto", 2)
    ecu("save", "--yes")
    assert irqs(ecu) == {1: [5], 2: [7]}


@pytest.mark.parametrize("records, clashing", [
    ([(4, irq_record("ABC0001", 9)), (5, irq_record("ABC0002", 9))], [4, 5]),
    ([(4, irq_record("ABC0001", 5))], [0, 4]),
    ([(4, irq_record("ABC0001", 8))], [4]),
], ids=["within the file", "with the system board", "with the clock"])
def test_records_with_no_cfg_file_are_checked_too(ecu, machine, records, clashing):
    machine(VENDOR_BOARD)
    Path("sent.escd").write_bytes(stores.escd(*records))
    assert ecu.json("import", "sent.escd", status=1)["conflict"]["slots"] == clashing


def test_records_may_share_what_both_offer_to_share(ecu, machine):
    machine(VENDOR_BOARD)
    shared_level = 0x60 | 9
    Path("sent.escd").write_bytes(stores.escd((4, irq_record("ABC0001", shared_level)),
                                              (5, irq_record("ABC0002", shared_level))))
    ecu("import", "sent.escd")
    ecu("save", "--yes")
    assert list(nvram(ecu)) == [0, 4, 5]


def test_an_overlap_that_the_machine_had_can_be_put_back(ecu, machine):
    machine(VENDOR_BOARD + stored(4, irq_record("ABC0001", 9)) +
            stored(5, irq_record("ABC0002", 9)))
    original = nvram(ecu)
    ecu("remove", 5)
    ecu("save", "--yes")
    ecu("restore", "before:1")
    assert "cannot share" in ecu("save", "--yes").stderr
    assert nvram(ecu) == original


def test_any_machine_restores_any_save_by_its_id(ecu, machine):
    machine(card(3, "ADP0001"), name="first")
    ecu("shell", input="pin 3 irq=14\nsave --yes\nunpin 3\npin 3 irq=15\nsave --yes\n")
    machine(card(3, "ADP0001"), name="second")
    assert "history --all" in ecu("history").stdout
    assert ecu.json("save", "--yes")["id"] == 3
    saves = ecu.json("history", "--all")["saves"]
    assert [(save["id"], save["machine"], save["number"]) for save in saves] == [
        (3, "second", 1), (2, "first", 2), (1, "first", 1)]
    assert "id:2  first" in ecu("history", "--all").stdout
    assert "made on first (simulated)" in ecu("restore", "id:2").stderr
    assert irqs(ecu) == {3: [15]}
    ecu("restore", "before:id:2")
    assert irqs(ecu) == {3: [14]}
    assert "from the backup of save id:2 to save id:1" in ecu("diff", "before:id:2", "id:1").stdout
    ecu("save", "--yes")
    assert outcomes(ecu) == ["saved", "saved"]


@pytest.mark.parametrize("name, words", [
    ("id:9", "no save id:9"), ("before:id:0", "no save id:0"), ("9", "no save 9"),
    ("id:", "not the number"), ("id:before:1", "not the number"), ("draft", "not the number")])
def test_a_save_that_does_not_exist(ecu, name, words):
    assert words in ecu("restore", name, status=2).stderr
