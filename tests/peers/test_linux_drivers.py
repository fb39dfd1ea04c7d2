"""Linux's own aha1740.c and aha1542.c, unmodified, drive the simulated boards.

They are GPL code: they are fetched from Debian's kernel source package into the cache, and are
compiled against the shim in linux/. Where they disagree with the simulator, the simulator is wrong.
"""
import json
import random
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import BUILD, CACHE, ROOT, SANITIZED

SHIM = Path(__file__).parent / "linux"
FILES = ["aha1542.c", "aha1542.h", "aha1740.c", "aha1740.h"]
DID_TIME_OUT, DID_BAD_TARGET, DID_ABORT, DID_ERROR, DID_RESET = 3, 4, 5, 7, 8
CHECK_CONDITION, MEDIUM_ERROR, ILLEGAL_REQUEST, UNIT_ATTENTION, ABORTED_COMMAND = 2, 3, 5, 6, 11

DISK = '<disk id="2" image="disk.img" vendor="QUANTUM" product="P40S" {}/>'
EISA = [f'board slot="3" id="{name}" configured="enhanced"'
        for name in ("ADP0000", "ADP0001", "ADP0002", "ADP0400")]
ISA = [f'adapter model="{name}"' for name in ("1540B", "1542B", "1542C", "1542CF", "1542CP",
                                              "BT-542B")]
LOCKED = [f'adapter model="{name}" locked="yes"' for name in ("1542B", "1542CF")]
BOX = EISA[0] + ' variant="86box"'
each_driver = pytest.mark.parametrize("board", [EISA[0], ISA[3]])


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def fetch(folder):
    """Unpacks the archive only as far as the four files."""
    depends = output("apt-cache", "depends", "linux-source")
    package = re.search(r"Depends: (linux-source-\S+)", depends)[1]
    with tempfile.TemporaryDirectory(dir=folder.parent) as work:
        output("apt-get", "download", "-qq", package, cwd=work)
        members = " ".join(f"{package}/drivers/scsi/{name}" for name in FILES)
        output(f"dpkg-deb --fsys-tarfile *.deb | tar -xO ./usr/src/{package}.tar.xz | "
               f"tar -xJ --occurrence --strip-components=3 {members}", shell=True, cwd=work)
        folder.mkdir(exist_ok=True)
        for name in FILES:
            Path(work, name).replace(folder / name)


@pytest.fixture(scope="module")
def drivers(tmp_path_factory):
    """The folder that holds the two programs."""
    sources = CACHE / "linux-drivers"
    if not all((sources / name).exists() for name in FILES):
        if not shutil.which("apt-get"):
            pytest.skip("Linux's drivers come from a Debian package, and there is no apt-get")
        CACHE.mkdir(parents=True, exist_ok=True)
        fetch(sources)
    folder = tmp_path_factory.mktemp("linux")
    for name in FILES:
        for header in re.findall(r"#include <(.+)>", (sources / name).read_text()):
            (folder / header).parent.mkdir(exist_ok=True)
            (folder / header).touch()
    cc = ["cc", "-std=gnu11", "-fno-strict-aliasing", f"-I{ROOT}/lib",
          *["-fsanitize=address,undefined"] * SANITIZED]
    output(*cc, "-c", SHIM / "kernel.c", SHIM / "main.c", cwd=folder)
    libraries = output("pkgconf", "--libs", "libxml-2.0", "zlib").split()
    for name in ("aha1740", "aha1542"):
        output(*cc, "-I.", "-include", SHIM / "kernel.h", "-o", name, sources / f"{name}.c",
               "kernel.o", "main.o", BUILD / "libeisa.a", *libraries, "-lm", cwd=folder)
    return folder


@pytest.fixture
def image(home):
    path = home / "disk.img"
    path.write_bytes(random.Random(1542).randbytes(256 * 512))
    return path


@pytest.fixture
def linux(drivers, machine, image):
    """Runs a script. The first answer is what the probe found, if it found a board."""
    def run(board, *script, disk="", driver=None):
        element = board.split()[0]
        path = machine(f"<{board}>{DISK.format(disk)}</{element}>")
        driver = driver or ("aha1740" if element == "board" else "aha1542")
        lines = output(drivers / driver, path, input="\n".join(script) + "\n", timeout=60)
        return [json.loads(line) for line in lines.splitlines()]
    return run


def ready(target=2, lun=0):
    return f"in {target} {lun} 000000000000 0\nwait"


def read(block, count, room=None):
    return f"in 2 0 2800{block:08X}00{count:04X}00 {count * 512 if room is None else room}"


def write(block, data):
    return f"out 2 0 2A00{block:08X}00{len(data) // 512:04X}00 {data.hex()}"


def outcome(answer):
    """The host's code, the status byte and the sense key."""
    assert answer["done"]
    return answer["host"], answer["status"], bytes.fromhex(answer["sense"])[2] & 15


GOOD = (0, 0, 0)
ATTENTION = (0, CHECK_CONDITION, UNIT_ATTENTION)


@pytest.mark.parametrize("board", [*EISA, BOX, *ISA, *LOCKED])
def test_probes_writes_and_reads_back(linux, image, board, capfd):
    before = image.read_bytes()
    data = random.Random(board).randbytes(8192)
    found, inquiry, attention, capacity, wrote, back = linux(
        board, "in 2 0 120000002400 36\nwait", ready(), "in 2 0 25000000000000000000 8\nwait",
        write(100, data), "wait", read(99, 16), "wait")
    assert found == ({"port": 0x3C80, "irq": 11, "dma": 0xFF, "id": 7} if "slot" in board else
                     {"port": 0x330, "irq": 11, "dma": 5, "id": 7})
    assert bytes.fromhex(inquiry["data"])[8:32] == b"QUANTUM P40S            "
    assert outcome(attention) == ATTENTION
    assert capacity["data"] == "000000FF00000200"
    assert [outcome(answer) for answer in (inquiry, capacity, wrote, back)] == [GOOD] * 4
    after = before[:100 * 512] + data + before[116 * 512:]
    assert image.read_bytes() == after
    assert bytes.fromhex(back["data"]) == after[99 * 512:115 * 512]
    assert not re.search("fail|error|no mail|Unexpected|wait", capfd.readouterr().err)


@pytest.mark.parametrize("board, depth", [(EISA[0], 31), (ISA[3], 7)])
def test_a_full_queue_goes_round_twice(linux, image, board, depth):
    batch = [read(8 * n, 8) for n in range(depth)] + ["wait"]
    answers = linux(board, ready(), *batch, *batch)[2:]
    assert [outcome(answer) for answer in answers] == [GOOD] * 2 * depth
    data = bytes.fromhex("".join(answer["data"] for answer in answers))
    assert data == image.read_bytes()[:depth * 4096] * 2


def test_other_resources_are_found(linux):
    assert linux(ISA[2] + ' port="0x334" irq="15" dma="0" scsi-id="6"', ready())[0] == {
        "port": 0x334, "irq": 15, "dma": 0, "id": 6}
    found, answer = linux(EISA[1] + ' irq="14"', ready())
    assert (found["irq"], outcome(answer)) == (14, ATTENTION)


@pytest.mark.parametrize("driver", ["aha1740", "aha1542"])
def test_neither_takes_a_174x_in_standard_mode(linux, driver, capfd):
    assert linux('board slot="3" id="ADP0001" configured="standard"', driver=driver) == []
    assert re.search("not in enhanced mode|Emulation mode not supported", capfd.readouterr().err)


def test_an_unconfigured_board_is_left_alone(linux):
    assert linux('board slot="3" id="ADP0001"') == []


def test_a_failed_self_test_is_no_adapter(linux):
    assert linux(ISA[1] + ' self-test="2"') == []


@pytest.mark.parametrize("board, code", [(EISA[0], DID_TIME_OUT), (ISA[3], DID_TIME_OUT),
                                         (BOX, DID_BAD_TARGET)])
def test_an_absent_target(linux, board, code):
    assert outcome(linux(board, ready(target=5))[1]) == (code, 0, 0)


@each_driver
def test_sense_data_arrives(linux, board):
    _, _, bad, beyond, good = linux(board, ready(), read(40, 8), read(256, 1), read(0, 1), "wait",
                                    disk='bad="43"')
    assert outcome(bad) == (0, CHECK_CONDITION, MEDIUM_ERROR)
    assert bad["sense"][:14] == "F00003" + "0000002B"
    assert outcome(beyond) == (0, CHECK_CONDITION, ILLEGAL_REQUEST)
    assert outcome(good) == GOOD


@each_driver
def test_too_much_data_is_an_error_and_too_little_is_not(linux, board):
    _, _, overrun, short = linux(board, ready(), read(0, 2, room=512),
                                 "in 2 0 120000002400 255", "wait")
    assert (overrun["host"], outcome(short)) == (DID_ERROR, GOOD)


@pytest.mark.parametrize("board, fault, expected", [
    (EISA[0], "bus-free=2", (DID_ERROR, 0, 0)),
    (ISA[3], "bus-free=2", (DID_ERROR, 0, 0)),
    (EISA[0], "phase-error=2", (DID_ERROR, 0, 0)),
    (ISA[3], "phase-error=2", (DID_RESET, 0, 0)),
    (EISA[0], "parity=1", (0, CHECK_CONDITION, ABORTED_COMMAND)),
    (ISA[3], "parity=1", (0, CHECK_CONDITION, ABORTED_COMMAND)),
    (EISA[0], "target-busy=2-4", GOOD),
    (ISA[3], "target-busy=2-4", GOOD),
    (EISA[0], "bus-reset=2", (DID_ABORT, 0, 0)),
    (EISA[0], "queue-full=2", (DID_TIME_OUT, 0, 0)),
])
def test_a_fault_is_understood_and_passes(linux, image, board, fault, expected):
    answers = linux(f'{board} faults="{fault}"', ready(), read(0, 1), "wait", ready(),
                    read(7, 1), "wait")
    assert outcome(answers[2]) == expected
    assert bytes.fromhex(answers[4]["data"]) == image.read_bytes()[7 * 512:8 * 512]


@pytest.mark.parametrize("board", [ISA[1], LOCKED[1]])
@pytest.mark.parametrize("fault", ["target-hangs=2", "lost-completion=2", "bus-reset=2"])
def test_the_error_handlers_bring_a_board_back(linux, image, board, fault):
    _, _, stuck, _, reset, attention, good = linux(
        f'{board} faults="{fault}"', ready(), read(0, 1), "wait", "reset bus", "reset host",
        ready(), read(7, 1), "wait")
    assert (stuck["done"], reset["reset"], outcome(attention)) == (0, 1, ATTENTION)
    assert bytes.fromhex(good["data"]) == image.read_bytes()[7 * 512:8 * 512]
