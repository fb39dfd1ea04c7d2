"""What `adl bench` measures, by cable and otherwise."""
import re
from pathlib import Path

import pytest

from disks import TRACE, disk, fill
from emulated import Cable

DRIVE = '<disk id="0" rpm="3600" sectors="32" seek-ms="20" {}/>'
MEDIA_RATE, ACCESS_MS = 60 * 32 * 512, 20 + 500 / 60


@pytest.mark.parametrize("adapter, address, more", [
    ('<board slot="3" id="ADP0001" configured="enhanced">{}</board>', "3:0", 'bad="9000"'),
    ('<adapter model="1542CF" port="0x330">{}</adapter>', "0x330:0", 'quirks="no-read10"'),
])
def test_the_cable_is_not_in_the_figures(adl, ecu, machine, adapter, address, more):
    ecu("floppy", "eisa.img")
    with Cable(machine(adapter.format(DRIVE.format(more)))) as cable:
        result = adl.json("-M", cable.spec, "bench", address, *TRACE)
        counts = cable.counts()
    assert result["sequential"]["bytes_per_second"] == pytest.approx(MEDIA_RATE, rel=0.08)
    assert ACCESS_MS - 3 < result["random"]["ms_per_read"] < ACCESS_MS + 5
    assert result["repeated"]["bytes_per_second"] > 2 * MEDIA_RATE
    assert result["sequential"]["failures"] == ("bad" in more)
    assert counts["bytes_out"] < 100_000
    assert (result["measured"], result["timed_by"]) == ("drive", "agent")
    assert "without the cable" in adl.json("history")["jobs"][0]["summary"]
    # A trace must not offer made-up data for the blocks that stayed in the old machine.
    unfetched = re.findall(r"^# command .*", Path(TRACE[1]).read_text(), re.M)
    assert len(unfetched) > 10 and not any("data=" in line or "fill=" in line for line in unfetched)


def test_it_says_what_it_measured(adl, machine):
    disk(machine)
    fill("plain.img")
    for device, measured, words in (("3:0", "drive", "simulated"),
                                    ("plain.img", "file", "not a drive")):
        result = adl.json("bench", device)
        assert result["measured"] == measured and words in result["note"]
        assert result["note"] in " ".join(adl("bench", device).stdout.split())


def test_a_large_cache_does_not_change_the_rate(adl, ecu, machine):
    ecu("floppy", "eisa.img")
    drive = '<disk id="0" rpm="5400" sectors="80" cache="1024"/>'
    bench = machine(f'<board slot="3" id="ADP0001" configured="enhanced">{drive}</board>')
    with Cable(bench) as cable:
        result = adl.json("-M", cable.spec, "bench", "3:0")
    assert result["sequential"]["bytes_per_second"] == pytest.approx(90 * 80 * 512, rel=0.04)
