"""`ecu memory`, and the RAM in the system board's record."""
from pathlib import Path

import pytest

import stores
from drafts import card, choices, library_file, nvram, slots, stored
from emulated import boot
from emulated import stored as records_of
from floppies import FLOPPY, describe

KIB, MIB = 1 << 10, 1 << 20
SYSTEM = """BOARD ID="XYZ4861" NAME="Board" MFR="Nobody" CATEGORY="SYS" SLOT=EMB(0) READID=YES
SYSTEM NONVOLATILE=8192 SLOT(1)=EISA
FUNCTION="Base" TYPE="MEM" CHOICE="640K" FREE MEMORY=640K ADDRESS=0
FUNCTION="Total" TYPE="MEM"
  CHOICE="16 MB" FREE MEMORY=15M ADDRESS=1M
  CHOICE="64 MB" FREE MEMORY=63M ADDRESS=1M
"""
# One entry of writable system memory: 31 MiB (7C00h KiB) at 1 MiB (1000h pages of 256 bytes).
RECORD_OF_32_MIB = stores.record("VEN0101", stores.function(0x02, b"\x01\x0A\x00\x10\x00\x00\x7C"))


@pytest.fixture
def fit(machine):
    """fit(MiB, boards) describes the machine anew, and keeps its NVRAM."""
    library_file(SYSTEM, "XYZ4861")
    path = machine("")
    return lambda mib, boards="": path.write_text(f'<machine memory="{mib}">{boards}</machine>')


def told(ecu, level="warnings"):
    return " ".join(item["message"] for item in ecu.json("verify")[level]
                    if item["topic"] == "memory-size")


@pytest.mark.parametrize("typed, kib, doubt", [
    ("32", 32768, "32 MiB"), ("15", 15360, "15 MiB"), ("384", 384, "384M"), ("32K", 32, None),
    ("15360", 15360, None), ("31M", 31744, None), ("0", 0, None)])
def test_the_unit_of_extended_memory(ecu, fit, typed, kib, doubt):
    fit(16)
    done = ecu("memory", 640, typed)
    assert f"slot 0: 640 KiB base, {kib} KiB extended" in done.stdout
    assert doubt in done.stderr if doubt else "is taken as" not in done.stderr


def test_the_screen_reads_it_so_too(ecu, fit, terminal):
    fit(16)
    screen = terminal("ecu")
    screen.expect("system")
    screen.press("t")
    screen.choose("Memory fitted")
    screen.press("Tab", "C-u", "3", "1", "C-g")
    screen.expect("31 is taken as 31 MiB", "100000h-FFFFFFh, 1000000h-1FFFFFFh")


@pytest.mark.parametrize("board", ["", card(0, "XYZ4861")])
@pytest.mark.parametrize("now, words", [(128, "put in"), (8, "taken out")])
def test_the_machine_reports_another_amount(ecu, fit, board, now, words):
    fit(16, board)
    ecu("save", "--yes")
    assert told(ecu) == ""
    fit(now, board)
    assert words in told(ecu) and f"`ecu memory 640K {now - 1}M`" in told(ecu)
    assert slots(ecu)[0]["state"] == "stored"


def test_the_advised_command_settles_it(ecu, fit):
    fit(16)
    ecu("save", "--yes")
    fit(128)
    ecu("memory", "640K", "127M")
    assert told(ecu) == ""


def test_a_choice_lists_more_than_the_user_gave(ecu, fit):
    fit(64, card(0, "XYZ4861"))
    ecu("set", 0, "Total=64")
    ecu("save", "--yes")
    fit(16, card(0, "XYZ4861"))
    assert "lists 63 MiB" in ecu("memory", "640K", "15M").stderr
    assert "only 15 MiB is fitted" in told(ecu)
    ecu("set", 0, "Total=16")
    assert told(ecu) == ""


def test_a_choice_lists_less_than_is_fitted(ecu, fit):
    fit(64, card(0, "XYZ4861"))
    assert choices(slots(ecu)[0])["Total"] == "16 MB"
    assert "15 MiB of the 63 MiB" in told(ecu, "notes")
    ecu("set", 0, "Total=64")
    assert told(ecu) + told(ecu, "notes") == ""


def test_another_utility_s_record_is_compared_too(ecu, fit):
    board = card(0, "VEN0101") + stored(0, RECORD_OF_32_MIB)
    fit(32, board)
    assert told(ecu) == ""
    fit(16, board)
    assert "lists 31 MiB" in told(ecu) and "reports 15 MiB" in told(ecu)
    ecu("memory", "640K", "15M")
    assert "only 15 MiB is fitted" in told(ecu)


def test_a_record_that_lists_no_memory_gets_a_note(ecu, fit):
    fit(32, card(0, "VEN0101") + stored(0, stores.record("VEN0101", stores.irq_function(13))))
    assert told(ecu) == "" and "no memory" in told(ecu, "notes")
    assert "`ecu memory 640K 31M`" in told(ecu, "notes")
    ecu("memory", "640K", "31M")
    assert told(ecu) + told(ecu, "notes") == ""


@pytest.mark.parametrize("base, extended, noted", [
    ("639K", "1M", ""), ("608K", "1M", "608 KiB of base"), ("640K", "1280K", "1280 KiB of ext")])
def test_a_small_difference_gets_a_note(ecu, fit, base, extended, noted):
    fit(2)
    ecu("memory", base, extended)
    assert told(ecu) == ""
    assert noted in told(ecu, "notes") if noted else told(ecu, "notes") == ""


def test_a_stored_window_in_the_ram_is_not_blamed_on_the_amount(ecu, fit):
    # 1 MiB (400h KiB) of type "other" at 14 MiB (E000h pages).
    window = stores.record("VEN0201", stores.function(0x02, b"\x19\x05\x00\xE0\x00\x00\x04"))
    fit(16, card(2, "VEN0201") + stored(2, window))
    assert "14 MiB of the 15 MiB" in told(ecu) and "put in" not in told(ecu)


def test_a_simulated_save_has_the_record_of_a_real_one(ecu):
    describe('memory="24"')
    Path("twin.xml").write_text(Path("pc.xml").read_text())
    ecu("-M", "twin.xml", "--db", "twin.db", "save", "--yes")
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    ecu(*FLOPPY, "save", "--yes")
    boot("pc.xml", keys="y")
    assert records_of(ecu, "twin.xml") == records_of(ecu, "pc.xml")


def test_the_record_covers_what_a_simulated_machine_has(ecu, fit):
    fit(8)
    ecu("save", "--yes")
    ranges = [r for function in stores.record_resources(nvram(ecu)[0]) for r in function["memory"]]
    assert ranges == [[0, 640 * KIB - 1], [MIB, 8 * MIB - 1]]


def test_the_agent_reads_the_cmos_when_int_15h_gives_0(ecu):
    describe('memory="24"')
    ecu("floppy", "eisa.img")
    boot("pc.xml", "-m")
    assert ecu.json(*FLOPPY, "memory")["reported"]["extended_kib"] == 23 * KIB
