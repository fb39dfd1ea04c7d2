"""Each job over the cable, to the agent on an emulated PC whose UART has no FIFO."""
import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from emulated import PC, Cable, listen, stored

BYTES_PER_US = 115200 / 10 / 1e6
DISKS = ('<disk id="0" image="disk.img"/><disk id="1" blocks="60000" bad="7777"/>'
         '<disk id="2" blocks="16"/>')
MODES = {"enhanced": 'configured="enhanced"', "standard": 'configured="standard" port="0x330"'}
SAVE_CALLS = 1 + 64  # D802h, and D803h for each slot
NOISE = ("-n", 1000, "-s", 1)


@pytest.fixture(autouse=True)
def floppy(ecu, home):
    ecu("floppy", "eisa.img")
    Path("disk.img").write_bytes(random.Random(1).randbytes(64 << 10))


@pytest.fixture
def blank(machine):
    return machine('<board slot="0" id="DMO0101"/><board slot="3" id="ADP0001"/>')


@pytest.fixture(params=MODES)
def scsi(request, machine):
    return machine(f'<board slot="3" id="ADP0000" {MODES[request.param]}>{DISKS}</board>'
                   '<ata unit="1" cylinders="615" heads="4" sectors="17" model="OLD ATA"/>')


@pytest.mark.parametrize("kind, options", [("tcp", ()), ("unix", ("-2",)), ("serial", ("-b", 6))])
def test_each_kind_of_line(adl, blank, kind, options):
    with Cable(blank, *options, kind=kind) as cable:
        # A break costs the first run its rate. The others find the agent at their forerunner's.
        for rate in ("", ",19200", "") if kind == "serial" else ("",):
            found = adl.json("-M", cable.spec + rate, "list")["adapters"]
            assert [str(adapter["address"]) for adapter in found] == ["3"]


def test_with_no_break_the_agent_goes_back_to_9600_baud_by_itself(adl, blank):
    with Cable(blank, "-x", kind="serial") as cable:
        for rate in "", ",19200":
            assert len(adl.json("-M", cable.spec + rate, "list")["adapters"]) == 1


def test_after_a_pause_the_rate_is_agreed_before_the_next_request(adl, blank):
    with Cable(blank, kind="serial") as cable:
        shell = subprocess.Popen([adl.path, "-M", cable.spec, "shell"], stdin=subprocess.PIPE,
                                 stdout=subprocess.PIPE, text=True)
        costs = []
        for pause in 0, 0, 2.5:
            time.sleep(pause)
            shell.stdin.write("list --json\n")
            shell.stdin.flush()
            assert "adapters" in shell.stdout.readline()
            costs.append(cable.counts()["requests"])
        shell.communicate()
    assert costs[2] <= costs[1] + 1


def test_an_isa_adapter_is_named_after_the_line(adl, machine):
    bench = machine('<adapter model="1542CF" port="0x334"><disk id="0" blocks="4096"/></adapter>')
    with Cable(bench) as cable:
        assert "serial:DEVICE,0x330" in adl.json("-M", cable.spec, "drives")["notes"][0]
        assert adl.json("-M", f"{cable.spec},334h", "list")["adapters"][0]["address"] == "0x334"
        drive, = adl.json("-M", f"{cable.spec},0x334", "drives")["drives"]
        assert (drive["number"], drive["address"]) == (128, "0x334:0:0")
        assert len(adl.json("-M", cable.spec, "inventory", "334h")["devices"]) == 1
        adl("-M", f"{cable.spec},0x3340", "list", status=2)
    assert "serial:DEVICE" in adl("-M", "eisa.img", "inventory", status=3).stderr


def test_a_save_over_a_noisy_line_makes_no_call_twice(ecu, blank):
    results = []
    for options in (), NOISE:
        shutil.rmtree(f"{blank}.state", ignore_errors=True)
        with Cable(blank, *options) as cable:
            ecu("-M", cable.spec, "save", "--yes")
            counts = cable.counts()
        results.append((stored(ecu, blank), counts["store_calls"]))
    assert counts["damaged"] >= 10
    assert results[0] == results[1]
    assert results[0][0].keys() == {0, 3} and results[0][1] == SAVE_CALLS


def test_power_cut_at_every_step_of_a_save(ecu, blank):
    ecu("save", "--yes")
    old = stored(ecu, blank)
    shutil.copytree(f"{blank}.state", "start")
    with Cable(blank) as cable:
        ecu("--db", "start.db", "-M", cable.spec, "pin", 3, "irq=15")
    # The calls between the first and the last trailing empty slot are all alike.
    for step in *range(1, 7), SAVE_CALLS, SAVE_CALLS + 1:
        shutil.copytree("start", f"{blank}.state", dirs_exist_ok=True)
        shutil.copy("start.db", f"{step}.db")
        listener, spec = listen("unix")
        remote = ("--db", f"{step}.db", "-M", spec)
        with listener, subprocess.Popen(
                [PC, "-w", "-c", str(step), "-l", str(listener.fileno()), blank, "eisa.img"],
                pass_fds=[listener.fileno()], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL):
            done = ecu(*remote, "save", "--yes", status=None)
        if done.returncode == 0:
            break
        assert done.returncode == 3 and "ecu restore before:1" in " ".join(done.stderr.split())
        with Cable(blank):
            ecu(*remote, "restore", "before:1")
            ecu(*remote, "save", "--yes")
        assert stored(ecu, blank) == old
    assert (step, done.returncode) == (SAVE_CALLS + 1, 0)


def test_a_live_save_switches_a_board_on_and_stores_nothing(ecu, adl, blank):
    with Cable(blank) as cable:
        assert ecu.json("-M", cable.spec, "save", "--live", 3, "--yes")["unverified"] == 0
        assert adl.json("-M", cable.spec, "list")["adapters"][0]["mode"] == "enhanced"
        assert cable.counts()["store_calls"] == 0
    assert adl.json("list")["adapters"][0]["mode"] == "unconfigured"


def test_disk_jobs_over_a_noisy_line(adl, scsi):
    with Cable(scsi, *NOISE) as cable:
        remote = ("-M", cable.spec, "--yes")
        devices = adl.json(*remote, "inventory")["devices"]
        assert {device["address"]: device["blocks"] for device in devices} == {
            "3:0:0": 128, "3:1:0": 60000, "3:2:0": 16, "ata0:1": 615 * 4 * 17}
        assert adl.json(*remote, "scan", "3:1", status=1)["bad"] == [[7777, 7777]]
        before = Path("disk.img").read_bytes()
        adl(*remote, "format", "3:0")
        assert Path("disk.img").read_bytes() != before
        assert cable.counts()["damaged"] >= 20


def test_adapter_jobs(adl, scsi):
    with Cable(scsi, "-n", 200) as cable:
        adl("-M", cable.spec, "registers", 3)
        adl("-M", cable.spec, "diagnose", 3)
        drives = adl.json("-M", cable.spec, "drives")["drives"]
        assert (drives[0]["number"], drives[0]["address"]) == (128, "ata0:1")


@pytest.mark.parametrize("noise", [0, 200])
def test_microcode_goes_down_at_the_line_rate(adl, machine, noise):
    code = random.Random(2).randbytes(32 << 10)
    checksum = f"{sum(code) & 0xFFFF:04X}"
    Path("code.bin").write_bytes(code)
    bench = machine('<board slot="3" id="ADP0000" configured="enhanced"/>')
    with Cable(bench, *(("-n", noise) if noise else ("-r",))) as cable:
        adl("-M", cable.spec, "firmware", "download", 3, "code.bin", "--mode", "enhanced",
            "--checksum", checksum, "--yes")
        counts = cable.counts()
        assert adl.json("-M", cable.spec, "firmware", "info", 3)["checksum"] == checksum
    assert bool(counts["damaged"]) == bool(noise)
    assert noise or counts["overruns"] == 0 and len(code) / counts["bytes_in"] >= 0.9


def test_a_command_with_no_data_costs_two_round_trips_at_most(adl, scsi):
    """The difference between two scans leaves out what it costs to find the drive."""
    with Cable(scsi, "-r") as cable:
        costs = []
        for device, status in ("3:0", 0), ("3:1", 1):
            commands = adl.json("-M", cable.spec, "scan", device, status=status)["commands"]
            costs.append((commands, cable.counts()["requests"]))
    commands, requests = (large - small for small, large in zip(*costs))
    assert commands >= 10 and requests <= 2 * commands


def test_an_image_comes_at_the_line_rate(adl, scsi):
    with Cable(scsi, "-r") as cable:
        adl("-M", cable.spec, "image", "3:2", "small.img")
        small = cable.counts()
        adl("-M", cable.spec, "image", "3:0", "copy.img")
        large = cable.counts()
    assert Path("copy.img").read_bytes() == Path("disk.img").read_bytes()
    assert large["overruns"] == 0
    assert (128 - 16) * 512 / BYTES_PER_US / (large["busy_us"] - small["busy_us"]) >= 0.9
