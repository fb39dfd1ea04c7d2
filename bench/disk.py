"""Imaging and scanning: beside ddrescue, badblocks and sg_dd, and in simulated time."""
import json
import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Iterator

from harness import ADL, ECU, ROOT, Command, Figure, Row, compare, peak_mib

sys.path.append(str(ROOT / "tests"))
import guest  # noqa: E402

MIB = 1 << 20
FILE_MIB = 1024
GUEST_MIB = 512
GUEST_RUNS = {"plain": 5, "sg_dd": 5, "hashed": 1, "summed": 1}  # an emulated hash is slow
MEMORY_MIB = 16

# The simulated drive: what passes under its head in a second follows from these.
RPM = 3600
TRACK_BYTES = 64 * 512
DRIVE_BLOCKS = 400_000


def make_file(path: Path, mib: int) -> Path:
    with path.open("wb") as file:
        for _ in range(mib):
            file.write(os.urandom(MIB))
        file.flush()
        os.fsync(file.fileno())
    return path


def beside(work: str, ours: Figure, peer: str, theirs: Figure, factor: float) -> Row:
    return Row(work, f"{ours} ({ours.seconds / theirs.seconds:.2f}x)", f"{peer}: {theirs}",
               "no slower" if factor == 1 else f"within {factor}x",
               ours.seconds <= factor * theirs.seconds)


def remove_output(folder: Path) -> None:
    for path in folder.glob("out*"):
        path.unlink()
    os.sync()


def files(folder: Path, source: Path) -> Iterator[Row]:
    out = folder / "out.img"
    hashed, plain, ddrescue = compare(
        [ADL, "image", source, out], [ADL, "image", "--no-hash", source, out],
        ["ddrescue", "-q", source, out, folder / "out.map"], before=lambda: remove_output(folder))
    yield beside("Image a 1 GiB file, with SHA-256", hashed, "ddrescue", ddrescue, 1.25)
    yield beside("Image a 1 GiB file, --no-hash", plain, "ddrescue", ddrescue, 1)

    scan, badblocks = compare([ADL, "scan", "--read", source],
                              ["/sbin/badblocks", "-B", "-b", "512", "-c", "128", source], runs=15)
    yield beside("Scan a cached 1 GiB file by reading", scan, "badblocks -B", badblocks, 1.25)


def memory(folder: Path, source: Path) -> Iterator[Row]:
    small = make_file(folder / "small.img", FILE_MIB // 10)

    def peak(command: Command) -> float:
        remove_output(folder)
        return peak_mib(command)

    for work, (once, tenfold) in {
        "image": [peak([ADL, "image", disk, folder / "out.img"]) for disk in (small, source)],
        "scan": [peak([ADL, "scan", "--read", disk]) for disk in (small, source)],
    }.items():
        yield Row(f"Memory to {work} 1 GiB", f"{tenfold:.1f} MiB", f"a tenth of it: {once:.1f} MiB",
                  f"under {MEMORY_MIB} MiB, and the same", tenfold < min(MEMORY_MIB, once + 1))
    remove_output(folder)


def simulated(folder: Path) -> Iterator[Row]:
    drive = f'blocks="{DRIVE_BLOCKS}" rpm="{RPM}" sectors="{TRACK_BYTES // 512}"'
    machine = folder / "machine.xml"
    machine.write_text(f'<machine><board slot="3" id="ADP0001"><disk id="0" {drive}/>'
                       f'<disk id="1" {drive}/></board></machine>')
    subprocess.run([ECU, "-M", machine, "--yes", "save"], check=True, capture_output=True)
    media_rate = TRACK_BYTES * RPM / 60

    def rate(options: list[str], *devices: str) -> float:
        """Bytes in a simulated second, from the first command to the last."""
        found = json.loads(guest.output(ADL, "-M", machine, "--json", "scan", *options, *devices))
        elapsed_us: int = max(each["elapsed_us"] for each in found.get("devices", [found]))
        return len(devices) * DRIVE_BLOCKS * 512 / elapsed_us * 1e6

    methods: dict[str, list[str]] = {"VERIFY": [], "reading": ["--read"]}
    for method, options in methods.items():
        one, two = rate(options, "3:0"), rate(options, "3:0", "3:1")
        yield Row(f"Scan by {method}, simulated time",
                  f"{one / 1e6:.2f} MB/s ({one / media_rate:.1%})",
                  f"media rate: {media_rate / 1e6:.2f} MB/s", "95%", one >= 0.95 * media_rate)
        yield Row(f"Scan two drives by {method}, simulated time",
                  f"{two / 1e6:.2f} MB/s ({two / one:.2f}x)", f"one: {one / 1e6:.2f} MB/s", "1.9x",
                  two >= 1.9 * one)


def in_guest(folder: Path, source: Path) -> Iterator[Row]:
    """Each program copies the disk of an emulated NCR 53C810 into the guest's memory."""
    os.truncate(source, GUEST_MIB * MIB)
    copy = "sg_dd if=/dev/sg0 of=out/img bs=512"
    commands = {"plain": "adl image --no-hash /dev/sg0 out/img", "sg_dd": copy,
                "hashed": "adl image /dev/sg0 out/img",
                "summed": f"sh -c '{copy} && sha256sum out/img'"}
    script = "load sg; load sym53c8xx; mkdir out; mount -t tmpfs -o size=90% t out\n"
    script += "adl inventory\n" + "".join(
        f"rm -f out/*; run {name}-{run} time -f %e {command}\n"
        for run in range(max(GUEST_RUNS.values()))
        for name, command in commands.items() if run < GUEST_RUNS[name])
    peers = [Path(shutil.which(name) or name) for name in ("sg_dd", "sha256sum")]
    results = guest.boot(folder, [ADL, *peers], script, guest.scsi_card("lsi53c810", source),
                         memory_mib=GUEST_MIB + 384)

    def median(name: str) -> Figure:
        runs = [results[f"{name}-{run}"] for run in range(GUEST_RUNS[name])]
        if any(run.status for run in runs):
            raise RuntimeError(f"{commands[name]} failed: {runs}")
        return Figure(statistics.median(float(run.err.split()[-1]) for run in runs), 0)

    work = f"Image {GUEST_MIB} MiB over SG_IO in QEMU"
    yield beside(f"{work}, --no-hash", median("plain"), "sg_dd", median("sg_dd"), 1)
    yield beside(f"{work}, with SHA-256", median("hashed"), "sg_dd, then sha256sum",
                 median("summed"), 1)


def run(folder: Path) -> Iterator[Row]:
    source = make_file(folder / "source.img", FILE_MIB)
    yield from files(folder, source)
    yield from memory(folder, source)
    yield from simulated(folder)
    yield from in_guest(folder, source)
