"""The database file: ones that must be left alone, and two programs on one."""
import gzip
import sqlite3
import subprocess

import pytest

from harness import ROOT, heeding_modes


def sql(path, statement):
    with sqlite3.connect(path) as connection:
        rows = connection.execute(statement).fetchall()
    connection.close()
    return rows


def damage_a_table(path):
    page = sql(path, "SELECT rootpage FROM sqlite_master WHERE name = 'jobs'")[0][0]
    data = bytearray(path.read_bytes())
    data[(page - 1) * 4096:page * 4096] = b"\xAA" * 4096
    path.write_bytes(data)


def make_foreign(path):
    path.unlink()
    sql(path, "CREATE TABLE bookmarks (url)")


@pytest.mark.parametrize("spoil, message", [
    (lambda path: path.write_text("7"), "damaged"),
    (lambda path: path.write_text("notes\n"), "damaged"),
    (lambda path: path.write_text("notes\n" * 1000), "damaged"),
    (lambda path: path.write_bytes(path.read_bytes()[:6000]), "damaged"),
    (damage_a_table, "damaged"),
    (lambda path: sql(path, "PRAGMA user_version = 99"), "later version"),
    (make_foreign, "another program's"),
], ids=range(7))
def test_it_is_named_and_left_untouched(home, ecu, adl, spoil, message):
    path = home / "kept.db"
    adl("--db", path, "inventory")
    spoil(path)
    before = path.read_bytes()
    for done in (adl("--db", path, "inventory", status=3), adl("--db", path, "history", status=3),
                 ecu("--db", path, "pin", "3", "irq=15", status=3)):
        assert "kept.db" in done.stderr and message in done.stderr
    assert path.read_bytes() == before


def test_where_it_lies(home, adl, monkeypatch):
    adl("history")
    assert (home / "data/eisautils/eisautils.db").exists()
    monkeypatch.setenv("EISAUTILS_DB", str(home / "named/by/variable.db"))
    adl("history")
    adl("history", "--db", "option.db")
    assert (home / "named/by/variable.db").exists() and (home / "option.db").exists()


def test_many_programs_share_a_new_one(home, adl, machine):
    files = [machine('<adapter model="1542CF" port="0x330"><disk id="0" blocks="64"/></adapter>',
                     name=f"m{number}") for number in range(6)]
    running = [subprocess.Popen([adl.path, "-M", file, "--db", "shared.db", "shell"],
                                stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) for file in files]
    for process in running:
        process.stdin.write(b"inventory\n" * 5)
        process.stdin.close()
    assert [process.wait() for process in running] == [0] * 6
    assert sql(home / "shared.db", "PRAGMA integrity_check") == [("ok",)]
    assert sql(home / "shared.db", "SELECT count(*) FROM jobs WHERE outcome = 'ok'") == [(30,)]


def test_the_second_program_is_told_who_has_the_machine(ecu, adl):
    with subprocess.Popen([adl.path, "--json", "shell"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as holder:
        holder.stdin.write(b"inventory\n")
        holder.stdin.flush()
        holder.stdout.readline()
        assert f"adl (process {holder.pid})" in ecu("show", status=4).stderr
        assert adl.json("history")["jobs"][0]["kind"] == "inventory"
        holder.stdin.close()
    ecu("show")


@pytest.mark.parametrize("kept", sorted(ROOT.glob("tests/formats/*/eisautils.db.gz")),
                         ids=lambda path: path.parent.name)
def test_a_database_of_each_version_opens_whole(home, ecu, adl, kept, monkeypatch):
    """Each was made on the demo machine by: ecu pin 3 irq=15, scsi 5 2 rate=5, save, pin 3 irq=14;
    adl inventory, scan 3:1, wipe 3:1."""
    (home / "kept.db").write_bytes(gzip.decompress(kept.read_bytes()))
    monkeypatch.setenv("EISAUTILS_DB", "kept.db")

    def irqs():
        functions = ecu.json("show", "3")["slots"][0]["functions"]
        return [irq for each in functions for irq in each["irqs"]]

    assert irqs() == [14]
    ecu("restore", "1", "--yes")
    assert irqs() == [15]
    assert ecu.json("scsi", "5")["devices"][2]["rate"] == 5
    assert [(job["kind"], job["outcome"]) for job in adl.json("history")["jobs"]] == [
        ("wipe", "ok"), ("scan", "bad"), ("inventory", "ok")]
    assert [2000, 2003] in adl.json("history", "2")["jobs"][0]["details"]["bad"]
    assert sql(home / "kept.db", "PRAGMA integrity_check") == [("ok",)]


@pytest.mark.parametrize("locked", ["old", "old/kept.db"])
def test_an_older_database_that_is_read_only_can_be_read_and_no_more(home, ecu, adl, locked):
    (home / "old").mkdir()
    content = gzip.decompress((ROOT / "tests/formats/1/eisautils.db.gz").read_bytes())
    (home / "old/kept.db").write_bytes(content)
    (home / locked).chmod(0o555)

    def run(program, *words):
        return heeding_modes(program, "--db", "old/kept.db", *words)

    assert "wipe" in run(adl, "history").stdout
    assert "saved" in run(ecu, "history").stdout
    assert "IRQ 14" in run(ecu, "show").stdout
    for done in (run(ecu, "pin", "3", "irq=15"), run(ecu, "save", "--yes"), run(ecu, "discard"),
                 run(adl, "wipe", "3:1", "--yes")):
        assert done.returncode == 3 and "read-only" in done.stderr, done
    (home / locked).chmod(0o755)
    assert (home / "old/kept.db").read_bytes() == content


def test_todays_version_is_among_those_kept(home, adl):
    adl("history", "--db", "new.db")
    version = sql(home / "new.db", "PRAGMA user_version")[0][0]
    (home / "kept.db").write_bytes(
        gzip.decompress((ROOT / f"tests/formats/{version}/eisautils.db.gz").read_bytes()))
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    assert sql(home / "new.db", schema) == sql(home / "kept.db", schema)
