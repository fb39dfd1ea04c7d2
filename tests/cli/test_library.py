"""ecu library and ecu new. Floppy images are made by mtools, and ZIP files by Python."""
import io
import os
import pty
import struct
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import ROOT

LIBRARY = Path("data/eisautils/library")
OVERLAY = (ROOT / "tests/fuzz/seeds/overlay/small").read_text()


def cfg(board, name="Card"):
    return f'BOARD ID = "{board}" NAME = "{name}" MFR = "Acme" CATEGORY = "NET"\r\n'.encode()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def held():
    return {path.name: path.read_bytes() for path in LIBRARY.glob("*")}


def test_files_come_from_folders_archives_and_floppies(ecu):
    Path("in/deep").mkdir(parents=True)
    Path("one").write_bytes(cfg("AAA0001"))
    Path("two").write_bytes(zipped({"x.cfg": cfg("AAA0002"), "X.OVL": b"MZ"}))
    subprocess.run("mformat -C -f 720 -i disk :: && mmd -i disk ::EISA && mcopy -i disk two ::A.ZIP"
                   " && mcopy -i disk one '::EISA/!AAA0001.CFG'", shell=True, check=True)
    Path("in/all.zip").write_bytes(zipped({"DISK1.IMG": Path("disk").read_bytes()}))
    Path("in/deep/!aaa0003.cfg").write_bytes(cfg("AAA0003"))
    Path("in/SETUP.EXE").write_bytes(b"MZ" + bytes(999) + zipped({"A.CFG": cfg("AAA0004")}))
    Path("in/NET.CFG").write_text("Link Driver NE2000\n")
    Path("in/loop").symlink_to(".")
    os.mkfifo("in/pipe.cfg")

    result = ecu.json("library", "add", "in")
    assert held() == {f"!AAA000{n}.CFG": cfg(f"AAA000{n}") for n in (1, 2, 3, 4)}
    assert [file["source"] for file in result["skipped"]] == ["in/NET.CFG"]
    again = ecu.json("library", "add", "one", "two", "disk")
    assert (len(again["added"]), len(again["present"])) == (0, 4)


def test_an_lha_archive(ecu):
    name, data, crc = b"A.CFG", cfg("AAA0001"), 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    header = b"-lh0-" + struct.pack("<IIIBBB", len(data), len(data), 0, 0x20, 0, len(name)) + name
    header += struct.pack("<H", crc)
    Path("a.lzh").write_bytes(bytes([len(header), sum(header) % 256]) + header + data + b"\0")
    ecu("library", "add", "a.lzh")
    assert held() == {"!AAA0001.CFG": data}


def test_no_name_in_an_archive_is_used(ecu, home):
    Path("a.zip").write_bytes(zipped({
        "../../../!AAA0001.CFG": cfg("AAA0001"), f"{home}/!AAA0002.CFG": cfg("AAA0002"),
        "..\\..\\é\033[2J.cfg": cfg("AAA0003")}))
    assert "\033" not in ecu("library", "add", "a.zip").stdout
    assert sorted(path.relative_to(home) for path in home.rglob("*.[Cc][Ff][Gg]")) == [
        LIBRARY / f"!AAA000{n}.CFG" for n in (1, 2, 3)]


def test_nothing_is_overwritten(ecu):
    LIBRARY.mkdir(parents=True)
    (LIBRARY / "!aaa0001.cfg").write_bytes(cfg("AAA0001", "Old"))
    Path("new.cfg").write_bytes(cfg("AAA0001", "New"))
    assert "stays in use" in ecu("library", "add", "new.cfg").stdout
    assert held() == {"!aaa0001.cfg": cfg("AAA0001", "Old"), "1AAA0001.CFG": cfg("AAA0001", "New")}
    boards = ecu.json("library", "search", "aaa")["boards"]
    assert [(board["name"], board["hidden"]) for board in boards] == [("Old", False), ("New", True)]


def test_a_file_with_errors_is_left_out(ecu):
    Path("a.zip").write_bytes(zipped({
        "A.CFG": cfg("AAA0001") + b"SLOT = 9", "B.CFG": cfg("AAA0002"), "C.CFG": b" " * 2**21}))
    skipped = ecu.json("library", "add", "a.zip", status=1)["skipped"]
    assert "A.CFG:2:8" in skipped[0]["reason"] and "limit" in skipped[1]["reason"]
    assert list(held()) == ["!AAA0002.CFG"]


def nested(depth):
    return zipped({"A.ZIP": nested(depth - 1)} if depth > 1 else {"A.CFG": cfg("AAA0001")})


@pytest.mark.parametrize("name, make, status, words", [
    ("a.cfg", lambda: b"", 2, "empty"),
    ("a.bin", lambda: bytes(range(256)), 2, "binary"),
    ("a.img", lambda: bytes(4096), 2, "FAT12"),
    ("a.zip", lambda: nested(1)[:-30], 2, "cut short"),
    ("a.zip", lambda: zipped({"README": b"x"}), 2, "no CFG file"),
    ("a.zip", lambda: nested(4), 1, "limit of 3"),
    ("a.zip", lambda: zipped({f"{n}.CFG": cfg("AAA0001") + b" " * 10**6 for n in range(17)}), 2,
     "16 MiB"),
], ids=range(7))
def test_bad_input_adds_nothing(ecu, name, make, status, words):
    Path(name).write_bytes(make())
    done = ecu("library", "add", name, status=status)
    assert words in done.stdout + done.stderr
    assert not held()


def test_a_wrong_path_stops_it_before_any_write(ecu):
    Path("good.cfg").write_bytes(cfg("AAA0001"))
    Path("notes.txt").write_text("not a board")
    assert "no BOARD" in ecu("library", "add", "good.cfg", "notes.txt", status=2).stderr
    assert not held()


def test_the_order_of_the_search(ecu):
    for folder in ("first", "second", LIBRARY):
        Path(folder).mkdir(parents=True)
        Path(folder, "!adp0001.Cfg").write_bytes(cfg("ADP0001", Path(folder).name))
    options = ("--cfg-dir", "first", "--cfg-dir", "second")
    boards = ecu.json(*options, "library", "search", "ADP0001")["boards"]
    assert [board["name"][:7] for board in boards] == ["first", "second", "library", "Adaptec"]
    assert ecu.json(*options, "new", "m.xml", "1=adp0001")["slots"][0]["name"] == "first"


def test_search_needs_every_word(ecu):
    def found(*words):
        return [board["id"] for board in ecu.json("library", "search", *words)["boards"]]
    assert found("ADAPTEC", "differential") == ["ADP0400"]
    assert found("western digital") == found("wdscs") == ["WDC0A70"]
    assert "!TCM5090.CFG" in ecu("library", "search", "tcm5090").stdout


def test_an_overlay_is_kept_under_its_own_name(ecu):
    Path("mine.xml").write_text(OVERLAY)
    ecu("library", "add", "mine.xml")
    Path("mine.xml").write_text(OVERLAY.replace('title="t"', 'title="u"'))
    ecu("library", "add", "mine.xml", status=4)
    assert held() == {"X.xml": OVERLAY.encode()}


@pytest.mark.parametrize("old, new, words", [
    ("<overlay", '<!DOCTYPE overlay [<!ENTITY e SYSTEM "absent">]><overlay', "DOCTYPE"),
    ('name="X.OVL"', 'name="../X.OVL"', "pattern"),
    (' mask="1"', "", "mask"),
    ('size="9"', 'size="8"', "8 bytes"),
    ('size="9"', 'size="204"', "203"),
    ('byte="1"', 'byte="2"', "0 to 1"),
    ('bits="2"', 'bits="1"', "outside"),
    ('key="b"', 'key="A"', "already"),
    ('default="1"', 'default="3"', "1, 2.5"),
    ('row="2"', 'row="3"', "0 to 2"),
    ('show key="a"', 'show key="c"', "no field"),
])
def test_a_wrong_overlay_is_refused(ecu, old, new, words):
    Path("mine.xml").write_text(OVERLAY.replace(old, new))
    message = ecu("library", "add", "mine.xml", status=2).stderr
    assert "mine.xml:" in message and words in message
    assert not held()


def test_a_plain_card_keeps_its_id(ecu):
    terms = ("irq=5", "port=220h-22Fh", 'name=5.25" \\new\\')
    card = ecu.json("library", "describe", *terms)
    assert card["name"] == "5.25' \\new\\"
    assert ecu.json("library", "describe", *terms)["id"] == card["id"]
    assert ecu.json("library", "describe", "irq=7")["id"] != card["id"]
    assert ecu.json("check", card["path"])["files"][0]["warnings"] == []


def test_new_writes_a_machine_that_runs(ecu, adl):
    Path("a&b.img").write_bytes(bytes(512 * 100))
    ecu("new", "m.xml", "3:0=20M", "3=adp0001", "3:2=a&b.img", "5=irq=11,port=0x220-0x22F",
        "--name", "<mine>")
    assert ElementTree.parse("m.xml").getroot().get("name") == "<mine>"
    shown = ecu.json("-M", "m.xml", "show")
    slots = {slot["slot"]: slot["functions"][0] for slot in shown["slots"]}
    assert (slots[5]["irqs"], slots[5]["ports"], slots[3]["irqs"]) == ([11], [[0x220, 0x22F]], [10])
    ecu("-M", "m.xml", "--yes", "save")
    devices = adl.json("-M", "m.xml", "inventory")["devices"]
    assert [(disk["address"], disk["blocks"]) for disk in devices] == [
        ("3:0:0", 40960), ("3:2:0", 100)]


def test_new_adds_isa_adapters(ecu, adl):
    ecu("new", "m.xml", "0x330=1540B", "334h=1542b", "0x230=AHA-1542C", "0x234=1542CF",
        "0x130=BT-542B", "0x134=BT-545S", "0x234:2=20M")
    ecu("new", "n.xml", "0x330=1542CP")
    assert "1542CP" in adl.json("-M", "n.xml", "list")["adapters"][0]["model"]
    devices = adl.json("-M", "m.xml", "inventory")["devices"]
    assert [(disk["address"], disk["blocks"]) for disk in devices] == [("0x234:2:0", 40960)]


@pytest.mark.parametrize("parts, words", [
    ("0x300=1542B", "0x334"), ("0x330=1740", "1542CF"), ("0x330:0=20M", "no adapter"),
    ("1=TCM5090", "!TCM5090.CFG"), ("1=ADP0003", "another revision"), ("16=ADP0001", "0 to 15"),
    ("0=ADP0001", "system board"), ("1=GEN0001", "slot 0"), ("1=irq=5 1=ADP0001", "already"),
    ("1=irq=8", "irq= takes"), ("1=memory=0xD0000", "whole K"), ("1=name=x", "at least one"),
    ("1=irq=5 1:0=20M", "no AHA-174x"), ("1=ADP0001 1:0=absent", "neither a size"),
])
def test_new_refuses_and_writes_nothing(ecu, parts, words):
    assert words in ecu("new", "m.xml", *parts.split(), status=2).stderr
    assert not Path("m.xml").exists() and not held()


def test_new_never_overwrites(ecu):
    Path("m.xml").write_text("mine")
    ecu("new", "m.xml", "1=ADP0001", status=4)
    assert Path("m.xml").read_text() == "mine"


def test_new_asks_on_a_terminal(ecu):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"bench\n\nadaptec 1742\nADP0002\n40M\n\n\nirq=5, dma=1\n.\n")
    done = subprocess.run([ecu.path, "new"], stdin=terminal, capture_output=True, text=True,
                          timeout=60, check=True)
    os.close(keyboard)
    os.close(terminal)
    boards = ElementTree.parse("bench.xml").getroot()
    assert [(board.get("slot"), board.get("id")[:4]) for board in boards] == [
        ("1", "ADP0"), ("3", "ISAF")]
    assert boards[0][0].get("blocks") == "81920" and "AHA-1742A" in done.stdout
