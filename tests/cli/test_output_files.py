"""Safety rule 10: each command that writes a file, against each kind of file that may be there."""
import gzip
import os
import random
import shutil
import stat
import subprocess
from pathlib import Path

import pytest

from emulated import boot
from floppies import FLOPPY, prepare
from harness import BUILD, ROOT

MACHINE = ('<board slot="3" id="ADP0001" configured="enhanced"><disk id="0" blocks="64"/></board>'
           '<adapter model="1542CF" port="0x330"/>')
DDRESCUE_MAP = "# Mapfile. Created by GNU ddrescue version 1.27\n0x0 + 1\n0x0 0x8000 +\n"

# FILE stands for the output's name.
ASKING = {
    "export": "ecu export FILE",
    "escd": "ecu export --format escd FILE",
    "sheet": "ecu report FILE",
    "html sheet": "ecu report --format html FILE",
    "report": "adl report 3:0 FILE",
    "floppy": "ecu floppy FILE",
    "agent": "ecu floppy --com FILE",
}
NEVER_ASKING = {
    "trace": "adl --trace FILE info 3:0",
    "capture": "ecu capture FILE",
    "new": "ecu new FILE 3=ADP0001",
    "backup": "adl eeprom 0x330 --backup FILE",
    "image": "adl image 3:0 FILE",
    "image map": "adl image 3:0 new.img FILE",
    "scan map": "adl scan 3:0 --map FILE",
}
WRITERS = {**ASKING, **NEVER_ASKING}
MAPS = ("image map", "scan map")


@pytest.fixture
def write(ecu, adl, machine):
    """write("export", "a.xml", "--yes") runs that writer."""
    machine(MACHINE)
    adl("scan", "3:0")

    def run(writer, path, *more, **options):
        program, *words = WRITERS[writer].split()
        return {"ecu": ecu, "adl": adl}[program](
            *[path if word == "FILE" else word for word in words], *more, **options)
    return run


def noise(size):
    return random.Random(size).randbytes(size)


def refused_by_all(write, path, *more, words="", writers=WRITERS):
    """The name ends in .xml, so that `capture` and `new` come as far as the guard."""
    before = Path(path).read_bytes()
    for writer in writers:
        # A file that is no map is unreadable input, which is status 2.
        done = write(writer, path, *more, status=None)
        assert done.returncode == 4 or (done.returncode, writer in MAPS) == (2, True), writer
        assert done.returncode == 2 or writer == "image" or words in done.stderr, writer
        assert Path(path).read_bytes() == before, writer


def add_backup(floppy, name):
    Path(name).write_bytes(b"EISA\1\0\0\0".ljust(0x8000, b"\0"))
    subprocess.run(["mcopy", "-o", "-i", floppy, name, "::"], check=True)


def used_floppy(name):
    Path(name).write_bytes(gzip.decompress((ROOT / "tests/formats/1/floppy.img.gz").read_bytes()))
    add_backup(name, "BACKUP.DAT")


def dos_floppy(name):
    subprocess.run(["mkfs.fat", "-C", name, "360"], check=True, capture_output=True)


def image_with_map(name):
    Path(name).write_text("a disk that holds nothing but text\n")
    Path(f"{name}.map").write_text("0x0 + 1\n0x0 0x100 +\n")


def holding(content):
    return lambda name: Path(name).write_bytes(content)


PRECIOUS = {
    "disk image": (holding(noise(64 * 512)), "disk image"),
    "blank disk": (holding(bytes(64 * 512)), "disk image"),
    "520-byte disk": (holding(noise(63 * 520)), "disk image"),
    "image with a map": (image_with_map, "disk image"),
    "compressed image": (holding(gzip.compress(noise(999))), "gzip"),
    "archive": (holding(b"PK\3\4" + noise(999)), "ZIP"),
    "qcow": (holding(b"QFI\xfb" + noise(999)), "qcow"),
    "diskette": (dos_floppy, "floppy image"),
    "floppy with a backup": (used_floppy, "backup of NVRAM"),
    "copied backup": (holding(b"EISA\1\0\0\0".ljust(0x8000, b"\0")), "backup of NVRAM"),
    "EEPROM backup": (holding(bytes(range(32))), "EEPROM"),
    "other database": (lambda name: shutil.copy("data/eisautils/eisautils.db", name), "database"),
}


@pytest.mark.parametrize("kind", PRECIOUS)
def test_what_cannot_be_made_again_is_never_replaced(write, kind):
    make, words = PRECIOUS[kind]
    make("old.xml")
    refused_by_all(write, "old.xml", "--yes", words=words)


def test_what_a_restore_replaced_is_a_backup_too(write):
    write("floppy", "old.xml")
    add_backup("old.xml", "REPLACED.DAT")
    refused_by_all(write, "old.xml", "--yes", words="backup of NVRAM")


def test_a_used_floppy_is_replaced_only_if_the_database_has_its_backup(ecu):
    prepare(ecu)
    boot("pc.xml", keys="y")
    before = Path("eisa.img").read_bytes()
    ecu(*FLOPPY, "--db", "other.db", "show")
    for words in (["--db", "other.db", "floppy"], ["--db", "absent.db", "floppy"], ["export"]):
        assert "backup of NVRAM" in ecu(*words, "eisa.img", "--yes", status=4).stderr
    assert "exists, and is a boot floppy" in ecu("floppy", "eisa.img", status=4).stderr
    assert Path("eisa.img").read_bytes() == before
    ecu("floppy", "eisa.img", "--yes")
    assert Path("eisa.img").read_bytes() != before


def test_an_image_of_odd_size_is_known_by_its_name(write):
    Path("cut-short.hda").write_bytes(noise(9999))
    refused_by_all(write, "cut-short.hda", "--yes", words="disk image", writers=ASKING)


def test_a_map_is_not_replaced_by_anything_else(write):
    Path("old.xml").write_text(DDRESCUE_MAP)
    refused_by_all(write, "old.xml", "--yes", words="map",
                   writers=[writer for writer in WRITERS if writer not in MAPS])


def test_an_image_is_not_carried_on_in_a_file_that_is_no_disk(write, adl):
    shutil.copy("data/eisautils/eisautils.db", "other.db")
    before = Path("other.db").read_bytes()
    Path("untried.map").write_text("0x0 ? 1\n0x0 0x8000 ?\n")
    assert "a database" in adl("image", "3:0", "other.db", "untried.map", status=4).stderr
    assert Path("other.db").read_bytes() == before


@pytest.mark.parametrize("link", [os.symlink, os.link], ids=["symbolic", "hard"])
@pytest.mark.parametrize("target, words", [("bench.xml", "the machine in use"),
                                           ("data/eisautils/eisautils.db", "the database in use")])
def test_files_in_use_are_known_through_links(write, link, target, words):
    link(target, "link.xml")
    for writer in WRITERS:
        assert words in write(writer, "link.xml", "--yes", status=4).stderr, writer
    assert os.path.samefile(target, "link.xml") and MACHINE in Path("bench.xml").read_text()


def test_a_link_to_a_database_that_is_yet_to_be_made(adl):
    os.symlink("later.db", "link")
    assert "database" in adl("--db", "later.db", "--trace", "link", "list", status=4).stderr
    assert not Path("later.db").exists()


def test_the_databases_journal_is_in_use(write):
    assert "part of the database" in write("export", "data/eisautils/eisautils.db-journal",
                                           status=4).stderr


def test_a_link_is_written_through(write):
    os.symlink("made.xml", "link")
    for _ in range(2):
        write("export", "link")
        assert Path("link").is_symlink() and "<configuration" in Path("made.xml").read_text()


@pytest.mark.parametrize("spec", ["./bench.xml", "faulty:seed=1:bench.xml"])
def test_the_machine_file_is_known_within_its_spec(write, spec):
    assert "machine in use" in write("export", "bench.xml", "-M", spec, "--yes", status=4).stderr


def test_the_shells_machine_is_in_use_whatever_a_line_names(write, ecu):
    said = ecu("shell", input="show\nfloppy -M demo --yes bench.xml\n", status=4).stderr
    assert "machine in use" in said and MACHINE in Path("bench.xml").read_text()


def test_a_simulated_machines_state_is_not_written_over(write, ecu):
    ecu("save", "--yes")
    before = Path("bench.xml.state/version").read_bytes()
    write("export", "bench.xml.state/version", "--yes", status=4)
    assert Path("bench.xml.state/version").read_bytes() == before


def test_a_capture_is_not_hidden_by_an_earlier_machines_state(write):
    os.mkdir("copy.xml.state")
    assert "earlier machine" in write("capture", "copy.xml", status=4).stderr
    assert not Path("copy.xml").exists()


def test_a_commands_own_inputs_are_not_replaced(write, adl):
    Path("plain.html").write_text("0x0 + 1\n0x0 0x8000 +\n")
    assert "also" in adl("report", "--map", "plain.html", "./plain.html", "--yes", status=4).stderr
    assert Path("plain.html").read_text().startswith("0x0")

    write("trace", "old.trace")
    before = Path("old.trace").read_bytes()
    for device in ("old.trace", "old.trace@3:0:0"):
        adl("--trace", "./old.trace", "info", device, status=4)
    assert Path("old.trace").read_bytes() == before
    said = adl("--trace", "adl-report.html", "report", status=4).stderr
    assert "the trace of this command" in said


@pytest.mark.parametrize("name", ["cfg-files/!DMO1010.CFG", "overlays/ADP0000.xml"])
def test_cfg_files_and_overlays_in_use_are_not_replaced(write, name):
    for folder, more in (("mine", ["--cfg-dir", "mine"]), ("data/eisautils/library", [])):
        os.makedirs(folder)
        path = shutil.copy(ROOT / name, folder)
        assert "in use" in write("sheet", path, "--yes", *more, status=4).stderr
        assert Path(path).read_bytes() == (ROOT / name).read_bytes()


@pytest.mark.parametrize("content", [
    b"my notes\n", b"<!DOCTYPE html>\n<html lang=\"en\"><head><title>Surface of the moon</title>",
    b'<?xml version="1.0" encoding="UTF-8"?>\n<configuration version="37">\n<folder/>',
    b"Build sheet: my own list\n", b"\x0e\0ACFG\0\2\0\0\0\0\xdf\xfe",
], ids=["notes", "page", "other XML", "list", "ESCD"])
def test_other_files_are_replaced_only_when_confirmed(write, content):
    Path("old.xml").write_bytes(content)
    refused_by_all(write, "old.xml")
    refused_by_all(write, "old.xml", "--yes", writers=NEVER_ASKING)
    for writer in ASKING:
        Path("old.xml").write_bytes(content)
        assert "will be lost" in write(writer, "old.xml", "--yes").stderr
        assert Path("old.xml").read_bytes() != content


@pytest.mark.parametrize("answer, status", [("yes", 0), ("no", 4)])
def test_a_terminal_asks_and_takes_no_for_an_answer(terminal, answer, status):
    Path("notes").write_text("mine")
    shell = terminal("ecu export notes")
    shell.expect("Type yes to go ahead")
    shell.press(answer, "Enter")
    shell.expect_end(status)
    assert (Path("notes").read_text() == "mine") == (answer == "no")


def test_an_escd_that_was_changed_since_is_not_ours(write):
    write("escd", "old")
    with open("old", "ab") as file:
        file.write(b"more")
    write("escd", "old", status=4)


def test_no_real_store_is_taken_for_an_export(write, samples):
    stores = sorted((samples / "escd").glob("*.bin"))
    assert len(stores) > 40
    write("escd", "old.escd")
    for store in stores:
        Path("old.escd").write_bytes(store.read_bytes())
        write("escd", "old.escd", status=4)


KINDS = [["export", "escd"], ["sheet", "html sheet"], ["report"], ["trace"]]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind[0])
def test_only_earlier_output_of_the_same_kind_is_replaced_unasked(write, kind):
    for earlier in kind:
        write(earlier, "old.xml")
        refused_by_all(write, "old.xml", writers=[name for name in WRITERS if name not in kind])
        for writer in kind:
            assert write(writer, "old.xml").stderr == ""


def test_an_escd_that_would_come_out_the_same_needs_no_question(write):
    write("escd", "first")
    Path("copy").write_bytes(Path("first").read_bytes())
    write("export", "copy", status=4)
    write("escd", "copy")


def test_our_escd_is_known_on_a_file_system_with_no_attributes(write):
    # The leak checker cannot run under a tracer.
    done = subprocess.run(["strace", "-o", "calls", "-e", "inject=setxattr:error=EOPNOTSUPP",
                           BUILD / "ecu/ecu", "export", "old.escd"], capture_output=True,
                          env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
    if b"ptrace" in done.stderr.lower():
        pytest.skip("strace may not trace here")
    assert done.returncode == 0 and "INJECTED" in Path("calls").read_text()
    shutil.copy("old.escd", "copy")
    write("export", "copy", status=4)
    write("export", "old.escd")


def test_an_export_of_version_1_is_ours(write):
    shutil.copy(ROOT / "tests/formats/1/export.xml", "old.xml")
    write("export", "old.xml")


@pytest.mark.parametrize("writer", ["floppy", "agent"])
def test_a_floppy_or_the_agent_is_made_again_after_asking(write, writer):
    write(writer, "old")
    write(writer, "old", status=4)
    write(writer, "old", "--yes")


@pytest.mark.parametrize("name", ["5:0", "3:0:0", "0x330:1", "330h:1", "bios:80", "ata0:1"])
def test_a_drives_address_is_no_name_for_a_file(write, adl, name):
    for writer in WRITERS.keys() - {"capture", "new"}:
        assert "drive's address" in write(writer, name, "--yes", status=4).stderr, writer
    assert "drive's address" in adl("--db", name, "history", status=4).stderr
    assert not Path(name).exists()
    write("export", f"./{name}")


def test_the_command_that_was_meant_is_named(write, adl):
    Path("disk.img").write_bytes(noise(64 * 512))
    assert "`adl restore 3:0 disk.img`" in adl("image", "disk.img", "3:0", status=4).stderr
    assert "`adl restore 5:0 " in adl("image", "3:0", "5:0", status=4).stderr
    assert "`adl report 3:0 a.html`" in adl("report", "a.html", "3:0", status=4).stderr


def test_a_device_is_not_written_to(write, adl):
    """Major 60 is kept for experiments, so these nodes lead to no driver."""
    try:
        os.mknod("block", stat.S_IFBLK | 0o600, os.makedev(60, 0))
        os.mknod("character", stat.S_IFCHR | 0o600, os.makedev(60, 0))
    except PermissionError:
        pytest.skip("only root can make device nodes")
    for node, words in (("block", "is a disk"), ("character", "is a device")):
        for writer in WRITERS.keys() - {"capture", "new"}:
            assert words in write(writer, node, "--yes", status=4).stderr, writer
        assert words in adl("--db", node, "history", status=4).stderr


def test_no_file_takes_the_place_of_a_missing_node(write):
    """The folder does not exist, so nothing could be made there even without the guard."""
    said = write("floppy", "/dev/disk/no-such-folder/fd0", status=4).stderr
    assert "dd if=eisa.img of=/dev/disk/no-such-folder/fd0" in said


def test_streams_take_what_can_be_streamed(write):
    assert "<configuration" in write("export", "/dev/stdout").stdout
    assert "cdb=12" in write("trace", "/dev/stderr").stderr
    write("sheet", "/dev/null")
    os.mkfifo("pipe")
    assert "not an ordinary file" in write("backup", "pipe", status=4, timeout=20).stderr

    Path("log").write_text("earlier lines\n")
    with open("log", "a") as log:
        subprocess.run([BUILD / "ecu/ecu", "export", "/dev/stdout"], stdout=log, check=True)
    assert Path("log").read_text().startswith("earlier lines\n<?xml")


@pytest.mark.parametrize("writer", ["export", "escd", "sheet", "report"])
def test_no_message_is_mixed_into_a_file_on_standard_output(write, writer):
    write(writer, "named")
    command = ASKING[writer].replace("FILE", "/dev/stdout")
    subprocess.run(f"{command} >redirected; {command} | cat >piped", shell=True, check=True)
    for name in ("redirected", "piped"):
        assert Path(name).read_bytes()[:40] == Path("named").read_bytes()[:40]
        assert Path(name).stat().st_size == Path("named").stat().st_size


def test_a_database_is_not_written_to_as_a_disk(write, adl):
    shutil.copy("data/eisautils/eisautils.db", "other.db")
    Path("small.img").write_bytes(noise(512))
    for name in ("other.db", "data/eisautils/eisautils.db"):
        for words in (["wipe", name], ["restore", name, "small.img"]):
            assert "database" in adl(*words, "--yes", status=4).stderr
        assert Path(name).read_bytes().startswith(b"SQLite format 3")


def test_a_save_on_a_floppy_is_named_before_the_floppy_is_replaced(ecu):
    prepare(ecu)
    assert "a save was left on" in " ".join(ecu("floppy", "eisa.img", status=4).stderr.split())
