"""The four jobs from end to end, on vendors' own CFG files."""
import subprocess
from itertools import combinations
from pathlib import Path

import pytest

from drafts import choices, slots, uses

BLOCKS = 2048
BOARDS = """
<board slot="0" id="CPQ0101"/>
<board slot="1" id="CPQ4001"/>
<board slot="2" id="TCM5090"/>
<board slot="3" id="ADP0000">
  <disk id="0" image="boot.img" vendor="QUANTUM" product="P40S" revision="1.0"/>
  <disk id="1" image="data.img" vendor="SEAGATE" product="ST225N"/>
</board>
<board slot="4" id="ADP0001">
  <disk id="2" image="worn.img" bad="7 1000-1002" quirks="needs-start"/>
</board>
<board slot="5" id="UBIA100"/>
"""


@pytest.fixture
def ecu(ecu, samples):
    class WithVendorFiles(type(ecu)):
        def __call__(self, *args, **options):
            return super().__call__("--cfg-dir", samples / "cfg", *args, **options)
    return WithVendorFiles("ecu")


def assert_conflict_free(shown):
    for a, b in combinations(shown.values(), 2):
        assert not set(uses(a, "dmas")) & set(uses(b, "dmas"))
        if not (a["id"].startswith("ADP") and b["id"].startswith("ADP")):
            assert not set(uses(a, "irqs")) & set(uses(b, "irqs"))
        for kind in ("ports", "memory"):
            assert not [(x, y) for x in uses(a, kind) for y in uses(b, kind)
                        if x[0] <= y[1] and y[0] <= x[1]]


def written(slot, port):
    return [write["value"] for write in slot["writes"] if write["port"] == port][-1]


def configure_slots(ecu, adl):
    assert [slot["id"] for slot in slots(ecu).values()] == [
        "CPQ0101", "CPQ4001", "TCM5090", "ADP0000", "ADP0001", "UBIA100"]
    assert_conflict_free(slots(ecu))
    ecu("set", 2, "interrupt=10", "boot prom=16k")
    ecu("set", 4, "scsi id=6")
    ecu("pin", 3, "irq=15", "memory=0xD8000")
    ecu("pin", 5, "port=368h")
    ecu("scsi", 3, 1, "sync=no", "rate=5", "bios=no")
    assert "ecu save" in adl("inventory", 3, status=3).stderr
    assert "CPQ" in ecu("save", "--yes").stdout

    shown = slots(ecu, "--db", "no-history.db")
    assert_conflict_free(shown)
    assert choices(shown[2])["Boot PROM Size"] == "16K" and uses(shown[5], "ports") == [
        [0x368, 0x36F]]
    # 3Com's file puts the IRQ in the top four bits; the manual's INTDEF has 6 for IRQ 15.
    assert written(shown[2], 0x2C88) >> 12 == 10 and written(shown[3], 0x3CC2) == 0x16


def find_drives(adl):
    assert [(str(a["address"]), a["mode"]) for a in adl.json("list")["adapters"]] == [
        ("3", "enhanced"), ("4", "enhanced")]
    devices = {device["address"]: device for device in adl.json("inventory")["devices"]}
    assert list(devices) == ["3:0:0", "3:1:0", "4:2:0"]
    assert (devices["3:0:0"]["vendor"], devices["3:0:0"]["blocks"]) == ("QUANTUM", BLOCKS)
    # The BIOS leaves 3:1:0 alone only if it found SCSIDEVS in the store.
    assert [drive["address"] for drive in adl.json("drives")["drives"]][0] == "3:0:0"
    assert "3:1:0" not in adl("--json", "drives").stdout.split('"drives"')[1].split("]")[0]


def download_firmware(adl):
    code = (bytes(range(251)) * 131)[:0x8000]
    checksum = f"{sum(code) & 0xFFFF:04X}"
    Path("code.bin").write_bytes(code)
    subprocess.run(["objcopy", "-I", "binary", "-O", "ihex", "--change-addresses", "0x8000",
                    "code.bin", "code.hex"], check=True)
    assert adl.json("firmware", "info", 3)["checksum"] != checksum
    adl("firmware", "download", 3, "code.hex", "--mode", "enhanced", "--checksum", checksum,
        "--program", "--yes")
    assert adl.json("firmware", "info", 3)["checksum"] == checksum


def rescue_a_disk(adl):
    assert adl.json("image", "4:2", "copy.img", status=1)["bad"] == [[7, 7], [1000, 1002]]
    wanted = bytearray(Path("worn.img").read_bytes())
    for block in (7, 1000, 1001, 1002):
        wanted[block * 512:(block + 1) * 512] = bytes(512)
    assert Path("copy.img").read_bytes() == wanted


def format_and_wipe(adl):
    adl("format", "3:1", "--yes")
    assert b"old data" not in Path("data.img").read_bytes()
    adl("wipe", "3:0", "--yes")
    boot = Path("boot.img").read_bytes()
    assert boot[:512] == bytes(512) and b"old data" in boot


def test_the_four_jobs(ecu, adl, machine):
    for name in ("boot.img", "data.img", "worn.img"):
        Path(name).write_bytes(b"old data" * 64 * BLOCKS)
    machine(BOARDS)
    configure_slots(ecu, adl)
    find_drives(adl)
    download_firmware(adl)
    rescue_a_disk(adl)
    format_and_wipe(adl)
    assert [save["outcome"] for save in ecu.json("history")["saves"]] == ["saved"]
    assert [job["kind"] for job in adl.json("history")["jobs"] if job["outcome"] == "ok"] == [
        "wipe", "format", "download", "inventory"]
