"""`ecu verify`, and the same advice in the review before a save."""
import pytest

DISK = '<disk id="0" blocks="4096"/>'
CARD = """BOARD ID = "XYZ0101" NAME = "Card" MFR = "T" CATEGORY = "NET" SLOT = {slot} READID = YES
FUNCTION = "F" CHOICE = "c" FREE {takes}
"""


def adapter(slot=3, drives=DISK, board="ADP0001", more=""):
    return f'<board slot="{slot}" id="{board}" {more}>{drives}</board>'


def advice(ecu, *args, level="warnings"):
    return [(item["topic"], item["slots"]) for item in ecu.json("verify", *args)[level]]


def write_card(home, takes, slot="EISA", name="XYZ0101"):
    text = CARD.format(slot=slot, takes=takes).replace("XYZ0101", name)
    (home / f"!{name}.CFG").write_text(text)


def test_the_demo_is_clean(ecu):
    assert "no warnings" in ecu("verify", "--strict").stdout
    assert advice(ecu, level="notes") == [("needs-driver", [5])]  # 3:0 and 3:1 take both numbers


def test_options_edited_with_the_bios_off(ecu, machine):
    machine(adapter())
    ecu("set", 3, "BIOS=Disabled")
    assert advice(ecu) == [] and advice(ecu, level="notes") == [("no-boot", [3])]
    ecu("scsi", 3, 0, "rate=5")
    assert advice(ecu) == [("bios-off", [3])]
    ecu("verify", "--strict", status=1)
    assert "SCSIDEVS" in ecu("save", "--yes").stderr


def test_two_adapters_on_one_cable(ecu, machine):
    machine(adapter(more='cable="A"') + adapter(4, "", more='cable="A"') + adapter(5))
    ecu("pin", 3, "irq=11")
    ecu("pin", 4, "irq=11")
    assert advice(ecu) == [("cable-irq", [3, 4]), ("cable-id", [3, 4])]
    ecu("pin", 4, "irq=9")
    ecu("set", 4, "SCSI ID=6")
    assert advice(ecu) == []
    assert advice(ecu, "--cable", "3,5") == [("cable-id", [3, 5])]
    assert "no AHA-174x" in ecu("verify", "--cable", "3,6", status=2).stderr
    assert "two slots" in ecu("verify", "--cable", "3", status=2).stderr


def test_adapters_whose_cables_are_unknown(ecu, machine):
    machine("")
    for slot in (1, 2):
        ecu("add", slot, "ADP0001")
        ecu("pin", slot, "irq=11")
    assert advice(ecu, level="notes") == [("shared-irq", [1, 2]), ("same-id", [1, 2])]


def test_a_drive_at_the_adapter_s_id(ecu, machine):
    machine(adapter(drives=DISK + '<tape id="7"/>'))
    assert advice(ecu) == [("own-id", [3])]
    ecu("set", 3, "SCSI ID=6")
    assert advice(ecu) == []


@pytest.mark.parametrize("drives, warnings, notes", [
    ('<disk id="1" blocks="4096"/>', ["standard-id-0"], []),
    ('<cdrom id="0"/>', ["standard-id-0"], []),
    (DISK + '<disk id="2" blocks="4096"/>', [], ["needs-driver"]),
])
def test_standard_mode_looks_at_ids_0_and_1(ecu, machine, drives, warnings, notes):
    machine(adapter(drives=drives))
    assert advice(ecu) == []
    ecu("set", 3, "Host=Standard")
    assert advice(ecu) == [(topic, [3]) for topic in warnings]
    assert advice(ecu, level="notes") == [(topic, [3]) for topic in notes]


def test_a_differential_adapter(ecu, machine):
    machine(adapter(board="ADP0400"))
    assert "single-ended" in ecu("verify").stdout


def test_what_an_inventory_adds(ecu, adl, machine):
    machine(adapter(drives='<disk id="0" blocks="4226725"/><tape id="4"/>'
                           '<disk id="1" blocks="4096" block-size="1024"/>'))
    ecu("scsi", 3, 4, "disconnect=no")
    ecu("scsi", 3, 5, "report-missing=yes", "bios=fr")
    ecu("save", "--yes")
    adl("inventory")
    assert [topic for topic, _ in advice(ecu)] == ["block-size", "report-missing", "removable"]
    assert [topic for topic, _ in advice(ecu, level="notes")] == ["translation", "tape-disconnect"]


def test_another_board_in_a_stored_slot(ecu, machine):
    machine(adapter())
    ecu("save", "--yes")
    machine(adapter(board="ADP0000"))
    assert advice(ecu) == [("stored-id", [3])]
    machine("")
    assert [slots for _, slots in advice(ecu)] == [[3]]


def test_a_file_changed_since_the_save(ecu, machine, home):
    machine('<board slot="1" id="XYZ0101"/>')
    write_card(home, "IRQ = 5 | 7")
    ecu("--cfg-dir", home, "save", "--yes")
    assert advice(ecu, "--cfg-dir", home) == []
    write_card(home, "IRQ = 7 | 5")
    assert advice(ecu, "--cfg-dir", home) == [("file-changed", [1])]
    assert ecu.json("--cfg-dir", home, "show", 1)["slots"][0]["functions"][0]["irqs"] == [5]


def test_resources_that_seldom_work(ecu, machine, home):
    machine('<board slot="1" id="XYZ0101"/><board slot="2" id="XYZ0201"/>')
    write_card(home, "PORT = 2E8h-2EFh MEMORY = 64K ADDRESS = 0F0000h MEMTYPE = OTH", "ISA8")
    write_card(home, "PORT = 46E8h", name="XYZ0201")
    assert advice(ecu, "--cfg-dir", home) == [("port-alias", [1, 2]), ("memory-area", [1])]


def test_a_conflict_is_bad_news(ecu, machine, home):
    machine('<board slot="1" id="XYZ0101"/><board slot="2" id="XYZ0101"/>')
    write_card(home, "IRQ = 5")
    assert ecu.json("--cfg-dir", home, "verify", status=1)["conflict"]["slots"] == [1, 2]


def test_an_isa_adapter_s_ports_are_taken(ecu, machine):
    machine(adapter() + '<adapter model="1542CF" port="0x330"/>')
    ecu("set", 3, "Host=Standard")
    assert ecu.json("show", 3)["slots"][0]["functions"][0]["ports"] == [[0x334, 0x337]]
