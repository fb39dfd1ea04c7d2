"""The cable at 115200 baud, by the clock of the tests' emulated 386, whose UART has no FIFO."""
import json
import random
import socket
import subprocess
from pathlib import Path
from typing import Any, Iterator, Union

from harness import ADL, BUILD, ECU, Row, once

BYTES_PER_US = 115200 / 10 / 1e6
IMAGE_SIZE = 256 << 10
MODES = {"enhanced": 'configured="enhanced"', "standard": 'configured="standard" port="0x330"'}


def adl(*args: Union[str, Path]) -> Any:
    return json.loads(subprocess.run([ADL, "--json", *args], check=True,
                                     stdout=subprocess.PIPE).stdout)


def counts(pc: "subprocess.Popen[bytes]") -> Any:
    assert pc.stdin and pc.stdout
    pc.stdin.write(b"\n")
    pc.stdin.flush()
    return json.loads(next(line for line in pc.stdout if line.startswith(b"{")))


def measure(folder: Path, mode: str) -> Iterator[Row]:
    machine, line = folder / f"{mode}.xml", folder / mode
    machine.write_text(f'<machine name="pc"><board slot="3" id="ADP0001" {MODES[mode]}>'
                       '<disk id="0" image="disk.img"/><disk id="1" blocks="400000"/>'
                       '</board></machine>')
    direct = adl("-M", machine, "scan", "3:1")
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(line))
        listener.listen()
        with subprocess.Popen([BUILD / "tests/tools/pc", "-r", "-l", str(listener.fileno()),
                               machine, folder / "eisa.img"], pass_fds=[listener.fileno()],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as pc:
            counts(pc)
            commands = adl("-M", f"unix:{line}", "scan", "3:1")["commands"]
            scan = counts(pc)
            adl("-M", f"unix:{line}", "image", "3:0", folder / f"{mode}.img")
            image = counts(pc)

    trips = scan["requests"] / commands
    yield Row(f"Scan 195 MiB by cable, {mode} mode",
              f"{trips:.2f} round trips a command, {scan['busy_us'] / 1e6:.0f} s",
              f"no cable: {direct['elapsed_us'] / 1e6:.0f} s", "2 round trips", trips <= 2)
    share = IMAGE_SIZE / BYTES_PER_US / image["busy_us"]
    yield Row(f"Image 256 KiB by cable, {mode} mode", f"{share:.1%} of the line rate",
              "11,520 bytes/s", "90%", share >= 0.9)


def run(folder: Path) -> Iterator[Row]:
    once([ECU, "floppy", folder / "eisa.img"])
    (folder / "disk.img").write_bytes(random.Random(1).randbytes(IMAGE_SIZE))
    for mode in MODES:
        yield from measure(folder, mode)
