"""adl history on 100,000 records, beside the same on none."""
import json
import sqlite3
from pathlib import Path
from typing import Iterator

from harness import ADL, Row, compare, once

RECORDS = 100_000
TARGET_SECONDS = 0.050
FILTERS: dict[str, list[str]] = {
    "": [],
    ", a filter that only the oldest meets": ["--kind", "format"],
}


def fill(path: Path) -> None:
    details = json.dumps({"blocks": 82029, "bad": [[100, 100], [2000, 2003]], "commands": 140})
    with sqlite3.connect(path) as db:
        db.executemany(
            "INSERT INTO jobs (machine_key, machine_name, simulated, kind, target, process, "
            "started, ended, outcome, summary, details) "
            "VALUES ('bench', 'bench', 1, ?, ?, '0', ?3, ?3, 'ok', '5 bad blocks of 82029', ?)",
            (("scan" if n else "format", f"3:{n % 7}:0", 1_700_000_000 + n, details)
             for n in range(RECORDS)))
    db.close()


def run(folder: Path) -> Iterator[Row]:
    full, empty = folder / "full.db", folder / "empty.db"
    once([ADL, "--db", full, "history"])
    fill(full)
    for work, words in FILTERS.items():
        ours, baseline = compare([ADL, "--db", full, "history", *words],
                                 [ADL, "--db", empty, "history", *words], runs=15)
        yield Row(f"`adl history`, 100,000 records{work}", str(ours), f"{baseline} with none",
                  "50 ms", ours.seconds <= TARGET_SECONDS)
