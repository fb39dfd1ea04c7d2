"""adl drives, against what Adaptec's and BusLogic's ROMs did under 86Box."""
import pytest

from partitions import MIB, disks, isa, numbers, partitioned, shape, slot

SMALL, MEDIUM, LARGE = (64, 32), (128, 32), (255, 63)
ATA = '<ata cylinders="615" heads="4" sectors="17"/>'

# Each with extended translation on, where there is a choice.
BOARDS = {
    "1542B 3.10": ("1542B", ""),
    "1542B 3.20": ("1542B", 'locked="yes"'),
    "1542C": ("1542C", 'locked="yes"'),
    "1542CF": ("1542CF", 'locked="yes"'),
    "1542CP": ("1542CP", ""),
    "BT-542B": ("BT-542B", ""),
    "BT-545S": ("BT-545S", ""),
}
WITH_EEPROM = ["1542C", "1542CF", "1542CP"]

# Of disks of 1, 1.5 and 3 GiB with no partition table.
GEOMETRIES = {
    "1542B 3.10": [SMALL, SMALL, SMALL],
    "1542B 3.20": [SMALL, LARGE, LARGE],
    "1542C": [SMALL, LARGE, LARGE],
    "1542CF": [SMALL, LARGE, LARGE],
    "1542CP": [SMALL, LARGE, LARGE],
    "BT-542B": [SMALL, MEDIUM, (256, 32)],
    "BT-545S": [SMALL, MEDIUM, LARGE],
}


@pytest.fixture
def board(machine, adl):
    def fit(name, inside, *settings):
        model, more = BOARDS[name]
        machine(isa(model, inside, more))
        if settings:
            adl("eeprom", "0x330", *settings, "--yes")
    return fit


def served(adl):
    """The IDs of drives 80h, 81h and so on."""
    found = numbers(adl)
    assert [number for number, _ in found] == list(range(0x80, 0x80 + len(found)))
    return [int(address.split(":")[1]) for _, address in found]


@pytest.mark.parametrize("name", BOARDS)
def test_geometry_of_a_blank_disk(adl, board, name):
    for mib, expected in zip((1024, 1536, 3072), GEOMETRIES[name]):
        board(name, f'<disk id="0" blocks="{mib * MIB}"/>')
        drive, = adl.json("drives")["drives"]
        assert shape(drive) == expected
        assert drive["cylinders"] == min(1024, mib * MIB // expected[0] // expected[1])


@pytest.mark.parametrize("name, settings, tables", [
    ("1542CP", ["extended=yes"], [SMALL, LARGE, MEDIUM, (16, 63)]),
    ("1542CP", ["extended=no"], [SMALL, LARGE, MEDIUM, (16, 63)]),
    ("BT-545S", [], [SMALL, LARGE, MEDIUM]),
])
def test_a_rom_that_adopts_the_table_s_geometry(adl, board, name, settings, tables):
    for table in tables:
        board(name, partitioned(500 if table == (16, 63) else 1000, *table), *settings)
        result = adl.json("drives")
        drive, = result["drives"]
        assert shape(drive) == table and drive["geometry_adopted"]
        assert not drive["geometry_mismatch"] and result["warnings"] == []


@pytest.mark.parametrize("name, table, expected", [
    ("1542B 3.10", LARGE, SMALL), ("1542B 3.20", SMALL, LARGE), ("1542C", SMALL, LARGE),
    ("1542CF", SMALL, LARGE), ("BT-542B", SMALL, MEDIUM),
])
def test_a_rom_that_keeps_its_own_geometry(adl, board, name, table, expected):
    board(name, partitioned(1536, *table))
    result = adl.json("drives")
    drive, = result["drives"]
    assert shape(drive) == expected and drive["geometry_mismatch"]
    assert "DOS may damage it" in result["warnings"][0]


def test_a_bt_545s_does_not_adopt_every_geometry(adl, board):
    board("BT-545S", partitioned(400, 16, 63))
    drive, = adl.json("drives")["drives"]
    assert shape(drive) == SMALL and drive["geometry_mismatch"]


def test_a_bt_542b_may_have_either_of_two_roms(adl, board):
    board("BT-542B", f'<disk id="0" blocks="{5120 * MIB}"/>')
    drive, = adl.json("drives")["drives"]
    later, = [case for case in drive["cases"] if case["number"]]
    assert shape(drive) == (256, 63) and shape(later) == LARGE and "4.70" in later["if"]


def test_a_buslogic_with_translation_off(adl, machine):
    machine(isa("BT-545S", f'<disk id="0" blocks="{1536 * MIB}"/>', 'translation="no"'))
    assert shape(adl.json("drives")["drives"][0]) == SMALL


@pytest.mark.parametrize("name, settings, expected", [
    ("1542B 3.10", [], []),
    ("1542B 3.20", [], []),
    *[(name, ["dynamic-scan=no"], []) for name in WITH_EEPROM],
    *[(name, ["dynamic-scan=yes"], [1, 2]) for name in WITH_EEPROM],
    ("BT-542B", [], [1]),
    ("BT-545S", [], [1, 2]),
])
def test_disks_at_ids_1_and_2_only(adl, board, name, settings, expected):
    board(name, disks(1, 2), *settings)
    assert served(adl) == expected


@pytest.mark.parametrize("name, settings, count", [
    ("1542B 3.10", [], 2),
    ("1542B 3.20", [], 2),
    *[(name, ["more-drives=no"], 2) for name in WITH_EEPROM],
    *[(name, ["more-drives=yes"], 3) for name in WITH_EEPROM],
    ("BT-542B", [], 2),
    ("BT-545S", [], 3),
])
def test_how_many_of_three_disks(adl, board, name, settings, count):
    board(name, disks(0, 1, 2), *settings)
    assert served(adl) == list(range(count))


@pytest.mark.parametrize("name", WITH_EEPROM)
def test_an_id_is_left_out_only_with_dynamic_scan(adl, board, name):
    board(name, disks(0, 1), "dynamic-scan=no", "0", "bios=no")
    assert served(adl) == [0, 1]
    adl("eeprom", "0x330", "dynamic-scan=yes", "--yes")
    assert served(adl) == [1]


@pytest.mark.parametrize("name", ["1542B 3.10", "1542B 3.20", "BT-542B", "BT-545S"])
def test_a_rom_that_takes_a_removable_disk_for_a_fixed_one(adl, board, name):
    board(name, '<optical id="0"/>' + disks(1))
    assert served(adl) == [0, 1]


def test_a_cp_set_to_boot_only_serves_a_removable_disk_at_id_0(adl, board):
    board("1542CP", '<optical id="0"/>' + disks(1), "removable=boot")
    assert served(adl) == [0, 1]
    adl("eeprom", "0x330", "removable=no", "--yes")
    assert served(adl) == [1]


@pytest.mark.parametrize("cmos, expected", [
    ('disk-c="none"', ["0x330:0:0", "0x330:1:0"]),
    ('disk-c="2"', ["ata0:0", "0x330:0:0"]),
    ('disk-c="47"', ["ata0:0", "0x330:0:0"]),
])
def test_an_ata_disk_takes_a_number_only_if_it_is_set_up(adl, machine, cmos, expected):
    machine(ATA + f"<cmos {cmos}/>" + isa("1542CF", disks(0, 1)))
    drives = adl.json("drives")["drives"]
    assert [drive["address"] for drive in drives] == expected
    # An Award BIOS served this ATA disk as 306/8/17.
    assert [drive["certain"] for drive in drives] == [each != "ata0:0" for each in expected]


def test_the_second_ata_disk_has_its_own_half_of_the_byte(adl, ecu, machine):
    machine(ATA + ATA + '<cmos disk-d="none"/>' + slot(3, disks(0)))
    ecu("save", "--yes")
    assert numbers(adl) == [(0x80, "ata0:0"), (0x81, "3:0:0")]


def test_the_cylinders_of_function_08h_are_not_the_disk_s(adl, board):
    board("1542CF", f'<disk id="0" blocks="{100 * MIB}"/>')
    result = adl.json("drives")
    assert result["drives"][0]["cylinders"] == 100
    assert any("08h reports up to two cylinders fewer" in note for note in result["notes"])
