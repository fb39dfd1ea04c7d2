"""Saving, the history, and what a failing NVRAM leaves behind."""
import os
import re
import socket
import threading
from pathlib import Path

import pytest

import stores
from drafts import (CARD, VENDOR_BOARD, VENDOR_RECORD, card, choices, library_file, nvram, outcomes,
                    query, slots, stored, uses)
from emulated import BIOS, Cable, boot, frame, read_frame
from harness import ROOT


@pytest.fixture(autouse=True)
def bench(machine):
    library_file(CARD)
    return machine(VENDOR_BOARD + card(1) + card(3, "ADP0001"))


def fault(path, attributes):
    path.write_text(re.sub(r'<machine name="bench".*?>', f'<machine name="bench" {attributes}>',
                           path.read_text()))


def test_it_shows_the_changes_and_asks(ecu):
    ecu("set", 1, "speed=slow")
    done = ecu("save", status=4)
    assert "Slow" in done.stdout and "bench (simulated)" in done.stderr
    assert list(nvram(ecu)) == [0] and outcomes(ecu) == []


def test_a_record_that_was_not_edited_goes_back_unchanged(ecu):
    assert uses(slots(ecu)[1], "irqs") == [7], "IRQ 5 is taken by the record of slot 0"
    assert ecu.json("pin", 1, "irq=5", status=1)["conflict"]["slots"] == [0, 1]
    ecu("auto", "--reset")
    ecu("save", "--yes")
    records = nvram(ecu)
    assert records[0] == VENDOR_RECORD and list(records) == [0, 1, 3]
    assert records[1][-2:] == (sum(CARD.encode()) & 0xFFFF).to_bytes(2, "little")
    assert {slot["state"] for slot in slots(ecu, "--db", "other.db").values()} == {"stored"}


def test_saving_again_writes_nothing(ecu, bench):
    ecu("save", "--yes")
    fault(bench, 'faults="nvram-erase-fails"')
    assert not ecu.json("save")["written"] and outcomes(ecu) == ["saved"]


def test_history_diff_and_restore(ecu):
    ecu("save", "--yes")
    first = nvram(ecu)
    ecu("set", 1, "speed=slow")
    ecu("scsi", 3, 4, "parity=no")
    wanted = [(1, "Speed", "Fast", "Slow"), (3, "Parity check, SCSI ID 4", "yes", "no")]

    def diff(*sources):
        return [(c["slot"], c["subject"], c["before"], c["after"])
                for c in ecu.json("diff", *sources)["changes"]]
    assert diff() == diff(1) == wanted
    ecu("save", "--yes")
    assert diff() == [] and diff(1, 2) == diff("before:2", "machine") == wanted
    assert [save["summary"] for save in ecu.json("history")["saves"]] == [
        "changed slots 1 and 3", "added slots 1 and 3"]
    ecu("restore", 1)
    assert nvram(ecu) != first
    ecu("save", "--yes")
    assert nvram(ecu) == first


def test_a_save_is_kept_with_its_cfg_text(ecu):
    ecu("set", 1, "speed=slow")
    ecu("save", "--yes")
    first = nvram(ecu)
    assert (CARD.encode(),) in query("SELECT content FROM files")
    path = library_file(CARD.replace("Slow", "Idle").replace("(3 2) 11", "(3 2) 00"))
    assert not ecu.json("show")["unsaved"]
    ecu("set", 1, "speed=idle")
    ecu("save", "--yes")
    path.unlink()
    assert "!XYZ0101.CFG in the database" in ecu("show").stderr
    assert choices(slots(ecu)[1])["Speed"] == "Idle"
    ecu("restore", 1)
    assert choices(slots(ecu)[1])["Speed"] == "Slow"
    ecu("save", "--yes")
    assert nvram(ecu) == first


def test_a_new_text_keeps_the_record_and_the_pins(ecu):
    ecu("pin", 1, "irq=7")
    ecu("save", "--yes")
    library_file("; corrected\n" + CARD)
    board = slots(ecu)[1]
    assert board["state"] == "stored" and board["pins"] == [{"kind": "irq", "value": 7}]


def test_the_review_names_the_jumpers_to_move(ecu):
    changes = ecu.json("-M", "demo", "pin", 7, "port=240h")["changes"]
    assert [c["subject"].split()[0] for c in changes if c["kind"] == "switches"] == ["JP1"]
    assert [(c["before"], c["after"]) for c in changes if c["kind"] == "resources"] == [
        ("ports 220h-22Fh", "ports 240h-24Fh")]


def test_a_removed_board_stays_out_until_it_is_added(ecu):
    ecu("remove", 3)
    ecu("save", "--yes")
    assert list(nvram(ecu)) == [0, 1] and not ecu.json("show")["unsaved"]
    ecu("add", 3, "ADP0001")
    assert slots(ecu)[3]["state"] == "new"


def test_a_draft_does_not_undo_another_programs_save(ecu):
    ecu("save", "--yes")
    ecu("set", 1, "speed=slow")
    ecu("--db", "other.db", "pin", 3, "irq=15")
    ecu("--db", "other.db", "save", "--yes")
    theirs = nvram(ecu)[3]
    ecu("save", "--yes")
    assert nvram(ecu)[3] == theirs and choices(slots(ecu)[1])["Speed"] == "Slow"


@pytest.mark.parametrize("attributes, words", [
    ('faults="nvram-bad-write=2"', "put back"), ('faults="nvram-write-fails=3"', "put back"),
    ('faults="nvram-erase-fails"', "held before"), ('faults="nvram-version"', "--utility-version"),
    ('nvram="200"', "full")])
def test_a_failed_write_leaves_the_old_content_and_the_draft(ecu, bench, attributes, words):
    ecu("set", 1, "speed=slow")
    fault(bench, attributes)
    assert words in ecu("save", "--yes", status=3).stderr
    assert nvram(ecu) == {0: VENDOR_RECORD} and outcomes(ecu) == ["failed"]
    fault(bench, "")
    ecu("save", "--yes", "--utility-version", "2.50")
    assert choices(slots(ecu)[1])["Speed"] == "Slow" and nvram(ecu)[0] == VENDOR_RECORD
    assert 'utility="0x0232"' in Path("nvram.xml").read_text()


@pytest.mark.parametrize("faults", ["nvram-write-fails", "nvram-power-loss=2"])
@pytest.mark.parametrize("way_back", [[], [["discard"], ["restore", "before:1"]]])
def test_a_lost_store_comes_back_from_the_database(ecu, bench, faults, way_back):
    fault(bench, f'faults="{faults}"')
    assert "ecu restore before:1" in ecu("save", "--yes", status=3).stderr
    fault(bench, "")
    assert 3 not in nvram(ecu)
    for command in way_back:
        ecu(*command)
    ecu("save", "--yes")
    assert nvram(ecu)[0] == VENDOR_RECORD and list(nvram(ecu)) == [0, 1, 3]


@pytest.fixture
def half_written(ecu, bench):
    """Save 2 and its way back both garble every record. Returns the records from before it."""
    ecu("scsi", 3, 0, "sync=no")
    ecu("save", "--yes")
    sound = nvram(ecu)
    ecu("set", 1, "speed=slow")
    fault(bench, 'faults="nvram-bad-write=1-"')
    assert "could not be put back" in ecu("save", "--yes", status=3).stderr
    fault(bench, "")
    assert all(record != sound[slot] for slot, record in nvram(ecu).items())
    return sound


@pytest.mark.parametrize("steps, speed", [
    ([], "Slow"), ([["pin", 1, "irq=7"]], "Slow"), ([["discard"]], "Fast"),
    ([["discard"], ["set", 1, "speed=faster"]], "Faster"), ([["restore", "before:2"]], "Fast"),
    ([["remove", 3], ["add", 3, "ADP0001"]], "Slow")])
def test_a_draft_takes_no_record_from_a_half_written_store(ecu, half_written, steps, speed):
    for step in steps:
        ecu(*step)
    assert "may be half written" in ecu("save", "--yes").stderr
    records = nvram(ecu)
    assert records[0] == VENDOR_RECORD and records[3] == half_written[3]
    assert choices(slots(ecu)[1])["Speed"] == speed and not ecu("show").stderr.count("half")


@pytest.mark.parametrize("faults", ["nvram-write-fails=2-", "nvram-erase-fails"])
def test_a_retry_that_fails_still_names_the_sound_backup(ecu, bench, half_written, faults):
    fault(bench, f'faults="{faults}"')
    assert "ecu restore before:2" in ecu("save", "--yes", status=3).stderr
    fault(bench, "")
    assert "is of a half-written NVRAM" in ecu("restore", "before:3").stderr
    assert "ecu restore before:2" in ecu("discard").stderr
    ecu("save", "--yes")
    assert nvram(ecu) == half_written


def test_a_store_that_another_program_has_repaired_is_trusted_again(ecu, half_written):
    Path("sound.escd").write_bytes(stores.escd(*half_written.items()))
    for step in ["import", "sound.escd"], ["pin", 3, "irq=15"], ["save", "--yes"]:
        ecu("--db", "other.db", *step)
    assert "half written" not in ecu("save", "--yes").stderr
    assert uses(slots(ecu)[3], "irqs") == [15]


def test_the_user_may_keep_a_suspect_store(ecu, half_written):
    assert "may be half written" in ecu("restore", "machine").stderr
    assert not ecu.json("save", "--yes")["written"]
    assert "half written" not in ecu("show").stderr


@pytest.mark.parametrize("steps", [[], ["discard"]], ids=["draft", "new draft"])
def test_an_interrupted_save_is_not_adopted_either(ecu, bench, steps):
    """Its end is never entered, as if the program were killed, and it leaves one wrong byte."""
    ecu("set", 1, "speed=slow")
    query("CREATE TRIGGER killed BEFORE UPDATE ON saves BEGIN SELECT raise(ABORT, 'killed'); END")
    ecu("save", "--yes", status=3)
    query("DROP TRIGGER killed")
    Path("garbled.escd").write_bytes(stores.escd((0, VENDOR_RECORD.replace(b"\xDE", b"\xDF"))))
    ecu("--db", "other.db", "shell", input="import garbled.escd\nsave --yes\n")
    assert nvram(ecu)[0] != VENDOR_RECORD
    for step in steps:
        ecu(step)
    assert "save 1 was interrupted" in ecu("save", "--yes").stderr
    assert nvram(ecu)[0] == VENDOR_RECORD


def relay_with_a_change(listener):
    """Passes frames to the agent at `com`. From its second reading, slot 0 has another checksum."""
    readings = set()
    with listener.accept()[0] as near, socket.socket(socket.AF_UNIX) as far:
        far.connect("com")
        requests, replies = near.makefile("rb"), far.makefile("rb")
        while request := read_frame(requests):
            kind, _, sequence, session, body = request
            far.sendall(frame(kind, sequence, session, body))
            answer, status, _, _, reply = read_frame(replies)
            if kind == BIOS and body[:6] == b"\0\xd8\0\0\0\0":
                readings.add(sequence)
                if len(readings) > 1:
                    reply = reply[:4] + b"\xff" + reply[5:]
            near.sendall(frame(answer, sequence, session, reply, status))


def test_nothing_is_written_if_the_nvram_changed_since_the_review(ecu, bench):
    ecu("floppy", "eisa.img")
    with Cable(bench) as cable, socket.socket(socket.AF_UNIX) as listener:
        listener.bind("relay")
        listener.listen()
        relay = threading.Thread(target=relay_with_a_change, args=[listener], daemon=True)
        relay.start()
        done = ecu("-M", "unix:relay", "save", "--yes", status=3)
        relay.join()
        assert "no longer reads as it did" in done.stderr and cable.counts()["store_calls"] == 0
    assert query("SELECT count(*) FROM saves") == [(0,)]


def test_a_record_past_the_firmwares_limits_is_not_written(ecu):
    eight_irqs = stores.function(0x04, b"\x83\0" * 7 + b"\x03\0")
    Path("long.escd").write_bytes(stores.escd((20, stores.record("PCI0001", eight_irqs))))
    ecu("import", "long.escd")
    assert "slot 20" in ecu("save", status=1).stderr
    assert nvram(ecu) == {0: VENDOR_RECORD} and outcomes(ecu) == []


def test_a_record_outlasts_a_board_that_cannot_replace_it(ecu, machine):
    ecu("save", "--yes")
    saved = nvram(ecu)
    machine(card(0, "DMO0101") + card(1, "NEW0001") + card(3, "ADP0001"))
    ecu("save", "--yes")
    assert nvram(ecu) == saved


def test_an_unedited_draft_outlives_a_failed_save(ecu, bench):
    fault(bench, 'faults="nvram-write-fails"')
    ecu("save", "--yes", status=3)
    assert query("SELECT count(*) FROM drafts") == [(1,)]


def test_an_unreadable_store_is_erased_only_after_saying_so(ecu, bench):
    fault(bench, 'faults="nvram-corrupt"')
    assert "cannot be read" in ecu("show").stderr
    said = ecu("save", status=4).stderr
    assert "cannot be backed up" in said and "will be missing" in said and "!VEN0101.CFG" in said
    ecu("save", "--yes")
    fault(bench, "")
    assert nvram(ecu)[0][:4] == stores.board_id("VEN0101")


def test_the_history_outlives_the_machine(ecu, bench):
    ecu("save", "--yes")
    os.remove(bench)
    assert "history --all" in ecu("history", status=2).stderr
    assert [save["outcome"] for save in ecu.json("history", "--all")["saves"]] == ["saved"]


def test_a_dead_battery_points_to_the_history(ecu, bench):
    ecu("save", "--yes")
    saved = nvram(ecu)
    fault(bench, 'faults="nvram-corrupt"')
    assert "ecu restore 1" in ecu("show").stderr
    ecu("restore", 1)
    ecu("save", "--yes")
    fault(bench, "")
    assert nvram(ecu) == saved


def test_limits_are_checked_before_anything_is_written(ecu, machine):
    library_file('BOARD ID="SYS0101" NAME="Tiny" MFR="Nobody" CATEGORY="SYS" SLOT=EMB(0)\n'
                 'SYSTEM NONVOLATILE=100 SLOT(1)=EISA\n', "SYS0101")
    machine(card(0, "SYS0101") + card(1, "ADP0001"), name="tiny")
    assert "holds 100" in ecu("save", "--yes", status=1).stderr
    assert nvram(ecu) == {} and outcomes(ecu) == []


def test_records_that_contradict_our_order_of_value_and_mask_stop_a_save(ecu, machine):
    library_file(CARD.replace("0000xxxx", "rr00xxxx"))
    swapped = stores.record("XYZ0101", stores.function(0x24, b"\x05\0" b"\x04\x88\x1C\xC0\x05"),
                            stores.function(0, b""))
    machine(card(1) + card(2) + stored(1, swapped), name="swapped")
    assert "1C88h" in ecu("save", "--yes", status=4).stderr
    assert nvram(ecu) == {1: swapped}


def test_a_machine_that_is_not_eisa(ecu, bench):
    bench.write_text('<machine name="at" eisa="no"/>')
    assert "no EISA bus" in ecu("save", "--yes", status=3).stderr


def test_the_history_follows_a_floppy(ecu, bench, monkeypatch):
    ecu("floppy", "eisa.img")
    boot(bench)
    monkeypatch.setenv("EISAUTILS_MACHINE", "eisa.img")
    ecu("save", "--yes")
    ecu("save", "--withdraw")
    assert ecu.json("show")["unsaved"]
    ecu("save", "--yes")
    ecu("pin", 3, "irq=15")
    assert "clear its NVRAM" in ecu("save", "--yes").stderr
    assert "waits on the floppy" in ecu("show").stdout
    assert outcomes(ecu) == ["waiting", "withdrawn", "withdrawn"]

    boot(bench, keys="y")
    assert "3" in ecu("--complete", "ecu show ", " ").stdout.split()
    assert "read back" in ecu("history").stderr and not ecu("history").stderr
    assert outcomes(ecu)[0] == "saved" and query("SELECT count(*) FROM drafts") == [(0,)]
    assert slots(ecu)[3]["pins"] and nvram(ecu)[0] == VENDOR_RECORD
    ecu("unpin", 3)
    ecu("set", 1, "speed=slow")
    assert "clear its NVRAM" not in ecu("save", "--yes").stderr
    boot(bench, keys="y")
    boot(bench, keys="ryq")
    assert outcomes(ecu)[0] == "undone"


def test_a_capture_is_the_same_machine(ecu):
    ecu("pin", 3, "irq=14")
    ecu("save", "--yes")
    ecu("set", 1, "speed=slow")
    ecu("capture", "copy.xml")
    ecu("capture", "copy.xml", status=4)
    assert ".xml" in ecu("capture", "copy.txt", status=2).stderr
    ecu("discard")
    unpinned = {number: {**slot, "pins": []} for number, slot in slots(ecu).items()}
    assert slots(ecu, "-M", "copy.xml") == unpinned


def test_the_demo_comes_configured_from_our_own_files(ecu, monkeypatch):
    monkeypatch.setenv("EISAUTILS_MACHINE", "demo")
    shipped = nvram(ecu)
    assert not ecu.json("show")["unsaved"]
    blank = re.sub(r"<record.*?</record>", "", (ROOT / "demo/demo.xml").read_text(), flags=re.S)
    Path("blank.xml").write_text(blank)
    monkeypatch.setenv("EISAUTILS_MACHINE", "blank.xml")
    ecu("save", "--yes")
    assert nvram(ecu) == shipped, "demo/demo.xml needs the <record>s of `ecu capture` again"
