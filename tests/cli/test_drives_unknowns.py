"""What adl drives says where it cannot know, and what it advises."""
import re
import shlex
import shutil
from pathlib import Path

import pytest

from emulated import Cable
from harness import ROOT
from partitions import disks, isa, partitioned, shape, slot

ATA = '<ata cylinders="615" heads="4" sectors="17"/>'
STANDARD = ("set", 3, "Host=Standard")
TRANSLATE = ("set", 3, "Extended=Enabled")

# Every simulated board: its element, and the ecu commands that set it up.
SLOT_BOARDS = {f"{id} {' '.join(edit[2] for edit in edits)}".strip():
               (f'<board slot="3" id="{id}">{{}}</board>', edits)
               for id, edits in [("ADP0000", []), ("ADP0001", [TRANSLATE]), ("ADP0002", [STANDARD]),
                                 ("ADP0400", [STANDARD, TRANSLATE]), ("ADP0100", [])]}
ISA_BOARDS = {f"{model} {more}".strip(): (isa(model, "{}", more), None) for model, more in [
    ("1540B", ""), ("1542B", ""), ("1542B", 'locked="yes"'), ("1542C", ""),
    ("1542CF", 'locked="yes"'), ("1542CP", ""), ("BT-542B", ""), ("BT-542B", 'translation="no"'),
    ("BT-545S", "")]}
BOARDS = {**SLOT_BOARDS, **ISA_BOARDS}
CHANGED_BY_COMMAND = {"ADP0000", "ADP0001", "ADP0002", "ADP0400", "1542C", "1542CF"}


@pytest.fixture
def fit(machine, ecu):
    def write(name, inside):
        element, edits = BOARDS[name]
        path = machine(element.format(inside))
        for edit in edits or []:
            ecu(*edit)
        if edits is not None:
            ecu("save", "--yes")
        return path
    return write


def outcomes(drive):
    return {case["if"]: case["number"] for case in drive["cases"]}


def follow(ecu, adl, result):
    """Runs each command that is recommended, and returns their names."""
    commands = re.findall("`([^`]*)`", " ".join(result["warnings"] + result["notes"]))
    for program, *words in map(shlex.split, commands):
        {"ecu": ecu, "adl": adl}[program](*words, "--yes")
    return [command.split()[1] for command in commands]


@pytest.mark.parametrize("name", BOARDS)
def test_every_recommended_command_works_on_that_board(ecu, adl, fit, name):
    fit(name, partitioned(1536, 64, 32) + '<disk id="1" blocks="2000" block-size="1024"/>')
    commands = []
    for table in (64, 32), (255, 63):
        partitioned(1536, *table)
        commands += follow(ecu, adl, adl.json("drives"))
        if name.split()[0] in CHANGED_BY_COMMAND:
            assert shape(adl.json("drives")["drives"][0]) == table
    assert bool({"set", "eeprom"} & set(commands)) == (name.split()[0] in CHANGED_BY_COMMAND)


def test_the_commands_for_a_board_s_own_faults_work(ecu, adl, machine):
    machine(slot(3, partitioned(100, 64, 32)))
    ecu("scsi", 3, 5, "report-missing=yes")
    assert follow(ecu, adl, adl.json("drives")) == ["save"]
    assert follow(ecu, adl, adl.json("drives")) == ["scsi", "save"]
    assert adl.json("drives")["warnings"] == []


@pytest.mark.parametrize("disk", ['<disk id="0" block-size="1024" write-protect="yes"/>',
                                  '<optical id="0" block-size="1024"/>'])
def test_no_format_is_advised_where_it_cannot_help(adl, machine, disk):
    machine(isa("1542CP", disk))
    warning, = adl.json("drives")["warnings"]
    assert "1024 bytes" in warning and "format" not in warning


def test_no_format_is_advised_for_a_disk_that_the_bios_may_not_serve(adl, machine):
    machine(isa("1542B", '<disk id="0" block-size="1024"/>'))
    warning, = adl.json("drives")["warnings"]
    assert "1024 bytes" in warning and "format" not in warning


@pytest.mark.parametrize("name", ["ADP0000", *ISA_BOARDS])
def test_repartitioning_is_advised_only_by_a_rule_that_was_seen(adl, fit, name):
    """Only a C and a CF tell all their settings, and were seen not to adopt a geometry."""
    fit(name, partitioned(400, 16, 63))
    advised = "repartition" in adl("drives").stdout
    assert advised == (name.split()[0] in ("1542C", "1542CF"))


def test_a_disk_that_boots_in_one_case_is_not_condemned(adl, machine):
    machine(isa("1542B", partitioned(1536, 255, 63)))
    result = adl.json("drives")
    drive, = result["drives"]
    fitting, = [case for case in drive["cases"] if case["number"]]
    assert not drive["certain"] and shape(fitting) == (255, 63) and "3.20" in fitting["if"]
    assert outcomes(drive)["adapter 0x330 has its BIOS off"] is None
    warning, = result["warnings"]
    assert "not boot" not in warning and f"the table fits if {fitting['if']}" in warning
    assert f"if {fitting['if']}: 80h" in " ".join(adl("drives").stdout.split())


def test_an_isa_board_s_bios_may_come_before_a_slot_s(adl, ecu, machine):
    machine(slot(3, disks(0)) + isa("1542CF", disks(0), 'irq="10"'))
    ecu("save", "--yes")
    first, second = adl.json("drives")["drives"]
    condition = "adapter 0x330 has a lower BIOS address than adapter 3"
    assert (outcomes(first), outcomes(second)) == ({condition: 0x81}, {condition: 0x80})


@pytest.mark.parametrize("system, number, other, why", [
    (ATA + '<cmos valid="no"/>', 0x81, 0x80, "CMOS set-up invalid"),
    ('<cmos disk-c="2"/>', 0x80, 0x81, "does not answer at the ATA ports"),
])
def test_a_cmos_that_cannot_be_believed(adl, machine, system, number, other, why):
    machine(system + isa("1542CF", disks(0)))
    result = adl.json("drives")
    drive = result["drives"][-1]
    assert (drive["number"], list(outcomes(drive).values())) == (number, [other])
    assert why in result["notes"][0]


def test_the_cmos_is_read_by_cable(adl, ecu, machine):
    ecu("floppy", "eisa.img")
    bench = machine(ATA + ATA + '<cmos disk-d="none"/>')
    with Cable(bench) as cable:
        result = adl.json("-M", cable.spec, "drives")
    assert [drive["address"] for drive in result["drives"]] == ["ata0:0"]
    assert "CMOS" in result["others"][0]["reason"]


@pytest.mark.parametrize("command", ["list", "drives", "inventory"])
def test_a_board_that_adl_cannot_drive_is_named(adl, machine, command):
    machine('<board slot="1" id="BUS4201"/><board slot="2" id="ADP7771"/>'
            '<board slot="4" id="DPTA402"/><board slot="5" id="TCM5093"/>')
    others = adl.json(command)["other_controllers"]
    assert [(other["slot"], other["id"]) for other in others] == [
        (1, "BUS4201"), (2, "ADP7771"), (4, "DPTA402")]
    text = " ".join(adl(command).stdout.split())
    assert "AHA-274x" in text and text.count("its disks are unknown") == 3
    assert "no hard disk" not in text and "No device answers" not in text


def test_an_inventory_of_its_slot_names_it(adl, machine):
    machine('<board slot="2" id="ADP7771"/>')
    assert "AHA-274x" in adl("inventory", 2, status=2).stderr


def test_a_controller_is_known_by_its_stored_record(adl, ecu, machine, home):
    Path("!XYZ0101.CFG").write_text(
        'BOARD ID="XYZ0101" NAME="Card" MFR="T" CATEGORY="MSD" SLOT=EISA READID=YES\n'
        'FUNCTION="SCSI" TYPE="MSD,SCSI" CHOICE="On" FREE IRQ=15\n'
        'MEMORY=16K ADDRESS=0C8000h MEMTYPE=OTH\n')
    machine('<board slot="1" id="XYZ0101"/>' + slot(3, disks(0, 1)))
    ecu("--cfg-dir", home, "save", "--yes")
    result = adl.json("drives")
    assert [other["id"] for other in result["other_controllers"]] == ["XYZ0101"]
    assert [list(outcomes(drive).values()) for drive in result["drives"]] == [[0x81, None], [None]]

    # Its BIOS now runs after the adapter's, and can take no number first.
    shutil.rmtree("bench.xml.state")
    Path("!XYZ0101.CFG").write_text(Path("!XYZ0101.CFG").read_text().replace("0C8000", "0DC000"))
    ecu("--cfg-dir", home, "save", "--yes")
    assert all(drive["certain"] for drive in adl.json("drives")["drives"])


def test_no_setting_is_named_for_a_board_with_another_cfg_file(adl, ecu, machine):
    ours = (ROOT / "cfg-files/!ADP0001.CFG").read_text()
    Path("!ADP0001.CFG").write_text(ours.replace("Extended Translation", "Drives over 1 GB"))
    ecu("library", "add", "!ADP0001.CFG")
    machine(slot(3, partitioned(1536, 255, 63)))
    ecu("save", "--yes")
    result = adl.json("drives")
    assert "turn extended translation on" in result["warnings"][0]
    assert follow(ecu, adl, result) == ["show"]


@pytest.mark.parametrize("model, more, table, condition", [
    ("1542CF", 'variant="rejects=23"', (255, 63), "has extended translation on"),
    ("1542CP", 'variant="rejects=23"', (255, 63), "has its BIOS off"),
])
def test_a_board_that_keeps_its_settings_to_itself(adl, machine, model, more, table, condition):
    machine(isa(model, partitioned(1536, *table), more))
    result = adl.json("drives")
    drive, = result["drives"]
    assert f"adapter 0x330 {condition}" in outcomes(drive)
    assert not re.search("not boot|`", " ".join(result["warnings"]))


def test_a_device_that_cannot_be_identified_may_be_a_disk(adl, machine):
    machine(isa("1542CF", '<disk id="0" quirks="no-parity"/>' + disks(1)))
    result = adl.json("drives")
    condition = "the BIOS finds a disk at 0x330:0:0"
    assert [outcomes(other) for other in result["others"]] == [{condition: 0x80}, {condition: 0x81}]
    assert "parity" in result["warnings"][0]


def test_the_cases_of_many_isa_adapters_stay_short(adl, machine):
    def adapters(*ports):
        return "".join(f'<adapter model="1542B" port="{port}">{disks(0)}</adapter>'
                       for port in ports)
    machine(adapters("0x330", "0x334"))
    assert outcomes(adl.json("drives")["drives"][0]) == {
        "adapter 0x330 has its BIOS off": None,
        "adapter 0x334 has a lower BIOS address than adapter 0x330": 0x81}
    machine(adapters("0x330", "0x334", "0x230", "0x234"))
    cases = [line for line in adl("drives").stdout.splitlines() if line.strip().startswith("if ")]
    assert len(cases) == 8 and max(map(len, cases)) < 300
