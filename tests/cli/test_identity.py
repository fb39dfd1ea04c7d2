"""Which machine is which, when ports, floppies and files change their names."""
import gzip
import os
import shutil
from pathlib import Path

import pytest

from drafts import card, outcomes, query, slots, uses
from emulated import Cable, boot, stored
from harness import ROOT

BOARDS = card(0, "DMO0101") + card(3, "ADP0001")
RELEASED = ROOT / "tests/formats/2/from-1"


def describe(name="pc", boards=BOARDS, attributes=""):
    Path(f"{name}.xml").write_text(f"<machine {attributes}>{boards}</machine>")
    return f"{name}.xml"


def configure(ecu, path, line):
    """As the vendor's utility would, unknown to the database."""
    ecu("--db", "vendor.db", "-M", path, "shell", input=f"pin 3 irq={line}\nsave --yes\n")


@pytest.fixture
def use(monkeypatch):
    return lambda spec: monkeypatch.setenv("EISAUTILS_MACHINE", spec)


@pytest.fixture
def pc(ecu, use):
    """A real machine, with one save made by floppy. The floppy has not been read back since."""
    configure(ecu, describe(), 10)
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    use("eisa.img")
    ecu("shell", input="pin 3 irq=15\nsave --yes\n")
    boot("pc.xml", keys="y")


def irq(ecu, *options):
    return uses(slots(ecu, *options)[3], "irqs")[0]


def other_port(name):
    os.link("com", name)
    return f"unix:{name}"


def test_from_floppy_to_cable_to_another_port(ecu, pc, use):
    with Cable("pc.xml", "-w") as cable:
        use(cable.spec)
        said = ecu("restore", "before:1").stderr
        assert "last seen on eisa.img" in said and "save 1 has been applied" in said
        use(other_port("com2"))
        assert "the draft was made on unix:com," in ecu("save", "--yes").stderr
    assert irq(ecu, "-M", "pc.xml") == 10
    use("eisa.img")
    assert "as it was before save 2" in ecu("show").stderr
    assert ecu.json("save", "--yes")["waiting"], "the floppy does not show what the machine holds"
    assert outcomes(ecu) == ["waiting", "saved", "saved"]


@pytest.mark.parametrize("boards, dead_battery", [
    (BOARDS + card(5, "ADP0002"), False), (card(0, "DMO0101"), False), (BOARDS, True)],
    ids=["board added", "board removed", "dead battery"])
def test_a_new_floppy_finds_the_history(ecu, pc, use, boards, dead_battery):
    assert outcomes(ecu) == ["saved"]
    if dead_battery:
        shutil.rmtree("pc.xml.state")
    ecu("floppy", "new.img")
    boot(describe(boards=boards), image="new.img")
    use("new.img")
    assert ("ecu restore 1" in ecu("history").stderr) == dead_battery
    assert outcomes(ecu) == ["saved"]


def test_a_machine_with_the_same_system_board_has_its_own_draft(ecu, pc):
    ecu("shell", input="unpin 3\npin 3 irq=14\n")
    configure(ecu, describe("other", BOARDS + card(5, "ADP0002")), 12)
    boot("other.xml")
    assert "taken for another machine" in ecu("show").stderr
    assert irq(ecu) == 12 and outcomes(ecu) == []
    ecu("scsi", 3, 0, "sync=no")
    boot("pc.xml")
    assert irq(ecu) == 14 and outcomes(ecu) == ["saved"] and not ecu("show").stderr


@pytest.mark.parametrize("line, attributes, words", [
    (12, "", "held other records"), (15, 'memory="32"', "another amount of memory")])
def test_a_twin_is_told_whose_draft_it_sees(ecu, pc, line, attributes, words):
    ecu("scsi", 3, 0, "sync=no")
    describe("twin")
    if line == 15:
        shutil.copytree("pc.xml.state", "twin.xml.state")
    else:
        configure(ecu, "twin.xml", line)
    boot(describe("twin", attributes=attributes))
    for command in ["show"], ["save"], ["discard"]:
        said = ecu(*command, status=None).stderr
        assert words in said and "may be another machine's" in said
    assert "another machine's" not in ecu("show").stderr


def test_twins_that_both_have_saves_are_still_told(ecu, pc):
    assert outcomes(ecu) == ["saved"]
    configure(ecu, describe("twin"), 12)
    boot("twin.xml")
    assert "new to the history" in ecu("scsi", 3, 0, "sync=no").stderr
    boot("pc.xml")
    assert "may be another machine's" in ecu("show").stderr


def test_a_blank_machine_with_other_boards_is_told_too(ecu, use):
    ecu("floppy", "eisa.img")
    boot(describe())
    use("eisa.img")
    ecu("pin", 3, "irq=15")
    boot(describe("other", BOARDS + card(5, "ADP0002")))
    assert "the slots held other boards" in ecu.json("show")["notices"][0]


def test_blank_twins_with_a_floppy_each_keep_their_own_drafts(ecu):
    for name, line in ("first", 14), ("second", 15):
        ecu("floppy", f"{name}.img")
        boot(describe(name), image=f"{name}.img")
        said = ecu("-M", f"{name}.img", "pin", 3, f"irq={line}").stderr
        ecu("-M", f"{name}.img", "save", "--yes")
    assert "the draft was made on first.img" in said
    assert [irq(ecu, "-M", f"{name}.img") for name in ("first", "second")] == [14, 15]


def test_simulated_and_real_histories_stay_apart(ecu, pc, use):
    use("pc.xml")
    assert outcomes(ecu) == []
    ecu("shell", input="pin 3 irq=14\nsave --yes\n")
    ecu("floppy", "new.img")
    boot("pc.xml", image="new.img")
    assert ecu.json("-M", "new.img", "history")["saves"] == []


def test_a_renamed_machine_file_keeps_its_history_and_draft(ecu, use):
    use(describe())
    ecu("shell", input="save --yes\npin 3 irq=15\n")
    os.rename("pc.xml", "new.xml")
    os.rename("pc.xml.state", "new.xml.state")
    use(describe("new", BOARDS + card(5, "ADP0002")))
    assert outcomes(ecu) == ["saved"] and irq(ecu) == 15
    use(describe())
    assert outcomes(ecu) == [] and irq(ecu) == 11
    ecu("save", "--yes")
    assert len(ecu.json("-M", "new.xml", "history")["saves"]) == 1


def test_a_copied_machine_starts_with_the_history_and_goes_its_own_way(ecu, use):
    use(describe())
    ecu("shell", input="save --yes\npin 3 irq=15\n")
    shutil.copytree("pc.xml.state", "copy.xml.state")
    use(describe("copy"))
    assert "a copy of" in ecu("show").stderr and irq(ecu) == 15
    ecu("shell", input="unpin 3\npin 3 irq=14\n")
    assert ecu.json("save", "--yes")["number"] == 2
    use("pc.xml")
    assert outcomes(ecu) == ["saved"] and irq(ecu) == 15


@pytest.mark.parametrize("carry", [os.rename, shutil.copytree])
@pytest.mark.parametrize("fault", ["nvram-bad-write=1-", "nvram-power-loss=3"])
def test_a_half_written_store_is_noticed_under_a_new_name(ecu, use, fault, carry):
    configure(ecu, describe(), 10)
    sound = stored(ecu, "pc.xml")
    ecu("-M", "pc.xml", "pin", 3, "irq=15")
    ecu("-M", describe(attributes=f'faults="{fault}"'), "save", "--yes", status=3)
    carry("pc.xml.state", "new.xml.state")
    if carry is os.rename:
        os.remove("pc.xml")
    use(describe("new"))
    assert "half written" in ecu("save", "--yes").stderr
    assert stored(ecu, "new.xml")[0] == sound[0] and irq(ecu) == 15


@pytest.mark.parametrize("way", ["cable", "floppy"])
def test_what_an_unread_floppy_left_half_written_is_noticed(ecu, pc, use, way):
    sound = stored(ecu, "pc.xml")
    ecu("shell", input="unpin 3\npin 3 irq=14\nsave --yes\n")
    assert "would not go back" in boot(describe(attributes='faults="nvram-bad-write=1-"'), keys="y")
    if way == "cable":
        with Cable(describe(), "-w") as cable:
            said = ecu("-M", cable.spec, "save", "--yes").stderr
    else:
        ecu("floppy", "new.img")
        boot(describe(), image="new.img")
        said = ecu("-M", "new.img", "save", "--yes").stderr
        boot("pc.xml", keys="y", image="new.img")
    assert "half written" in said
    assert stored(ecu, "pc.xml")[0] == sound[0] and irq(ecu, "-M", "pc.xml") == 14


@pytest.fixture
def released(home):
    """Made by the programs of format 1. Two copies of a floppy each hold a job number 1: save 1
    (IRQ 10) is on stick.img, and save 2 (IRQ 15) on desk.img. A save of IRQ 14 to the simulated
    /pc.xml garbled its store, which is half-written.nvram."""
    def unpack(name, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(gzip.decompress((RELEASED / f"{name}.gz").read_bytes()))

    unpack("saves.db", home / "data/eisautils/eisautils.db")
    for name in "stick.img", "desk.img":
        unpack(name, home / name)
    shutil.copy(RELEASED / "pc.xml", home)
    assert query("PRAGMA user_version") == [(1,)]


@pytest.mark.parametrize("image, line, history", [
    ("stick.img", 10, ["waiting", "saved"]), ("desk.img", 15, ["saved", "withdrawn"])])
def test_jobs_of_format_1_are_told_apart_by_their_records(ecu, released, use, image, line, history):
    assert "Done" in boot("pc.xml", keys="y", image=image)
    use(image)
    assert outcomes(ecu) == history
    ecu("discard")
    assert irq(ecu) == line
    ecu("floppy", "new.img")
    boot("pc.xml", image="new.img")
    use("new.img")
    assert outcomes(ecu) == history
    assert [save["id"] for save in ecu.json("history", "--all")["saves"]] == [3, 2, 1]


def test_a_store_that_format_1_left_half_written(ecu, released, use):
    sound = stored(ecu, "pc.xml")
    shutil.copy(RELEASED / "half-written.nvram", "pc.xml.state/system.nvram")
    use("pc.xml")
    assert "half written" in ecu("save", "--yes").stderr
    assert stored(ecu, "pc.xml")[0] == sound[0] and irq(ecu) == 14
    assert query("PRAGMA foreign_key_check") == []
