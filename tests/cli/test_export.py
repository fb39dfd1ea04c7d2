"""ecu export and ecu import."""
import random
import re
from pathlib import Path

import pytest

import stores
from drafts import (CARD, VENDOR_BOARD, VENDOR_RECORD, card, choices, export, library_file, nvram,
                    query, slots, uses)
from harness import ROOT

BOARDS = VENDOR_BOARD + card(1) + card(3, "ADP0001")
KEPT = ROOT / "tests/formats/1/export.xml"


@pytest.fixture(autouse=True)
def bench(machine):
    return machine(BOARDS)


def random_edit(dice):
    return dice.choice([
        f"set 1 speed=#{dice.randint(1, 3)}", f"pin 3 irq={dice.choice([9, 10, 12, 14, 15])}",
        f"set 3 bios=#{dice.randint(1, 11)}", f"set 3 scsi={dice.randrange(8)}", "auto 3",
        f"scsi 3 {dice.randrange(8)} rate={dice.choice([4, 5])} luns=yes", "save --yes"])


@pytest.mark.parametrize("seed", range(6))
def test_xml_carries_its_files_and_round_trips_exactly(ecu, machine, monkeypatch, seed):
    dice = random.Random(seed)
    library_file("").write_bytes(b"; \x84\xE1\r\n" + CARD.replace("\n", "\r\n").encode() + b"\x1a")
    ecu("shell", input="".join(random_edit(dice) + "\n" for _ in range(12)))
    xml, escd = export(ecu, "xml"), export(ecu, "escd")
    ecu("save", "--yes")
    records = nvram(ecu)
    assert export(ecu, "escd") == export(ecu, "escd", "--db", "no-history.db") == escd

    monkeypatch.setenv("XDG_DATA_HOME", str(Path("elsewhere").resolve()))
    machine(card(0, "VEN0101") + card(1) + card(3, "ADP0001"), name="twin")
    Path("sent.xml").write_bytes(xml)
    ecu("import", "sent.xml")
    assert (export(ecu, "xml"), export(ecu, "escd")) == (xml, escd)
    ecu("save", "--yes")
    assert nvram(ecu) == records
    ecu("set", 1, "speed=slow")


def test_escd_holds_the_records(ecu):
    library_file(CARD)
    ecu("pin", 3, "irq=14")
    Path("draft.escd").write_bytes(export(ecu, "escd"))
    shown = slots(ecu)
    for slot in ecu.json("dump", "draft.escd")["slots"]:
        assert slot["writes"] == shown[slot["slot"]]["writes"]
    assert stores.escd_records(Path("draft.escd").read_bytes())[0] == (0, VENDOR_RECORD)
    ecu("discard")
    ecu("import", "draft.escd")
    assert uses(slots(ecu)[3], "irqs") == [14]


def test_real_stores_come_out_as_they_went_in(ecu, machine, samples):
    machine("", name="empty")
    paths = sorted((samples / "escd").glob("*.bin"))
    ecu("shell", input="".join(f"import '{path}'\nexport --format escd {path.name}\n"
                               for path in paths))
    assert [path.name for path in paths if Path(path.name).read_bytes() != path.read_bytes()] == []
    assert len(paths) == 47


def test_an_import_leaves_unmentioned_boards_working(ecu):
    Path("part.escd").write_bytes(stores.escd(
        (20, stores.record("PCI0001", stores.irq_function(11), flags=0x60)),
        (200, stores.record("PCI0002", stores.irq_function(3)))))
    assert "slot 200" in ecu("import", "part.escd").stderr
    ecu("save", "--yes")
    assert nvram(ecu)[0] == VENDOR_RECORD and uses(slots(ecu)[3], "irqs") == [10]


@pytest.mark.parametrize("resave", [
    lambda text: text.encode(),
    lambda text: text.replace("\n", "  \r\n").rstrip().encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
], ids=["as written", "windows", "utf-16"])
def test_an_export_of_format_1_opens(ecu, resave):
    Path("kept.xml").write_bytes(resave(KEPT.read_text()))
    ecu("import", "kept.xml")
    board = slots(ecu)[1]
    assert choices(board)["Speed"] == "Slow" and board["pins"] == [{"kind": "irq", "value": 7}]


def test_an_export_of_format_2_opens_and_only_a_functions_pin_needs_it(ecu):
    kept = ROOT / "tests/formats/2/export.xml"
    ecu("import", kept)
    assert slots(ecu)[1]["pins"] == [{"kind": "irq", "value": 7, "function": "Interrupt"}]
    assert b'<configuration version="2"' in export(ecu, "xml")
    ecu("pin", 1, "irq=7")
    assert b'<configuration version="1"' in export(ecu, "xml")


@pytest.mark.parametrize("old, new, words", [
    ('version="1"', 'version="3"', "later version"),
    ("configuration", "machine", "configuration"),
    ("</configuration>", "", "bad.xml:"),
    ("<configuration", '<!DOCTYPE c [<!ENTITY e "x">]><configuration', "DOCTYPE"),
    ('number="1"', 'number="0"', "twice"),
    ('number="1"', 'number="64"', "63"),
    ('id="XYZ0101"', 'id="card"', "board ID"),
    ('id="VEN0101"', 'id="VEN0102"', "record is for VEN0101"),
    ('cfg="1"', 'cfg="9"', "none of the"),
    ('choice="2"', 'choice="3"', "no such setting"),
    ('candidates="1"', 'candidates="2"', "no such setting"),
    ('kind="irq"', 'kind="line"', "kind"),
    ('kind="irq"', 'kind="irq" setting="2"', "no such setting"),
    ("<record>", "<record>zz", "hex"),
    ("!XYZ0101.CFG", "../!XYZ0101.CFG", "folder"),
    ("424F415244", "424F415245", "XYZ0101.CFG"),
    ("<slot", "<!--" + "x" * (4 << 20) + "--><slot", "limit of 4"),
], ids=lambda value: value[:12])
def test_a_bad_export_is_named_and_changes_nothing(ecu, old, new, words):
    Path("bad.xml").write_text(re.sub(re.escape(old), new, KEPT.read_text(),
                                      count=0 if old == "configuration" else 1))
    assert words in ecu("import", "bad.xml", status=2).stderr
    assert query("SELECT count(*) FROM documents") == [(0,)]


@pytest.mark.parametrize("data, words", [
    (None, "No such file"), (b"", "empty"), (bytes(range(256)) * 9, "no intact"),
    (stores.escd((0, VENDOR_RECORD))[:-3], "cut short"),
    (stores.escd((0, VENDOR_RECORD))[:-1] + b"\0", "checksum"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_image_is_named_and_changes_nothing(ecu, data, words):
    if data is not None:
        Path("bad").write_bytes(data)
    assert words in ecu("import", "bad", status=2).stderr
    assert query("SELECT count(*) FROM documents") == [(0,)]


def test_an_export_does_not_replace_the_machine_file(ecu, bench):
    ecu("export", bench, status=4)
    assert BOARDS in bench.read_text()


@pytest.mark.parametrize("command", ["export", "report"])
def test_another_kind_of_file_is_replaced_only_when_confirmed(ecu, bench, command):
    ecu("floppy", "eisa.img")
    Path("other.xml").write_text(bench.read_text())
    for path in (Path("eisa.img"), Path("other.xml")):
        before = path.read_bytes()
        assert "another kind of file" in ecu(command, path, status=4).stderr
        assert path.read_bytes() == before
        ecu(command, path, "--yes")
        assert path.read_bytes() != before


@pytest.mark.parametrize("command, forms", [("export", ["xml", "escd"]),
                                            ("report", ["text", "html"])])
def test_an_empty_file_or_earlier_output_is_replaced_unasked(ecu, command, forms):
    Path("out").touch()
    for form in forms * 2:
        before = Path("out").read_bytes()
        ecu(command, "--format", form, "out")
        assert Path("out").read_bytes() != before
