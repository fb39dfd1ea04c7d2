"""Both programs on a made-up /sys, /proc and /dev, in which the ports are a plain file."""
from pathlib import Path

import pytest

from drafts import library_file

LOCAL = ("-M", "local:root")
SLOT_3 = Path("root/sys/bus/eisa/devices/00:03")
PORTS = Path("root/dev/port")


@pytest.fixture(autouse=True)
def tree(home):
    files = {SLOT_3 / "signature": b"ADP0001\n", SLOT_3 / "../00:00/signature": b"DMO0101\n",
             Path("root/proc/ioports"): b"0000-001f : dma1\n",
             PORTS: bytes(0x9000) + b"\xff" * 0x7000}
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def test_a_live_save_lasts_until_the_next_boot(ecu, adl):
    assert [slot["id"] for slot in ecu.json(*LOCAL, "show")["slots"]] == ["DMO0101", "ADP0001"]
    assert adl.json(*LOCAL, "list")["adapters"][0]["mode"] == "unconfigured"
    assert "ecu floppy" in ecu(*LOCAL, "save", "--yes", status=4).stderr
    ecu(*LOCAL, "save", "--live", 3, status=4)
    ecu(*LOCAL, "save", "--live", 0, "--yes", status=4)
    assert not any(PORTS.read_bytes()[:0x9000])

    assert "until the next boot" in ecu(*LOCAL, "save", "--live", 3, "--yes").stdout
    ports = PORTS.read_bytes()
    assert ports[0x3C84] == 1 and ports[0x3CC0] & 0x80
    assert not any(ports[:0x3C84] + ports[0x3CC8:0x9000])
    assert "memmap=" in adl(*LOCAL, "firmware", "info", 3, status=4).stderr


def set_port(port, value):
    with PORTS.open("r+b") as ports:
        ports.seek(port)
        ports.write(bytes([value]))


# The manual's zCC1h: 80h protects the BIOS's RAM and 20h enables it, 40h enables the BIOS, and
# 6 is D8000h.
@pytest.mark.parametrize("before, after", [(0xE6, 0xE6), (0x66, 0x66), (0x44, 0x46), (0xFF, 0x46)])
def test_a_live_save_keeps_the_bits_of_a_resident_bios(ecu, before, after):
    set_port(0x3CC1, before)
    ecu(*LOCAL, "set", 3, "BIOS Address=D8000h")
    result = ecu.json(*LOCAL, "save", "--live", 3, "--yes")
    assert (PORTS.read_bytes()[0x3CC1], result["unverified"]) == (after, 0)
    assert result.get("resident_bios") == (0xD8000 if after & 0x20 else None)


@pytest.mark.parametrize("choice", ["DC000h", "Disabled"])
def test_a_live_save_does_not_move_a_resident_bios(ecu, choice):
    set_port(0x3CC1, 0xE6)
    before = PORTS.read_bytes()
    ecu(*LOCAL, "set", 3, f"BIOS Address={choice}")
    assert "BIOS at D8000h" in ecu(*LOCAL, "save", "--live", 3, "--yes", status=4).stderr
    assert PORTS.read_bytes() == before


def test_a_resident_bios_is_kept_by_a_file_that_writes_words(ecu):
    library_file('BOARD ID="ADP0001" NAME="A" MFR="B" CATEGORY="MSD" SLOT=EISA READID=YES\n'
                 'IOPORT(1) = 0ZCC0h SIZE = WORD INITVAL = 0100xxxx10000000\nFUNCTION = "BIOS"\n'
                 'CHOICE = "Here" FREE INIT = IOPORT(1) LOC(11-8) 0110\n'
                 'CHOICE = "There" FREE INIT = IOPORT(1) LOC(11-8) 0111\n', "ADP0001")
    set_port(0x3CC1, 0xE6)
    ecu(*LOCAL, "save", "--live", 3, "--yes")
    assert PORTS.read_bytes()[0x3CC0:0x3CC2] == b"\x80\xe6"
    ecu(*LOCAL, "set", 3, "BIOS=There")
    ecu(*LOCAL, "save", "--live", 3, "--yes", status=4)


@pytest.mark.parametrize("board, first, then", [
    ("ADP0001", "BIOS Address=C8000h", "BIOS Address=D4000h"),
    ("DMO1010", "Boot ROM=Fitted", "Boot ROM=Not fitted")])
def test_a_bios_that_post_has_run_is_not_moved(ecu, machine, board, first, then):
    machine(f'<board slot="0" id="DMO0101"/><board slot="3" id="{board}"/>')
    ecu("set", 3, first)
    ecu("save", "--yes")
    ecu("pin", 3, "irq=10")
    ecu("save", "--live", 3, "--yes")
    ecu("set", 3, then)
    assert "resident BIOS at" in ecu("save", "--live", 3, "--yes", status=4).stderr


def test_a_live_save_is_refused_for_another_board_than_the_drafts(ecu):
    ecu(*LOCAL, "add", 5, "ADP0001")
    assert "answers as ADP0001" in ecu(*LOCAL, "save", "--live", 5, "--yes", status=4).stderr


def card_with_ports(*ports):
    library_file('BOARD ID="XYZ0101" NAME="A" MFR="B" CATEGORY="OTH" SLOT=EISA READID=YES\n' +
                 "".join(f"IOPORT({at + 1}) = {port} INITVAL = 01010101\n"
                         for at, port in enumerate(ports)) + 'FUNCTION = "F" CHOICE = "C"\n')


def test_a_live_save_writes_only_its_own_ports(ecu):
    card_with_ports("0ZC88h", "4C88h", "0Z1F0h")
    (SLOT_3 / "signature").write_text("XYZ0101\n")
    assert ecu.json(*LOCAL, "save", "--live", 3, "--yes")["skipped"] == 2
    assert [PORTS.read_bytes()[port] for port in (0x3C88, 0x4C88, 0x31F0)] == [0x55, 0, 0]


def test_a_held_board_is_refused_before_the_question(ecu):
    card_with_ports("0ZC88h")
    (SLOT_3 / "signature").write_text("XYZ0101\n")
    (SLOT_3 / "driver").symlink_to("../../drivers/other")
    assert "other holds slot 3" in ecu(*LOCAL, "save", "--live", 3, status=4).stderr


def test_a_register_that_does_not_read_back_is_counted(ecu, machine):
    card_with_ports("0ZC80h")
    machine('<board slot="3" id="XYZ0101"/>')
    assert ecu.json("save", "--live", 3, "--yes")["unverified"] == 1


def test_ports_that_read_as_zeros_are_no_board(ecu):
    Path("root/proc/ioports").write_text("fc80-fcff : tulip\n")
    PORTS.write_bytes(b"\xff" * 0xFC80 + bytes(0x380))
    assert [slot["slot"] for slot in ecu.json(*LOCAL, "show")["slots"]] == [0, 3]


def test_a_board_that_a_driver_holds_is_listed_and_left_alone(ecu, adl):
    ecu(*LOCAL, "save", "--live", 3, "--yes")
    ecu(*LOCAL, "pin", 3, "irq=15")
    (SLOT_3 / "driver").symlink_to("../../drivers/aha1740")
    before = PORTS.read_bytes()
    assert adl.json(*LOCAL, "list")["adapters"][0]["mode"] == "enhanced"
    assert "aha1740 holds slot 3" in ecu(*LOCAL, "save", "--live", 3, "--yes", status=4).stderr
    assert "aha1740 holds slot 3" in adl(*LOCAL, "firmware", "info", 3, status=4).stderr
    assert PORTS.read_bytes() == before


def test_the_cmos_and_ata_ports_are_left_to_linux(ecu, adl):
    ecu(*LOCAL, "save", "--live", 3, "--yes")
    marked = b"\x5a" * 0x400
    PORTS.write_bytes(marked + PORTS.read_bytes()[0x400:])
    (SLOT_3 / "driver").symlink_to("../../drivers/aha1740")
    done = adl(*LOCAL, "drives", status=None)
    ecu(*LOCAL, "verify", status=None)
    assert PORTS.read_bytes()[:0x400] == marked
    assert "ATA drives cannot be seen this way" in " ".join((done.stdout + done.stderr).split())
