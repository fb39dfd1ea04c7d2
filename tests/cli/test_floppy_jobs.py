"""Which job a floppy did, its backups, and floppies that are swapped, stale or cannot boot."""
import gzip
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import stores
from drafts import card, query
from emulated import boot, stored
from floppies import (BOARDS, FLOPPY, content_of, describe, irq, overwrite, prepare, said, stage,
                      tool)
from harness import ROOT


@pytest.fixture
def old(ecu):
    return prepare(ecu)


def outcomes(ecu, image="eisa.img"):
    return [save["outcome"] for save in ecu.json("-M", image, "history")["saves"]]


def save(ecu, machine, line):
    ecu("-M", machine, "shell", input=f"discard\nauto 3\npin 3 irq={line}\nsave --yes\n")


def dumped_irq(ecu, *arguments):
    functions = ecu.json("dump", *arguments)["slots"][1]["functions"]
    return next(line for function in functions for line in function["irqs"])


def patch(offset, data):
    with open("eisa.img", "r+b") as image:
        image.seek(offset)
        image.write(data)


def unpack(name="2/floppy"):
    packed = (ROOT / f"tests/formats/{name}.img.gz").read_bytes()
    Path("eisa.img").write_bytes(gzip.decompress(packed))


def test_a_job_on_a_copy_that_is_never_booted_is_never_saved(ecu, old):
    ecu(*FLOPPY, "save", "--withdraw")
    shutil.copy("eisa.img", "copy.img")
    ecu(*FLOPPY, "save", "--yes")
    ecu("-M", "copy.img", "save", "--yes")
    shutil.copy("eisa.img", "stale.img")
    boot("pc.xml", keys="y")
    for image in "eisa.img", "copy.img", "stale.img":
        assert outcomes(ecu, image) == ["waiting", "saved", "withdrawn"]
    assert "no longer the one" in boot("pc.xml", keys="y", image="stale.img")
    assert outcomes(ecu, "stale.img") == ["waiting", "saved", "withdrawn"]


def test_an_image_that_was_never_written_to_the_floppy(ecu, old):
    ecu(*FLOPPY, "save", "--withdraw")
    shutil.copy("eisa.img", "floppy.img")
    ecu(*FLOPPY, "save", "--yes")
    shutil.copy("floppy.img", "eisa.img")
    shown = ecu.json(*FLOPPY, "show")
    assert "save 2 is no longer on this image" in shown["notices"][0] and shown["unsaved"]
    assert outcomes(ecu) == ["withdrawn", "withdrawn"]


def test_an_edit_made_while_a_job_waits_is_kept(ecu, old):
    ecu(*FLOPPY, "scsi", 3, 0, "sync=no")
    boot("pc.xml", keys="y")
    assert "another machine" not in ecu(*FLOPPY, "history").stderr
    assert outcomes(ecu) == ["saved"] and ecu.json(*FLOPPY, "show")["unsaved"]
    assert not ecu(*FLOPPY, "history").stderr


def test_a_save_that_changes_nothing_takes_the_job_off(ecu, old):
    ecu(*FLOPPY, "shell", input="discard\nsave\n")
    assert outcomes(ecu) == ["withdrawn"]
    screen = boot("pc.xml", keys="ay")
    assert "nothing to apply" in screen and stored(ecu, "pc.xml") == old


def test_it_takes_off_a_job_that_this_database_does_not_know(ecu, old):
    ecu(*FLOPPY, "--db", "other.db", "shell", input="discard\nsave\n")
    screen = boot("pc.xml", keys="ay")
    assert "nothing to apply" in screen and stored(ecu, "pc.xml") == old


@pytest.mark.parametrize("copy_came_back", [True, False])
def test_an_undo_on_the_master_image_is_not_taken_for_applied(ecu, old, copy_came_back):
    """The first save is that of the machine file, and the second the floppy's."""
    shutil.copy("eisa.img", "stick.img")
    boot("pc.xml", keys="y", image="stick.img")
    if copy_came_back:
        ecu("-M", "stick.img", "history")
    ecu(*FLOPPY, "restore", "before:id:2")
    words = said(ecu(*FLOPPY, "save", "--yes"))
    assert irq(ecu) == 15 and "holds all this already" not in words
    assert ("as it was before save" if copy_came_back else "applied from a copy") in words
    assert [save["outcome"] for save in ecu.json(*FLOPPY, "history")["saves"]] == (
        ["waiting", "saved"] if copy_came_back else ["withdrawn"])


def test_r_in_another_machine_undoes_no_save_and_its_records_are_not_lost_in_silence(ecu, old):
    shutil.copy("pc.xml", "twin.xml")
    ecu("-M", "twin.xml", "--db", "other.db", "shell", input="pin 3 irq=14\nsave --yes\n")
    boot("pc.xml", keys="y")
    ecu(*FLOPPY, "history")
    assert "Copy the file first" not in boot("twin.xml", keys="ry")
    assert "no save counts as undone" in said(ecu(*FLOPPY, "history"))
    assert ecu.json(*FLOPPY, "history")["saves"][0]["outcome"] == "saved"

    screen = boot("pc.xml", keys="ry")
    assert screen.index("Copy the file first") < screen.index("Press Y")
    assert ecu.json(*FLOPPY, "history")["saves"][0]["outcome"] == "undone"


def test_a_refused_job_does_not_hide_an_unfinished_write(ecu, old):
    describe('faults="nvram-write-fails=1-"')
    boot("pc.xml", keys="y")
    describe(boards=BOARDS + card(5, "ADP0002"))
    assert "An earlier write is still unfinished" in boot("pc.xml")


def test_a_power_cut_during_r_is_noticed(ecu, old):
    boot("pc.xml", keys="y")
    describe('faults="nvram-power-loss=3"')
    assert boot("pc.xml", keys="ry").endswith("[power cut]")
    assert "the last write did not finish" in boot("pc.xml", keys="ry")
    assert stored(ecu, "pc.xml") == old and dumped_irq(ecu, "eisa.img", "--replaced") == 15


def test_after_a_power_cut_the_floppys_copy_is_not_believed(ecu, old):
    describe('faults="nvram-power-loss=3"')
    assert boot("pc.xml", keys="y").endswith("[power cut]")
    assert "did not finish" in ecu("dump", "eisa.img").stderr
    ecu(*FLOPPY, "restore", "before:1")
    assert ecu.json(*FLOPPY, "save", "--yes")["waiting"]
    assert "Done" in boot("pc.xml", keys="y")
    assert stored(ecu, "pc.xml") == old


def test_a_retry_by_floppy_keeps_the_drafts_records(ecu, old):
    describe('faults="nvram-bad-write=1-"')
    boot("pc.xml", keys="y")
    describe()
    assert "half written" in ecu(*FLOPPY, "save", "--yes").stderr
    assert "Done" in boot("pc.xml", keys="y")
    assert stored(ecu, "pc.xml")[0] == old[0] and irq(ecu) == 15
    boot("pc.xml", keys="ry")
    assert stored(ecu, "pc.xml") == old


def test_r_backs_up_what_it_replaces_and_a_second_r_brings_it_back(ecu, old):
    boot("pc.xml", keys="y")
    new = stored(ecu, "pc.xml")
    screen = boot("pc.xml", keys="ry")
    assert "first backed up" in screen and "another machine" not in screen
    assert stored(ecu, "pc.xml") == old and outcomes(ecu) == ["undone"]
    screen = boot("pc.xml", keys="ry")
    assert screen.index("UNDO") < screen.index("Press Y")
    assert stored(ecu, "pc.xml") == new and outcomes(ecu) == ["saved"]
    boot("pc.xml", keys="ry")
    assert stored(ecu, "pc.xml") == old


def test_an_r_that_fails_keeps_both_backups(ecu, old):
    boot("pc.xml", keys="y")
    describe('faults="nvram-bad-write=1-"')
    assert "could not be restored" in boot("pc.xml", keys="ry")
    describe()
    assert "Done" in boot("pc.xml", keys="ry")
    assert stored(ecu, "pc.xml") == old and dumped_irq(ecu, "eisa.img", "--replaced") == 15


@pytest.mark.parametrize("boards", [BOARDS, BOARDS + card(5, "ADP0002")], ids=["twin", "cousin"])
def test_r_says_when_the_backup_may_be_another_machines(ecu, old, boards):
    boot("pc.xml", keys="y")
    Path("other.xml").write_text(f"<machine>{boards}</machine>")
    save(ecu, "other.xml", 14)
    own = stored(ecu, "other.xml")
    screen = boot("other.xml", keys="ryry")
    assert screen.index("may be another machine's") < screen.index("Press Y")
    assert ("now holds ADP0002" in screen) == (boards != BOARDS)
    assert screen.count("Done") == 2 and stored(ecu, "other.xml") == own


def test_r_refuses_the_backup_of_another_system_board(ecu, old):
    boot("pc.xml", keys="y")
    Path("other.xml").write_text(f'<machine>{card(0, "VEN0101")}</machine>')
    assert "backup is another machine's" in boot("other.xml", keys="ry")
    assert stored(ecu, "other.xml") == {}


def test_r_says_what_is_lost_before_it_goes_on_without_a_backup(ecu, old):
    boot("pc.xml", keys="y")
    screen = boot("pc.xml", "-w", keys="rn")
    assert screen.index("will be LOST") < screen.index("Press Y")
    assert "no backup could be made" in boot("pc.xml", "-f", keys="ry")
    assert irq(ecu) == 15
    screen = boot("pc.xml", "-f", keys="ryry")
    assert screen.index("will be LOST") < screen.index("Done")
    assert stored(ecu, "pc.xml") == old


def test_the_agent_works_on_a_floppy_that_lacks_the_second_backup(ecu, old):
    tool("mdel", "-i", "eisa.img", "::REPLACED.DAT")
    screen = boot("pc.xml", keys="yry")
    assert "will be LOST" in screen and screen.count("Done") == 2


def test_an_unfinished_write_elsewhere_does_not_cost_this_machine_its_backup(ecu, old):
    describe('faults="nvram-write-fails=1-"')
    boot("pc.xml", keys="y")
    Path("other.xml").write_text(f'<machine>{BOARDS}{card(5, "ADP0002")}</machine>')
    save(ecu, "other.xml", 14)
    boot("other.xml")
    save(ecu, "eisa.img", 12)
    assert "Done" in boot("other.xml", keys="y")
    assert [dumped_irq(ecu, "eisa.img", part) for part in ("--backup", "--replaced")] == [11, 14]


@pytest.mark.parametrize("applied, keys", [(False, "!y"), (True, "r!y")], ids=["A", "R"])
def test_a_floppy_swapped_before_the_answer_is_not_acted_on(ecu, old, applied, keys):
    if applied:
        boot("pc.xml", keys="y")
    shutil.copy("eisa.img", "other.img")
    save(ecu, "other.img", 14)
    if applied:
        boot("pc.xml", keys="y", image="other.img")
    before = stored(ecu, "pc.xml")
    assert "not the records that were shown" in boot("pc.xml", "-o", "other.img", keys=keys)
    assert stored(ecu, "pc.xml") == before


def test_a_floppy_swapped_during_the_write_is_not_written_to(ecu, old):
    ecu("floppy", "other.img")
    other = Path("other.img").read_bytes()
    assert "the floppy has been changed" in boot("pc.xml", "-e", "-o", "other.img", keys="y")
    assert Path("other.img").read_bytes() == other and irq(ecu) == 15


def test_a_key_typed_ahead_is_no_answer(ecu, old):
    assert "Press Y" in boot("pc.xml", keys="+y")
    assert stored(ecu, "pc.xml") == old


def test_an_applied_job_is_not_applied_over_its_backup(ecu, old):
    assert "applied already" in boot("pc.xml", keys="yay")
    assert dumped_irq(ecu, "eisa.img", "--backup") == 11


def test_a_store_too_large_to_back_up_is_left_alone(ecu):
    record = stores.record("ABC0001", *[stores.function(0x40, b"\xc8" + b"\x55" * 200)] * 30)
    describe('nvram="60000"', BOARDS + "".join(
        f'<record slot="{slot}">{record.hex()}</record>' for slot in range(16, 22)))
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    assert "larger than the floppy's limit" in said(ecu(*FLOPPY, "show", status=2))
    stage(1, {})
    assert "too large to back up" in boot("pc.xml", keys="y")
    assert len(stored(ecu, "pc.xml")) == 6


def test_a_job_whose_records_overrun_it_is_not_applied(ecu, old):
    stage(7, {0: bytes(12)}, cut=100)
    assert "cannot be read" in boot("pc.xml", keys="y")
    Path("job.dat").write_bytes(content_of("PENDING.DAT"))
    assert "damaged" in ecu("dump", "job.dat", status=2).stderr


def test_a_job_of_a_later_version_is_not_applied(ecu, old):
    overwrite("PENDING.DAT", 4, b"\x63")
    assert "cannot be read" in boot("pc.xml", keys="y")


def test_a_file_of_the_wrong_size_is_not_written_to(ecu):
    describe()
    ecu("floppy", "eisa.img")
    Path("RESULT.DAT").write_bytes(b"notes" * 200)
    tool("mcopy", "-o", "-i", "eisa.img", "RESULT.DAT", "::")
    assert "lacks our files" in boot("pc.xml")


def test_a_damaged_agent_is_not_run(ecu):
    describe()
    ecu("floppy", "eisa.img")
    patch(Path("eisa.img").read_bytes().index(b"eisautils agent. Memory"), b"E")
    assert "AGENT.COM cannot be read" in boot("pc.xml")


def test_the_result_survives_the_loss_of_one_copy(ecu, old):
    boot("pc.xml", keys="y")
    overwrite("RESULT.DAT", 30, b"damage")
    assert outcomes(ecu) == ["saved"] and "Press Y" not in boot("pc.xml")


def test_an_image_that_changed_since_it_was_opened_is_not_written(ecu, old):
    with subprocess.Popen([ecu.path, *FLOPPY, "--json", "shell"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as shell:
        shell.stdin.write("scsi 3 0 sync=no\n")
        shell.stdin.flush()
        shell.stdout.readline()
        boot("pc.xml", keys="y")
        applied = Path("eisa.img").read_bytes()
        assert "has changed since it was opened" in shell.communicate("save --yes\n")[1]
    assert Path("eisa.img").read_bytes() == applied
    assert outcomes(ecu) == ["failed", "saved"]


def test_an_image_is_for_one_program_at_a_time(ecu, old):
    with subprocess.Popen([ecu.path, *FLOPPY, "--json", "shell"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as shell:
        shell.stdin.write("show\n")
        shell.stdin.flush()
        shell.stdout.readline()
        assert "in use" in ecu(*FLOPPY, "save", "--withdraw", status=4).stderr
        shell.communicate()


@pytest.mark.parametrize("harm, words", [("pwrite64:retval=512", "reads back differently"),
                                         ("fsync:error=EIO", "cannot write")],
                         ids=["lost", "unflushed"])
def test_a_job_that_may_not_be_in_the_image_is_a_failure(ecu, old, harm, words):
    strace = ["strace", "-qq", "-o", "calls", "-P", Path("eisa.img").resolve()]
    if not shutil.which("strace") or subprocess.run([*strace, "true"]).returncode != 0:
        pytest.skip("strace is absent, or may not trace here")
    # The leak checker cannot run under a tracer.
    done = subprocess.run([*strace, "-e", f"inject={harm}", ecu.path, *FLOPPY, "save", "--yes"],
                          env={**os.environ, "ASAN_OPTIONS": "exitcode=99:detect_leaks=0"},
                          capture_output=True, text=True)
    assert done.returncode == 3 and words in done.stderr


@pytest.mark.parametrize("spoil, words", [
    (lambda: patch(510, bytes(2)), "signature"),
    (lambda: patch(100, bytes(50)), "boot sector is damaged"),
    (lambda: patch(24, bytes(2)), "geometry"),
    (lambda: patch(40 * 512, bytes(512)), "AGENT.COM is damaged"),
    (lambda: tool("mren", "-i", "eisa.img", "::AGENT.COM", "::OTHER.COM"), "AGENT.COM is missing"),
    (lambda: tool("mdel", "-i", "eisa.img", "::BACKUP.DAT"), "files is missing"),
], ids=["signature", "code", "geometry", "agent", "no agent", "no backup"])
def test_a_save_refuses_a_floppy_that_cannot_boot(ecu, spoil, words):
    unpack()
    spoil()
    before = Path("eisa.img").read_bytes()
    ecu(*FLOPPY, "pin", 3, "irq=14")
    refusal = ecu(*FLOPPY, "save", "--yes", status=4).stderr
    assert "cannot boot" in refusal and words in refusal
    assert Path("eisa.img").read_bytes() == before and query("SELECT * FROM saves") == []


def test_a_floppy_that_boots_dos_may_take_a_save(ecu):
    unpack()
    patch(100, bytes(50))
    Path("IO.SYS").write_bytes(b"DOS")
    tool("mcopy", "-i", "eisa.img", "IO.SYS", "::")
    ecu(*FLOPPY, "pin", 3, "irq=14")
    assert ecu.json(*FLOPPY, "save", "--yes")["waiting"]


def test_the_oldest_floppy_takes_a_save(ecu):
    unpack("1/floppy")
    save(ecu, "eisa.img", 14)
    assert outcomes(ecu) == ["waiting"]


@pytest.mark.parametrize("name", ["2/from-1/desk", "2/floppy"])
def test_the_agent_of_each_version_applies_a_job_and_restores(ecu, name):
    unpack(name)
    ecu(*FLOPPY, "capture", "pc.xml")
    before = stored(ecu, "pc.xml")
    save(ecu, "eisa.img", 14)
    boot("pc.xml", keys="y")
    assert irq(ecu) == 14 and outcomes(ecu) == ["saved"]
    boot("pc.xml", keys="ry")
    assert stored(ecu, "pc.xml") == before and outcomes(ecu) == ["undone"]


def test_dump_reads_an_image_and_each_file_on_it(ecu):
    """On this floppy a change from IRQ 11 to 15 was applied, and then undone with R."""
    unpack()
    assert [dumped_irq(ecu, "eisa.img", *part) for part in ([], ["--backup"], ["--replaced"])] == [
        11, 11, 15]
    assert [each["part"] for each in ecu.json("dump", "eisa.img")["backups"]] == [
        "backup", "replaced"]
    for name, line in ("MACHINE", 11), ("BACKUP", 11), ("PENDING", 15), ("REPLACED", 15):
        Path("copied").write_bytes(content_of(f"{name}.DAT"))
        assert dumped_irq(ecu, "copied") == line


@pytest.mark.parametrize("source", [["BACKUP.DAT"], ["eisa.img", "--backup"]], ids=" ".join)
def test_import_brings_back_the_floppys_backup_with_no_database(ecu, old, source):
    boot("pc.xml", keys="y")
    new = stored(ecu, "pc.xml")
    Path("BACKUP.DAT").write_bytes(content_of("BACKUP.DAT"))
    for arguments, records in (source, old), (["eisa.img"], new):
        ecu("--db", "new.db", "-M", "pc.xml", "import", *arguments)
        ecu("--db", "new.db", "-M", "pc.xml", "save", "--yes")
        assert stored(ecu, "pc.xml") == records


@pytest.mark.parametrize("command", ["dump", "import"])
def test_a_backup_that_is_missing_or_damaged_is_named(ecu, command):
    def refusal(*arguments):
        return said(ecu(command, *arguments, status=2))

    ecu("floppy", "eisa.img")
    assert "holds no machine yet" in refusal("eisa.img")
    assert "BACKUP.DAT: it is blank" in refusal("eisa.img", "--backup")
    Path("copied").write_bytes(content_of("BACKUP.DAT"))
    assert "it is blank" in refusal("copied")
    assert "not the image of a boot floppy" in refusal("copied", "--backup")
    assert "not both" in refusal("eisa.img", "--backup", "--replaced")
    unpack()
    backup = content_of("BACKUP.DAT")
    for damaged in backup[:200], backup[:150] + b"damage" + backup[156:]:
        Path("copied").write_bytes(damaged)
        assert "damaged or cut short" in refusal("copied")
    overwrite("MACHINE.DAT", 100, b"damage")
    assert "MACHINE.DAT is damaged" in refusal("eisa.img")
    ecu(command, "eisa.img", "--backup", *(["--force"] if command == "import" else []))
