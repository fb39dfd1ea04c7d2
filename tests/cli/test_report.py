"""The build sheet, and what our own CFG files and a user's overlay come to."""
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from harness import ROOT

HOSTILE = "<script>alert(1)</script> &amp; \033[2J <img src=x>"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.open, self.text = set(), set(), [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)
        if tag != "meta":
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


def test_the_sheet_follows_the_draft(ecu):
    ecu("scsi", 3, 2, "rate=3.33")
    ecu("pin", 3, "irq=15")
    sheet = ecu("report").stdout
    assert sheet.startswith("Build sheet: demo (simulated)") and "`ecu save`" in sheet
    assert re.search(r"IRQ 15 +3 +Adaptec", sheet)
    assert re.search(r"sync rate \(MB/s\) +10 +10 +3.33 +10", sheet)
    assert "SW1 (DIP switch)" in sheet and "* not as shipped" in sheet
    assert sheet.isascii() and max(map(len, sheet.splitlines())) <= 80


def test_names_stay_text(ecu, machine):
    text = '''BOARD ID="XYZ0101" NAME=@ MFR=@ CATEGORY=@ COMMENTS=@
        SWITCH(1)=1 NAME=@ LABEL=LOC(1) @ COMMENTS=@ SOFTWARE(1)=@ INCLUDE=@
        FUNCTION=@ CONNECTION=@ CHOICE=@ LINK IRQ=5 INIT=SOFTWARE(1) @'''
    Path("!XYZ0101.CFG").write_text(text.replace("@", f'"{HOSTILE}"'))
    machine('<board slot="1" id="XYZ0101"/>')
    assert "\033" not in ecu("--cfg-dir", ".", "report").stdout
    ecu("--cfg-dir", ".", "report", "sheet.html")
    page = Page("sheet.html")
    assert page.open == [] and not page.tags & {"script", "img", "link"}
    assert not page.attributes & {"src", "href"}
    assert HOSTILE.replace("\033", "\\x1B") in page.text


def test_a_refusal_writes_nothing(ecu, machine):
    path = machine('<board slot="1" id="WDC0A70"/><board slot="2" id="WDC0A70"/>')
    before = path.read_text()
    ecu("report", path, status=4)
    ecu("report", "--format", "pdf", "sheet", status=2)
    assert path.read_text() == before and not Path("sheet").exists()


@pytest.mark.parametrize("choice, block, setting", [
    ("BIOS=C8000h", "W3", "linked: 1-2, 5-6, 7-8; open: 3-4"),
    ("I/O=260h", "W2", "linked: 5-6, 7-8; open: 1-2, 3-4"),
    ("I/O=2A0h", "W2", "linked: 3-4, 7-8; open: 1-2, 5-6"),
    ("Interrupt=IRQ 7", "W4", "linked: 11-12;"),
])
def test_the_wdscs_jumpers_are_the_bulletins(ecu, machine, choice, block, setting):
    machine('<board slot="1" id="WDC0A70"/>')
    ecu("set", 1, choice)
    assert setting in ecu("report").stdout.split(f"{block} (jumper block)")[1].split("\n\n")[0]


@pytest.mark.parametrize("board", ["ADP0000", "ADP0001", "ADP0002", "ADP0400"])
def test_the_adapters_registers_are_the_manuals(ecu, machine, board):
    def writes():
        slot = ecu.json("show", 3)["slots"][0]
        return {write["port"] - 0x3CC0: (write["value"], write["mask"]) for write in slot["writes"]}

    machine(f'<board slot="3" id="{board}"/>')
    assert writes() == {0: (0x80, 0), 1: (0x42, 0), 2: (0x12, 0), 3: (0x17, 0), 4: (2, 0),
                        6: (0, 0xFE)}
    ecu("set", 3, "Host=Standard", "BIOS=EC", "SCSI ID=5", "Bus Reset=Dis", "Bus Hold=4", "Ext=En")
    ecu("pin", 3, "irq=14", "port=0x234", "dma=6")
    assert writes() == {0: (5, 0), 1: (0x4B, 0), 2: (0x1D, 0), 3: (5, 0), 4: (9, 0), 6: (1, 0xFE)}


def test_a_users_overlay_is_stored(ecu, machine):
    Path("!XYZ0101.CFG").write_text('''BOARD ID="XYZ0101" NAME="n" MFR="m" CATEGORY="OTH" SLOT=EISA
        READID=YES INCLUDE="x.ovl" FUNCTION="f" CHOICE="c" LINK IRQ=5''')
    ecu("library", "add", "!XYZ0101.CFG")
    Path("x.xml").write_text((ROOT / "tests/fuzz/seeds/overlay/small").read_text())
    ecu("library", "add", "x.xml")
    machine('<board slot="1" id="XYZ0101"/>')
    ecu("scsi", 1, "all", "a=yes")
    ecu("export", "--format", "escd", "store")
    assert b"\x09S\x01\xff\0\0\0\0\0\2" in Path("store").read_bytes()
