"""Ports and memory addresses as users type them: a bare number is decimal, and earns a warning."""
import re
from pathlib import Path

import pytest

from drafts import card, export, library_file, slots, uses

ADAPTER = '<adapter model="1542CF" port="0x130"><disk id="0" blocks="2000"/></adapter>'

# 576 is 240h, and 16384K is 1000000h.
WINDOWS = """BOARD ID="XYZ0101" NAME="Windows" MFR="Nobody" CATEGORY="OTH" SLOT=EISA READID=YES
FUNCTION = "Ports" CHOICE = "On" FREE PORT = 220h-22Fh | 240h-24Fh
FUNCTION = "Window" CHOICE = "On" COMBINE MEMORY = 64K | 128K ADDRESS = 32M | 16M MEMTYPE = OTH
"""


def names_both(text, decimal, typed):
    return re.search(rf"decimal, so \S+ is {decimal}; for hex, write {typed}",
                     " ".join(text.split()))


@pytest.fixture
def windows(machine):
    library_file(WINDOWS)
    machine(card(1))


def test_a_described_card_is_decimal_warned_of_and_echoed(ecu):
    done = ecu("library", "describe", "name=NE2000", "irq=3", "port=300-331")
    assert names_both(done.stderr, "12Ch-14Bh", "300h-331h")
    assert "NE2000 uses IRQ 3, ports 12Ch-14Bh" in done.stdout
    told = ecu.json("library", "describe", "port=300-331", "memory=15360K-16384K")
    assert (told["ports"], told["memory"]) == ([[300, 331]], [[0xF00000, 0xFFFFFF]])
    assert len(told["notices"]) == 1


@pytest.mark.parametrize("port", ["300h-31Fh", "0x300-0x31F"])
def test_hex_earns_no_warning_and_is_echoed_too(ecu, port):
    done = ecu("library", "describe", f"port={port}")
    assert done.stderr == "" and "ports 300h-31Fh" in done.stdout


def test_a_pin_is_decimal_warned_of_and_echoed(ecu, windows):
    assert names_both(ecu("pin", 1, "port=240", status=2).stderr, "F0h", "240h")
    done = ecu("shell", input="pin 1 port=576\n")
    assert names_both(done.stderr, "240h", "576h") and "Pinned port 240h" in done.stdout
    assert uses(slots(ecu)[1], "ports") == [[0x240, 0x24F]]
    done = ecu("unpin", 1, "port=576")
    assert names_both(done.stderr, "240h", "576h") and "Unpinned port 240h" in done.stdout


@pytest.mark.parametrize("typed, size", [("16384K", 64), ("16m", 64), ("16384KB-16512KB", 128)])
def test_a_pin_takes_an_address_in_k_or_m(ecu, windows, typed, size):
    told = ecu.json("pin", 1, f"memory={typed}")
    assert told["pinned"][0]["value"] == 0x1000000 and "notices" not in told
    assert uses(slots(ecu)[1], "memory") == [[0x1000000, 0x1000000 + size * 1024 - 1]]


def test_an_export_takes_an_address_in_k(ecu, windows):
    ecu("pin", 1, "memory=32M")
    Path("typed.xml").write_bytes(export(ecu, "xml").replace(b'"0x2000000"', b'"16384K"'))
    ecu("import", "typed.xml")
    assert uses(slots(ecu)[1], "memory")[0][0] == 0x1000000


def test_a_new_machine_warns_of_its_cards_and_adapters(ecu):
    assert names_both(ecu("new", "a.xml", "330=1542CF", status=2).stderr, "14Ah", "330h")
    done = ecu("new", "a.xml", "304=1542CF", "5=port=300-331")
    assert names_both(done.stderr, "130h", "304h") and "0x130" in done.stdout
    assert names_both(done.stderr, "12Ch-14Bh", "300h-331h") and "12Ch-14Bh" in done.stdout


@pytest.mark.parametrize("statement, decimal, typed", [
    ("FREE PORT = 300", "12Ch", "300h"),
    ("COMBINE MEMORY = 16K ADDRESS = 819200", "C8000h", "819200h"),
    ("FREE PORT = 300d", None, None),
    ("COMBINE MEMORY = 16K ADDRESS = 800 K", None, None),
    ("COMBINE MEMORY = 16384 ADDRESS = 0", None, None),
])
def test_a_cfg_file_is_warned_of(ecu, statement, decimal, typed):
    path = library_file(WINDOWS + f'FUNCTION = "More" CHOICE = "On" {statement}\n')
    warnings = [each["message"] for each in ecu.json("check", path)["files"][0]["warnings"]]
    assert len(warnings) == (1 if typed else 0)
    assert not typed or names_both(warnings[0], decimal, typed)


def test_a_machine_file_is_warned_of(adl, ecu, machine):
    machine('<adapter model="1542CF" port="330"/>')
    assert names_both(adl("list", status=2).stderr, "14Ah", "330h")
    machine('<adapter model="1542CF" port="304"/>')
    assert adl.json("list")["adapters"][0]["address"] == "0x130"
    for done in (adl("list"), ecu("show")):
        assert "line 2" in done.stderr and names_both(done.stderr, "130h", "304h")
    # No ISA port is as high as 816h.
    machine('<adapter model="1542CF" port="816"/>')
    assert "decimal" not in adl("list").stderr


@pytest.mark.parametrize("words", ["info {}:0", "inventory {}", "registers {}", "eeprom {}"])
def test_an_adapters_port_is_warned_of(adl, machine, words):
    machine(ADAPTER)
    assert names_both(adl(*words.format(130).split(), status=2).stderr, "82h", "130h")
    done = adl(*words.format(304).split())
    assert names_both(done.stderr, "130h", "304h") and "0x130" in done.stdout
    assert "decimal" not in adl(*words.format("130h").split()).stderr


def test_a_bare_port_in_place_of_a_device_or_after_a_cable_is_explained(adl, machine):
    machine(ADAPTER)
    assert names_both(adl("info", 130, status=2).stderr, "82h", "130h")
    assert "write 330h" in " ".join(adl("-M", "unix:absent,330", "list", status=3).stderr.split())


def test_the_history_knows_a_port_in_every_spelling(adl, machine):
    machine(ADAPTER)
    adl("scan", "0x130:0")
    for device in ("0x130", "130h:0", "304:0"):
        assert len(adl.json("history", "--device", device)["jobs"]) == 1
    assert names_both(adl("history", "--device", "130:0").stderr, "82h", "130h")
