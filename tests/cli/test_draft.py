"""Looking at a draft and editing it."""
from pathlib import Path

import pytest

import stores
from drafts import CARD, card, choices, export, library_file, nvram, query, slots, stored, uses


@pytest.fixture(autouse=True)
def bench(machine):
    library_file(CARD)
    return machine(card(1) + card(3, "ADP0001"))


def test_a_new_draft_has_defaults_and_looking_stores_nothing(ecu):
    shown = slots(ecu)
    assert [(slot["id"], slot["state"]) for slot in shown.values()] == [
        ("GEN0001", "new"), ("XYZ0101", "new"), ("ADP0001", "new")]
    assert uses(shown[1], "irqs") == [5] and choices(shown[1]) == {"Interrupt": "On",
                                                                   "Speed": "Fast"}
    assert shown[1]["writes"] == [{"port": 0x1C88, "width": 1, "value": 0b0101, "mask": 0}]
    assert uses(shown[3], "memory") == [[0xC8000, 0xCBFFF]]
    assert [slot["slot"] for slot in ecu.json("show", 3)["slots"]] == [3]
    assert "(simulated)" in ecu("show").stdout and "1C88h = 05h" in ecu("show", 1).stdout
    assert query("SELECT count(*) FROM drafts") == [(0,)] and nvram(ecu) == {}


@pytest.mark.parametrize("typed, choice", [
    ("Speed=Slow", "Slow"), ("sp=SL", "Slow"), ("speed=fast", "Fast"), ("s=faste", "Faster"),
    ("#2=#3", "Slow"), (" speed = slow ", "Slow")])
def test_names_ignore_case_and_take_a_prefix(ecu, typed, choice):
    ecu("set", 1, "speed=faster")
    ecu("set", 1, typed)
    assert choices(slots(ecu)[1])["Speed"] == choice


def test_subfunctions_equals_signs_and_amounts(ecu):
    library_file("""BOARD ID="XYZ0101" NAME="Odd" MFR="Nobody" CATEGORY="MEM" SLOT=EISA
        FUNCTION="Left"  SUBFUNCTION="Mode" CHOICE="a" CHOICE="b"
        FUNCTION="Right" SUBFUNCTION="Mode" CHOICE="a" CHOICE="b"
        FUNCTION="n=1" CHOICE="x=1" CHOICE="x=2"
        FUNCTION="RAM" CHOICE="Fitted" TOTALMEM = 1M | 2M
          COMBINE MEMORY = 1M | 2M ADDRESS = 16M""")
    assert "more than one" in ecu("set", 1, "mode=b", status=2).stderr
    ecu("set", 1, "right/mode=b", "n=1=x=2", "ram=2M")
    board = slots(ecu)[1]
    assert [f["choice"] for f in board["functions"] if f["choice"]] == ["a", "b", "x=2", "Fitted"]
    assert uses(board, "memory") == [[16 << 20, (18 << 20) - 1]]
    assert "1 MiB to 2 MiB" in ecu("set", 1, "ram=3M", status=2).stderr


def test_a_pinned_range_fixes_the_size(ecu):
    library_file("""BOARD ID="XYZ0101" NAME="Buffer" MFR="Nobody" CATEGORY="NET" SLOT=EISA
        IOPORT(1) = 0ZC90h SIZE = WORD INITVAL = 1000000000000xxx
        FUNCTION = "Buffer" CHOICE = "Mapped"
          COMBINE MEMORY = 16K | 32K ADDRESS = 0C8000h-0D8000h STEP = 32K MEMTYPE = OTH
                  INIT = IOPORT(1) LOC(2-0) 001-110""")
    for pin, word in ("D0000h-D7FFFh", 0x8005), ("0xD8000-0xDFFFF", 0x8006):
        ecu("pin", 1, "memory=" + pin)
        assert slots(ecu)[1]["writes"][0]["value"] == word
    assert slots(ecu)[1]["pins"] == [{"kind": "memory", "value": 0xD8000, "size": 0x8000}]
    assert "that size" in ecu("pin", 1, "memory=D0000h-D0FFFh", status=2).stderr


def test_values_with_no_resource_are_the_users_to_pick(ecu):
    library_file("""BOARD ID="XYZ0101" NAME="Tuner" MFR="Nobody" CATEGORY="OTH" SLOT=EISA
        IOPORT(1) = 0ZC88h INITVAL = 000000xx
        FUNCTION = "Delay" CHOICE = "On" FREE IRQ = 5 | 7 LINK INIT = IOPORT(1) LOC(0 1) 00-11""")
    assert "00, 01, 10, 11" in ecu("show", 1).stdout
    assert "On (00) -> On (01)" in ecu("set", 1, "delay=01").stdout
    ecu("save", "--yes")
    ecu("pin", 1, "irq=7")
    assert slots(ecu)[1]["writes"][0]["value"] == 0b10
    ecu("set", 1, "delay=111", status=2)


def test_boards_keep_off_what_an_isa_adapter_holds(ecu, machine):
    machine(card(3, "ADP0001") + '<adapter model="1542B" port="0x330" irq="11" dma="5"/>')
    ecu("set", 3, "host adapter=standard")
    board = slots(ecu)[3]
    assert [uses(board, kind) for kind in ("irqs", "dmas", "ports")] == [
        [10], [6], [[0x334, 0x337]]]


def test_a_pin_moves_others_and_outlives_a_save(ecu):
    ecu("add", 2, "xyz0101")
    assert ecu.json("pin", 2, "irq=5")["moved"] == [1]
    ecu("save", "--yes")
    assert ecu.json("pin", 1, "irq=5", status=1)["conflict"]["slots"] == [1, 2]
    ecu("unpin", 2, "irq")
    assert "--make-way" in ecu("pin", 1, "IRQ=5h", status=1).stderr
    ecu("pin", 1, "IRQ=5h", "--make-way")
    assert [uses(slots(ecu)[slot], "irqs") for slot in (1, 2)] == [[5], [7]]


def test_a_conflict_is_refused_unless_forced(ecu):
    ecu("add", 2, "XYZ0101")
    before = export(ecu, "xml")
    assert "unchanged" in ecu("add", 4, "XYZ0101", status=1).stderr
    assert export(ecu, "xml") == before

    ecu("add", 4, "XYZ0101", "--force")
    conflict = ecu.json("show", status=1)["conflict"]
    assert conflict["slots"] == [1, 2, 4] and "IRQ" in conflict["message"]
    for command in (["save", "--yes"], ["auto"], ["diff"], ["export", "x.escd"], ["resources"]):
        ecu(*command, status=1)
    ecu("set", 1, "speed=slow")
    ecu("remove", 2)
    assert choices(slots(ecu)[1])["Speed"] == "Slow" and nvram(ecu) == {}


@pytest.mark.parametrize("command, words", [
    ("show 9", "slot 9 has no board"), ("show 64", "0 to 63"), ("show three", "not a slot"),
    ("set 1 speed", "NAME=CHOICE"), ("set 1 colour=red", "Interrupt"), ("set 1 =slow", "Speed"),
    ("set 1 speed=slow speed=f", "more than one"), ("set 1 speed=", "Faster"),
    ("pin 1 irq=7 irq=6", "5"), ("pin 1 dma=1", "DMA"), ("pin 1 line=5", "KIND=VALUE"),
    ("pin 1 irq=five", "not a number"), ("pin 1 irq=4294967301", "not a number"),
    ("unpin 1", "no such pin"), ("unpin 1 irq=7", "no pin"),
    ("scsi 1", "no SCSI options"), ("scsi 3 8 sync=no", "0 to 7"), ("scsi 3 0", "missing"),
    ("scsi 3 0 sync=no rate=7", "6.67"), ("scsi 3 0 speed=5", "rate"), ("scsi 3 0 sync", "KEY="),
    ("add 1 ADP0001", "remove 1"), ("add 2 NOP0000", "!NOP0000.CFG"), ("add 2 card", "board ID"),
    ("add 0 XYZ0101", "system board"), ("add 2 GEN0001", "slot 0"),
    ("move 1 3", "3"), ("move 2 4", "no board"), ("remove 0", "system board"),
    ("remove 2", "no board"), ("auto 2", "no board"), ("memory 640", "both"),
    ("memory 640 lots", "15M"), ("memory 2M 1M", "640"), ("resources bus", "irq"),
    ("restore 1", "no save 1"), ("restore draft", "ecu history"), ("diff 1", "no save 1"),
    ("diff yesterday", "before:"), ("export --format sci x", "escd or xml"),
    ("save --yes --utility-version 3", "2.50"), ("save --withdraw", "floppy"),
])
def test_bad_input_is_named_and_changes_nothing(ecu, command, words):
    assert words in ecu(*command.split(), status=2).stderr
    assert query("SELECT count(*) FROM documents") == [(0,)]


def test_scsi_options(ecu):
    ecu("scsi", 3, "all", "start=yes")
    done = ecu("scsi", 3, 2, "sync=no", "rate=6.67", "bios=fr")
    assert "Never remove" in done.stderr
    devices = ecu.json("scsi", 3)["devices"]
    assert devices[2] == {"id": 2, "parity": "yes", "sync": "no", "disconnect": "yes",
                          "start": "yes", "luns": "no", "report-missing": "no", "bios": "fr",
                          "rate": 6.67}
    assert (len(devices), devices[1]["sync"], devices[1]["rate"]) == (8, "yes", 10)
    ecu("set", 3, "host adapter interface=standard")
    ecu("scsi", 3, 2, "parity=no", status=2)
    assert {d["parity"] for d in ecu.json("scsi", 3, "all", "parity=no")["devices"]} == {"no"}


def test_the_grid_names_the_drives_that_adl_saw(ecu, adl, machine):
    machine('<board slot="3" id="ADP0001"><disk id="2" blocks="64" vendor="ACME" product="X1"/>'
            '</board><board slot="4" id="ADP0001"/>')
    ecu("save", "--yes")
    adl("inventory")
    assert ecu.json("scsi", 3)["devices"][2]["drive"] == "ACME X1"
    assert "ACME" in ecu("scsi", 3).stdout and "ACME" not in ecu("scsi", 4).stdout


def test_move_remove_auto_and_discard(ecu):
    ecu("set", 1, "speed=slow")
    ecu("pin", 1, "irq=7")
    ecu("move", 1, 6)
    ecu("remove", 3)
    ecu("auto")
    shown = ecu.json("show")
    assert shown["removed"] == [1, 3] and [slot["slot"] for slot in shown["slots"]] == [0, 6]
    assert shown["slots"][1]["writes"] == [{"port": 0x6C88, "width": 1, "value": 0b1110, "mask": 0}]
    ecu("auto", 6)
    assert slots(ecu)[6]["writes"][0]["value"] == 0b0101
    ecu("discard")
    assert list(slots(ecu)) == [0, 1, 3] and query("SELECT count(*) FROM files") == [(0,)]


def test_resource_map(ecu):
    rows = {row["first"]: row for row in ecu.json("resources", "irq")["resources"]}
    assert (rows[5]["slot"], rows[11]["slot"], rows[7]["use"]) == (1, 3, "free")
    assert rows[0]["use"] != "free"


def test_memory_goes_into_the_record_of_slot_0(ecu):
    ecu("memory", "640K", "7M")
    ecu("save", "--yes")
    ranges = [r for function in stores.record_resources(nvram(ecu)[0]) for r in function["memory"]]
    assert [0, 0x9FFFF] in ranges and [0x100000, 0x7FFFFF] in ranges
    assert not ecu.json("show")["unsaved"]


def test_each_machine_has_its_own_draft(ecu, machine, bench):
    machine(card(1), name="other")
    ecu("set", 1, "speed=slow")
    assert choices(slots(ecu, "-M", bench)[1])["Speed"] == "Fast"


def test_a_board_with_no_file_is_named_and_picked_up_later(ecu, machine):
    machine(card(1) + card(2, "ABC0101"))
    ecu("set", 1, "speed=slow")
    assert "!ABC0101.CFG" in ecu("show").stderr and slots(ecu)[2]["state"] == "no CFG file"
    assert "!ABC0101.CFG" in ecu("pin", 2, "irq=7", status=2).stderr
    library_file(CARD.replace("XYZ", "ABC"), "ABC0101")
    assert uses(slots(ecu)[2], "irqs") == [7]


def test_wishes_go_over_to_a_changed_file_by_name(ecu):
    ecu("set", 1, "speed=slow")
    ecu("pin", 1, "irq=7")
    library_file(CARD.replace("5 | 7", "7 | 5").replace('"Slow"', '"Crawl"')
                 .replace('"Faster"', '"Slow"'))
    assert slots(ecu)[1]["writes"][0]["value"] == 0b1001


def test_amounts_and_values_go_over_too(ecu):
    text = """BOARD ID="XYZ0101" NAME="RAM" MFR="Nobody" CATEGORY="MEM" SLOT=EISA
        FUNCTION="RAM" CHOICE="Fitted" TOTALMEM = 1M | 2M COMBINE MEMORY = 1M | 2M ADDRESS = 16M
        FUNCTION="Waits" CHOICE="Some" LINK INIT = PORTADR(0Z000h) LOC(1 0) 01 | 10"""
    library_file(text)
    ecu("set", 1, "ram=2M", "waits=10")
    library_file(text.replace("1M | 2M", "1M | 3M | 2M").replace("01 | 10", "01 | 11 | 10"))
    board = slots(ecu)[1]
    assert uses(board, "memory") == [[16 << 20, (18 << 20) - 1]]
    assert board["writes"][0]["value"] == 0b10


def test_the_draft_follows_the_boards_in_the_slots(ecu, machine):
    ecu("save", "--yes")
    ecu("set", 1, "speed=slow")
    machine(card(3, "ADP0000") + card(4))
    shown = slots(ecu)
    assert [(shown[slot]["id"], shown[slot]["state"]) for slot in (1, 3, 4)] == [
        ("XYZ0101", "absent"), ("ADP0000", "new"), ("XYZ0101", "new")]
    assert "stored as ADP0001" in ecu("show").stderr


def test_a_foreign_record_is_read_by_its_resources(ecu, machine):
    record = stores.record("XYZ0101", stores.function(0x24, b"\x07\0" b"\0\x88\x1C\x0E", b"\0\x77"),
                           stores.function(0, b"", b"\x02"))
    machine(card(1) + card(2) + stored(1, record))
    shown = slots(ecu)
    assert choices(shown[1])["Speed"] == "Slow" and shown[1]["state"] == "stored"
    assert [uses(shown[slot], "irqs") for slot in (1, 2)] == [[7], [5]]
    ecu("auto", "--reset")
    assert slots(ecu)[1]["state"] == "stored"
    assert "made anew" in ecu("set", 1, "speed=fast").stderr


def test_a_draft_that_cannot_be_read_can_be_discarded(ecu):
    ecu("set", 1, "speed=slow")
    query("UPDATE documents SET xml = '<configuration'")
    assert "ecu discard" in ecu("show", status=3).stderr
    ecu("discard")
    ecu("show")


def test_names_from_files_stay_text(ecu):
    library_file(CARD.replace("Test card", "<b>\x1b[2J'; DROP TABLE saves; --"))
    for command in (["show"], ["show", 1], ["save", "--yes"], ["history"]):
        done = ecu(*command)
        assert "\x1b" not in done.stdout + done.stderr
    Path("copy.xml").write_bytes(export(ecu, "xml"))
    ecu("import", "copy.xml")


@pytest.mark.parametrize("line, offers", [
    ("ecu show ", ["0", "1", "3"]), ("ecu set 1 ", ["Interrupt=", "Speed="]),
    ("ecu set 1 speed=F", ["speed=Fast", "speed=Faster"]), ("ecu pin 1 ", ["irq="]),
    ("ecu pin 1 irq=", ["irq=5", "irq=7"]), ("ecu scsi 3 0 r", ["rate=", "report-missing="]),
    ("ecu scsi 3 all bios=", ["bios=fr", "bios=hd", "bios=no"]), ("ecu add 2 XY", ["XYZ0101"]),
])
def test_completion(ecu, line, offers):
    assert sorted(ecu("--complete", line, " ").stdout.split()) == offers
