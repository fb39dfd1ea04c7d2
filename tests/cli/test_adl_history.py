"""adl history and its filters, on rows that the test puts into the database."""
import sqlite3

import pytest

DAY = 86400
ROWS = [
    ("bench", "inventory", "", 1 * DAY, "ok", "2 devices"),
    ("bench", "scan", "3:1:0", 2 * DAY, "bad", "5 bad blocks"),
    ("bench", "format", "3:1:0", 3 * DAY, None, ""),
    ("attic", "scan", "13:0:0", 4 * DAY, "ok", "\033[2J'; DROP TABLE jobs; --"),
    ("attic", "download", "3", 5 * DAY, "failed", "no answer"),
]


@pytest.fixture(autouse=True)
def rows(home, adl, monkeypatch):
    monkeypatch.setenv("TZ", "UTC")
    assert "Nothing has been done" in adl("history").stdout
    with sqlite3.connect(home / "data/eisautils/eisautils.db") as db:
        db.executemany(
            "INSERT INTO jobs (machine_key, machine_name, simulated, process, details, kind, "
            "target, started, outcome, summary) "
            "VALUES (?1, ?1, 1, '0 0 gone', '{\"bad\": [[100, 104]]}', ?2, ?3, ?4, ?5, ?6)", ROWS)
    db.close()


@pytest.mark.parametrize("words, expected", [
    ("", [5, 4, 3, 2, 1]),
    ("--kind scan", [4, 2]),
    ("--device 3", [5, 3, 2]),
    ("--device 3:1", [3, 2]),
    ("--device 3:1:0 --kind scan", [2]),
    ("--outcome interrupted", [3]),
    ("--on ATTIC", [5, 4]),
    ("--since 1970-01-04", [5, 4, 3]),
    ("--since 1970-01-04T00:01", [5, 4]),
    ("--limit 2", [5, 4]),
    ("--kind '", []),
])
def test_filters(adl, words, expected):
    assert [job["id"] for job in adl.json("history", *words.split())["jobs"]] == expected


def test_a_limit_says_that_there_is_more(adl):
    assert "--all" in adl("history", "--limit", "4").stdout
    assert "--all" not in adl("history", "--limit", "5").stdout


def test_text_stays_text(adl):
    text = adl("history").stdout
    assert "\033" not in text and "DROP TABLE" in text
    assert "format 3:1:0 on bench (simulated): interrupted" in text


def test_one_job(adl):
    assert adl.json("history", "2")["jobs"][0]["details"] == {"bad": [[100, 104]]}
    assert "[[100, 104]]" in adl("history", "2").stdout


@pytest.mark.parametrize("words", ["9", "0", "two", "--since yesterday", "--outcome fine"])
def test_bad_requests(adl, words):
    assert words.split()[-1] in adl("history", *words.split(), status=2).stderr
