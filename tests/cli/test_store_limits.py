"""What vendors' BIOSes expect of a store: every slot written, and short enough fields."""
from pathlib import Path

import pytest

import stores
from drafts import card, library_file, nvram, slots, stored
from emulated import boot
from emulated import stored as held
from floppies import FLOPPY, describe, irq, said

HEAD = 'BOARD ID="XYZ0101" NAME="Test" MFR="Nobody" CATEGORY="OTH" SLOT=EISA READID=YES\n'
OTHER = 'FUNCTION="Other" CHOICE="a" FREE IRQ=14 CHOICE="b" FREE IRQ=15\n'
STRICT = ["wants-all-slots", "wants-all-slots sixteen-slots"]


def with_data(size):
    return stores.record("XYZ0101", stores.function(0x40, bytes([size]) + bytes(size)))


@pytest.mark.parametrize("variant", STRICT)
def test_a_save_writes_every_slot_that_the_bios_has(ecu, variant):
    describe(f'variant="{variant}"')
    ecu("-M", "pc.xml", "save", "--yes")
    assert list(held(ecu, "pc.xml")) == [0, 3]


def test_so_does_putting_the_old_records_back(ecu):
    describe()
    ecu("-M", "pc.xml", "save", "--yes")
    before = held(ecu, "pc.xml")
    describe(f'variant="{STRICT[1]}" faults="nvram-write-fails=2"')
    ecu("-M", "pc.xml", "pin", 3, "irq=15")
    assert "was put back" in said(ecu("-M", "pc.xml", "save", "--yes", status=3))
    assert held(ecu, "pc.xml") == before


@pytest.mark.parametrize("variant", STRICT)
def test_so_do_the_agent_and_its_restore(ecu, variant):
    describe()
    ecu("-M", "pc.xml", "save", "--yes")
    before = held(ecu, "pc.xml")
    describe(f'variant="{variant}"')
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    ecu(*FLOPPY, "pin", 3, "irq=15")
    ecu(*FLOPPY, "save", "--yes")
    boot("pc.xml", keys="y")
    assert irq(ecu) == 15
    boot("pc.xml", keys="ry")
    assert held(ecu, "pc.xml") == before


def test_type_text_is_cut_so_that_a_nul_follows_it(ecu):
    library_file(HEAD + f'FUNCTION="F" TYPE="{"T" * 60}" CHOICE="c" SUBTYPE="{"S" * 30}" '
                 "FREE MEMORY=16K ADDRESS=0D0000h MEMTYPE=OTH")
    describe('variant="repacks"', card(3))
    ecu("-M", "pc.xml", "save", "--yes")
    assert b"\x4F" + b"T" * 60 + b";" + b"S" * 18 in held(ecu, "pc.xml")[3]


def test_a_record_with_80_characters_is_kept_until_it_is_edited(ecu, machine):
    text = HEAD + f'FUNCTION="F" TYPE="{"T" * 80}" CHOICE="c" FREE DMA=1\n' + OTHER
    library_file(text)
    old = stores.record("XYZ0101", stores.function(0x09, b"\x50" + b"T" * 80 + b"\x01\0"),
                        stores.irq_function(14), flags=0x300, checksum=sum(text.encode()))
    machine(card(3) + stored(3, old))
    ecu("save", "--yes")
    assert nvram(ecu)[3] == old
    assert "another utility" not in ecu("set", 3, "Other=b").stderr
    ecu("save", "--yes")
    assert b"\x4F" + b"T" * 79 + b"\x01\0" in nvram(ecu)[3]


@pytest.mark.parametrize("size, status", [(203, 0), (204, 1)])
def test_free_form_data_from_a_cfg_file(ecu, machine, size, status):
    path = library_file(HEAD + f'FUNCTION="F" CHOICE="c" FREEFORM={size}' + ",\n1" * size)
    assert ("203" in ecu("check", path).stdout) == bool(status)
    machine(card(3))
    assert ("203 bytes" in ecu("verify").stdout) == bool(status)
    assert ("203 bytes" in said(ecu("save", "--yes", status=status))) == bool(status)


def test_204_bytes_go_back_but_are_not_brought_in(ecu, machine):
    machine(card(3) + stored(3, with_data(204)))
    ecu("save", "--yes")
    assert nvram(ecu)[3] == with_data(204)
    ecu("remove", 3)
    ecu("save", "--yes")
    ecu("restore", 1)
    ecu("save", "--yes")
    assert nvram(ecu)[3] == with_data(204)

    Path("other.escd").write_bytes(stores.escd((4, with_data(204)[:-2] + b"\1\0")))
    ecu("import", "other.escd")
    assert "203" in said(ecu("save", "--yes", status=1))


BOARDS = [(0, stores.record("AIR5401", stores.irq_function(13))), (1, b""),
          (2, stores.record("XYZ0101", stores.irq_function(11)))]


@pytest.mark.parametrize("origin", [0x50, 0])
@pytest.mark.parametrize("trailer, kind", [(b"", "ami"), (b"EISACFG\2", "86box")])
def test_the_54tdp_s_store_is_read_by_its_directory(ecu, machine, origin, trailer, kind):
    Path("store").write_bytes(stores.ami_store(*BOARDS, origin=origin) + trailer)
    shown = ecu.json("dump", "store")
    assert shown["format"] == kind
    assert [(slot["slot"], slot["id"], slot["functions"][0]["irqs"])
            for slot in shown["slots"]] == [(0, "AIR5401", [13]), (2, "XYZ0101", [11])]
    machine(card(0, "AIR5401") + card(2))
    ecu("import", "store")
    assert slots(ecu)[2]["functions"][0]["irqs"] == [11]


def test_a_54tdp_s_store_that_is_empty_or_damaged(ecu):
    Path("store").write_bytes(stores.ami_store() + b"EISACFG\2")
    done = ecu("dump", "store")
    assert "0 records" in done.stdout and not done.stderr

    store = stores.ami_store(*BOARDS)
    Path("store").write_bytes(store[:-1] + b"\1")
    for command in "dump", "import":
        assert "checksum is wrong" in ecu(command, "store", status=2).stderr
    assert len(ecu.json("dump", "store", "--ignore-checksum")["slots"]) == 2
    Path("store").write_bytes(store[:0x60] + b"\xff\xff" + store[0x62:])
    assert "record 2 of 3" in said(ecu("dump", "store", status=2))
