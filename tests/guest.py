"""A QEMU guest with Debian's kernel, for the tests and the benchmarks.

The kernel is only unpacked. Its modules are loaded in the guest alone, which has no network, and
no disks but the files that it is given.
"""
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from harness import CACHE

MODULES = ["sg", "sd_mod", "scsi_debug", "sym53c8xx", "am53c974", "vfat", "nls_cp437", "nls_ascii",
           "loop", "xhci-pci", "usb-storage", "ata_piix"]

INIT = r"""#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t proc p /proc; mount -t sysfs s /sys; mount -t devtmpfs d /dev
export HOME=/tmp PATH=/bin
cd /tmp
stty -F /dev/ttyS1 raw
load() {
    module=$1; shift
    for file in $(cat /modules/$module.list); do
        if [ $file = $module.ko ]; then insmod /modules/$file "$@"
        else insmod /modules/$file 2>/dev/null; fi
    done
}
run() {
    name=$1; shift
    "$@" >/tmp/.out 2>/tmp/.err </dev/null
    { echo "@@ $name $?"; cat /tmp/.out; echo "@@"; cat /tmp/.err; echo "@@"; } >/dev/ttyS1
}
. /script
run finished true
poweroff -f
"""


@dataclass
class Result:
    status: int
    out: str
    err: str


def output(*command: "str | Path", cwd: "Path | None" = None) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def unpack_kernel(package: str, into: Path) -> None:
    """Keeps the image, and for each of MODULES the files to load in order."""
    with tempfile.TemporaryDirectory(dir=into.parent) as name:
        work = Path(name)
        output("apt-get", "-qq", "download", package, cwd=work)
        output("sh", "-c", "dpkg-deb --fsys-tarfile *.deb | tar -x --wildcards '*/vmlinuz-*' "
               "'*/modules.*' '*/scsi/*' '*/block/*' '*/fat/*' '*/nls/*' '*/kernel/crypto/*' "
               "'*/kernel/lib/*' '*/ata/*' '*/usb/*'", cwd=work)
        version = next((work / "lib/modules").iterdir()).name
        output("/sbin/depmod", "-b", work, version)
        kept = work / "kept"
        (kept / "modules").mkdir(parents=True)
        shutil.copy(work / f"boot/vmlinuz-{version}", kept / "vmlinuz")
        for module in MODULES:
            plan = output("/sbin/modprobe", "-d", work, "-S", version, "--show-depends", module)
            files = list(dict.fromkeys(re.findall(r"^insmod (\S+)", plan, re.MULTILINE)))
            for file in files:
                shutil.copy(file, kept / "modules")
            (kept / f"modules/{module}.list").write_text("\n".join(Path(f).name for f in files))
        kept.rename(into)


def kernel() -> Path:
    depends = output("apt-cache", "depends", "linux-image-amd64")
    package: str = re.findall(r"Depends: (linux-image-\S+)", depends)[0]
    folder = CACHE / package
    if not all((folder / f"modules/{module}.list").exists() for module in MODULES):
        shutil.rmtree(folder, ignore_errors=True)
        CACHE.mkdir(parents=True, exist_ok=True)
        unpack_kernel(package, folder)
    return folder


def add_program(root: Path, program: Path) -> None:
    shutil.copy(program, root / "bin")
    libraries = subprocess.run(["ldd", program], capture_output=True, text=True, check=False).stdout
    for library in re.findall(r"/\S+", libraries):
        copy = root / library.lstrip("/")
        copy.parent.mkdir(parents=True, exist_ok=True)
        if not copy.exists():
            shutil.copy(library, copy)


def scsi_card(model: str, *disks: Path) -> list[str]:
    """QEMU's arguments for a parallel-SCSI card, with these files as its disks from ID 0 up."""
    arguments = ["-device", f"{model},id={model}"]
    for target, disk in enumerate(disks):
        name = f"{model}-{target}"
        arguments += ["-drive", f"if=none,id={name},format=raw,cache=unsafe,file={disk}", "-device",
                      f"scsi-hd,bus={model}.0,scsi-id={target},drive={name},scsi_version=2"]
    return arguments


def boot(folder: Path, programs: Sequence[Path], script: str,
         devices: Sequence[str] = (), memory_mib: int = 384) -> dict[str, Result]:
    """Runs a shell script, and returns what each of its `run NAME COMMAND...` lines did."""
    linux = kernel()
    root = folder / "root"
    for name in ("bin", "dev", "mnt", "proc", "sys", "tmp"):
        (root / name).mkdir(parents=True)
    shutil.copytree(linux / "modules", root / "modules")
    for program in (Path("/bin/busybox"), *programs):
        add_program(root, program)
    (root / "script").write_text(script)
    (root / "init").write_text(INIT)
    (root / "init").chmod(0o755)
    output("sh", "-c", "find . | cpio -o -H newc -R 0:0 --quiet >../initrd", cwd=root)
    subprocess.run(
        ["qemu-system-x86_64", "-accel", "tcg", "-m", str(memory_mib), "-nic", "none",
         "-nodefaults", "-display", "none", "-no-reboot", "-serial", "file:console",
         "-serial", "file:results", "-kernel", str(linux / "vmlinuz"), "-initrd", "initrd",
         "-append", "console=ttyS0 quiet panic=-1 scsi_mod.scan=sync mitigations=off "
         "cryptomgr.notests", *devices],
        cwd=folder, stdin=subprocess.DEVNULL, check=True, timeout=900)
    shutil.rmtree(root)
    (folder / "initrd").unlink()

    found = re.findall(r"@@ (\S+) (\d+)\n(.*?)@@\n(.*?)@@\n",
                       (folder / "results").read_text(errors="replace"), re.DOTALL)
    results = {name: Result(int(status), out, err) for name, status, out, err in found}
    if "finished" not in results:
        raise RuntimeError(f"the guest stopped after {list(results)[-1:]}:\n"
                           + (folder / "console").read_text(errors="replace")[-3000:])
    return results
