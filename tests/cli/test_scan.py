"""adl scan, and the report on it."""
import html.parser
import random
import re
import sqlite3
from pathlib import Path

import pytest

from disks import (READ_10, TRACE, VERIFY, WRITING, at_call, board, disk, fill, holds, meddled,
                   opcodes, runs, sent, span, spell)

QUIRKS = ["", "wrong-error-address", "no-error-address", "old-sense", "no-verify", "no-read10",
          "no-verify no-read10 old-sense no-inquiry no-mode-sense", "short-verify needs-start"]


@pytest.mark.parametrize("quirks", QUIRKS)
def test_exactly_the_bad_blocks_are_found_with_few_commands(adl, machine, quirks):
    rng, blocks = random.Random(quirks), 20011
    alone = [0, *sorted(rng.sample(range(100, 19000, 10), 6)), blocks - 1]
    bad = sorted([[block, block] for block in alone] + [[19500, 19530]])
    machine(board(f'<disk id="0" blocks="{blocks}" quirks="{quirks}"/>'))
    clean = adl.json("scan", "3:0")
    machine(board(f'<disk id="0" blocks="{blocks}" quirks="{quirks}" bad="{spell(bad)}"/>'))
    result = adl.json("scan", "3:0", *TRACE, status=1)
    assert (clean["bad"], result["bad"], result["blocks"]) == ([], bad, blocks)
    assert result["commands"] == len(sent()) and not set(opcodes()) & WRITING
    assert result["commands"] - clean["commands"] <= 40 * len(alone) + 40 + 31


@pytest.mark.parametrize("block", [131072, 150001, 199999])
def test_one_bad_block_in_the_longest_verify_costs_at_most_40_commands(adl, machine, block):
    drive = 'id="0" blocks="200000" rpm="15000" sectors="1000" quirks="no-error-address"'
    machine(board(f"<disk {drive}/>"))
    clean = adl.json("scan", "3:0")["commands"]
    machine(board(f'<disk {drive} bad="{block}"/>'))
    result = adl.json("scan", "3:0", *TRACE, status=1)
    assert result["bad"] == [[block, block]] and result["commands"] <= clean + 40
    assert max(len(span(cdb)) for cdb in sent() if cdb[0] == VERIFY) == 65535


def test_a_good_block_that_the_drive_blames_is_not_called_bad(adl, machine):
    disk(machine, 'bad="90" faults="2F:=F0000300000032000000000011000000@1*1"')
    assert adl.json("scan", "3:0", status=1)["bad"] == [[90, 90]]


def test_read_finds_what_a_blind_verify_passes(adl, machine):
    disk(machine, 'bad="9" quirks="blind-verify"')
    adl("scan", "3:0")
    assert adl.json("scan", "3:0", "--read", status=1)["bad"] == [[9, 9]]


@pytest.mark.parametrize("attributes, options", [
    ("", []), ("", ["--chunk", 16]), ('quirks="{} short-verify"', []),
    ('scsi="1" quirks="{} no-mode-sense"', []), ('quirks="{} no-mode-sense"', []),
    ('rpm="15000" sectors="1000" quirks="{}"', [])])
def test_a_verify_that_is_faster_than_the_drive_can_read_says_so(adl, machine, attributes, options):
    for quirk in "", "blind-verify":
        disk(machine, (attributes or 'quirks="{}"').format(quirk))
        result = adl.json("scan", "3:0", *options)
        assert result["too_fast"] == bool(quirk) == ("--read" in str(result.get("notices")))
    assert not adl.json("scan", "3:0", "--read")["too_fast"]
    assert adl.json("--yes", "remap", "3:0", *options)["too_fast"]
    assert not adl.json("scan", "drive.img")["too_fast"]


@pytest.mark.parametrize("options", [[], ["--read"]])
def test_recovered_and_slow_blocks_are_told_from_lost_ones(adl, machine, options):
    machine(board('<disk id="0" blocks="40000" weak="5 77-78" slow="30000" slow-ms="2000" '
                  'reallocate="yes"/>'))
    result = adl.json("scan", "3:0", *options)
    assert (result["bad"], result["recovered"]) == ([], [[5, 5], [77, 78]])
    # Recovering takes time too, so the weak blocks may make a slow area of their own.
    ((first, last),) = [area for area in result["slow"] if area[0] > 78]
    assert first <= 30000 <= last < first + 5000
    assert sum(region["blocks_timed"] for region in result["regions"]) == 40000
    assert adl.json("defects", "3:0")["grown"]["count"] == 0


def test_passing_noise_is_retried_and_told(adl, machine):
    disk(machine, 'faults="28:parity@3*2"')
    result = adl.json("scan", "3:0", "--read")
    assert (result["bad"], result["bus_faults"]) == ([], 2) and "cable" in result["notices"][0]


def test_a_block_that_hangs_the_drive_is_bad_but_a_dying_drive_is_not_all_bad(adl, machine):
    disk(machine, 'silent="1000"')
    assert adl.json("scan", "3:0", status=1)["bad"] == [[1000, 1000]]
    disk(machine, 'faults="2F:4/44/00@2"')
    assert adl.json("scan", "3:0", status=3)["bad"] == []


def test_a_scan_keeps_up_with_the_platter_and_two_drives_with_theirs(adl, machine):
    drive = 'blocks="160000" rpm="5400" sectors="100"'
    machine(board(f'<disk id="0" {drive}/><disk id="1" {drive} bad="5"/>'))
    alone = adl.json("scan", "3:0")
    assert 160000 / (90 * 100) / (alone["elapsed_us"] / 1e6) >= 0.95 and alone["commands"] < 50
    both = adl.json("scan", "3:0", "3:1", status=1)["devices"]
    assert [device["bad"] for device in both] == [[], [[5, 5]]]
    assert 2 * alone["elapsed_us"] / both[0]["elapsed_us"] >= 1.9


def test_one_drives_failure_does_not_stop_the_other(adl, machine):
    machine(board('<disk id="0" blocks="9000" faults="2F:parity@1"/><disk id="1" blocks="9000"/>'))
    broken, sound = adl.json("scan", "3:0", "3:1", status=3)["devices"]
    assert "bus" in broken["error"] and sound["unsettled"] == []
    adl("scan", "3:1", "3:1:0", status=2)


def test_the_pattern_test_finds_what_no_read_can(adl, machine):
    data = disk(machine, 'stuck="11" dead="22" bad="33" torn="44"', blocks=1500)
    result = adl.json("--yes", "scan", "3:0", "--pattern", status=1)
    assert result["bad"] == [[11, 11], [22, 22], [33, 33]] and not holds("drive.img", data)


@pytest.mark.parametrize("options", [[], ["--map", "scan.map"]])
def test_a_scan_resumes_after_ctrl_c(adl, machine, options):
    disk(machine, 'bad="100 8000"', blocks=8192)
    done = meddled(at_call("pread64", 12, "signal=INT", "drive.img"), "scan", "3:0", "--read",
                   *options)
    assert done.returncode == 130 and "carries on" in done.stderr
    result = adl.json("scan", "3:0", "--read", *options, *TRACE, status=1)
    assert result["resumed"] and result["bad"] == [[100, 100], [8000, 8000]]
    assert 100 < result["scanned_before"] < 8000
    assert not any(100 in span(cdb) for cdb in sent() if cdb[0] == READ_10)
    assert "resumed" not in adl.json("scan", "3:0", "--read", *options, status=1)
    assert not list(Path("data").rglob("*.map"))


def test_a_scan_resumes_after_a_kill(adl):
    fill("drive.img", 8192)
    # The pause makes a save fall due, and the kill comes once that has been renamed into place.
    meddled(["-e", "inject=pread64:delay_exit=25000", "-e", "inject=rename:signal=KILL:when=2"],
            "scan", "drive.img", "--read", "--chunk", "64")
    result = adl.json("scan", "drive.img", "--read", "--chunk", "64")
    assert result["resumed"] and result["unsettled"] == []
    assert [job["outcome"] for job in adl.json("history")["jobs"]] == ["ok", "interrupted"]


def test_a_kill_at_any_moment_leaves_a_scan_that_can_be_finished(adl, machine):
    bad = [[100, 101], [3000, 3000]]
    disk(machine, f'bad="{spell(bad)}"')
    adl("inventory")
    moments = [("rename", 1), ("fsync", 1), ("fsync", 2), ("fdatasync", 1), ("fdatasync", 3)]
    moments += [("pwrite64", n) for n in random.Random(4).sample(range(1, 20), 10)]
    for call, number in moments:
        Path("scan.map").unlink(missing_ok=True)
        done = meddled(["-e", f"inject={call}:signal=KILL:when={number}"],
                       "scan", "3:0", "--map", "scan.map")
        assert done.returncode == -9, (call, number)
        assert adl.json("scan", "3:0", "--map", "scan.map", status=1)["bad"] == bad
    with sqlite3.connect("data/eisautils/eisautils.db") as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_pattern_test_resumes_in_the_pass_that_it_was_in(adl, machine):
    disk(machine, 'stuck="11"')
    command = ["--yes", "scan", "3:0", "--pattern", "--map", "scan.map", "--chunk", "128"]
    assert meddled(at_call("pwrite64", 40, "signal=INT", "drive.img"), *command).returncode == 130
    assert "# adl pass 2" in Path("scan.map").read_text()
    assert adl.json(*command, status=1)["bad"] == [[11, 11]]
    assert runs("scan.map", "-") == [(11 * 512, 12 * 512)]


def test_a_scan_writes_over_no_other_file(adl, machine):
    data = disk(machine)
    adl("image", "3:0", "out.img")
    before = Path("out.img.map").read_bytes()
    adl("scan", "3:0", "--map", "out.img.map", status=4)
    adl("scan", "3:0", "--map", "out.img", status=2)
    adl("scan", "out.img", "--map", "out.img", status=4)
    assert holds("out.img", data) and holds("out.img.map", before)


class Page(html.parser.HTMLParser):
    def __init__(self, name):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(name).read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data + "\n"


def test_the_report_has_the_map_and_the_plot_and_names_stay_text(adl, machine):
    disk(machine, 'product="&lt;script&gt;x" bad="2048-2051" weak="9"')
    assert "adl scan" in adl("report", "3:0", status=2).stderr
    adl("scan", "3:0", "--map", "scan.map", status=1)
    adl("report", "3:0", "job.html")
    adl("report", "--map", "scan.map", "map.html")
    for page in Page("job.html"), Page("map.html"):
        assert "<script>x" in page.text and "(simulated)" in page.text
        assert re.findall(r"(\d+-\d+): (?:bad|recovered)", page.text) == ["8-11", "2048-2051"]
        assert any(tag == "path" and a.get("class") == "speed" and a["d"] for tag, a in page.tags)
        assert not any(tag == "script" or {"src", "href"} & set(a) for tag, a in page.tags)


def test_a_report_replaces_only_a_page(adl, machine):
    data = disk(machine)
    adl("scan", "3:0")
    adl("report", "3:0", "drive.img", status=4)
    assert holds("drive.img", data)
    assert adl.json("report")["file"] == adl.json("report", "--job", 1)["file"] == "adl-report.html"


def test_a_block_that_fails_and_then_reads_is_weak(adl, machine):
    disk(machine, 'flaky="700" flaky-tries="2"')
    result = adl.json("scan", "3:0")
    assert (result["bad"], result["recovered"]) == ([], [[700, 700]])
    disk(machine, 'flaky="700" flaky-tries="5"')
    assert adl.json("image", "3:0", "out.img")["recovered"] == [[700, 700]]


def test_a_verify_that_passes_a_block_known_to_be_bad_is_not_used(adl, machine):
    disk(machine, 'quirks="blind-verify" bad="0 700"')
    assert adl.json("scan", "3:0", status=1)["bad"] == [[0, 0], [700, 700]]
