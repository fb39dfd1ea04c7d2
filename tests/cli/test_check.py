"""ecu check: what it accepts, what it reports, and where."""
from pathlib import Path

import pytest

from harness import ROOT

HEAD = 'BOARD ID = "XYZ0101" NAME = "Card" MFR = "Maker" CATEGORY = "OTH"\n'
CHOICE = 'FUNCTION = "f" CHOICE = "c" LINK\n'
PORT = "IOPORT(1) = 0ZC80h INITVAL = 0000xxxx\n"
NAME = "!XYZ0101.CFG"


def check(ecu, content, status, name=NAME):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return ecu.json("check", name, status=status)["files"][0]


def places(messages):
    return [(message["line"], message["column"]) for message in messages]


def test_vendors_files_are_clean(ecu, samples):
    paths = sorted((samples / "cfg").glob("*.CFG"))
    files = ecu.json("check", *paths)["files"]
    assert [file["id"] for file in files] == [path.stem[1:] for path in paths]
    assert not any(file["errors"] or file["warnings"] for file in files)


def test_our_files_are_clean(ecu):
    files = ecu.json("check", *(ROOT / "cfg-files").glob("*.CFG"))["files"]
    assert not any(file["errors"] or file["warnings"] for file in files)


@pytest.mark.parametrize("body, column, words", [
    (CHOICE + "IRQ = 3 | 16", 11, "the limit is 15"),
    (CHOICE + "IRQ = 3-5 SHARE = NO COUNT = 2", 22, "PORT alone"),
    (CHOICE + "DMA = 8", 7, "the limit is 7"),
    (CHOICE + "PORT = 10000h", 8, "0FFFFh"),
    (CHOICE + "PORT = 30Fh-300h", 8, "ends before it starts"),
    (CHOICE + "PORT = 0Z1000h", 8, "0ZFFFh"),
    (CHOICE + "IRQ = 1G", 7, "not a number"),
    (CHOICE + "IRQ = 5 TRIGGER = UP", 19, "EDGE or LEVEL"),
    (CHOICE + "IRQ 5", 5, "`=`"),
    (CHOICE + "IRQ = 5 |", 1, "cut short"),
    (CHOICE + "IRQ = 5 ADDRESS = 0", 9, "its own MEMORY"),
    (CHOICE + "MEMORY = 2M ADDRESS = 4095M", 1, "last address"),
    (CHOICE + "MEMORY = 1K ADDRESS = 0-4K STEP = 0", 28, "more than 0"),
    (CHOICE + "  INIT = IOPORT(2) 00000000", 3, "IOPORT(2) is not declared"),
    (CHOICE + "INIT = JUMPER(1) LOC(1) 0", 1, "JUMPER(1) is not declared"),
    (CHOICE + 'INIT = SOFTWARE(1) "x"', 1, "SOFTWARE(1) is not declared"),
    (PORT + CHOICE + "INIT = IOPORT(1) LOC(2-0) 000 | 01", 33, "2 bits, but its width must be 3"),
    (PORT + CHOICE + "INIT = IOPORT(1) LOC(8) 1", 18, "no bit 8"),
    (PORT + CHOICE + "INIT = IOPORT(1) LOC(1 1) 11", 18, "twice"),
    (PORT + CHOICE + "INIT = IOPORT(1) LOC(1 0) 0h-4h", 27, "does not fit"),
    (PORT + CHOICE + "INIT = IOPORT(1) LOC(1 0) 12", 27, "bits (0, 1"),
    ("IOPORT(1) = 0ZC80h INITVAL = 0000", 30, "width must be 8"),
    (PORT + PORT.strip(), 1, "already declared on line 2"),
    ('CHOICE = "c" LINK IRQ = 5', 1, "inside a FUNCTION"),
    ('HELP = "never ends', 8, "closing quote"),
    ("BOARD", 1, "one board"),
    ('HELP = "µµ" ?', 13, "`?`"),
    ("LNIK", 1, "is it LINK?"),
])
def test_an_error_is_named_and_placed(ecu, body, column, words):
    errors = check(ecu, HEAD + body, 1)["errors"]
    assert places(errors) == [(body.count("\n") + 2, column)]
    assert words in errors[0]["message"]


@pytest.mark.parametrize("body, words", [
    (PORT + CHOICE + "IRQ = 3|4|5 INIT = IOPORT(1) LOC(0) 0|1", "2 values, but its group has 3"),
    (PORT + CHOICE + "IRQ = 3|4 INIT = IOPORT(1) LOC(1 0) 00-10", "3 values, but its group has 2"),
    (PORT + CHOICE + "INIT = IOPORT(1) LOC(4) 1", "changes bit 4"),
    (CHOICE + "DMA = 4", "DMA 4"),
    (CHOICE + "PORT = 0ZC80h-0C8Fh", "both ends"),
    ("END", "`END` is ignored"),
    (CHOICE + "MEMORY = 16K", "no ADDRESS"),
    (CHOICE + "FREEFORM = 3, 1, 2", "counts 3 bytes but lists 2"),
    (CHOICE + 'COLOUR = "red" | 5 IRQ = 5', "`COLOUR` is ignored"),
    ('COMMENT = "x"', "is it COMMENTS?"),
    ("TRIGGER = EDGE", "no meaning here"),
    ("IOPORT(1) = PORTVAR(1)", "never written"),
    ('FUNCTION = "f"', "no CHOICE"),
    ('GROUP = "g" ' + CHOICE.strip(), "no ENDGROUP"),
    (f'NAME = "{"x" * 91}"', "90 characters"),
])
def test_a_clear_meaning_earns_a_warning(ecu, body, words):
    warnings = check(ecu, HEAD + body, 0)["warnings"]
    assert [warning["line"] for warning in warnings] == [body.count("\n") + 2]
    assert words in warnings[0]["message"]


def test_it_goes_on_after_an_error(ecu):
    text = HEAD + '''FUNCTION = "first
  CHOICE = "a" LINK IRQ = 99
  CHOICE = "b" LINK INIT = IOPORT(9) LOC(0) 1
  CHOICE = "c" LINK DMA = | 1 PORT = 300h
  CHOICE = "d" LINK IRQ = 5
'''
    assert [error["line"] for error in check(ecu, text, 1)["errors"]] == [2, 3, 4, 5]


def test_text_shows_the_line_and_is_harmless(ecu):
    Path(NAME).write_text(HEAD + CHOICE + "\tIRQ = 99 ; \033[2J\n")
    lines = ecu("check", NAME, status=1).stdout.splitlines()
    assert lines[0].startswith(f"{NAME}:3:8: error: ")
    assert lines[1].index("99") == lines[2].index("^")
    assert "\033" not in lines[1]


@pytest.mark.parametrize("name, matches", [
    ("!xyz0101.cfg", True), ("2XYZ0101.Cfg", True), ("!XYZ0102.CFG", False), ("card.cfg", False)])
def test_the_name_is_held_against_the_id(ecu, name, matches):
    warnings = check(ecu, HEAD, 0, name)["warnings"]
    assert [NAME in warning["message"] for warning in warnings] == ([] if matches else [True])


@pytest.mark.parametrize("encoding", ["cp437", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", " \t\r\n"])
def test_every_way_of_saving_reads_the_same(ecu, encoding, end):
    text = HEAD.replace("Card", "8 µs\n   card") + CHOICE + 'HELP = "é" DMA = 4\n\x1a junk'
    file = check(ecu, text.replace("\n", end).encode(encoding), 0)
    assert (file["name"], places(file["warnings"])) == ("8 µs card", [(4, 12)])


@pytest.mark.parametrize("content, words", [
    (b"", "empty"), (b" \r\n", "empty"), (bytes(range(256)), "binary"),
    (b";" * (2**20 + 1), "limit")], ids=["empty", "blank", "binary", "large"])
def test_what_cannot_be_read(ecu, content, words):
    assert words in check(ecu, content, 2)["errors"][0]["message"]


def test_a_missing_file_does_not_stop_the_rest(ecu):
    Path(NAME).write_text(HEAD)
    files = ecu.json("check", "absent.cfg", NAME, status=2)["files"]
    assert [(file["id"], len(file["errors"])) for file in files] == [(None, 1), ("XYZ0101", 0)]


def test_another_programs_file_earns_one_error(ecu):
    assert len(check(ecu, "Link Driver NE2000\n  INT 3\n  PORT 300\n", 1)["errors"]) == 1


@pytest.mark.parametrize("body, limit", [
    (CHOICE + "MEMORY = 1K ADDRESS = 0-4095M STEP = 1", 262144),
    (CHOICE + "COMBINE" + " IRQ = 0-15" * 40, 262144),
    (CHOICE + "INIT = PORTADR(1) DWORD " + "0" * 32 + "-" + "1" * 32, 262144),
    (CHOICE + "IRQ = 3" + "|3" * 5000, 4096),
    (CHOICE + "IRQ = 3 " * 300, 256),
    (CHOICE * 1100, 1024),
    (CHOICE + 'CHOICE = "" ' * 300, 256),
    (CHOICE + "LINK " * 100000, 100000),
    ("SWITCH(1) = 33", 32),
    ("LENGTH = ? " * 300, 200),
], ids=range(10))
def test_a_limit_is_named(ecu, body, limit):
    message = check(ecu, HEAD + body, 1)["errors"][-1]["message"]
    assert "limit" in message and str(limit) in message
