"""adl drives, against chapter 7 of the manual and partition tables that mtools wrote."""
import pytest

from partitions import MIB, numbers, partition, slot


def disk(id, mib=10, extra=""):
    return f'<disk id="{id}" blocks="{mib * MIB + 100}" {extra}/>'


@pytest.fixture
def configure(machine, ecu):
    def save(boards, *commands):
        machine(boards)
        for command in commands:
            ecu(*command)
        ecu("save", "--yes")
    return save


def reasons(adl):
    return {other["address"]: other["reason"] for other in adl.json("drives")["others"]}


def test_order_is_by_bios_address_and_not_by_slot(adl, configure):
    configure(slot(2, disk(0), disk(1)) + slot(4, '<cdrom id="0"/><tape id="1"/>', disk(5)),
              ("pin", 2, "memory=0xDC000"), ("pin", 4, "memory=0xCC000"))
    assert numbers(adl) == [(0x80, "4:5:0"), (0x81, "2:0:0")]
    assert list(reasons(adl)) == ["2:1:0"]


def test_per_id_settings(adl, ecu, configure):
    configure(slot(3, disk(0), '<optical id="1" blocks="9000"/>',
                   disk(2, extra='quirks="needs-start"'), disk(3)),
              ("scsi", 3, 0, "bios=no"), ("scsi", 3, 6, "report-missing=yes"))
    assert numbers(adl) == [(0x80, "3:3:0")]
    found = reasons(adl)
    assert "bios=no" in found["3:0:0"] and "removable" in found["3:1:0"]
    assert "START UNIT" in found["3:2:0"]
    assert any("missing drive at 3:6" in line for line in adl.json("drives")["warnings"])
    ecu("scsi", 3, "all", "bios=fr", "start=yes")
    ecu("scsi", 3, 0, "bios=no")
    ecu("save", "--yes")
    assert numbers(adl) == [(0x80, "3:1:0"), (0x81, "3:2:0")]


def test_standard_mode_stops_at_a_gap(adl, configure):
    configure(slot(3, disk(0), disk(0, extra='lun="1"'), disk(2)),
              ("set", 3, "Host Adapter Interface Mode=Standard"))
    assert numbers(adl) == [(0x80, "3:0:0")]
    assert "no gap" in reasons(adl)["3:2:0"]
    assert numbers(adl, "--luns") == [(0x80, "3:0:0"), (0x81, "3:0:1")]


def test_ata_drives_come_first(adl, configure):
    configure('<ata unit="0" cylinders="980" heads="5" sectors="17"/>' + slot(3, disk(0), disk(1)))
    drives = adl.json("drives")["drives"]
    assert numbers(adl) == [(0x80, "ata0:0"), (0x81, "3:0:0")]
    assert [drives[0][key] for key in ("cylinders", "heads", "sectors")] == [980, 5, 17]


@pytest.mark.parametrize("mib, extended, geometry, beyond", [
    (40, "no", [40, 64, 32], 0),
    (1023, "yes", [1023, 64, 32], 0),
    (1024, "yes", [130, 255, 63], 0),  # the ROM compares blocks, and disk() adds 100
    (2000, "no", [1024, 64, 32], 976 * MIB + 100),
    (2000, "yes", [254, 255, 63], 0),
    (9000, "yes", [1024, 255, 63], 9000 * MIB + 100 - 1024 * 255 * 63),
])
def test_geometry(adl, machine, mib, extended, geometry, beyond):
    machine(f'<adapter model="1542CF" port="0x330">{disk(0, mib)}</adapter>')
    adl("eeprom", "0x330", f"extended={extended}", "--yes")
    drive, = adl.json("drives")["drives"]
    assert [drive[key] for key in ("cylinders", "heads", "sectors")] == geometry
    assert drive["blocks_beyond_limit"] == beyond


@pytest.mark.parametrize("mib, heads, sectors, options", [
    (100, 64, 32, []), (1500, 64, 32, []), (100, 4, 50, []), (40, 8, 17, []), (1500, 255, 63, []),
    (9000, 255, 63, []), (100, 255, 63, ["-b", "2048", "-l", "100000"]),
])
def test_warns_of_a_disk_from_another_adapter(adl, configure, mib, heads, sectors, options):
    partition(mib * MIB, heads, sectors, *options)
    configure(slot(3, '<disk id="0" image="disk.img"/>'))
    result = adl.json("drives")
    drive, = result["drives"]
    assert [drive["partitioned_under"][key] for key in ("heads", "sectors")] == [heads, sectors]
    warned = any(f"{heads} heads and {sectors} sectors" in line for line in result["warnings"])
    assert drive["geometry_mismatch"] == warned == ((heads, sectors) != (64, 32))
    assert ("translation on" in " ".join(result["warnings"])) == (heads == 255 and mib > 1024)


def test_the_example_in_cam_annex_a(adl, configure):
    entry = bytes.fromhex("00 01 01 00 06 07 91 7C 11 00 00 00 57 52 01 00")
    with open("disk.img", "wb") as image:
        image.write(bytes(0x1BE) + entry + bytes(48) + b"\x55\xaa")
        image.truncate(637 * 8 * 17 * 512)
    configure(slot(3, '<disk id="0" image="disk.img"/>'))
    result = adl.json("drives")
    assert result["drives"][0]["partitioned_under"] == {"cylinders": 637, "heads": 8, "sectors": 17}
    assert any("no active partition" in line for line in result["warnings"])


def test_says_what_stops_a_boot(adl, configure):
    configure(slot(3, disk(0, extra='bad="0"'), disk(1, extra='block-size="1024"')))
    first, second = adl.json("drives")["warnings"]
    assert "boot sector cannot be read" in first and "1024 bytes" in second
