"""Both programs on a made-up /sys, /proc and /dev, in which the ports are a plain file."""
from pathlib import Path

import pytest

LOCAL = ("-M", "local:root")
SLOT_3 = Path("root/sys/bus/eisa/devices/00:03")
PORTS = Path("root/dev/port")


@pytest.fixture(autouse=True)
def tree(home):
    files = {SLOT_3 / "signature": b"ADP0001\n", SLOT_3 / "../00:00/signature": b"DMO0101\n",
             Path("root/proc/ioports"): b"0000-001f : dma1\n",
             PORTS: bytes(0x9000) + b"\xff" * 0x7000}
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def test_a_live_save_lasts_until_the_next_boot(ecu, adl):
    assert [slot["id"] for slot in ecu.json(*LOCAL, "show")["slots"]] == ["DMO0101", "ADP0001"]
    assert adl.json(*LOCAL, "list")["adapters"][0]["mode"] == "unconfigured"
    assert "ecu floppy" in ecu(*LOCAL, "save", "--yes", status=4).stderr
    ecu(*LOCAL, "save", "--live", 3, status=4)
    ecu(*LOCAL, "save", "--live", 0, "--yes", status=4)
    assert not any(PORTS.read_bytes()[:0x9000])

    assert "until the next boot" in ecu(*LOCAL, "save", "--live", 3, "--yes").stdout
    ports = PORTS.read_bytes()
    assert ports[0x3C84] == 1 and ports[0x3CC0] & 0x80
    assert not any(ports[:0x3C84] + ports[0x3CC8:0x9000])
    assert "memmap=" in adl(*LOCAL, "firmware", "info", 3, status=4).stderr


def test_ports_that_read_as_zeros_are_no_board(ecu):
    Path("root/proc/ioports").write_text("fc80-fcff : tulip\n")
    PORTS.write_bytes(b"\xff" * 0xFC80 + bytes(0x380))
    assert [slot["slot"] for slot in ecu.json(*LOCAL, "show")["slots"]] == [0, 3]


def test_a_board_that_a_driver_holds_is_listed_and_left_alone(ecu, adl):
    ecu(*LOCAL, "save", "--live", 3, "--yes")
    ecu(*LOCAL, "pin", 3, "irq=15")
    (SLOT_3 / "driver").symlink_to("../../drivers/aha1740")
    before = PORTS.read_bytes()
    assert adl.json(*LOCAL, "list")["adapters"][0]["mode"] == "enhanced"
    assert "aha1740 holds slot 3" in ecu(*LOCAL, "save", "--live", 3, "--yes", status=4).stderr
    assert "aha1740 holds slot 3" in adl(*LOCAL, "firmware", "info", 3, status=4).stderr
    assert PORTS.read_bytes() == before
