"""Different cards whose CFG files have one ID: each slot keeps the file that it was added with."""
import os
import re
import zipfile
from pathlib import Path

import pytest

import stores
from drafts import card, export, nvram, slots, stored, uses

TEXT = """BOARD ID="ISA8C01" NAME="{}" MFR="Example" CATEGORY="COM" SLOT=ISA16
FUNCTION="Port" CHOICE="On" FREE IRQ={}
"""
IRQS = {"Anvil": "10|11", "Bell": "5|9", "Cog": "14|15"}
BOTH = {2: "Anvil", 3: "Bell"}


@pytest.fixture(autouse=True)
def folders(machine):
    for name, irqs in IRQS.items():
        Path(name).mkdir()
        Path(name, "!ISA8C01.CFG").write_text(TEXT.format(name, irqs))
    machine("")


@pytest.fixture
def saved(ecu):
    ecu("shell", input="library add Anvil Bell\nadd 2 ISA8C01\nadd 3 1ISA8C01\nsave --yes\n")


def in_library(name):
    return Path(os.environ["XDG_DATA_HOME"], "eisautils", "library", name)


def names(ecu, *options):
    return {number: slot["name"] for number, slot in slots(ecu, *options).items() if number}


def test_the_library_tells_the_name_to_add(ecu):
    assert "ecu add SLOT 1ISA8C01" in " ".join(
        ecu("library", "add", "Anvil", "Bell").stdout.split())
    found = ecu.json("library", "search", "ISA8C01")["boards"]
    assert {each["add_as"]: each["name"] for each in found} == {
        "ISA8C01": "Anvil", "1ISA8C01": "Bell"}
    assert "2ISA8C01.CFG" in ecu("add", 4, "2ISA8C01", status=2).stderr
    ecu("shell", input="add 4 1isa8c01.cfg\nadd 5 '!ISA8C01'\n")
    assert names(ecu) == {4: "Bell", 5: "Anvil"}


def test_files_from_a_diskette_keep_their_numbers(ecu):
    with zipfile.ZipFile("disk.zip", "w") as archive:
        for name, prefix in (("Cog", "3"), ("Bell", "1"), ("Anvil", "!")):
            archive.write(f"{name}/!ISA8C01.CFG", f"{prefix}ISA8C01.CFG")
    ecu("shell", input="library add disk.zip\nadd 2 ISA8C01\nadd 3 1ISA8C01\nadd 4 3ISA8C01\n")
    assert names(ecu) == {**BOTH, 4: "Cog"}


def test_the_files_outlast_every_way_back(ecu, saved):
    Path("kept.xml").write_bytes(export(ecu, "xml"))
    Path("kept.escd").write_bytes(export(ecu, "escd"))
    # The low four bits of a record's first flag byte number the files for its ID.
    assert [record[4] & 15 for slot, record in stores.escd_records(Path("kept.escd").read_bytes())
            if slot in BOTH] == [0, 1]
    ecu("shell", input="remove 3\nadd 3 ISA8C01\ndiscard\n")
    assert names(ecu) == names(ecu, "--db", "new.db") == BOTH
    ecu("shell", input="remove 2\nremove 3\nadd 2 1ISA8C01\nadd 3 ISA8C01\nsave --yes\n")
    assert names(ecu) == {2: "Bell", 3: "Anvil"}
    for way in ("restore 1", "restore before:2", "import kept.xml", "import kept.escd"):
        ecu("shell", input=f"discard\n{way}\n")
        assert names(ecu) == BOTH, way
    ecu("move", 3, 6)
    assert names(ecu) == {2: "Anvil", 6: "Bell"}


def test_another_card_with_the_same_id_is_a_new_board(ecu, saved):
    ecu("shell", input="library add Cog\nremove 3\nadd 3 2ISA8C01\n")
    assert slots(ecu)[3]["state"] == "new"
    assert [each["kind"] for each in ecu.json("diff")["changes"]] == ["removed", "added"]
    assert re.search(r"Bell\s+removed.*Cog\s+added", ecu("diff").stdout, re.DOTALL)
    assert "has changed since" not in ecu("verify", status=None).stdout


def test_a_slot_is_not_given_another_cards_file(ecu, saved):
    assert names(ecu, "--cfg-dir", "Cog") == BOTH
    in_library("!ISA8C01.CFG").unlink()
    assert names(ecu) == BOTH
    assert names(ecu, "--db", "new.db") == {2: "ISA8C01", 3: "Bell"}
    in_library("1ISA8C01.CFG").rename(in_library("!ISA8C01.CFG"))
    assert names(ecu) == BOTH
    ecu("pin", 2, "irq=11")


def test_nor_with_a_new_database_when_that_file_has_its_number(ecu, saved):
    in_library("1ISA8C01.CFG").replace(in_library("!ISA8C01.CFG"))
    assert names(ecu, "--db", "new.db") == {2: "ISA8C01", 3: "Bell"}
    assert "for another card" in ecu("--db", "new.db", "verify").stdout


def test_a_second_card_leaves_the_stored_one_alone(ecu):
    ecu("shell", input="library add Anvil Bell\nadd 2 ISA8C01\n")
    assert "marked as sharing an ID" in ecu("add", 3, "1ISA8C01").stdout
    ecu("shell", input="remove 3\nsave --yes\n")
    before = nvram(ecu)[2]
    assert "Slot 2" not in ecu("add", 3, "1ISA8C01").stdout
    ecu("save", "--yes")
    assert nvram(ecu)[2] == before


def test_a_library_in_another_order_serves_a_new_database(ecu, saved, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(Path("elsewhere").resolve()))
    ecu("library", "add", "Cog", "Bell")
    ecu("library", "add", "Anvil")
    assert names(ecu) == BOTH
    assert ecu.json("diff")["changes"] == []


def test_a_slot_follows_an_edit_of_its_own_file(ecu, saved):
    in_library("1ISA8C01.CFG").write_text(TEXT.format("Bell", "5|9|12"))
    ecu("pin", 3, "irq=12")
    ecu("pin", 2, "irq=12", status=2)


def test_each_folder_may_bring_its_own_card(ecu):
    ecu("--cfg-dir", "Anvil", "add", 2, "ISA8C01")
    ecu("--cfg-dir", "Bell", "add", 3, "ISA8C01")
    ecu("save", "--yes")
    assert names(ecu) == names(ecu, "--cfg-dir", "Bell") == BOTH
    assert names(ecu, "--db", "new.db", "--cfg-dir", "Bell", "--cfg-dir", "Anvil") == BOTH


def test_a_record_with_no_checksum_is_known_by_its_resources(ecu, machine):
    ecu("library", "add", "Anvil", "Bell", "Cog")
    machine("".join(
        stored(slot, stores.record("ISA8C01", stores.irq_function(irq), flags=0x40))
        for slot, irq in ((2, 11), (3, 9), (4, 14))), name="other")
    assert names(ecu) == {**BOTH, 4: "Cog"}


def test_a_machine_file_names_the_file(ecu):
    ecu("library", "add", "Anvil", "Bell")
    ecu("new", "pc.xml", "2=ISA8C01", "3=1ISA8C01")
    assert 'id="1ISA8C01"' in Path("pc.xml").read_text()
    ecu("-M", "pc.xml", "capture", "copy.xml")
    assert names(ecu, "-M", "pc.xml") == names(ecu, "-M", "copy.xml") == BOTH


def test_a_board_that_gives_its_id_takes_the_next_file_once_the_first_is_deleted(ecu, machine):
    machine(card(2, "XYZ0101"), name="other")
    for name, irqs in IRQS.items():
        text = TEXT.format(name, irqs).replace("ISA8C01", "XYZ0101")
        Path(f"{name}.cfg").write_text(text.replace("ISA16", "EISA READID=YES"))
    ecu("shell", input="library add Anvil.cfg\nsave --yes\nlibrary add Bell.cfg\n")
    assert names(ecu) == {2: "Anvil"}
    in_library("!XYZ0101.CFG").unlink()
    ecu("auto", 2)
    assert names(ecu) == {2: "Bell"} and uses(slots(ecu)[2], "irqs") == [5]
