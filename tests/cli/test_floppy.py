"""The boot floppy, carried between `ecu` and an emulated PC."""
import gzip
import itertools
import shutil
import struct
from pathlib import Path

import pytest

from emulated import boot, stored
from floppies import (BOARDS, FLOPPY, content_of, describe, irq, overwrite, prepare, said, stage,
                      tool)
from harness import ROOT


@pytest.fixture
def old(ecu):
    return prepare(ecu)


@pytest.mark.parametrize("size", [1440, 1200, 720])
def test_the_round_trip_from_a_blank_store(ecu, size):
    describe('memory="24"')
    ecu("floppy", "--size", size, "eisa.img")
    assert Path("eisa.img").stat().st_size == size * 1024
    assert "boot the EISA machine" in said(ecu(*FLOPPY, "show", status=2))

    assert "blank or corrupt" in boot("pc.xml")
    slots = ecu.json(*FLOPPY, "show")["slots"]
    assert [(slot["slot"], slot["id"]) for slot in slots] == [(0, "DMO0101"), (3, "ADP0001")]
    ecu(*FLOPPY, "pin", 3, "irq=15")
    saving = said(ecu(*FLOPPY, "save", "--yes"))
    for words in "not yet applied", "clear its NVRAM", "23552 KiB of extended":
        assert words in saving

    screen = boot("pc.xml", keys="n")
    assert "Slot 3 ADP0001" in screen and "clear its NVRAM" in screen
    assert stored(ecu, "pc.xml") == {}
    assert "Done: the new configuration was written" in boot("pc.xml", keys="y")
    assert irq(ecu) == 15
    assert "written and read back" in said(ecu(*FLOPPY, "show"))
    assert stored(ecu, "eisa.img") == stored(ecu, "pc.xml")
    assert "Press Y" not in boot("pc.xml")

    tool("fsck.fat", "-n", "eisa.img")
    assert b"press R.\r\n" in content_of("README.TXT")


def test_a_corrupt_store_is_erased_only_after_a_warning(ecu):
    describe('faults="nvram-corrupt"')
    ecu("floppy", "eisa.img")
    assert "blank or corrupt" in boot("pc.xml")
    assert "cannot be backed up" in said(ecu(*FLOPPY, "save", "--yes"))
    screen = boot("pc.xml", keys="y")
    assert screen.index("LOST") < screen.index("Press Y") < screen.index("Done")
    assert stored(ecu, "eisa.img").keys() == {0, 3}


def test_the_menu_restores_the_backup(ecu, old):
    assert "There is no backup" in boot("pc.xml", keys="r")
    boot("pc.xml", keys="y")
    assert stored(ecu, "pc.xml") != old
    assert boot("pc.xml", keys="ryq").endswith("[restart]")
    assert stored(ecu, "pc.xml") == old
    assert "backup was restored" in said(ecu(*FLOPPY, "show"))


def test_the_backup_outlives_a_cleared_store(ecu, old):
    boot("pc.xml", keys="y")
    shutil.rmtree("pc.xml.state")
    assert "Done" in boot("pc.xml", keys="ay")
    assert irq(ecu) == 15
    assert "Done" in boot("pc.xml", "-w", keys="ry")
    assert stored(ecu, "pc.xml") == old


def test_other_boards_are_refused(ecu, old):
    describe(boards=BOARDS + '<board slot="5" id="ADP0002"/>')
    screen = boot("pc.xml", keys="y")
    assert "slot 5 held no board with an ID and now holds ADP0002" in screen
    assert stored(ecu, "pc.xml") == old
    assert "now holds ADP0002" in said(ecu(*FLOPPY, "show"))


def test_a_store_that_has_changed_since_is_refused(ecu, old):
    ecu("-M", "pc.xml", "pin", 3, "irq=10")
    ecu("-M", "pc.xml", "save", "--yes")
    assert "no longer the one that `ecu` saw" in boot("pc.xml", keys="y")
    assert irq(ecu) == 10


@pytest.mark.parametrize("option, words", [("-w", "write-protected"), ("-f", "does not keep")])
def test_with_no_backup_nothing_is_written(ecu, old, option, words):
    screen = boot("pc.xml", option, keys="y")
    assert "no backup could be made" in screen and words in screen
    assert stored(ecu, "pc.xml") == old
    assert "Done" in boot("pc.xml", keys="y")


@pytest.mark.parametrize("fault, words", [
    ("nvram-version", "refuses our version"),
    ("nvram-erase-fails=1", "could not erase the store (status 84h); nothing was changed"),
    ("nvram-write-fails=2", "(status 84h); the old content was put back"),
    ("nvram-bad-write=2", "read back differently from what was written; the old content was put"),
])
def test_a_bios_that_fails_leaves_the_old_content(ecu, old, fault, words):
    describe(f'faults="{fault}"')
    assert words in boot("pc.xml", keys="y")
    assert stored(ecu, "pc.xml") == old
    assert words in said(ecu(*FLOPPY, "show"))


def test_a_full_store(ecu, old):
    room = sum(map(len, old.values())) + 40
    describe(f'nvram="{room}"', BOARDS + '<board slot="5" id="ADP0002"/>')
    boot("pc.xml")
    ecu(*FLOPPY, "save", "--yes")
    assert "store is full at slot 5 (status 85h); the old content was put back" in boot(
        "pc.xml", keys="y")
    assert stored(ecu, "pc.xml") == old
    assert "ecu remove" in said(ecu(*FLOPPY, "show"))


def test_a_store_that_takes_nothing_back_keeps_its_backup(ecu, old):
    describe('faults="nvram-write-fails=1-"')
    for _ in range(2):
        assert "the old content would not go back" in boot("pc.xml", keys="y")
    describe()
    assert "the last write did not finish" in boot("pc.xml", keys="ry")
    assert stored(ecu, "pc.xml") == old


def test_power_cut_at_every_step_leaves_a_way_back_and_a_way_on(ecu, old):
    def copy(source, target):
        shutil.rmtree(f"{target}/pc.xml.state", ignore_errors=True)
        shutil.copytree(f"{source}/pc.xml.state", f"{target}/pc.xml.state")
        shutil.copy(f"{source}/eisa.img", target)

    describe('variant="sixteen-slots"')
    copy(".", "start")
    boot("pc.xml", keys="y")
    new = stored(ecu, "pc.xml")
    broken = 0
    for step in itertools.count(1):
        copy("start", ".")
        if not boot("pc.xml", "-c", step, keys="y").endswith("[power cut]"):
            break
        left = stored(ecu, "pc.xml")
        copy(".", "cut")
        screen = boot("pc.xml", keys="ry")
        assert stored(ecu, "pc.xml") == old, step
        copy("cut", ".")
        if left not in (old, new):
            broken += 1
            assert "the last write did not finish" in screen
            assert "press R to restore" in said(ecu(*FLOPPY, "show"))
        boot("pc.xml", keys="y")
        assert stored(ecu, "pc.xml") == new, step
    assert broken >= 4 and step > broken + 8


def escd_records(path):
    image, at, records = path.read_bytes(), 12, {}
    for _ in range(image[8]):
        size, slot = struct.unpack_from("<HB", image, at)
        records[slot], at = image[at + 4:at + size], at + size
    return records


def test_real_records_go_in_and_come_back_from_the_backup(ecu, samples):
    describe('nvram="32768"')
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    for number, path in enumerate(sorted((samples / "escd").glob("*.bin"))[::9], 1):
        records = escd_records(path)
        stage(number, records)
        assert "Done" in boot("pc.xml", keys="y"), path.name
        stage(number + 100, {})
        assert boot("pc.xml", keys="yry").count("Done") == 2, path.name
        assert stored(ecu, "pc.xml") == records, path.name


def test_the_com_file_under_dos(ecu, old):
    ecu("floppy", "--com", "A.COM")
    assert Path("A.COM").read_bytes() == content_of("AGENT.COM")
    assert boot("pc.xml", "-d", "A.COM", keys="yq").endswith("[back in DOS]")
    assert irq(ecu) == 15


def test_booting_an_isa_machine_costs_nothing(ecu, old):
    before = Path("eisa.img").read_bytes()
    Path("isa.xml").write_text('<machine name="isa" eisa="no"/>')
    assert "Refused: this machine is not EISA" in boot("isa.xml", keys="ay")
    assert Path("eisa.img").read_bytes() == before


def test_damaged_files(ecu, old):
    overwrite("PENDING.DAT", 200, b"damage")
    assert "The new records cannot be read" in boot("pc.xml", keys="y")
    assert stored(ecu, "pc.xml") == old
    assert "new records are damaged" in said(ecu(*FLOPPY, "show"))
    overwrite("MACHINE.DAT", 100, b"damage")
    assert "MACHINE.DAT is damaged" in said(ecu(*FLOPPY, "show", status=2))
    overwrite("MACHINE.DAT", 4, struct.pack("<I", 2))
    assert "format version 2" in said(ecu(*FLOPPY, "show", status=2))
    tool("mdel", "-i", "eisa.img", "::MACHINE.DAT")
    assert "has no file MACHINE.DAT" in said(ecu(*FLOPPY, "show", status=2))
    assert "lacks our files" in boot("pc.xml")

    with open("eisa.img", "r+b") as image:
        image.seek(40 * 512)
        image.write(bytes(512))
    assert "AGENT.COM cannot be read" in boot("pc.xml")
    Path("eisa.img").write_bytes(b"")
    assert "not the image of a FAT12 floppy" in said(ecu(*FLOPPY, "show", status=2))


def test_a_floppy_of_format_1_still_opens(ecu):
    packed = (ROOT / "tests/formats/1/floppy.img.gz").read_bytes()
    Path("eisa.img").write_bytes(gzip.decompress(packed))
    assert irq(ecu, "eisa.img") == 15


def test_an_existing_file_is_replaced_only_when_confirmed(ecu):
    Path("eisa.img").write_text("precious")
    ecu("floppy", "eisa.img", status=4)
    ecu("floppy", "--yes", "--size", "360", "eisa.img", status=2)
    assert Path("eisa.img").read_text() == "precious"
    assert ecu.json("floppy", "--yes", "eisa.img")["size"] == 1474560
    ecu("floppy", ".", status=2)
